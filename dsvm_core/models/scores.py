"""Agreeing is not being right: holds a classifier to the score of always naming the commonest class."""

import math

import numpy as np

from ..base.wording import listed, quoted
from ..numerics.scores import confusion
from ..runs.problem import Problem

# By whether the classifier is ahead at all, and whether the classes are weighed equally.
NO_GAIN = {
    (False, False): "The classifier does no better than always naming the commonest class.",
    (True, False): "The classifier does hardly better than always naming the commonest class.",
    (False, True): (
        "The classifier does no better than always naming the commonest class, even with classes weighed equally."
    ),
    (True, True): (
        "The classifier does hardly better than always naming the commonest class, even with classes weighed equally."
    ),
}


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


def warnings_about(problem: Problem, x: np.ndarray) -> list[str]:
    """Return sentences that say why the classifier x is of little use, or none if it is useful."""
    data = problem.data
    rows = problem.scored_rows
    everywhere = confusion_of(problem, x, np.arange(len(data)))
    if len(answers := np.flatnonzero(everywhere.sum(axis=0))) == 1:
        return [f"The classifier calls every point {quoted(data.classes[answers[0]])}."]
    never = [quoted(data.classes[k]) for k in np.flatnonzero(everywhere.diagonal() == 0)]
    warnings = [f"The classifier never finds {listed(never, 4)}."] if never else []

    matrix = confusion_of(problem, x, rows)
    score = matrix.trace() / len(rows)
    to_beat = baseline(problem, rows)
    if problem.weighs_classes:  # plain accuracy is then given up on purpose
        score = recalls(matrix).mean()
        to_beat = 1 / len(recalls(matrix))
    # Two standard errors, but from a tenth to a third of the baseline's mistakes.
    margin = np.clip(2 * math.sqrt(to_beat * (1 - to_beat) / len(rows)), (1 - to_beat) / 10, (1 - to_beat) / 3)
    if score < 1 and score <= to_beat + margin:
        warnings.append(NO_GAIN[bool(score > to_beat), problem.weighs_classes])
    return warnings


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
