"""Tries settings out, for a verdict's cause, a remedy or a suggestion."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..runs.convergence import CLOSE, Ending, decay_rate
from ..runs.driver import BUDGET_STEPS, RunDriver
from ..runs.experiment import prepare
from ..scenario import SETTINGS, Scenario

Changes = dict[str, Any]

TRIAL_SECONDS = 2.0
ROUND_NUMBERS = np.outer(10.0 ** np.arange(-5, 5), [1, 1.5, 2, 3, 5, 7]).ravel().round(7)


def rounded(name: str, value: float) -> float:
    """Return a round value of this setting, within its range."""
    value = min(max(value, SETTINGS[name]["minimum"], ROUND_NUMBERS[0]), SETTINGS[name]["maximum"])
    return float(ROUND_NUMBERS[np.abs(np.log(ROUND_NUMBERS / value)).argmin()])


@dataclass(frozen=True)
class Trial:
    ending: Ending | None
    times: np.ndarray
    distance: np.ndarray
    arrived_at: float | None = None  # never a time unless a run of the same scenario converges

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
        rate = decay_rate(self.times, self.distance)
        end = self.times[-1]
        if rate <= 0 or (rate * end < 1 and self.distance[-1] > self.distance[0] / 2):  # a swing, not a slow fall
            return math.inf
        return end + 1.5 * max(0, math.log(self.distance[-1] / CLOSE)) / rate


def run_trial(driver: RunDriver, steps: int, until: float = math.inf, patient: bool = True) -> Work[Trial]:
    """Run for at most so many steps, or until this time.

    Unless patient, give up if a quarter of them achieve almost nothing.
    """
    driver.limit(steps)
    monitor = driver.monitor
    while not driver.finished:
        driver.advance(8 if until < math.inf else len(driver.own_times))
        yield None
        if not len(monitor.times):  # with costly steps, even the first frame takes several slices
            continue
        hopeless = not patient and driver.stepper.steps > steps / 4 and _is_hopeless(driver, steps)
        if not driver.finished and (hopeless or monitor.times[-1] > until):
            return Trial("unfinished", monitor.times, monitor.distance)
    arrived_at = None if driver.ending == "unfinished" else (yield from driver.lasting_arrival())
    return Trial(driver.ending, monitor.times, monitor.distance, arrived_at)


def _is_hopeless(driver: RunDriver, steps: int) -> bool:
    times = driver.monitor.times
    distance = driver.monitor.distance
    time_left = times[-1] * (steps / driver.stepper.steps - 1)
    return driver.open_ended and 4 * time_left * decay_rate(times, distance) < math.log(max(distance[-1] / CLOSE, 1e-9))


def try_out(
    scenario: Scenario, data: Dataset, seconds: float = TRIAL_SECONDS, patient: bool = False, steps: int = 0
) -> Work[Trial | None]:
    """Make exactly the run that simulate would, but with less work allowed. Return None if it cannot be run.

    It gets so many seconds of work, or so many steps if that is more.
    """
    try:
        driver = RunDriver(prepare(scenario, data))
        return (yield from run_trial(driver, max(steps, driver.steps_in(seconds, BUDGET_STEPS)), patient=patient))
    except InputError:
        return None


def running_on(scenario: Scenario) -> Changes:
    """Return the change, if any, that lets a run go on until it ends by itself."""
    return {} if scenario.finish == "arrival" else {"finish": "arrival"}
