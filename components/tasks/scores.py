"""The last packet of a run: how well it does, alone and together, which columns it goes by, and its classifier."""

from dataclasses import asdict

import numpy as np

from dsvm_core.api.simulation import Run
from dsvm_core.models.scores import confusion_of, importance
from dsvm_core.runs.experiment import Experiment
from dsvm_core.studies.together import Together, alone_and_together, are_right, lone_classifiers
from dsvm_core.studies.together_wording import basis_words, conclusion
from dsvm_core.tables.dataset import TableDataset

from .scene import parts_of
from .task import Steps, meanwhile
from .wire import Packet

MAX_LONE_CURVES = 12
KEY_FRAMES = 40  # at which the moving score is measured
MOST_PRODUCTS = 2e8  # for that
MOST_ANSWERS = 50_000  # in memory at a time


def scores(experiment: Experiment, run: Run) -> Steps:
    costs = experiment.costs
    weights = run.classifier.weights.ravel()
    alone = yield from meanwhile(lone_classifiers(experiment), 1.0)
    has_arrived = run.verdict.status == "converged"
    together = yield from meanwhile(alone_and_together(experiment, run.x[-1], alone, has_arrived), 1.0)
    label = experiment.data.label if isinstance(experiment.data, TableDataset) else ""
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
        "together": _together(experiment, run, together, list(alone)),
        "reading": {"label": label, "notes": experiment.data.notes},
        "lone": [alone.get(agent) for agent in range(min(costs.n, MAX_LONE_CURVES))],
        "columns": list(experiment.data.columns),
        "importance": importance(experiment, weights).tolist(),
        "classifier": run.classifier.to_json(),
    }


def _together(experiment: Experiment, run: Run, result: Together, agents: list[int]) -> Packet:
    return {
        "alone": result.alone,
        "together": result.together,
        "effect": result.effect,
        "basis": basis_words(result),
        "sentence": conclusion(result, run.caveats),
        "hasOwnKinds": result.has_own_kinds,
        "sites": [asdict(site) for site in result.sites],
        "course": None if result.unseen.basis == "cross-validation" else _course(experiment, run, result, agents),
    }


def _course(experiment: Experiment, run: Run, result: Together, agents: list[int]) -> Packet:
    """Measure the agents' mean accuracy on the unseen rows at some frames, for the page to move between."""
    count = int(np.clip(MOST_PRODUCTS / (run.x[0].size * len(result.unseen.targets)), 2, KEY_FRAMES))
    frames = np.unique(np.linspace(0, len(run.x) - 1, count).round().astype(int)).tolist()
    states = run.x[frames][:, agents]
    at_once = max(1, MOST_ANSWERS // (len(agents) * len(result.unseen.targets)))
    scores = []
    for start in range(0, len(states), at_once):
        block = states[start : start + at_once]
        right = are_right(experiment, block.reshape(-1, block.shape[-1]), result.unseen)
        scores += (np.count_nonzero(right.reshape(len(block), -1), axis=1) * len(block) / right.size).tolist()
    return {"frames": frames, "scores": scores}
