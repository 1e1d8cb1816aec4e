"""One method's result in a race, for one seed or over several."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..advice.trials import Changes
from ..methods import METHODS

COSTS = ("rounds", "numbers_sent", "computation")  # in the order of a curve's columns
BAND_POINTS = 150


@dataclass(frozen=True)
class Entrant:
    """A method's result. Its costs are up to its arrival or its own end, and None if it reached neither."""

    method: str
    stood_aside: str = ""  # why it was not run
    changes: Changes = field(default_factory=dict)  # with which simulate gives the same run
    tuned: dict[str, float] = field(default_factory=dict)  # what the search chose
    arrived: bool = False
    diverged: bool = False
    distance: float | None = None
    accuracy: float | None = None
    rounds: int | None = None
    numbers_sent: int | None = None
    computation: int | None = None  # in gradients of one point
    points_shared: int | None = None
    links: int | None = None  # at one time
    own_network: bool = False
    note: str = ""
    search_limit: str = ""  # the end of a range at which the search had to stop, as "the largest step size"
    is_users: bool = False  # whether the method is the user's own
    curve: np.ndarray = field(default_factory=lambda: np.empty((0, 4)), repr=False)  # the three costs, and the distance
    furthest: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)  # that agent's last classifier
    revealed: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int), repr=False)  # rows
    parts: tuple["Entrant", ...] = field(default=(), repr=False)  # one for each seed, if there are several

    @property
    def label(self) -> str:
        return self.method if self.is_users else METHODS[self.method].label

    @property
    def sends_points(self) -> bool:
        return not self.is_users and METHODS[self.method].sends_points

    @property
    def by_seed(self) -> list["Entrant"]:
        """Its result for each seed."""
        return list(self.parts or [self])

    @property
    def rounds_by_seed(self) -> list[int | None]:
        """Its rounds for each seed, with None where it did not arrive."""
        return [each.rounds if each.arrived else None for each in self.by_seed]

    def range_of(self, cost: str) -> tuple[int | None, int | None]:
        """Return the least and the most of a cost over the seeds. The most is None if any seed has none."""
        values = [getattr(each, cost) for each in self.by_seed]
        known = [value for value in values if value is not None]
        return min(known, default=None), max(known) if len(known) == len(values) else None

    def band(self, cost: str) -> np.ndarray:
        """Return four rows: amounts of a cost, and the least, median and largest distance over the seeds at each.

        A seed whose run has ended counts as staying where it was.
        """
        column = COSTS.index(cost)
        curves = [each.curve for each in self.by_seed if len(each.curve)]
        spent = np.unique(np.concatenate([curve[:, column] for curve in curves]))
        spent = spent[spent > 0]
        if len(curves) > 1 and len(spent) > BAND_POINTS:
            spent = np.geomspace(spent[0], spent[-1], BAND_POINTS)
        distances = []
        for curve in curves:
            is_last = np.append(np.diff(curve[:, column]) > 0, True)  # of the frames with the same cost
            logs = np.log(curve[is_last, 3].clip(min=1e-300))
            distances.append(np.exp(np.interp(spent, curve[is_last, column], logs)))
        return np.array([spent, np.min(distances, axis=0), np.median(distances, axis=0), np.max(distances, axis=0)])


def over_seeds(results: Sequence[Entrant]) -> Entrant:
    """Sum up one method's results by their medians. Its settings and pictures are those of the first seed."""
    if len(results) == 1:
        return results[0]
    if aside := next((each for each in results if each.stood_aside), None):
        return replace(aside, parts=(aside,) * len(results))

    def median(name: str) -> float:
        values = [getattr(each, name) for each in results]
        return statistics.median(math.inf if value is None else value for value in values)

    def count(name: str) -> int | None:
        return round(median(name)) if median(name) < math.inf else None

    return replace(
        results[0],
        arrived=all(each.arrived for each in results),
        diverged=any(each.diverged for each in results),
        distance=median("distance"),
        accuracy=median("accuracy"),
        rounds=count("rounds"),
        numbers_sent=count("numbers_sent"),
        computation=count("computation"),
        points_shared=count("points_shared"),
        links=count("links"),
        own_network=any(each.own_network for each in results),
        search_limit=next((each.search_limit for each in results if each.search_limit), ""),
        parts=tuple(results),
    )
