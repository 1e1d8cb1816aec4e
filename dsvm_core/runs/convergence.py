"""Watches a run, and says when more time would change nothing.

It goes by each agent's distance to the optimum, since the loss and the gradient sum can look right while they disagree.
"""

import bisect
import math
from statistics import fmean

import numpy as np

from ..events.stage import Stage
from .outcome import Ending
from .rates import CLOSE, decay_rate
from .theory import Theory

# In settling times. A swing that is dying out slowly looks much like one that is not, so it gets longer.
TIME_TO_LEVEL = 3
TIME_TO_SWING = 30
STEADY_DRIFT = 1.3  # times as far as in half the time. A constant speed gives 2, and a logarithm 1.


class ConvergenceMonitor:
    """Keeps a run's frames, and applies the rules for an ending to them."""

    def __init__(self, theory: Theory, last: Stage) -> None:
        self._theory = theory
        self._last_change = last.start
        self._after_event = bool(last.events)
        # Lists, since the test for an ending is made many times on few numbers, where NumPy is slow.
        self._times: list[float] = []
        self._distance: list[float] = []
        self._states: list[np.ndarray] = []

    def add(self, times: np.ndarray, x: np.ndarray, distance: np.ndarray) -> None:
        """Take in the next frames."""
        self._times += times.tolist()
        self._distance += distance.tolist()
        self._states.extend(x)

    @property
    def times(self) -> np.ndarray:
        return np.array(self._times)

    @property
    def distance(self) -> np.ndarray:
        return np.array(self._distance)

    def state_at(self, frame: int) -> np.ndarray:
        """Return x at a frame."""
        return self._states[frame]

    @property
    def usual_distance(self) -> float:
        """The median distance over the later half of the time."""
        return float(np.median(self._distance[self._first_frame_after(1 / 2) :]))

    @property
    def time_to_arrive(self) -> float:
        """How much longer the agents need, if the distance goes on falling at its recent rate."""
        if self._theory.steps_shrink:
            quarter, half = self._first_frame_after(1 / 4), self._first_frame_after(1 / 2)
            earlier, later = self._distance[quarter : half + 1], self._distance[half:]
            if fmean(later) > 0.5 * fmean(earlier):  # past its quick start, the distance goes as the step, 1/√t
                return self.elapsed * ((min(later) / CLOSE) ** 2 - 1)
        first = self._first_frame_after(0)
        rate = decay_rate(self.times[first:] - self._last_change, self.distance[first:])
        return max(0, math.log(self._distance[-1] / CLOSE)) / rate if rate > 0 else math.inf

    @property
    def may_show_a_fault(self) -> bool:
        """Whether the agents swing or drift, so that more time may show them to diverge."""
        swings = self._oscillates(self._first_frame_after(1 / 2)) and not self._theory.steps_shrink
        return swings or self._drifting() is not None

    def _first_frame_after(self, share: float) -> int:
        """Return the first frame after this share of the time since the last change."""
        return min(len(self._times) - 1, bisect.bisect_left(self._times, self._last_change + share * self.elapsed))

    @property
    def elapsed(self) -> float:
        """The time since the last change."""
        return self._times[-1] - self._last_change

    def ending(self, method_has_ended: bool) -> Ending | None:
        """Return the ending that the frames so far show, if any."""
        distance = self._distance
        if self.elapsed <= 0:
            return None
        if distance[-1] <= CLOSE:
            if self._after_event and self.elapsed < self._theory.settling_time:  # it may yet drive them off
                return None
            if self._after_event and self._drifting() is not None:
                return None
            return "arrived" if method_has_ended or self._has_stayed_close() else None
        if method_has_ended:  # a little longer, so that the charts show it standing still
            return "levelled" if np.ptp(distance[self._first_frame_after(1 / 2) :]) == 0 else None
        first, second, third = (self._first_frame_after(share) for share in (1 / 8, 1 / 4, 1 / 2))
        if second - first < 2 or third - second < 2:
            return None
        early, middle, late = map(fmean, (distance[first:second], distance[second:third], distance[third:]))
        if late < 0.9 * middle:
            return None

        if self._after_event and late > 2 * middle and late < distance[0] / 2:  # it has yet to show its size
            return None

        theory = self._theory
        oscillates = self._oscillates(third)
        settling_times = self.elapsed / theory.settling_time
        if oscillates and late > 0.9 * early and not theory.steps_shrink:
            swings_outwards = late > 3 * distance[0] and late > 2 * early
            has_lasted = settling_times > TIME_TO_SWING or (settling_times > TIME_TO_LEVEL and theory.is_unstable)
            if swings_outwards or (has_lasted and not theory.jitters):
                return "swinging"
        if theory.rests_only_at_optimum or settling_times < TIME_TO_LEVEL:
            return None
        if self._drifting() is not None:
            return "running away" if late > 1.5 * middle and self.drifts_for_ever else None
        if oscillates:
            return "levelled" if theory.jitters and late > 0.8 * early else None
        if late > 1.01 * middle and settling_times < TIME_TO_SWING:  # it may be the start of a drift
            return None
        return "levelled" if late > 0.99 * middle else None

    @property
    def drifts_for_ever(self) -> bool:
        """Whether agents move away at a steady speed, and are past every point that could hold them back."""
        moving = self._drifting()
        return moving is not None and self._theory.is_flat(self._states[-1], moving)

    def _drifting(self) -> np.ndarray | None:
        """Return which entries of x move straight away from the optimum with no sign of slowing, if any do."""
        frames = [self._first_frame_after(share) for share in (1 / 4, 1 / 2, 1)]
        first, second = np.diff([self._times[frame] for frame in frames])
        if not (first and second):
            return None
        before, after = np.diff([self._states[frame] for frame in frames], axis=0)
        fastest = np.unravel_index(np.abs(after).argmax(), after.shape)
        speed = abs(after[fastest])
        ratio = 2 * first / second * after[fastest] / (before[fastest] or math.inf)
        path = np.abs(np.diff([state[fastest] for state in self._states[frames[1] :]])).sum()
        is_leaving = self._theory.is_leaving(self._states[-1], after)[fastest]
        if not (is_leaving and ratio > STEADY_DRIFT and path < 1.2 * speed and speed > 1e-3 * self._distance[-1]):
            return None
        return np.abs(after) > speed / 2

    def _has_stayed_close(self) -> bool:
        """Return whether the agents have stayed close.

        Under switching the distance can dip within CLOSE and leave again.
        """
        well_within = max(self._distance[min(self._first_frame_after(0.9), len(self._times) - 3) :]) <= CLOSE / 2
        return well_within or max(self._distance[self._first_frame_after(1 / 2) :]) <= CLOSE

    def _oscillates(self, first: int) -> bool:
        """Return whether the agents have moved to and fro, by a fair part of their distance."""
        states = np.array(self._states[first:])
        moves = np.linalg.norm(np.diff(states, axis=0), axis=2)
        path = moves.sum(axis=0)
        net = np.linalg.norm(states[-1] - states[0], axis=1)
        return bool(((path > 2 * net) & (path > 0.3 * fmean(self._distance[first:]))).any())
