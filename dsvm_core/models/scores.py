"""Measures a classifier: against always naming the commonest class, by class, and by the columns that it goes by."""

import numpy as np

from ..numerics.scores import confusion
from ..runs.problem import Problem


def commonest(problem: Problem) -> int:
    """Return the place in classes of the one with most training rows."""
    return int(np.bincount(problem.data.targets[problem.train]).argmax())


def baseline(problem: Problem, rows: np.ndarray) -> float:
    """Return the score on these rows of always naming the commonest class."""
    return float(np.mean(problem.data.targets[rows] == commonest(problem)))


def confusion_of(problem: Problem, x: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return confusion(problem.data.targets[rows], problem.predicted(x, rows), len(problem.data.classes))


def recalls(matrix: np.ndarray) -> np.ndarray:
    """Return the share of each class that is found, for the classes that have rows."""
    sizes = matrix.sum(axis=1)
    return matrix.diagonal()[sizes > 0] / sizes[sizes > 0]


def importance(problem: Problem, x: np.ndarray) -> np.ndarray:
    """Return, for each problem and column, the root mean square change of the score if the column
    is put at its mean.
    """
    data = problem.data
    weights = x.reshape(problem.data.problems, -1)[:, :-1].T
    columns = data.columns.values()
    count = int(np.clip(3e6 / (len(columns) * (data.inputs.shape[1] + len(weights))), 20, 2000))
    inputs = data.inputs[np.random.default_rng(0).permutation(problem.train)[:count]]
    scores = problem.feature_map(inputs) @ weights
    found = []
    for places in columns:
        without = inputs.copy()
        without[:, places] = inputs[:, places].mean(axis=0)
        change = scores - problem.feature_map(without) @ weights
        found.append(np.sqrt(np.square(change).mean(axis=0)))
    return np.transpose(found)
