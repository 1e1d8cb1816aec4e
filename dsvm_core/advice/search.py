"""The one search for a step size, or any other positive setting: by factors, outwards from the best value so far."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..base.work import Work
from ..runs.outcome import Outcome
from ..scenario import SETTINGS

Rank = tuple[float, ...]  # lower is better

ARRIVES, FALLS_SHORT, DIVERGES = range(3)  # the first number of a trial's rank
LEAST_GAIN = 1e-5  # since a gain of 0 stands for the usual one
ROUND_NUMBERS = np.outer(10.0 ** np.arange(-5, 5), [1, 1.5, 2, 3, 5, 7]).ravel().round(7)
BACK_OFF = (1 / 4, 1 / 30, 1 / 1000, 1 / 100_000)


def search_range(name: str) -> tuple[float, float]:
    """Return the least and the largest value that a search may give to this setting."""
    return SETTINGS[name]["minimum"] or LEAST_GAIN, SETTINGS[name]["maximum"]


def rounded(name: str, value: float) -> float:
    """Return the round number nearest to a value of this setting, within the setting's range."""
    low, high = search_range(name)
    return float(ROUND_NUMBERS[np.abs(np.log(ROUND_NUMBERS / min(max(value, low), high))).argmin()])


def rank_of_trial(outcome: Outcome, value: float, cost: float) -> Rank:
    """Rank a trial of one value. cost is what it needs to arrive, or infinite.

    Arrivals come first, by their cost, and then the nearest. Among those that diverge, a smaller value is better.
    """
    if outcome.diverged:
        return DIVERGES, value
    return (ARRIVES, cost) if cost < math.inf else (FALLS_SHORT, outcome.final_distance)


class LogSearch:
    """Looks for the value of a setting with the lowest rank. It tries no value twice."""

    def __init__(
        self,
        name: str,
        rank_of: Callable[[float], Work[Rank]],
        start: float,
        most: float = math.inf,
        round_numbers: bool = False,
    ) -> None:
        self._name = name
        self._rank_of = rank_of
        self._round_numbers = round_numbers
        self._low, self._high = search_range(name)
        self._high = min(self._high, most)
        self._start = self._allowed(start)
        self.ranks: dict[float, Rank] = {}  # by value

    @property
    def best(self) -> float:
        """The value with the lowest rank, and among equals the first tried. Before any trial it is the start."""
        return min(self.ranks, key=self.ranks.__getitem__, default=self._start)

    @property
    def is_at_low(self) -> bool:
        return math.isclose(self.best, self._low)

    @property
    def is_at_high(self) -> bool:
        return math.isclose(self.best, self._high)

    def explore(self, factors: Sequence[float], until: Callable[[], bool] = lambda: False) -> Work[None]:
        """Try these multiples of the best value, afresh whenever one is better, until none is or until says so."""
        while not until() and (value := self._next_value(factors)) is not None:
            self.ranks[value] = yield from self._rank_of(value)

    def widen(self, factor: float, each_side: int = 1) -> Work[None]:
        """Go on by this factor until the best value has so many on each side that are no better, or the range ends."""
        yield from self.explore([factor ** (side * count) for count in range(1, each_side + 1) for side in (1, -1)])

    def refine(self, factor: float, finest: float) -> Work[None]:
        """Take the square root of the factor again and again, down to the finest."""
        while factor > finest * (1 + 1e-9):
            factor = math.sqrt(factor)
            yield from self.widen(factor)

    def back_off(self, factors: Sequence[float] = BACK_OFF) -> Work[float | None]:
        """Return the first value that does not diverge, of the start and then these multiples of it."""
        for factor in (1, *factors):
            value = self._allowed(factor * self._start)
            if value not in self.ranks:
                self.ranks[value] = yield from self._rank_of(value)
            if self.ranks[value][0] != DIVERGES:
                return value
        return None

    def _allowed(self, value: float) -> float:
        """Return the nearest value that the search may try."""
        value = min(max(value, self._low), self._high)
        return rounded(self._name, value) if self._round_numbers else value

    def _next_value(self, factors: Sequence[float]) -> float | None:
        """Return the first of these multiples of the best value that has not been tried."""
        for factor in (1, *factors):
            value = self._allowed(factor * self.best)
            if not any(math.isclose(value, tried) for tried in self.ranks):
                return value
        return None
