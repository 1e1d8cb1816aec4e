"""Why a run fell short. A setting or an event is blamed only if the same run without it does far better."""

import math

import numpy as np

from ..base.work import Work
from ..events.event import last_time
from ..events.kinds import KINDS
from ..events.situation import Situation
from ..networks.structure import group_count, is_strongly_connected
from ..runs.convergence import CLOSE, Ending
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment
from . import findings as found
from .suspects import Suspect, suspects_in, without
from .trials import rounded, try_out

CHECK_SECONDS = 0.5
FAR_BETTER = 0.3  # of the distance
BETTER = 0.9
SMALLER_STEPS = (1 / 4, 1 / 30, 1 / 1000, 1 / 100_000)
HARMS: dict[Ending, found.Harm] = {
    "swinging": "unsettles",
    "flew apart": "unsettles",
    "levelled": "misleads",
    "unfinished": "slows",
}
Removal = frozenset[Suspect]


def find_causes(driver: RunDriver, ending: Ending, end: float) -> Work[tuple[found.Reason, ...]]:
    """Find the settings, events and faults that explain the ending. end is the run's own last time."""
    experiment = driver.experiment
    harm = HARMS[ending]
    trials = Counterfactuals(driver, harm, moment=end if harm == "slows" else driver.monitor.times[-1])
    suspects = suspects_in(experiment, harm)
    if harm == "unsettles":
        suspects += yield from _step_size(experiment, trials, frozenset(suspects))
    guilty = yield from _guilty(trials, suspects)
    reasons = _reasons(driver, (yield from _under_own_method(trials, guilty)), harm)
    if harm == "misleads" and (yield from trials.gap_without(frozenset(guilty))) != 0:
        reasons += _lasting_faults(experiment)
    return tuple(dict.fromkeys(reasons))


class Counterfactuals:
    """Makes the run again without some of its suspects, and measures how far each trial is from the optimum."""

    def __init__(self, driver: RunDriver, harm: found.Harm, moment: float) -> None:
        self._driver = driver
        self._harm = harm
        self._moment = moment
        self._last_event = last_time(driver.experiment.events)
        self._distance = self._near(moment, driver.monitor.times, driver.monitor.distance)
        self.own_gap = math.inf if harm == "unsettles" else self._distance
        self._gaps: dict[Removal, float | None] = {frozenset(): self.own_gap}

    def gap_without(self, removal: Removal) -> Work[float | None]:
        """Return the distance at the moment: 0 on arrival, infinity on divergence, and None if it is not known."""
        if removal not in self._gaps:
            self._gaps[removal] = yield from self._measure(removal)
        return self._gaps[removal]

    def _measure(self, removal: Removal) -> Work[float | None]:
        experiment = self._driver.experiment
        scenario = without(experiment.scenario, experiment.data, removal)
        # A trial has to get past the events, so it may cost what the run did to get there, and as much again.
        steps = 2 * (self._driver.stepper.steps - self._driver.steps_since_event)
        trial = yield from try_out(scenario, experiment.data, CHECK_SECONDS, patient=True, steps=steps)
        if trial is None:
            return None
        if trial.diverged:
            return math.inf
        if trial.times[-1] <= last_time(scenario.events):
            return None
        gap = self._near(self._moment, trial.times, trial.distance)
        if self._harm == "unsettles":  # only calm counts
            return 0 if trial.ending != "unfinished" or gap < FAR_BETTER * self._distance else None
        if self._harm == "misleads" and trial.ending != "unfinished":  # only where they end counts
            gap = 0 if trial.ending == "arrived" else self._near(trial.times[-1], trial.times, trial.distance)
        return 0 if gap <= CLOSE else gap

    def _near(self, moment: float, times: np.ndarray, distance: np.ndarray) -> float:
        """Return the mean distance just before a moment. A run that ended sooner counts as staying where it was."""
        since = moment - self._last_event if moment > self._last_event else moment
        return float(np.interp(moment - np.linspace(0, 0.1, 20) * since, times, distance).mean())


def _is_far_better(gap: float | None, other: float | None) -> bool:
    return gap is not None and other is not None and gap < FAR_BETTER * other


def _step_size(experiment: Experiment, trials: Counterfactuals, others: Removal) -> Work[list[Suspect]]:
    """Return the step size as a suspect, if the run diverges without all the others and a smaller one calms it."""
    if not experiment.method.uses_alpha or (yield from trials.gap_without(others)) == 0:
        return []
    alphas = [rounded("alpha", factor * experiment.scenario.alpha) for factor in SMALLER_STEPS]
    steps = [Suspect("step", {"alpha": alpha}) for alpha in alphas]
    for step, smaller in zip(steps, [*steps[1:], steps[-1]], strict=True):
        if (yield from trials.gap_without(others | {step})) != 0:
            continue
        # What only moves the limit on a step that is too large anyway is no cause of its own.
        if (yield from trials.gap_without(frozenset([step]))) == 0:
            return [step]
        return [smaller if (yield from trials.gap_without(frozenset([smaller]))) == 0 else step]
    return []


def _guilty(trials: Counterfactuals, suspects: list[Suspect]) -> Work[list[Suspect]]:
    """Return those that have to go for the run to do its best, and any whose removal alone does as well."""
    for removal in (frozenset(suspects), *(frozenset([suspect]) for suspect in suspects)):
        best = yield from trials.gap_without(removal)
        if _is_far_better(best, trials.own_gap):
            break
    else:
        return []

    # Putting one back can clear another, as restarting the trackers clears a crash. So each is then tried again.
    guilty: set[Suspect] = set()
    untried = [suspect for suspect in suspects if suspect in removal]
    while untried:
        suspect = untried.pop(0)
        gap = yield from trials.gap_without(removal - {suspect})
        if gap is None:
            continue
        if _is_far_better(best, gap) or not _is_far_better(gap, trials.own_gap):
            guilty.add(suspect)
        else:
            removal -= {suspect}
            untried += [each for each in suspects if each in guilty]
            guilty.clear()

    for suspect in suspects:
        if suspect not in guilty:
            gap = yield from trials.gap_without(frozenset([suspect]))
            if _is_far_better(gap, trials.own_gap) and not _is_far_better(best, gap):
                guilty.add(suspect)
    return [suspect for suspect in suspects if suspect in guilty]


def _under_own_method(trials: Counterfactuals, guilty: list[Suspect]) -> Work[list[Suspect]]:
    """Drop the events that harm only the method that stood in for the user's, as a crash harms only a tracker."""
    others = frozenset(each for each in guilty if each.name != "method")
    if len(others) == len(guilty):
        return guilty
    best = yield from trials.gap_without(others)
    kept = []
    for suspect in guilty:
        gap = (yield from trials.gap_without(others - {suspect})) if suspect.events else None
        if best is None or gap is None or best < BETTER * gap:
            kept.append(suspect)
    return kept


def _reasons(driver: RunDriver, guilty: list[Suspect], harm: found.Harm) -> list[found.Reason]:
    """Describe each of the guilty. A crash, a cut and a split have descriptions of their own, where those fit."""
    experiment = driver.experiment
    reasons: list[found.Reason] = [
        found.MethodShortfall(experiment.scenario.method) if each.name == "method" else found.SettingCause(each.name)
        for each in guilty
        if not each.events
    ]
    situation = experiment.stages[-1].situation
    has_tracker = experiment.method.has_tracker
    # An agent that went with no hand-over took its part of Σq with it.
    owing = {agent for agent in situation.absent if has_tracker and driver.theory.q[agent].any()}
    crashed: set[int] = set()
    others = []
    for event in (event for suspect in guilty for event in suspect.events):
        effect = KINDS[event.kind].lasts(Situation(), event)
        still_cut = not effect.cuts.isdisjoint(situation.live_cuts)
        if harm != "misleads":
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
        reasons.append(found.EventCause(tuple(others), harm))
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
    return faults
