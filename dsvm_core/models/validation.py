"""Cross-validation within the training rows, for judging a setting without a look at the test rows."""

import numpy as np

from ..base.work import Work
from ..data.splits import folds
from ..numerics.costs import Costs
from ..numerics.optimum import minimise
from ..numerics.scores import NEVER
from ..runs.experiment import Experiment

FOLDS = 5
ENOUGH_ROWS = 600  # once so many have been predicted, the other folds are left out
MOST_ROWS = 5000  # that one fit learns from


def cross_validated(experiment: Experiment) -> Work[tuple[np.ndarray, np.ndarray]]:
    """Return training rows, and the class that each gets from the optimum of the other folds."""
    random = np.random.default_rng(0)
    train = experiment.train
    fold_of = folds(experiment.data, train, FOLDS, random)
    rows: list[int] = []
    called: list[int] = []
    for fold in np.unique(fold_of):
        unseen = train[fold_of == fold]
        weights = np.concatenate([optimum_without(part, unseen, random) for part in experiment.costs.parts])
        rows += unseen.tolist()
        called += experiment.predicted(weights, unseen).tolist()
        yield None
        if len(rows) >= ENOUGH_ROWS:
            break
    return np.array(rows), np.array(called)


def optimum_without(costs: Costs, unseen: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Return the optimum as it would be if nobody held these rows."""
    weights = costs.prices / costs.present_count * costs.holder_counts
    weights[unseen] = 0
    held = np.flatnonzero(weights)
    used = held if len(held) <= MOST_ROWS else random.choice(held, MOST_ROWS, replace=False)
    labels = set(costs.signed[used, -1])
    if len(labels) < 2:
        return np.append(np.zeros(costs.m - 1), NEVER * sum(labels))
    return minimise(costs.signed[used], weights[used] * len(held) / len(used), costs.mu)
