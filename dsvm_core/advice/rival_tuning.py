"""Finds the step size, or gain, at which one of the paper's rivals does best."""

import math
from dataclasses import replace

from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..methods import METHODS
from ..methods.method import Method, Scale
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment, prepare
from ..scenario import SETTINGS, Scenario
from .ladder import Ladder, Rank
from .trials import Changes, Trial, rounded, run_trial
from .tuning import SHORTEST_TRIAL

LEAST_GAIN = 1e-5  # since a gain of 0 stands for the usual one
STRIDE = math.log2(3)
QUICK_SECONDS = 0.1  # of work for each trial, while someone waits for a run to start


def scale_of(experiment: Experiment) -> Scale:
    """Return what a first guess at a method's setting may use."""
    n = experiment.costs.n
    lipschitz = max(part.lipschitz for part in experiment.first_costs.parts)
    return Scale(lipschitz, experiment.chosen_schedule.step_time(n), experiment.network.schedule.mean_weights(n))


def search_range(name: str) -> tuple[float, float]:
    """Return the least and the largest value that a search may give to this setting."""
    return SETTINGS[name]["minimum"] or LEAST_GAIN, SETTINGS[name]["maximum"]


def tune_rival(scenario: Scenario, data: Dataset, seconds: float) -> Work[tuple[Changes, Trial | None]]:
    """Return the best change to the method's own setting, and its trial. Each trial gets so many seconds of work."""
    experiment = prepare(scenario.replace(finish="arrival"), data)
    method = experiment.method
    if method.knob is None:
        return {}, None
    name = method.tunes
    trials: dict[float, Trial] = {}

    def rank_of(value: float) -> Work[Rank]:
        value = rounded(name, value)
        trial, steps = yield from _short_trial(experiment, {name: value}, seconds)
        trials[value] = trial
        if trial.diverged:
            return 2, value
        # By work, not time: the saddle flow's usual gain grows with α, and makes each unit of time cost more.
        return (0, steps * trial.needs / trial.times[-1]) if trial.needs < math.inf else (1, trial.distance[-1])

    ladder = Ladder(rank_of, method.knob(scale_of(experiment), 1)[name], *search_range(name))
    yield from ladder.widen(STRIDE)
    best = rounded(name, ladder.best)
    return ({}, None) if trials[best].diverged else ({name: best}, trials[best])


def has_own_step(method: Method) -> bool:
    """Return whether this is a rival that a step size chosen for the paper's method may not suit."""
    return method.uses_alpha and method.tunes == "alpha" and not method.is_papers


def suited_step(scenario: Scenario, data: Dataset) -> Work[tuple[Changes, Trial | None]]:
    """Return another step size for a rival, unless the scenario's own suits it, and the trial that decided."""
    method = METHODS[scenario.method]
    if not has_own_step(method):
        return {}, None
    try:
        experiment = prepare(scenario.replace(finish="arrival", events=()), data)
        trial, _ = yield from _short_trial(experiment, {}, QUICK_SECONDS)
    except InputError:  # the run itself will say why it cannot be made
        return {}, None
    is_calm = trial.ending == "levelled" or (bool(method.shortfall) and not trial.diverged)
    if is_calm or trial.arrived_at is not None:
        return {}, trial
    return (yield from tune_rival(experiment.scenario, data, QUICK_SECONDS))


def _short_trial(experiment: Experiment, changes: Changes, seconds: float) -> Work[tuple[Trial, int]]:
    """Return a trial with these changes, and the steps that it took."""
    driver = RunDriver(replace(experiment, scenario=experiment.scenario.replace(**changes)))
    trial = yield from run_trial(driver, driver.steps_in(seconds, SHORTEST_TRIAL), patient=False)
    return trial, driver.stepper.steps
