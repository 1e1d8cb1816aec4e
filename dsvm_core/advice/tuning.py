"""Finds a step size and link strength that suit a scenario: a first guess from theory, then short trials."""

import math
from dataclasses import replace

import numpy as np

from ..base.work import Work
from ..data.dataset import Dataset
from ..methods import PAPERS_METHOD
from ..networks.structure import algebraic_connectivity, modes_of
from ..networks.switching import NetworkSettings, build_network
from ..numerics.many import AnyCosts
from ..numerics.stability import modal_rate
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment, prepare
from ..runs.workload import effort_of
from ..scenario import SETTINGS, Scenario
from .trials import ROUND_NUMBERS, Changes, Trial, rounded, run_trial

CONNECTIVITY = 30  # that of the paper's example at the default link strength
DELAY_MARGIN = 0.3  # the most that the largest row sum times the delay may be
SEARCH_SECONDS = 0.3  # of work, for all trials together
SHORTEST_TRIAL = 200  # steps
MAX_TRIALS = 8
PLAIN = {
    "method": PAPERS_METHOD,
    "tracker_start": "gradient",
    "scheme": "continuous",
    "delay": 0.0,
    "messages": "exact",
}


def tune(scenario: Scenario, data: Dataset, delay: float = 0) -> Work[tuple[Changes, Trial | None]]:
    """Find α and a link strength for the plain method on this data and network, with links weak enough for the delay.

    It also gives the best trial, unless even one would have been a long wait.
    """
    scenario = scenario.replace(**PLAIN, online="none", events=(), finish="arrival", link_strength=1)
    W = build_network(scenario.part(NetworkSettings)).schedule.mean_weights(scenario.agents)
    strength = CONNECTIVITY / (algebraic_connectivity(W) or 0.6)
    if delay and W.any():
        strength = min(strength, DELAY_MARGIN / (delay * W.sum(axis=1).max()))
    strength = rounded("link_strength", strength)
    experiment = prepare(scenario.replace(link_strength=strength), data)
    yield None
    best = alpha = _first_guess(experiment.costs, strength * W)

    trials: dict[float, Trial] = {}
    step_seconds = effort_of(experiment.scenario, data).step_seconds
    untried = alpha
    steps_left = SEARCH_SECONDS / step_seconds
    last_steps = SHORTEST_TRIAL * data.problems
    while untried and len(trials) < MAX_TRIALS and steps_left >= last_steps:
        driver = coarse_driver(replace(experiment, scenario=experiment.scenario.replace(alpha=untried)))
        trials[untried] = yield from run_trial(driver, int(steps_left), trials[best].needs if trials else math.inf)
        steps_left = steps_left - driver.stepper.steps
        last_steps = driver.stepper.steps
        best = min(trials, key=lambda tried: (trials[tried].needs, tried))
        neighbours = (rounded("alpha", best * factor) for factor in (1 / 3, 3, 1 / 1.6))
        untried = next((value for value in neighbours if value not in trials), 0)
    if trials and math.isinf(trials[best].needs):  # nothing converges, as on a broken network
        best = alpha
    elif trials and trials[best].arrived_at is None and scenario.switching == "fixed" and modes_of(W).imag.any():
        # On fixed one-way links the agents swing, which takes tiny steps to follow. A smaller α damps that.
        best = rounded("alpha", best / 2)
    return {"alpha": best, "link_strength": strength}, trials.get(best)


def coarse_driver(experiment: Experiment) -> RunDriver:
    """Make a coarse run, which is several times quicker and still finds the arrival time."""
    return RunDriver(experiment, frames=200, tolerance=3e-4)


def _first_guess(costs: AnyCosts, W: np.ndarray) -> float:
    modes = modes_of(W)
    about = SETTINGS["alpha"]
    if not len(modes):
        return 1.0
    alphas = ROUND_NUMBERS[(about["minimum"] <= ROUND_NUMBERS) & (about["maximum"] >= ROUND_NUMBERS)].tolist()
    return max(alphas, key=lambda alpha: modal_rate(modes, *costs.curvature_range, alpha))
