"""Tries changed settings out, for a verdict's cause, a remedy or a suggestion."""

from typing import Any, Literal

from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..runs.driver import RunDriver
from ..runs.experiment import prepare
from ..runs.outcome import Outcome
from ..runs.trial import run_trial
from ..scenario import Scenario

Changes = dict[str, Any]
Allowance = Literal["check", "trial", "run"]  # a field of Budget


def try_scenario(
    scenario: Scenario, data: Dataset, allowance: Allowance = "trial", least_steps: int = 0
) -> Work[Outcome | None]:
    """Make exactly the run that simulate would, but with only this allowance of work. None if it cannot be run.

    A check is of how far a run gets, so it is never stopped early for being slow.
    """
    try:
        driver = RunDriver(prepare(scenario, data))
        driver.may_stop_early = allowance != "check"
        return (yield from run_trial(driver, max(least_steps, getattr(driver.budget, allowance))))
    except InputError:
        return None


def until_arrival(scenario: Scenario) -> Changes:
    """Return the change, if any, that lets a run go on until it ends by itself."""
    return {} if scenario.finish == "arrival" else {"finish": "arrival"}
