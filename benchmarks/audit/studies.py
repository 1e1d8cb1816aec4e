"""Holds what each study says of a scenario to the single run of it."""

import math
from collections.abc import Iterator

import numpy as np

from components.tasks import TASKS
from dsvm_core import Scenario, compare, sweep
from dsvm_core.api.simulation import Run
from dsvm_core.base.errors import InputError
from dsvm_core.methods import METHODS
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.rates import CLOSE

from .claims import Claim, further, run_of


def stability_claims(scenario: Scenario, run: Run) -> Iterator[Claim]:
    """The badge must have the run's colour. Where M describes the run, its sign must agree with the ending."""
    task = TASKS["stability"]
    try:
        steps = task.produce(scenario, load_data(scenario), task.options())
        spectrum, _, conclusion = (step for step in steps if isinstance(step, dict))
    except InputError:  # M is too large
        return
    status = run.verdict.status
    yield "stability", conclusion["tone"] == status
    is_described = scenario.switching == "fixed" and "M leaves out" not in conclusion["sentence"]
    if is_described and scenario.method == "tracking" and scenario.messages == "exact" and scenario.online == "none":
        yield "spectrum", not (spectrum["fields"]["growth_rate"] > 0 and status == "converged")


def sweep_claims(scenario: Scenario) -> Iterator[Claim]:
    """Each cell must end as it does when it is played."""
    for cell in sweep(scenario, {"C": [0.5, 5, 50]}, finish=scenario.finish).cells:
        verdict = run_of(scenario.replace(**cell.changes)).verdict
        yield "sweep", (cell.status, cell.converged_at) == (verdict.status, verdict.converged_at)


def winner_claims(scenario: Scenario) -> Iterator[Claim]:
    """Race two methods. Each result must be repeatable, hard to better, and in keeping with the conclusion."""
    plain = {"method": "tracking", "scheme": "continuous", "delay": 0, "messages": "exact", "online": "none"}
    scenario = scenario.replace(**plain, tracker_start="gradient", events=())
    race = compare(scenario, ["tracking", "push_pull"])
    round_time = prepare(scenario).chosen_schedule.step_time(scenario.agents)
    measured = {}
    for entrant in race.entrants:
        tuned = scenario.replace(**entrant.changes)
        if not entrant.arrived:
            if not entrant.stood_aside:
                yield "race", entrant.diverged == (run_of(tuned).verdict.status == "diverged")
                yield "race", entrant.curve[-1, 0] <= race.round_limit
            continue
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
