"""The first packet of a run: all that the charts need which does not move."""

import math

import numpy as np

from dsvm_core.experiment import Experiment
from dsvm_core.plane import plane_of

from ..service.wire import Packet

MAX_POINTS = 1500


def sample(rows: np.ndarray, count: int) -> np.ndarray:
    """The same rows every time, and free of any rhythm in the file."""
    return rows if len(rows) <= count else np.sort(np.random.default_rng(0).choice(rows, count, replace=False))


def scene(experiment: Experiment, times: np.ndarray) -> Packet:
    data, costs, plane = experiment.data, experiment.costs, plane_of(experiment)
    optimum, period = costs.optimum, experiment.network.schedule.period
    shown = sample(np.arange(len(data.labels)), MAX_POINTS)
    # The browser draws a curve as the zero set of basis · x, so it needs to know no kernel.
    size = 64 if costs.m <= 32 else 48
    with np.errstate(over="ignore"):
        basis = np.column_stack([experiment.feature_map(plane.grid(size)), np.ones(size * size)]).clip(-1e18, 1e18)
    features = costs.signed[shown, :-1] * data.labels[shown, None]
    return {
        "kind": "scene",
        "n": costs.n,
        "m": costs.m,
        "times": times.tolist(),
        "period": period if math.isfinite(period) else None,
        "optimum": optimum.tolist(),
        "optimalLoss": costs.total(optimum),
        "positions": experiment.network.positions.tolist(),
        "classes": data.classes,
        "inputs": data.names,
        "rows": len(data.labels),
        "holdings": [len(rows) for rows in costs.holdings],
        "plane": {
            "labels": plane.labels,
            "ranges": plane.ranges.tolist(),
            "square": not data.measured,
            "note": plane.note,
            "size": size,
            "basis": basis.T,
        },
        "points": {
            "x": plane.coordinates[shown, 0].tolist(),
            "y": plane.coordinates[shown, 1].tolist(),
            "positive": data.labels[shown] > 0,
            "tested": _among(shown, experiment.test, len(data.labels)),
            "support": (costs.signed[shown] @ optimum <= 1) & (costs.holder_counts[shown] > 0),
            "held": np.packbits([_among(shown, rows, len(data.labels)) for rows in costs.holdings], bitorder="little"),
            "mapped": np.pad(features[:, :3], [(0, 0), (0, max(0, 4 - costs.m))]).T,
            "featureMeans": features.mean(axis=0),
        },
    }


def _among(shown: np.ndarray, rows: np.ndarray, total: int) -> np.ndarray:
    marked = np.zeros(total, dtype=bool)
    marked[rows] = True
    return marked[shown]
