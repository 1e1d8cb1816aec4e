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
from ..runs.outcome import Outcome
from ..runs.trial import run_trial
from ..runs.workload import effort_of
from ..scenario import SETTINGS, Scenario
from .search import ROUND_NUMBERS, LogSearch, Rank, rank_of_trial, rounded
from .trials import Changes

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


def tune(scenario: Scenario, data: Dataset, delay: float = 0) -> Work[tuple[Changes, Outcome | None]]:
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
    guess = _first_guess(experiment.costs, strength * W)
    trials: dict[float, Outcome] = {}
    allowed = SEARCH_SECONDS / effort_of(experiment.scenario, data).step_seconds

    def steps_left() -> int:
        return int(allowed - sum(trial.steps for trial in trials.values()))

    def is_spent() -> bool:
        next_trial = [*trials.values()][-1].steps if trials else SHORTEST_TRIAL * data.problems
        return len(trials) >= MAX_TRIALS or steps_left() < next_trial

    def rank_of(alpha: float) -> Work[Rank]:
        driver = coarse_driver(replace(experiment, scenario=experiment.scenario.replace(alpha=alpha)))
        driver.may_stop_early = False  # even a short look ranks a trial
        to_beat = min((trial.time_needed for trial in trials.values()), default=math.inf)
        trials[alpha] = yield from run_trial(driver, steps_left(), lambda: driver.monitor.times[-1] > to_beat)
        return rank_of_trial(trials[alpha], alpha, trials[alpha].time_needed)

    search = LogSearch("alpha", rank_of, guess, round_numbers=True)
    yield from search.explore((1 / 3, 3, 1 / 1.6), until=is_spent)
    best = search.best
    if trials and math.isinf(trials[best].time_needed):  # nothing converges, as on a broken network
        best = guess
    elif trials and trials[best].arrived_at is None and scenario.switching == "fixed" and modes_of(W).imag.any():
        # On fixed one-way links the agents swing, which takes tiny steps to follow. A smaller α damps that.
        best = rounded("alpha", best / 2)
    return {"alpha": best, "link_strength": strength}, trials.get(best)


def coarse_driver(experiment: Experiment) -> RunDriver:
    """Make a coarse run, which is several times quicker and still finds the arrival time."""
    return RunDriver(experiment, frames=200, tolerance=3e-4)


def _first_guess(costs: AnyCosts, W: np.ndarray) -> float:
    """Return the round α that would be fastest if all agents had one Hessian."""
    modes = modes_of(W)
    about = SETTINGS["alpha"]
    if not len(modes):
        return 1.0
    alphas = ROUND_NUMBERS[(about["minimum"] <= ROUND_NUMBERS) & (about["maximum"] >= ROUND_NUMBERS)].tolist()
    return max(alphas, key=lambda alpha: modal_rate(modes, *costs.curvature_range, alpha))
