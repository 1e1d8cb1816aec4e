"""Which network holds when."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from .links import Links, pack

DENSE_PER_BATCH = 50_000  # entries of W
JUST_AFTER = 1 + 1e-12  # so that rounding cannot put the time of a switch before it


@dataclass(frozen=True)
class Schedule:
    """Networks come in batches, made on demand, so that a long run needs no more memory than a short one."""

    period: float  # infinite for a fixed network
    batch: Callable[[int], Links]
    batch_size: int
    repeats: bool = False  # whether batch 0 loops for ever

    @classmethod
    def looping(cls, networks: np.ndarray | Sequence[tuple[np.ndarray, np.ndarray]], period: float) -> "Schedule":
        links = pack(networks)
        return cls(period if len(networks) > 1 else math.inf, lambda _: links, len(networks), repeats=True)

    def without_tracker(self) -> "Schedule":
        """Return the same schedule with A = 0, for then y = ∇f."""

        def batch(number: int) -> Links:
            links = self.batch(number)
            return links._replace(a=np.zeros_like(links.a))

        return replace(self, batch=batch)

    def altered(self, n: int, change: Callable[[np.ndarray], np.ndarray]) -> "Schedule":
        """Return the schedule with change applied to each stack of dense matrices (networks, 2, n, n)."""
        size = self.batch_size if self.repeats else min(self.batch_size, max(1, DENSE_PER_BATCH // n**2))

        @lru_cache(maxsize=1)
        def batch(number: int) -> Links:
            return pack(change(np.array([self.matrices_in(number * size + k, n) for k in range(size)])))

        return replace(self, batch=batch, batch_size=size)

    def period_at(self, t: float) -> int:
        """Return how many switches have happened by t. One at t itself counts."""
        return math.floor(t / self.period * JUST_AFTER)

    def distinct_periods(self, times: np.ndarray) -> np.ndarray:
        """Return the period at each time, or in a loop the first period that has the same network."""
        periods = np.floor(times / self.period * JUST_AFTER).astype(np.int64)
        return periods % self.batch_size if self.repeats else periods

    def links_in(self, period: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Return the sources, the targets, and the weights of W and of A in a period."""
        links = self.batch(0 if self.repeats else period // self.batch_size)
        at = period % self.batch_size
        span = slice(links.starts[at], links.starts[at + 1])
        return links.source[span], links.target[span], links.w[span], links.a[span]

    def mean_weights(self, n: int) -> np.ndarray:
        """Return W, averaged over one loop, or else over the first two dozen periods."""
        count = self.batch_size if self.repeats else 24
        return sum((self.matrices_in(period, n)[0] for period in range(count)), np.zeros((n, n))) / count

    def round_time(self, n: int) -> float:
        """Return how long an exchange of messages is taken to last: half the time in which links replace an agent's
        value.
        """
        return 0.5 / (self.mean_weights(n).sum(axis=1).max() or 25)

    def step_time(self, n: int) -> float:
        """Return the time of a round, or less if a step so long would give an agent's own value a negative weight."""
        return min(self.round_time(n), 0.9 / self.peak(n))

    def peak(self, n: int) -> float:
        """Return the most weight that an agent has on its links in, or out, in one loop or two dozen periods."""
        networks = (self.matrices_in(period, n)[0] for period in range(self.batch_size if self.repeats else 24))
        return float(max(max(W.sum(axis=0).max(), W.sum(axis=1).max(), 1e-300) for W in networks))

    def matrices_in(self, period: int, n: int) -> tuple[np.ndarray, np.ndarray]:
        source, target, w, a = self.links_in(period)
        W, A = np.zeros((2, n, n))
        W[target, source] = w
        A[target, source] = a
        return W, A
