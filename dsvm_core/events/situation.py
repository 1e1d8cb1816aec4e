"""What the events so far have made of a network."""

from dataclasses import dataclass, field

import numpy as np

from ..networks.schedule import Schedule
from ..networks.structure import bypassed
from .fields import Point


@dataclass(frozen=True)
class Situation:
    """The lasting effects of events. It is frozen, so an event makes a new one with dataclasses.replace."""

    absent: frozenset[int] = frozenset()
    crashed: frozenset[int] = frozenset()  # among the absent
    flipped: frozenset[int] = frozenset()
    cuts: frozenset[tuple[int, int]] = frozenset()  # source and target
    side: frozenset[int] = frozenset()  # one side of a split
    points: tuple[tuple[int, Point], ...] = ()  # those added, each with its holder
    settings: dict[str, float] = field(default_factory=dict)

    def present(self, n: int) -> np.ndarray:
        return ~np.isin(np.arange(n), list(self.absent))

    def sides(self, n: int) -> list[set[int]]:
        """Return the agents present, in one group or two."""
        here = set(range(n)) - self.absent
        return [group for group in (here & self.side, here - self.side) if group]

    @property
    def live_cuts(self) -> list[tuple[int, int]]:
        """The cuts between agents that could otherwise hear each other."""
        return [
            (source, target)
            for source, target in sorted(self.cuts)
            if self.absent.isdisjoint((source, target)) and (source in self.side) == (target in self.side)
        ]

    def rewired(self, weights: np.ndarray) -> np.ndarray:
        """Return the matrices (..., n, n) with links led round absent agents and round the other side, and without the
        cuts.
        """
        n = weights.shape[-1]
        weights = np.sum([bypassed(weights, sorted(set(range(n)) - group)) for group in self.sides(n)], axis=0)
        for source, target in self.cuts:
            weights[..., target, source] = 0
        return weights

    def schedule(self, whole: Schedule, n: int) -> Schedule:
        return whole.altered(n, self.rewired) if self.absent or self.side or self.cuts else whole
