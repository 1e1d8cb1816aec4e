"""Yardsticks for a classifier: each agent learning alone, and the confusion matrix."""

import numpy as np

from .costs import Costs
from .many import AnyCosts
from .optimum import minimise

NEVER = 1e3  # an offset that no class which the agent has seen can lose to


def learn_alone(costs: AnyCosts, agent: int) -> np.ndarray | None:
    """Return the minimiser of fᵢ.

    With one class, ν runs off and the agent always names that class. With no point, None.
    """
    if not len(costs.holdings[agent]):
        return None
    certainty = 1 if len(costs.parts) == 1 else NEVER
    return np.concatenate([_alone(part, costs.holdings[agent], certainty) for part in costs.parts])


def _alone(costs: Costs, rows: np.ndarray, certainty: float) -> np.ndarray:
    signed = costs.signed[rows]
    if np.ptp(signed[:, -1]) == 0:
        return np.append(np.zeros(costs.m - 1), certainty * signed[0, -1])
    return minimise(signed, costs.prices[rows], costs.mu)


def confusion(truth: np.ndarray, called: np.ndarray, classes: int) -> np.ndarray:
    """Count the rows by true class (rows) and predicted class (columns)."""
    return np.bincount(classes * truth + called, minlength=classes**2).reshape(classes, classes)
