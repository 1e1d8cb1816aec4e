"""Finds the best value of one positive setting, by widening a search and then refining it."""

import math
from collections.abc import Callable

from ..base.work import Work

Rank = tuple[float, ...]  # lower is better


class Ladder:
    """Tries values that are a fixed factor apart. Strides are in doublings, so a stride of 1 is a factor of 2."""

    def __init__(self, rank_of: Callable[[float], Work[Rank]], start: float, low: float, high: float) -> None:
        self._rank_of = rank_of
        self._start = min(max(start, low), high)
        self._ends = math.log2(low / self._start), math.log2(high / self._start)
        self._ranks: dict[float, Rank] = {}  # by doublings from the start

    @property
    def _best(self) -> float:
        """The place of the best value. Among equals, the first that was tried."""
        return min(self._ranks, key=self._ranks.__getitem__)

    @property
    def best(self) -> float:
        return self._start * 2**self._best

    @property
    def is_at_low(self) -> bool:
        return self._best == self._ends[0]

    @property
    def is_at_high(self) -> bool:
        return self._best == self._ends[1]

    def widen(self, stride: float, worse: int = 1) -> Work[None]:
        """Go on until the best value has so many on each side that are no better, or the range ends there."""
        while (place := self._untried(stride, worse)) is not None:
            self._ranks[place] = yield from self._rank_of(self._start * 2**place)

    def refine(self, stride: float, finest: float) -> Work[None]:
        """Halve the stride again and again, down to the finest."""
        while stride > finest:
            stride /= 2
            yield from self.widen(stride)

    def _untried(self, stride: float, worse: int) -> float | None:
        if not self._ranks:
            return 0.0
        low, high = self._ends
        for count in range(1, worse + 1):
            for side in (1, -1):
                place = min(max(self._best + side * count * stride, low), high)
                if not any(math.isclose(place, tried, abs_tol=1e-9) for tried in self._ranks):
                    return place
        return None
