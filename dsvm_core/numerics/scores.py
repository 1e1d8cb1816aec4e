"""Yardsticks for a classifier: each agent learning alone, and the confusion matrix."""

from collections.abc import Callable

import numpy as np

from .costs import Costs
from .many import AnyCosts
from .optimum import minimise

Features = Callable[[np.ndarray], np.ndarray]  # from rows to their [φ; 1]
PRECISION = 1e-4  # of Newton's last step, after which the error is about its square
NEVER = 1e3  # an offset that no class which the agent has seen can lose to


def learn_alone(
    costs: AnyCosts, agent: int, without: np.ndarray | None = None, features_of: Features | None = None
) -> np.ndarray | None:
    """Return the minimiser of fᵢ, perhaps without some rows or on other features. None if the agent has no row.

    With one class, ν runs off and the agent always names that class. Class weights go by its own classes.
    """
    rows = costs.holdings[agent]
    rows = rows if without is None else rows[~np.isin(rows, without)]
    if not len(rows):
        return None
    certainty = 1 if len(costs.parts) == 1 else NEVER
    if without is None and features_of is None:
        return np.concatenate([_with_all_rows(part, agent, certainty) for part in costs.parts])
    features = (features_of or costs.features)(rows)
    return np.concatenate([_alone(part, rows, features, certainty) for part in costs.parts])


def start_alone(costs: AnyCosts, otherwise: np.ndarray) -> np.ndarray:
    """Return what each agent would learn alone, or its row of otherwise if it holds nothing."""
    starts = otherwise.copy()
    for agent, rows in enumerate(costs.holdings):
        if len(rows):
            starts[agent] = np.concatenate([_with_all_rows(part, agent, certainty=1) for part in costs.parts])
    return starts


def _with_all_rows(costs: Costs, agent: int, certainty: float) -> np.ndarray:
    """Return what an agent learns from all that it holds. The costs keep that, as they keep their optimum."""
    rows = costs.holdings[agent]
    if not np.ptp(costs.signed[rows, -1]):  # with one class there is nothing to solve, and certainty matters
        return _alone(costs, rows, costs.features(rows), certainty)
    if agent not in costs.lone:
        costs.lone[agent] = _alone(costs, rows, costs.features(rows), certainty)
    return costs.lone[agent]


def _alone(costs: Costs, rows: np.ndarray, features: np.ndarray, certainty: float) -> np.ndarray:
    signed = features * costs.signed[rows, -1:]
    is_positive = signed[:, -1] > 0
    share = is_positive.mean()
    if share in (0, 1):
        return np.append(np.zeros(signed.shape[1] - 1), certainty * signed[0, -1])
    prices = costs.prices[rows]
    if costs.class_weights != (1, 1):
        negative, positive = costs.class_weights
        prices = prices * np.where(is_positive, 0.5 / share / positive, 0.5 / (1 - share) / negative)
    return minimise(signed, prices, costs.mu, PRECISION)


def confusion(truth: np.ndarray, called: np.ndarray, classes: int) -> np.ndarray:
    """Count the rows by true class (rows) and predicted class (columns)."""
    return np.bincount(classes * truth + called, minlength=classes**2).reshape(classes, classes)
