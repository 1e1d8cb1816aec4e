"""Holds each kind of statement about a run to further runs. None of this uses the code that made the statement."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsvm_core import Scenario, compare
from dsvm_core.advice import findings as found
from dsvm_core.api.simulation import Run, Simulation
from dsvm_core.base.errors import InputError
from dsvm_core.events.checks import ImpossibleEvents
from dsvm_core.events.event import last_time
from dsvm_core.methods import METHODS
from dsvm_core.runs.convergence import CLOSE
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare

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
        return self.ending in ("swinging", "flew apart")

    @property
    def gap(self) -> float:
        """The distance on arrival, or else the mean over the last tenth of the time."""
        if self.diverged:
            return math.inf
        if self.ending == "arrived":
            return float(self.distance[-1])
        return float(np.interp(np.linspace(0.9, 1, 20) * self.times[-1], self.times, self.distance).mean())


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
    driver.limit(driver.steps_in(MOST_SECONDS))
    while not driver.finished:
        driver.advance(400)
    return End(driver.ending, driver.monitor.times, driver.monitor.distance)


def status_claims(scenario: Scenario, run: Run) -> Iterator[Claim]:
    verdict = run.verdict
    if verdict.ending == "unfinished" or (verdict.ending == "arrived" and verdict.status == "stalled"):
        return
    start = last_time(scenario.events)
    promised = getattr(verdict.finding.outcome, "at", 0) if verdict.status == "converging" else 0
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
    elif isinstance(verdict.finding.outcome, found.WillNotStay):
        yield "no hope", not _survives_a_kick(scenario, run)
    else:
        yield "no hope", longer.gap > CLOSE


def _survives_a_kick(scenario: Scenario, run: Run) -> bool:
    """Return whether they calm down after one stray point, which moves the optimum a little, and so every agent."""
    if not scenario.events:
        return True
    experiment = prepare(scenario)
    agent = int(np.flatnonzero(experiment.stages[-1].present)[0])
    point = [*experiment.data.inputs.mean(axis=0), 1]
    stray = {"at": float(run.times[-1]), "kind": "add_points", "agent": agent, "points": [point]}
    return not further(scenario.replace(finish="arrival", events=[*scenario.events, stray])).diverged


def _without(scenario: Scenario, reasons: list[found.Reason], smaller: float = 1) -> Scenario:
    """Return the scenario without what these reasons name, as a user would remove it."""
    changes: dict[str, Any] = {"finish": "arrival"}
    events = list(scenario.events)
    for reason in reasons:
        match reason:
            case found.SettingCause("step"):
                changes["alpha"] = max(1e-4, smaller * scenario.alpha)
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
            case found.EventCause(blamed):
                events = [each for each in events if each not in blamed]
    return scenario.replace(**changes, events=events)


def _best_without(scenario: Scenario, reasons: list[found.Reason]) -> End:
    """Run without these reasons. A step size that is blamed, or another method's, is lowered until all is calm."""
    has_step = found.SettingCause("step") in reasons
    for smaller in (0.2, 0.02, 0.001, 0.00001) if has_step else (1,):
        end = further(_without(scenario, reasons, smaller))
        if not end.diverged:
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
        yield "causes help", not best.diverged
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


def remedy_claims(scenario: Scenario, run: Run) -> Iterator[Claim]:
    verdict = run.verdict
    if run.remedy:
        mended = run_of(scenario.replace(**run.remedy))
        was_useless = verdict.status == "converged" and not scenario.test_share  # no remedy looks at test rows
        yield "remedy", mended.verdict.status == "converged" and not (was_useless and mended.warnings)
    if verdict.status == "converged":
        return
    if scenario.method == "tracking":
        yield "remedy found", bool(run.remedy)
    elif scenario.method in ("extra", "push_pull", "saddle") and "method" in (run.remedy or {"method"}):
        ends = (further(scenario.replace(alpha=alpha, finish="arrival")).ending for alpha in (3, 0.5, 0.1))
        yield "method kept", "arrived" not in ends
    elif run.remedy and "method" not in run.remedy:
        yield "method kept", True


def winner_claims(scenario: Scenario) -> Iterator[Claim]:
    """Race two methods. Each result must be repeatable, hard to better, and in keeping with the conclusion."""
    plain = {"method": "tracking", "scheme": "continuous", "delay": 0, "messages": "exact", "online": "none"}
    scenario = scenario.replace(**plain, tracker_start="gradient", events=())
    race = compare(scenario, ["tracking", "push_pull"])
    round_time = prepare(scenario).chosen_schedule.step_time(scenario.agents)
    measured = {}
    for entrant in race.entrants:
        if not entrant.arrived:
            continue
        tuned = scenario.replace(**entrant.changes)
        rounds = [_arrival(tuned, factor) / round_time for factor in (1, 0.5, 0.7, 1.4, 2, 4)]
        measured[METHODS[entrant.method].label] = rounds[0]
        yield "rounds repeat", math.isclose(rounds[0], entrant.rounds or 0, rel_tol=0.15, abs_tol=2)
        yield "tuned fully", min(rounds[1:]) > 0.8 * rounds[0]
    for label, own in measured.items():
        if f"{label} won on" in race.conclusion:
            yield "winner", own == min(measured.values())


def _arrival(scenario: Scenario, factor: float) -> float:
    """Return when the agents last came within CLOSE, with another step size."""
    try:
        end = further(scenario.replace(alpha=factor * scenario.alpha))
    except InputError:
        return math.inf
    return end.times[np.flatnonzero(end.distance > CLOSE)[-1] + 1] if end.ending == "arrived" else math.inf
