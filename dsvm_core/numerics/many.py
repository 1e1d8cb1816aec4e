"""Several two-class problems on the same agents, seen as one. An agent's classifiers lie end to end in its x."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .costs import Costs


class JointCosts:
    """The sum of its parts' costs, with the methods of Costs that make sense for that."""

    def __init__(self, parts: list[Costs]) -> None:
        first = parts[0]
        self.parts = parts
        self.holdings = first.holdings
        self.features = first.features
        self.n = first.n
        self.m = len(parts) * first.m

    def altered(self, holdings: Sequence[np.ndarray], features: np.ndarray | None = None) -> "JointCosts":
        return JointCosts([part.altered(holdings, features) for part in self.parts])

    @property
    def holder_counts(self) -> np.ndarray:
        return self.parts[0].holder_counts

    @cached_property
    def optimum(self) -> np.ndarray:
        return np.concatenate([part.optimum for part in self.parts])

    @property
    def curvature_range(self) -> tuple[float, float]:
        least, most = zip(*(part.curvature_range for part in self.parts), strict=True)
        return min(least), max(most)


AnyCosts = Costs | JointCosts


def by_part(costs: AnyCosts, x: np.ndarray) -> list[tuple[Costs, np.ndarray]]:
    """Return each problem, with its share of the last axis of x."""
    return list(zip(costs.parts, np.split(x, len(costs.parts), axis=-1), strict=True))


def called(costs: AnyCosts, x: np.ndarray, features: np.ndarray) -> np.ndarray:
    """Return the class that each classifier in x (count, m) gives to each row of features: the highest score wins."""
    if len(costs.parts) == 1:
        return x @ features.T > 0
    return (x.reshape(len(x), len(costs.parts), -1) @ features.T).argmax(axis=1)
