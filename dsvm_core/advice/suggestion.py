"""Picks α, link strength and duration so that a run converges."""

import math
from collections.abc import Collection

from ..base.arguments import instance_of
from ..base.work import Work, to_the_end
from ..data.dataset import Dataset
from ..data.mapping import MapSettings, TooManyFeatures, feature_count
from ..events.event import last_time
from ..runs.experiment import prepare, variant_of
from ..runs.outcome import Outcome
from ..runs.problem import load_data
from ..runs.trial import run_trial
from ..scenario import SETTINGS, Scenario
from .rival_tuning import suited_step
from .search import LogSearch, Rank, rank_of_trial, rounded
from .trials import Changes
from .tuning import PLAIN, coarse_driver, tune

UNKNOWN_DURATION = 8.0
SPARE = 1.25


def suggest(scenario: Scenario) -> Scenario:
    """Find a step size, link strength and duration with which a scenario converges.

    Parameters
    ----------
    scenario : Scenario
        Its data, network, method and conditions stay as they are.

    Returns
    -------
    Scenario
        A copy with those settings, and with principal components if its kernel would make too many features.

    Examples
    --------
    >>> suggest(Scenario(alpha=5000, duration=0.1)).alpha <= 10
    True
    """
    instance_of("scenario", scenario, Scenario)
    return scenario.replace(**to_the_end(find_suggestion(scenario, load_data(scenario))))


def _except_kept(tuned: Changes, scenario: Scenario, kept: Collection[str]) -> Changes:
    """Return the suggested changes, except to the settings that are kept."""
    if "link_strength" in kept:  # keep α / link strength constant
        tuned = tuned | {"alpha": rounded("alpha", tuned["alpha"] * scenario.link_strength / tuned["link_strength"])}
    return {name: value for name, value in tuned.items() if name not in kept}


def fitting_components(data: Dataset, settings: MapSettings) -> Changes:
    """Return the change, if any, that brings the features within the limit."""
    try:
        feature_count(data, settings)
    except TooManyFeatures as error:
        return {"components": error.components}
    return {}


def find_suggestion(scenario: Scenario, data: Dataset, kept: Collection[str] = ()) -> Work[Changes]:
    """Find settings for the paper's method, and then another step size if the scenario's method needs one."""
    changes = yield from _for_tracking(scenario, data)
    step, trial = yield from suited_step(scenario.replace(**changes), data)
    if trial is not None and trial.arrived_at is not None:
        changes |= _duration(scenario, trial.arrived_at)
    return _except_kept(changes | step, scenario, kept)


def _for_tracking(scenario: Scenario, data: Dataset) -> Work[Changes]:
    """Find α, a link strength, a duration and a sampling period with which the paper's method converges."""
    variant = variant_of(scenario)
    fitting = fitting_components(data, scenario.part(MapSettings))
    timed = scenario.finish == "duration"
    # No tuning makes a rival, a zero start or coarse messages arrive. Delay and discrete time decide what is stable.
    kept = {"scheme": variant.scheme, "delay": variant.delay}
    subject = scenario.replace(**fitting | PLAIN | kept, online="none", events=(), finish="arrival")
    tuned, best = yield from tune(subject, data, variant.delay)
    first = fitting | tuned | _stable_sampling_period(subject.replace(**tuned), data)

    plain = variant_of(subject).plain
    arrived = best and best.arrived_at
    if plain and not timed and (arrived or scenario.switching == "reshuffle"):
        return first  # the run itself comes next, and needs no duration
    if plain and arrived:
        return first | _duration(scenario, arrived)
    trials: dict[float, Outcome] = {}

    def rank_of(alpha: float) -> Work[Rank]:
        driver = coarse_driver(prepare(subject.replace(**first | {"alpha": alpha}), data))
        trials[alpha] = yield from run_trial(driver)
        return rank_of_trial(trials[alpha], alpha, trials[alpha].time_needed)

    alpha = yield from LogSearch("alpha", rank_of, first["alpha"], round_numbers=True).back_off((1 / 3, 1 / 10, 1 / 30))
    needed = trials[alpha].time_needed if alpha else math.inf
    duration = _duration(scenario, needed if needed < math.inf else UNKNOWN_DURATION)
    return first | {"alpha": alpha or first["alpha"]} | duration


def _duration(scenario: Scenario, arrival: float) -> Changes:
    """Choose a duration with room to spare. Data that changes leaves only the second half to arrive in."""
    if scenario.finish == "arrival":
        return {}
    needed = SPARE * (last_time(scenario.events) + arrival) * (1 if scenario.online == "none" else 2)
    needed = float(f"{needed:.2g}")
    return {"duration": min(max(needed, SETTINGS["duration"]["minimum"]), SETTINGS["duration"]["maximum"])}


def _stable_sampling_period(scenario: Scenario, data: Dataset) -> Changes:
    """Return a sampling period at which forward Euler is stable, if that is the scheme."""
    if scenario.scheme != "euler":
        return {}
    experiment = prepare(scenario, data)
    curvature = max(part.curvature(part.optimum) for part in experiment.costs.parts)
    fastest = scenario.alpha * curvature + 2 / experiment.round  # this bounds M's eigenvalues
    return {"step": min(scenario.step, rounded("step", 0.7 / fastest))}
