"""Data that changes during a run: it arrives, or drifts, in equal stages."""

from dataclasses import replace

import numpy as np

from ..base.streams import stream
from ..data.dataset import Dataset
from ..data.mapping import FeatureMap
from .stage import Stage

ONLINE = {"none": "All there from the start", "arrive": "Points arrive", "drift": "Points drift outwards"}
STAGES = 6
FIRST_SPREAD = 0.6


def online_stages(
    online: str, last_change: float, whole: Stage, data: Dataset, feature_map: FeatureMap, seed: int
) -> list[Stage]:
    """Return the stages that lead up to whole, which has all the data in its place."""
    if online == "none":
        return [whole]
    earlier = _arriving(whole, data, seed) if online == "arrive" else _drifting(whole, data, feature_map)
    starts = np.linspace(0, last_change, STAGES).tolist()
    return [replace(stage, start=start) for stage, start in zip([*earlier, whole], starts, strict=True)]


def _arriving(whole: Stage, data: Dataset, seed: int) -> list[Stage]:
    final = whole.costs
    stages = []
    arrival = stream(seed, "arrival").integers(STAGES, size=len(data))
    for target in range(len(data.classes)):  # so that there is an optimum from the start
        arrival[np.flatnonzero((data.targets == target) & (final.holder_counts > 0))[:1]] = 0
    for number in range(STAGES - 1):
        arrived = arrival <= number
        costs = final.altered([rows[arrived[rows]] for rows in final.holdings])
        stages.append(replace(whole, costs=costs, arrived=arrived))
    return stages


def _drifting(whole: Stage, data: Dataset, feature_map: FeatureMap) -> list[Stage]:
    final = whole.costs
    centre = data.inputs.mean(axis=0)
    stages = []
    for spread in np.linspace(FIRST_SPREAD, 1, STAGES)[:-1].tolist():
        moved = feature_map(centre + spread * (data.inputs - centre))
        stages.append(replace(whole, costs=final.altered(final.holdings, moved), spread=spread))
    return stages
