"""The last packet of a run: how well its classifier does, which columns it goes by, and the classifier itself."""

import numpy as np

from dsvm_core.api.simulation import Run
from dsvm_core.models.scores import confusion_of, importance
from dsvm_core.numerics.scores import learn_alone
from dsvm_core.runs.experiment import Experiment

from .scene import parts_of
from .task import Steps

MAX_LONE_CURVES = 12


def scores(experiment: Experiment, run: Run) -> Steps:
    costs = experiment.costs
    weights = run.classifier.weights.ravel()
    alone = {}
    for agent in range(costs.n):
        if (own := learn_alone(costs, agent)) is not None:
            alone[agent] = own
        yield 1.0
    parts = {}
    for name, rows in parts_of(experiment).items():
        accuracies = dict(zip(alone, experiment.accuracy(np.array([*alone.values()]), rows).tolist(), strict=True))
        parts[name] = {
            "together": run.train_accuracy if name == "train" else run.test_accuracy,
            "interval": None if name == "train" or not run.test_score else [run.test_score.low, run.test_score.high],
            "alone": [accuracies.get(agent) for agent in range(costs.n)],
            "central": float(experiment.accuracy(run.optimum, rows)),
            "confusion": confusion_of(experiment, weights, rows).tolist(),
        }
    yield {
        "kind": "scores",
        "parts": parts,
        "lone": [alone.get(agent) for agent in range(min(costs.n, MAX_LONE_CURVES))],
        "columns": list(experiment.data.columns),
        "importance": importance(experiment, weights).tolist(),
        "classifier": run.classifier.to_json(),
    }
