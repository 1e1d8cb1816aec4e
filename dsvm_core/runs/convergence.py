"""Watches a run, and says when more time would change nothing.

It goes by each agent's distance to the optimum, since the loss and the gradient sum can look right while they disagree.
"""

import bisect
import math
from statistics import fmean
from typing import Literal

import numpy as np

from ..events.stage import Stage
from .theory import Theory

CLOSE = 1e-3  # a distance that counts as having arrived
Ending = Literal["arrived", "levelled", "swinging", "flew apart", "unfinished"]

# In settling times. A swing that is dying out slowly looks much like one that is not, so it gets longer.
TIME_TO_LEVEL = 3
TIME_TO_SWING = 30


def arrival(times: np.ndarray, distance: np.ndarray) -> float | None:
    """Return the time from which the distance stays within CLOSE."""
    outside = np.flatnonzero(distance > CLOSE)
    if not outside.size:
        return float(times[0])
    if (last := outside[-1]) == len(times) - 1:
        return None
    either_side = [last + 1, last]
    return float(np.interp(math.log(CLOSE), np.log(distance[either_side].clip(1e-300)), times[either_side]))


def decay_rate(times: np.ndarray, distance: np.ndarray) -> float:
    """Return how fast the distance's peaks fall over the later part of a run. Negative if they rise."""
    end = times[-1]
    if end == 0:
        return 0.0
    earlier, later = (
        np.interp(np.linspace(start, start + 0.3, 100) * end, times, distance).max() for start in (0.4, 0.7)
    )
    return math.log(max(earlier, 1e-300) / max(later, 1e-300)) / (0.3 * end)


def measured_rate(times: np.ndarray, distance: np.ndarray) -> float:
    """Return the decay rate, taken before rounding error puts a floor under the distance."""
    count = max(2, int(np.flatnonzero(distance > 1e-9).max(initial=0)) + 1)
    return decay_rate(times[:count], distance[:count])


class ConvergenceMonitor:
    def __init__(self, theory: Theory, last: Stage) -> None:
        self._theory = theory
        self._last_change = last.start
        self._after_event = bool(last.events)
        # Lists, since the test for an ending is made many times on few numbers, where NumPy is slow.
        self._times: list[float] = []
        self._distance: list[float] = []
        self._states: list[np.ndarray] = []

    def add(self, times: np.ndarray, x: np.ndarray, distance: np.ndarray) -> None:
        self._times += times.tolist()
        self._distance += distance.tolist()
        self._states.extend(x)

    @property
    def times(self) -> np.ndarray:
        return np.array(self._times)

    @property
    def distance(self) -> np.ndarray:
        return np.array(self._distance)

    @property
    def last_state(self) -> np.ndarray:
        return self._states[-1]

    @property
    def gap(self) -> float:
        """The usual distance over the later half of the time."""
        return float(np.median(self._distance[self._from(1 / 2) :]))

    def _from(self, share: float) -> int:
        """Return the first frame after this share of the time since the last change."""
        return min(len(self._times) - 1, bisect.bisect_left(self._times, self._last_change + share * self.elapsed))

    @property
    def elapsed(self) -> float:
        """The time since the last change."""
        return self._times[-1] - self._last_change

    def ending(self, method_has_ended: bool) -> Ending | None:
        distance = self._distance
        if self.elapsed <= 0:
            return None
        if distance[-1] <= CLOSE:
            if self._after_event and self.elapsed < self._theory.settling_time:  # it may yet drive them off
                return None
            return "arrived" if method_has_ended or self._stays() else None
        if method_has_ended:  # a little longer, so that the charts show it standing still
            return "levelled" if np.ptp(distance[self._from(1 / 2) :]) == 0 else None
        first, second, third = (self._from(share) for share in (1 / 8, 1 / 4, 1 / 2))
        if second - first < 2 or third - second < 2:
            return None
        early, middle, late = map(fmean, (distance[first:second], distance[second:third], distance[third:]))
        if late < 0.9 * middle:
            return None

        if self._after_event and late > 2 * middle and late < distance[0] / 2:  # it has yet to show its size
            return None

        theory = self._theory
        restless = self._is_restless(third)
        settling_times = self.elapsed / theory.settling_time
        if restless and late > 0.9 * early:
            lost = late > 3 * distance[0] and late > 2 * early
            if lost or (not theory.jitters and settling_times > (TIME_TO_LEVEL if theory.repels else TIME_TO_SWING)):
                return "swinging"
        if theory.rests_only_at_optimum or settling_times < TIME_TO_LEVEL:
            return None
        if restless:
            return "levelled" if theory.jitters and late > 0.8 * early else None
        return "levelled" if late > 0.99 * middle else None

    def _stays(self) -> bool:
        """Return whether the agents have stayed close.

        Under switching the distance can dip within CLOSE and leave again.
        """
        well_within = max(self._distance[min(self._from(0.9), len(self._times) - 3) :]) <= CLOSE / 2
        return well_within or max(self._distance[self._from(1 / 2) :]) <= CLOSE

    def _is_restless(self, first: int) -> bool:
        """Return whether the agents have moved to and fro, by a fair part of their distance."""
        states = np.array(self._states[first:])
        moves = np.linalg.norm(np.diff(states, axis=0), axis=2)
        path = moves.sum(axis=0)
        net = np.linalg.norm(states[-1] - states[0], axis=1)
        return bool(((path > 2 * net) & (path > 0.3 * fmean(self._distance[first:]))).any())
