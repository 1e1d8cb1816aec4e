"""Holds each kind of statement about a run to further runs. None of this uses the code that made the statement."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsvm_core import Scenario
from dsvm_core.advice import findings as found
from dsvm_core.api.simulation import Run, Simulation
from dsvm_core.base.work import to_the_end
from dsvm_core.events.checks import ImpossibleEvents
from dsvm_core.events.event import Event, last_time
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.outcome import DIVERGENT
from dsvm_core.runs.rates import CLOSE
from dsvm_core.runs.trial import run_trial

LONGER = 50
MOST_SECONDS = 4  # of counted work, for one further run
WITHOUT: dict[str, dict[str, Any]] = {
    "tracker": {"tracker_start": "gradient"},
    "balance": {"balance": True},
    "scales": {"standardise": True},
    "levels": {"messages": "exact"},
    "clipping": {"messages": "exact"},
    "delay": {"delay": 0},
    "sampling": {"scheme": "continuous"},
    "gain": {"gain": 0},
    "switching": {"own_network": True},
}
Claim = tuple[str, bool]  # a kind of statement, and whether this one is true


@dataclass(frozen=True)
class End:
    """How a further run ended."""

    ending: str | None
    times: np.ndarray
    distance: np.ndarray

    @property
    def diverged(self) -> bool:
        return self.ending in DIVERGENT

    @property
    def is_unstable(self) -> bool:
        return self.ending in ("swinging", "flew apart")

    @property
    def gap(self) -> float:
        """The distance on arrival, or else the mean over the last tenth of the time."""
        if self.diverged:
            return math.inf
        if self.ending == "arrived":
            return float(self.distance[-1])
        return self.mean_near(self.times[-1])

    def mean_near(self, t: float) -> float:
        """Return the mean distance over the tenth of the time before t."""
        return float(np.interp(np.linspace(0.9, 1, 20) * t, self.times, self.distance).mean())


def run_of(scenario: Scenario) -> Run:
    """Simulate with no warning, since a random scenario has many settings that it does not use."""
    return Simulation(prepare(scenario)).run()


def further(scenario: Scenario) -> End:
    """Run with no verdict, and no more than so much work."""
    try:
        experiment = prepare(scenario)
    except ImpossibleEvents as error:
        experiment = prepare(scenario.replace(events=error.possible))
    driver = RunDriver(experiment)
    driver.may_stop_early = False
    driver.limit(driver.budget.steps_in(MOST_SECONDS))
    while not driver.finished:
        driver.advance(400)
    return End(driver.ending, driver.monitor.times, driver.monitor.distance)


def status_claims(scenario: Scenario, run: Run) -> Iterator[Claim]:
    verdict = run.verdict
    if verdict.outcome.stopped_early and verdict.outcome.open_ended:
        driver = RunDriver(prepare(scenario))
        driver.may_stop_early = False
        yield "too slow", to_the_end(run_trial(driver)).status != "converged"
    if verdict.ending == "unfinished" or (verdict.ending == "arrived" and verdict.status == "stalled"):
        return
    start = last_time(scenario.events)
    promised = (verdict.outcome.arrived_at or 0) if verdict.status == "converging" else 0
    duration = max(start + max(60, LONGER * (run.times[-1] - start)), 2 * promised)
    if scenario.online != "none":  # the duration also sets when the data changes
        longer = further(scenario.replace(finish="arrival"))
    elif duration > 1000 and run.times[-1] + promised > 500:  # no fixed duration is far longer
        return
    else:
        longer = further(scenario.replace(finish="duration", duration=min(duration, 1000)))
    if longer.ending == "unfinished" and longer.times[-1] < 2 * max(run.times[-1], promised):
        return
    if verdict.status == "converged":
        since = longer.distance[longer.times >= min(run.times[-1], longer.times[-1])]
        yield "converged", not longer.diverged and since.max() <= 2 * CLOSE and _survives_a_kick(scenario, run)
    elif verdict.status == "converging":
        yield "promise", longer.gap <= CLOSE
    elif run.distance[-1] <= CLOSE:
        yield "no hope", not _survives_a_kick(scenario, run)
    else:
        yield "no hope", longer.gap > CLOSE
        yield from _later_claims(run, longer)


def _later_claims(run: Run, longer: End) -> Iterator[Claim]:
    """Hold the way in which a run is said to fall short to where a far longer one is."""
    seen = run.verdict.outcome
    since = longer.times[-1] - seen.last_event
    if since < 4 * (seen.times[-1] - seen.last_event) or longer.ending == "flew apart":
        return
    late = longer.distance[longer.times >= longer.times[-1] - since / 2].max()
    if seen.ending == "levelled":
        yield "stays level", late < 10 * seen.distance[seen.times >= seen.times[-1] / 2].max()
    elif seen.ending == "running away":
        yield "runs away", late > 2 * seen.distance[-1]
    elif seen.ending == "swinging":
        yield "no recovery", late > 0.1 * seen.usual_distance


def _survives_a_kick(scenario: Scenario, run: Run) -> bool:
    """Return whether they calm down after one stray point, which moves the optimum a little, and so every agent."""
    if not scenario.events:
        return True
    experiment = prepare(scenario)
    agent = int(np.flatnonzero(experiment.stages[-1].present)[0])
    point = [*experiment.data.inputs.mean(axis=0), 1]
    stray = {"at": float(run.times[-1]), "kind": "add_points", "agent": agent, "points": [point]}
    return not further(scenario.replace(finish="arrival", events=[*scenario.events, stray])).diverged


def _with_smaller_step(event: Event, factor: float) -> Event:
    if not event.changes or "alpha" not in event.changes:
        return event
    return event.replace(changes=event.changes | {"alpha": max(1e-4, factor * event.changes["alpha"])})


def _without(scenario: Scenario, reasons: list[found.Reason], smaller: float = 1) -> Scenario:
    """Return the scenario without what these reasons name, as a user would remove it."""
    changes: dict[str, Any] = {"finish": "arrival"}
    events = list(scenario.events)
    for reason in reasons:
        match reason:
            case found.SettingCause("step") | found.UnstableWithout():
                changes["alpha"] = max(1e-4, smaller * scenario.alpha)
                events = [_with_smaller_step(each, smaller) for each in events]
            case found.SettingCause(name):
                changes |= WITHOUT[name]
            case found.MethodShortfall():
                changes |= {"method": "tracking", "tracker_start": "gradient"}
            case found.Crashed(agents):
                events = [each for each in events if not (each.kind == "crash" and each.agent in agents)]
            case found.Split():
                events = [each for each in events if each.kind != "split"]
            case found.CutBias() | found.SeparateGroups() | found.NeverHeard():
                events = [each for each in events if each.kind != "cut"]
            case found.EventCause(blamed) | found.HarmUnderTracking(blamed):
                events = [each for each in events if (each.at, each.kind) not in [(one.at, one.kind) for one in blamed]]
    return scenario.replace(**changes, events=events)


def _best_without(scenario: Scenario, reasons: list[found.Reason]) -> End:
    """Run without these reasons. A step size that is blamed, or another method's, is lowered until all is calm."""
    has_step = found.SettingCause("step") in reasons or found.UnstableWithout() in reasons
    for smaller in (0.2, 0.02, 0.001, 0.00001) if has_step else (1,):
        end = further(_without(scenario, reasons, smaller))
        if not end.is_unstable:
            break
    return end


def cause_claims(scenario: Scenario, run: Run) -> Iterator[Claim]:
    verdict = run.verdict
    reasons = list(verdict.finding.reasons)
    if verdict.status == "diverged":
        yield "reason for diverging", bool(reasons)
    if verdict.ending == "levelled":
        yield "reason for stalling", bool(reasons)
    is_rivals_own = any(isinstance(reason, found.MethodShortfall) for reason in reasons)
    if not reasons or verdict.ending == "unfinished" or (is_rivals_own and scenario.method != "penalty"):
        return
    own = further(scenario.replace(finish="arrival"))
    best = _best_without(scenario, reasons)
    if is_rivals_own and best.ending not in ("arrived", "levelled"):  # the paper's method has a fault of its own here
        return
    if verdict.status == "diverged":
        yield "causes help", not (best.is_unstable if own.is_unstable else best.diverged)
    elif best.ending != "unfinished":
        yield "causes help", best.gap < 0.5 * own.gap
        yield "causes are all", best.ending != "levelled"
    for reason in reasons if len(reasons) > 1 else []:
        with_it = _best_without(scenario, [other for other in reasons if other != reason])
        alone = _best_without(scenario, [reason])
        yield (
            "each cause matters",
            with_it.gap > max(CLOSE, best.gap) or alone.gap < own.gap or alone.diverged != own.diverged,
        )


def _shown_accuracy(run: Run) -> float:
    """Return the test accuracy, or else the score of learning together."""
    if run.test_accuracy is not None:
        return run.test_accuracy
    return float(np.mean([site.together for site in run.sites if site.together is not None]))


def remedy_claims(scenario: Scenario, run: Run) -> Iterator[Claim]:
    verdict = run.verdict
    if run.remedy:
        mended = run_of(scenario.replace(**run.remedy))
        was_useless = verdict.status == "converged" and not scenario.test_share  # no remedy looks at test rows
        yield "remedy", mended.verdict.status == "converged" and not (was_useless and mended.warnings)
        loss = _shown_accuracy(run) - _shown_accuracy(mended)
        if abs(loss - 0.02) > 0.005:
            yield "remedy's cost", (loss > 0.02) == bool(run.remedy_cost)
    if verdict.status == "converged" and not run.warnings:
        yield "useful", _shown_accuracy(run) > 0.55
    if verdict.status == "converged":
        return
    if scenario.method == "tracking":
        yield "remedy found", bool(run.remedy)
    elif scenario.method in ("extra", "push_pull", "saddle") and "method" in (run.remedy or {"method"}):
        ends = (further(scenario.replace(alpha=alpha, finish="arrival")).ending for alpha in (3, 0.5, 0.1))
        yield "method kept", "arrived" not in ends
    elif run.remedy and "method" not in run.remedy:
        yield "method kept", True
