"""The first packet of a run: all that the charts need which does not move."""

import hashlib
import math
from collections.abc import Sequence
from weakref import ref

import numpy as np

from dsvm_core.base.memo import MEMO
from dsvm_core.data.mapping import FeatureMap
from dsvm_core.events.situation import Situation
from dsvm_core.models.plane import Plane, plane_of
from dsvm_core.models.scores import baseline, commonest
from dsvm_core.networks.speed import agreement_speed
from dsvm_core.runs.experiment import Experiment

from .wire import Numbers, Packet

MAX_POINTS = 1500


def sample(rows: np.ndarray, count: int) -> np.ndarray:
    """Draw at most count of the rows at random, the same ones every time."""
    return rows if len(rows) <= count else np.sort(np.random.default_rng(0).choice(rows, count, replace=False))


def shown_rows(experiment: Experiment) -> np.ndarray:
    return sample(np.arange(len(experiment.data)), MAX_POINTS)


def parts_of(experiment: Experiment) -> dict[str, np.ndarray]:
    return {name: rows for name, rows in (("train", experiment.train), ("test", experiment.test)) if len(rows)}


def scene(experiment: Experiment, times: np.ndarray, first_frames: Sequence[int] = (0,), has_basis: str = "") -> Packet:
    """Describe the run. The basis is most of its size, and is left out if the page has the one with that digest."""
    data = experiment.data
    costs = experiment.first_costs
    key = "scene", ref(costs), experiment.scenario.plot_columns
    plane, digest, points = MEMO.recall(key, lambda: _picture(experiment), lambda kept: _size_of(kept[0], kept[2]))
    optimum = experiment.costs.optimum
    shown = shown_rows(experiment)
    m = costs.parts[0].m
    size = 64 if m <= 32 else 48
    return {
        "kind": "scene",
        "n": costs.n,
        "agentNames": experiment.agent_names,
        "hasSites": experiment.has_sites,
        "m": m,
        "problems": data.problems,
        "times": Numbers(times),
        "optimum": optimum.tolist(),
        "stages": [
            {
                "frame": frame,
                "start": stage.start,
                "period": stage.schedule.period if math.isfinite(stage.schedule.period) else None,
                "agreementSpeed": agreement_speed(stage.schedule, stage.present),
                **_situation(stage.situation, plane),
                "optimum": stage.costs.optimum.tolist(),
                "optimalLosses": [part.total(part.optimum) for part in stage.costs.parts],
                "arrived": None if stage.arrived is None else stage.arrived[shown],
                "spread": stage.spread,
                "support": [
                    (part.signed[shown] @ part.optimum <= 1) & (part.holder_counts[shown] > 0)
                    for part in stage.costs.parts
                ],
            }
            for frame, stage in zip(first_frames, experiment.stages, strict=True)
        ],
        "events": [event.words_with(experiment.agent_names) for event in experiment.events],
        "message": experiment.method.about_messages(costs.m),
        "positions": experiment.network.positions.tolist(),
        "classes": data.classes,
        "inputs": data.names,
        "commonest": data.classes[commonest(experiment)],
        "baselines": {name: baseline(experiment, rows) for name, rows in parts_of(experiment).items()},
        "rows": len(data),
        "holdings": [len(rows) for rows in costs.holdings],
        "plane": {
            "labels": plane.labels,
            "ranges": plane.ranges.tolist(),
            "square": data.is_planar,
            "hasLanes": plane.has_lanes,
            "note": plane.note,
            "size": size,
            "origin": plane.origin.tolist(),
            "axes": plane.axes.tolist(),
            "digest": digest,
            "basis": None if digest == has_basis else _basis(plane, experiment.feature_map, size),
        },
        "points": points,
    }


def _picture(experiment: Experiment) -> tuple[Plane, str, Packet]:
    """Return the plane, the digest of its basis, and the points on it. Neither α nor the network changes these."""
    data = experiment.data
    costs = experiment.first_costs
    plane = plane_of(experiment, experiment.scenario.plot_columns)
    shown = shown_rows(experiment)
    features = costs.features(shown)[:, :-1]
    points = {
        "x": Numbers(plane.coordinates[shown, 0]),
        "y": Numbers(plane.coordinates[shown, 1]),
        "centre": plane.coordinates.mean(axis=0).tolist(),
        "classes": data.targets[shown].astype(np.uint8),
        "tested": _among(shown, experiment.test, len(data)),
        "held": np.packbits([_among(shown, rows, len(data)) for rows in costs.holdings], bitorder="little"),
        "mapped": np.pad(features[:, :3], [(0, 0), (0, max(0, 3 - features.shape[1]))]).T,
        "featureMeans": features.mean(axis=0),
    }
    return plane, _digest(plane, experiment.feature_map), points


def _size_of(plane: Plane, points: Packet) -> int:
    return plane.coordinates.nbytes + 3 * plane.origin.nbytes + 50 * len(points["classes"]) + points["held"].nbytes


def _basis(plane: Plane, feature_map: FeatureMap, size: int) -> np.ndarray:
    """Return the features on a grid. The browser draws a curve as the zero set of basis · x, so it knows no kernel."""
    with np.errstate(over="ignore"):
        return np.column_stack([feature_map(plane.grid(size)), np.ones(size * size)]).clip(-1e18, 1e18).T


def _digest(plane: Plane, feature_map: FeatureMap) -> str:
    """Hash all that decides the basis."""
    arrays = [plane.ranges, plane.origin, plane.axes, feature_map.centre, feature_map.scale]
    arrays += [*feature_map.parameters.values(), *([] if feature_map.projection is None else [feature_map.projection])]
    return hashlib.sha256(b"".join([feature_map.kernel.encode(), *(each.tobytes() for each in arrays)])).hexdigest()[
        :16
    ]


def _situation(situation: Situation, plane: Plane) -> Packet:
    sets = {name: sorted(getattr(situation, name)) for name in ("absent", "crashed", "flipped", "cuts", "side")}
    added = [[*plane.shadow(point[:-1], agent), max(0, point[-1]), agent] for agent, point in situation.points]
    return sets | {"added": added, "settings": situation.settings}


def _among(shown: np.ndarray, rows: np.ndarray, total: int) -> np.ndarray:
    marked = np.zeros(total, dtype=bool)
    marked[rows] = True
    return marked[shown]
