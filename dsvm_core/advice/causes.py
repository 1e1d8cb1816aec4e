"""Why a run fell short. A setting or an event is blamed only if the same run without it does far better."""

import math
from dataclasses import replace

import numpy as np

from ..base.work import Work
from ..events.kinds import KINDS
from ..events.situation import Situation
from ..networks.structure import group_count, is_strongly_connected
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment
from ..runs.outcome import Outcome
from ..runs.rates import CLOSE
from . import findings as found
from .search import ARRIVES, BACK_OFF, DIVERGES, LogSearch, Rank, rounded
from .suspects import Suspect, scenario_without, suspects_in
from .trials import try_scenario

FAR_BETTER = 0.3  # of the distance
BETTER = 0.9
Removal = frozenset[Suspect]


def find_causes(driver: RunDriver, outcome: Outcome) -> Work[tuple[found.Reason, ...]]:
    """Find the settings, events and faults that explain why a run did not arrive."""
    experiment = driver.experiment
    trials = Counterfactuals(driver, outcome)
    suspects = suspects_in(experiment, outcome.ending)
    if _is_unstable(outcome):
        suspects += yield from _step_size_suspect(experiment, trials, frozenset(suspects))
    causes = yield from necessary_causes(trials, suspects)
    causes = yield from _without_bystanders(trials, causes)
    harmless = yield from _harmful_only_to_a_tracker(trials, causes)
    reasons = _describe(driver, outcome, [each for each in causes if each not in harmless])
    if _is_off_course(outcome) and (yield from trials.distance_without(frozenset(causes))) != 0:
        reasons += _lasting_faults(experiment)
    if _is_off_course(outcome) and causes and not any(each.name == "method" for each in causes):
        reasons += yield from _instability_left(experiment, trials, causes)
    if harmless:
        events = (event for each in harmless for event in each.events)
        if unsaid := tuple(event for event in events if event.kind != "split" or found.Split() not in reasons):
            reasons.append(found.HarmUnderTracking(unsaid))
    return tuple(dict.fromkeys(reasons))


def _is_unstable(outcome: Outcome) -> bool:
    """Return whether errors grow by themselves, which a smaller step might cure."""
    return outcome.ending in ("swinging", "flew apart")


def _is_off_course(outcome: Outcome) -> bool:
    """Return whether the agents head steadily for somewhere other than the optimum."""
    return outcome.ending in ("levelled", "running away")


class Counterfactuals:
    """Makes the run again without some of its suspects, and measures how far each trial is from the optimum."""

    def __init__(self, driver: RunDriver, outcome: Outcome) -> None:
        self._driver = driver
        self._outcome = outcome
        self._moment = outcome.end if outcome.ending == "unfinished" else outcome.times[-1]
        self._distance = self._distance_near(self._moment, outcome)
        self.own_distance = math.inf if outcome.diverged else self._distance
        self.unstable: set[Removal] = set()
        self._known: dict[Removal, float | None] = {frozenset(): self.own_distance}

    def distance_without(self, removal: Removal) -> Work[float | None]:
        """Return the distance without these suspects: 0 on arrival, infinity on divergence, and None if not known."""
        if removal not in self._known:
            self._known[removal] = yield from self._run_without(removal)
        return self._known[removal]

    def _run_without(self, removal: Removal) -> Work[float | None]:
        """Make one trial, and measure it as the run's own ending asks."""
        experiment = self._driver.experiment
        scenario = scenario_without(experiment.scenario, experiment.data, removal)
        # A trial has to get past the events, so it may cost what the run did to get there, and as much again.
        steps = 2 * (self._driver.stepper.steps - self._driver.steps_since_event)
        trial = yield from try_scenario(scenario, experiment.data, "check", steps)
        if trial and _is_unstable(trial):
            self.unstable.add(removal)
        if trial is None or trial.end <= trial.last_event:
            return math.inf if trial and trial.diverged else None
        distance = self._distance_near(self._moment, trial)
        if _is_unstable(self._outcome):  # only stability counts
            if _is_unstable(trial):
                return math.inf
            has_calmed = distance < FAR_BETTER * self._distance and not _still_swings(trial)
            return 0 if trial.ending != "unfinished" or has_calmed else None
        if trial.diverged:  # an instability is no reason why a stable run went off course
            return None if _is_off_course(self._outcome) and _is_unstable(trial) else math.inf
        if _is_off_course(self._outcome):  # only where they end counts
            if trial.ending != "unfinished":
                distance = 0 if trial.ending == "arrived" else self._distance_near(trial.end, trial)
            elif trial.end < self._moment or trial.time_needed < math.inf:  # they are still on their way
                distance = self._distance_near(trial.end, trial)
                return 0 if _is_far_better(distance, self._distance) and trial.time_needed < math.inf else None
        return 0 if distance <= CLOSE else distance

    def _distance_near(self, moment: float, run: Outcome) -> float:
        """Return a run's mean distance just before a moment. One that ended sooner counts as staying where it was."""
        last_event = self._outcome.last_event
        since = moment - last_event if moment > last_event else moment
        return float(np.interp(moment - np.linspace(0, 0.1, 20) * since, run.times, run.distance).mean())


def _still_swings(trial: Outcome) -> bool:
    """Return whether the distance of an unfinished trial still doubles late on, and reaches a fair part of its peak."""
    late = trial.distance[trial.times >= (trial.last_event + trial.end) / 2]
    return bool((late > 2 * np.minimum.accumulate(late)).any() and late.max() > 0.1 * trial.distance.max())


def _is_far_better(distance: float | None, other: float | None) -> bool:
    """Return whether both distances are known, and the first is much the smaller."""
    return distance is not None and other is not None and distance < FAR_BETTER * other


def _step_size_suspect(experiment: Experiment, trials: Counterfactuals, others: Removal) -> Work[list[Suspect]]:
    """Return the step size as a suspect, if the run diverges without all the others and a smaller one is stable."""
    if not experiment.method.uses_alpha or (yield from trials.distance_without(others)) == 0:
        return []
    own = rounded("alpha", experiment.scenario.alpha)
    smaller: dict[float, Suspect] = {}

    def stable_step(removed: Removal, start: float, factors: tuple[float, ...]) -> Work[float | None]:
        def rank_of(alpha: float) -> Work[Rank]:
            step = smaller.setdefault(alpha, Suspect("step", {"alpha": alpha}))
            is_stable = alpha < own and (yield from trials.distance_without(removed | {step})) == 0
            return (ARRIVES if is_stable else DIVERGES,)

        return LogSearch("alpha", rank_of, start, round_numbers=True).back_off(factors)

    alpha = yield from stable_step(others, own, BACK_OFF)
    if alpha is None:
        return []
    # What only moves the limit on a step that is too large anyway is no cause of its own.
    return [smaller[(yield from stable_step(frozenset(), alpha, (1 / 10,))) or alpha]]


def necessary_causes(trials: Counterfactuals, suspects: list[Suspect]) -> Work[list[Suspect]]:
    """Return the settings and events whose removal restores convergence, or comes nearest to that.

    Any suspect whose removal alone does as well is returned too.
    """
    for removal in (frozenset(suspects), *(frozenset([suspect]) for suspect in suspects)):
        best = yield from trials.distance_without(removal)
        if _is_far_better(best, trials.own_distance):
            break
    else:
        return []

    # Putting one back can clear another, as restarting the trackers clears a crash. So each is then tried again.
    causes: set[Suspect] = set()
    untried = [suspect for suspect in suspects if suspect in removal]
    while untried:
        suspect = untried.pop(0)
        distance = yield from trials.distance_without(removal - {suspect})
        if distance is None:
            continue
        if _is_far_better(best, distance) or not _is_far_better(distance, trials.own_distance):
            causes.add(suspect)
        else:
            removal -= {suspect}
            untried += [each for each in suspects if each in causes]
            causes.clear()

    for suspect in suspects:
        if suspect not in causes:
            distance = yield from trials.distance_without(frozenset([suspect]))
            if _is_far_better(distance, trials.own_distance) and not _is_far_better(best, distance):
                causes.add(suspect)
    return [suspect for suspect in suspects if suspect in causes]


def _without_bystanders(trials: Counterfactuals, causes: list[Suspect]) -> Work[list[Suspect]]:
    """Drop the causes that do harm only beside the orderly leave that stood in for a crash in the trials."""
    crashes = frozenset(replace(each, as_leave=False) for each in causes if each.name == "crash")
    for suspect in [each for each in causes if each.name != "crash" and each.events] if crashes else []:
        others = {each for each in causes if each.name != "crash" and each is not suspect}
        if (yield from trials.distance_without(crashes | others)) != 0:
            continue
        alone = yield from trials.distance_without(frozenset([suspect]))
        if alone is not None and alone > BETTER * trials.own_distance:
            causes = [each for each in causes if each is not suspect]
    return causes


def _instability_left(
    experiment: Experiment, trials: Counterfactuals, causes: list[Suspect]
) -> Work[list[found.Reason]]:
    """Return a reason if taking the causes out would not be enough, since the run would then be unstable."""
    removal = frozenset(replace(each, as_leave=False) if each.name == "crash" else each for each in causes)
    yield from trials.distance_without(removal)
    return [found.UnstableWithout()] if removal in trials.unstable and experiment.method.uses_alpha else []


def _harmful_only_to_a_tracker(trials: Counterfactuals, causes: list[Suspect]) -> Work[list[Suspect]]:
    """Return the events that harm only the paper's method, which stood in for the user's in the trials."""
    others = frozenset(each for each in causes if each.name != "method")
    if len(others) == len(causes):
        return []
    best = yield from trials.distance_without(others)
    harmless = []
    for suspect in causes:
        distance = (yield from trials.distance_without(others - {suspect})) if suspect.events else None
        if best is not None and distance is not None and best >= BETTER * distance:
            harmless.append(suspect)
    return harmless


def _describe(driver: RunDriver, outcome: Outcome, causes: list[Suspect]) -> list[found.Reason]:
    """Turn causes into a verdict's reasons. A crash, a cut and a split have descriptions of their own."""
    experiment = driver.experiment
    reasons: list[found.Reason] = [
        found.MethodShortfall(experiment.scenario.method) if each.name == "method" else found.SettingCause(each.name)
        for each in causes
        if not each.events
    ]
    situation = experiment.stages[-1].situation
    has_tracker = experiment.method.has_tracker
    # An agent that went with no hand-over took its part of Σq with it.
    owing = {agent for agent in situation.absent if has_tracker and driver.theory.q[agent].any()}
    crashed: set[int] = set()
    others = []
    for event in (event for suspect in causes for event in suspect.events):
        effect = KINDS[event.kind].lasts(Situation(), event)
        still_cut = not effect.cuts.isdisjoint(situation.live_cuts)
        if outcome.ending != "levelled":  # those descriptions all speak of where the agents settle
            others.append(event)
        elif effect.absent & owing:
            crashed |= effect.absent & owing
        elif effect.side and len(situation.sides(experiment.costs.n)) > 1:
            reasons.append(found.Split())
        elif effect.cuts and (fault := _links_missing_after_cuts(experiment)):
            reasons.append(fault)
        elif effect.cuts and (has_tracker or still_cut):
            reasons.append(found.CutBias(still_cut))
        else:
            others.append(event)
    if crashed:
        reasons.append(found.Crashed(tuple(sorted(crashed))))
    if others:
        reasons.append(found.EventCause(tuple(others), outcome.ending))
    return reasons


def _links_missing_after_cuts(experiment: Experiment) -> found.Reason | None:
    """Return the fault, if cuts leave some agent of a sound network unable to reach some other."""
    last = experiment.stages[-1]
    if not experiment.network.strongly_connected or len(last.situation.sides(experiment.costs.n)) > 1:
        return None
    left = last.situation.rewired(experiment.network.union)[np.ix_(last.present, last.present)]
    if (groups := group_count(left)) > 1:
        return found.SeparateGroups(groups, by_cuts=True)
    return None if is_strongly_connected(left) else found.NeverHeard(by_cuts=True)


def _lasting_faults(experiment: Experiment) -> list[found.Reason]:
    """Return the faults of the network and of the method that keep agents from the optimum whatever else is set."""
    network = experiment.network
    method = experiment.method
    faults: list[found.Reason] = []
    if network.groups > 1:
        faults.append(found.SeparateGroups(network.groups))
    elif not network.strongly_connected:
        faults.append(found.NeverHeard())
    elif method.needs_balance and not network.balanced and experiment.scenario.balance:
        faults.append(found.CannotBalance())
    if method.shortfall:
        faults.append(found.MethodShortfall(experiment.scenario.method))
        if method.uses_links and len(experiment.stages[-1].situation.sides(experiment.costs.n)) > 1:
            faults.append(found.Split())
    return faults
