"""Tries settings out, for a verdict's cause, a remedy or a suggestion."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..scenario import SETTINGS, Scenario
from .course import BUDGET_STEPS, Course
from .experiment import prepare
from .lookout import CLOSE, Ending, arrival, decay_rate

Changes = dict[str, Any]

TRIAL_SECONDS = 2.0
ROUND_NUMBERS = np.outer(10.0 ** np.arange(-5, 5), [1, 1.5, 2, 3, 5, 7]).ravel().round(7)


def rounded(name: str, value: float) -> float:
    """A round value of this setting, within its range."""
    value = min(max(value, SETTINGS[name]["minimum"]), SETTINGS[name]["maximum"])
    return float(ROUND_NUMBERS[np.abs(np.log(ROUND_NUMBERS / value)).argmin()])


@dataclass(frozen=True)
class Trial:
    ending: Ending | None
    times: np.ndarray
    distance: np.ndarray

    @property
    def arrived_at(self) -> float | None:
        """Not None exactly if a run of the same scenario converges."""
        return arrival(self.times, self.distance) if self.ending in ("arrived", None) else None

    @property
    def diverged(self) -> bool:
        return self.ending in ("swinging", "flew apart")

    @property
    def needs(self) -> float:
        """The time to arrive: measured, or else projected with room to spare. It only ranks trials."""
        if (arrived := self.arrived_at) is not None:
            return arrived
        if self.ending != "unfinished" or len(self.times) < 10:
            return math.inf
        rate, end = decay_rate(self.times, self.distance), self.times[-1]
        if rate <= 0 or (rate * end < 1 and self.distance[-1] > self.distance[0] / 2):  # a swing, not a slow fall
            return math.inf
        return end + 1.5 * max(0, math.log(self.distance[-1] / CLOSE)) / rate


def run_trial(course: Course, steps: int, until: float = math.inf, patient: bool = True) -> Work[Trial]:
    """Unless patient, it gives up when a quarter of the steps have brought the agents almost no closer."""
    course.limit(steps)
    lookout = course.lookout
    while not course.finished:
        course.advance(8 if until < math.inf else len(course.own_times))
        yield None
        hopeless = not patient and course.stepper.steps > steps / 4 and _is_hopeless(course, steps)
        if not course.finished and (hopeless or lookout.times[-1] > until):
            return Trial("unfinished", lookout.times, lookout.distance)
    return Trial(course.ending, lookout.times, lookout.distance)


def _is_hopeless(course: Course, steps: int) -> bool:
    times, distance = course.lookout.times, course.lookout.distance
    time_left = times[-1] * (steps / course.stepper.steps - 1)
    return course.open_ended and 4 * time_left * decay_rate(times, distance) < math.log(max(distance[-1] / CLOSE, 1e-9))


def try_out(
    scenario: Scenario, data: Dataset, seconds: float = TRIAL_SECONDS, patient: bool = False
) -> Work[Trial | None]:
    """Exactly the run that simulate would make, but with less work allowed. None if it cannot be run at all."""
    try:
        course = Course(prepare(scenario, data))
        return (yield from run_trial(course, course.steps_in(seconds, BUDGET_STEPS), patient=patient))
    except InputError:
        return None
