"""Data that changes during a run: it arrives, or drifts, in equal stages over the first half."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .costs import Costs
from .data.dataset import Dataset
from .data.mapping import FeatureMap

if TYPE_CHECKING:
    from .scenario import Scenario

ONLINE = {"none": "All there from the start", "arrive": "Points arrive", "drift": "Points drift outwards"}
STAGES = 6
FIRST_SPREAD = 0.6


@dataclass(frozen=True)
class Stage:
    start: float
    costs: Costs
    present: np.ndarray | None = None  # which rows have arrived, if not all
    spread: float = 1.0  # the points' distance from their mean, as a share of the final one


def stages_of(scenario: Scenario, data: Dataset, feature_map: FeatureMap, final: Costs) -> list[Stage]:
    if scenario.online == "none" or scenario.method != "tracking":
        return [Stage(0.0, final)]
    starts, stages = np.linspace(0, scenario.duration / 2, STAGES).tolist(), []
    features = final.signed[:, :-1] * data.labels[:, None]
    arrival = scenario.random("arrival").integers(STAGES, size=len(data.labels))
    for sign in (-1, 1):  # so that there is an optimum from the start
        arrival[np.flatnonzero((data.labels == sign) & (final.holder_counts > 0))[:1]] = 0
    for number, start in enumerate(starts[:-1]):
        if scenario.online == "arrive":
            holdings = [rows[arrival[rows] <= number] for rows in final.holdings]
            stages.append(
                Stage(start, Costs(features, data.labels, holdings, final.C, final.mu), present=arrival <= number)
            )
        else:
            spread, centre = FIRST_SPREAD + (1 - FIRST_SPREAD) * number / (STAGES - 1), data.inputs.mean(axis=0)
            moved = feature_map(centre + spread * (data.inputs - centre))
            stages.append(Stage(start, Costs(moved, data.labels, final.holdings, final.C, final.mu), spread=spread))
    return [*stages, Stage(starts[-1], final)]
