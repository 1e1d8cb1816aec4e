"""Finds the step size, or gain, at which one of the paper's rivals does best."""

from dataclasses import replace

from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..methods import METHODS
from ..methods.method import Method, Scale
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment, prepare
from ..runs.outcome import Outcome
from ..runs.trial import run_trial
from ..scenario import Scenario
from .search import LogSearch, Rank, rank_of_trial, rounded
from .trials import Changes
from .tuning import SHORTEST_TRIAL

QUICK_SECONDS = 0.1  # of work for each trial, while someone waits for a run to start


def scale_of(experiment: Experiment) -> Scale:
    """Return what a first guess at a method's setting may use."""
    n = experiment.costs.n
    lipschitz = max(part.lipschitz for part in experiment.first_costs.parts)
    return Scale(lipschitz, experiment.chosen_schedule.step_time(n), experiment.network.schedule.mean_weights(n))


def tune_rival(scenario: Scenario, data: Dataset, seconds: float) -> Work[tuple[Changes, Outcome | None]]:
    """Return the best change to the method's own setting, and its trial. Each trial gets so many seconds of work."""
    experiment = prepare(scenario.replace(finish="arrival"), data)
    method = experiment.method
    if method.knob is None:
        return {}, None
    name = method.tunes
    trials: dict[float, Outcome] = {}

    def rank_of(value: float) -> Work[Rank]:
        value = rounded(name, value)
        trials[value] = trial = yield from _short_trial(experiment, {name: value}, seconds)
        # By work, not time: the saddle flow's usual gain grows with α, and makes each unit of time cost more.
        return rank_of_trial(trial, value, trial.steps * trial.time_needed / (trial.end or 1))

    search = LogSearch(name, rank_of, method.knob(scale_of(experiment), 1)[name])
    yield from search.widen(3)
    best = rounded(name, search.best)
    return ({}, None) if trials[best].diverged else ({name: best}, trials[best])


def has_own_step(method: Method) -> bool:
    """Return whether this is a rival that a step size chosen for the paper's method may not suit."""
    return method.uses_alpha and method.tunes == "alpha" and not method.is_papers


def suited_step(scenario: Scenario, data: Dataset) -> Work[tuple[Changes, Outcome | None]]:
    """Return another step size for a rival, unless the scenario's own suits it, and the trial that decided."""
    method = METHODS[scenario.method]
    if not has_own_step(method):
        return {}, None
    try:
        experiment = prepare(scenario.replace(finish="arrival", events=()), data)
        trial = yield from _short_trial(experiment, {}, QUICK_SECONDS)
    except InputError:  # the run itself will say why it cannot be made
        return {}, None
    is_stable = trial.ending == "levelled" or (bool(method.shortfall) and not trial.diverged)
    if is_stable or trial.arrived_at is not None:
        return {}, trial
    return (yield from tune_rival(experiment.scenario, data, QUICK_SECONDS))


def _short_trial(experiment: Experiment, changes: Changes, seconds: float) -> Work[Outcome]:
    """Run with these changes for at most so many seconds of work."""
    driver = RunDriver(replace(experiment, scenario=experiment.scenario.replace(**changes)))
    return run_trial(driver, driver.budget.steps_in(seconds, SHORTEST_TRIAL))
