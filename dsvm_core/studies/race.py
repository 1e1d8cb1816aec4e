"""Races methods on the same data, start, network and conditions, each after the same small search."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..advice.trials import Changes
from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..events.event import last_time
from ..methods import METHODS
from ..methods.effort import gradient_seconds
from ..methods.method import Scale
from ..runs.convergence import arrival
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment, online_of, prepare
from ..runs.workload import Workload, estimate, size_of
from ..scenario import SETTINGS, Scenario

FACTORS = [1, 2, 1 / 2, 4, 1 / 4, 8, 1 / 8, 1 / 16, 1 / 32]  # the likeliest first, since an arrival cuts the rest short
MOST_ROUNDS = 2000
LEAST_ROUNDS = 200
TRIAL_SECONDS = 0.5


@dataclass(frozen=True)
class Entrant:
    """One method's result. Its costs are up to its arrival or its own end, and None if it reached neither."""

    method: str
    stood_aside: str = ""  # why it was not run
    changes: Changes = field(default_factory=dict)  # with which simulate gives the same run
    tuned: dict[str, float] = field(default_factory=dict)  # those that the search chose
    arrived: bool = False
    diverged: bool = False
    distance: float | None = None
    accuracy: float | None = None
    rounds: int | None = None
    numbers_sent: int | None = None
    computation: int | None = None  # in gradients of one point
    points_shared: int | None = None
    links: int | None = None  # at one time
    own_network: bool = False
    note: str = ""
    curve: np.ndarray = field(default_factory=lambda: np.empty((0, 4)), repr=False)  # the three costs, and the distance
    furthest: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)  # that agent's last classifier
    revealed: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int), repr=False)  # rows


def round_limit(scenario: Scenario, data: Dataset) -> int:
    """Return the rounds that every method gets. Large data gets fewer, since it would otherwise take hours."""
    affordable = TRIAL_SECONDS / (data.problems * gradient_seconds(size_of(scenario, data)))
    return int(np.clip(round(affordable, -2), LEAST_ROUNDS, MOST_ROUNDS))


def race_workload(scenario: Scenario, data: Dataset, methods: tuple[str, ...]) -> Workload:
    each = [estimate(scenario.replace(method=name), data) for name in methods]
    trial = 3 * data.problems * round_limit(scenario, data) * gradient_seconds(size_of(scenario, data))
    return Workload(len(methods) * len(FACTORS) * trial, max(run.megabytes for run in each))


def enter(scenario: Scenario, data: Dataset, name: str, own_networks: bool) -> Work[Entrant]:
    try:
        return (yield from _best_of(scenario, data, name, own_networks))
    except InputError as error:
        return Entrant(name, stood_aside=str(error))


def _unmet_condition(scenario: Scenario, name: str) -> str:
    method = METHODS[name]
    chosen = METHODS[scenario.method]
    if chosen.takes_variants and method.message and not method.takes_variants:
        if scenario.delay:
            return "a delay on its links"
        if scenario.messages != "exact":
            return "coarse messages"
    return "data that changes" if online_of(scenario) != "none" and not method.takes_online_data else ""


def _best_of(scenario: Scenario, data: Dataset, name: str, own_networks: bool) -> Work[Entrant]:
    method = METHODS[name]
    chosen = METHODS[scenario.method]
    if condition := _unmet_condition(scenario, name):
        raise InputError(f"This method has no version here for {condition}.")
    changes: Changes = {"method": name, "own_network": own_networks, "finish": "arrival", "gain": 0.0}
    changes |= {"online": online_of(scenario)} | ({} if chosen.takes_variants else {"delay": 0.0, "messages": "exact"})
    experiment = prepare(scenario.replace(**changes), data)
    n = scenario.agents
    parts = experiment.first_costs.parts
    step = _within("step", experiment.chosen_schedule.step_time(n))
    if method.takes_variants:
        changes |= {"scheme": "euler", "step": step}
    scale = Scale(max(part.lipschitz for part in parts), step, experiment.network.schedule.mean_weights(n))
    best = None
    limit = round_limit(scenario, data) + math.ceil(experiment.stages[-1].start / step)
    for factor in FACTORS if method.knob else [1]:
        tuned = {key: _within(key, value) for key, value in method.knob(scale, factor).items()} if method.knob else {}
        trial = replace(experiment, scenario=scenario.replace(**changes | tuned))
        entrant = yield from _run(trial, best.rounds if best and best.arrived and best.rounds else limit)
        if best is None or _rank(entrant) < _rank(best):
            best = replace(entrant, changes=changes | tuned, tuned=tuned)
    assert best
    return best


def _within(name: str, value: float) -> float:
    return min(max(float(f"{value:.3g}"), SETTINGS[name]["minimum"]), SETTINGS[name]["maximum"])


def _rank(entrant: Entrant) -> tuple[bool, bool, float]:
    return not entrant.arrived, entrant.diverged, (entrant.rounds if entrant.arrived else entrant.distance) or 0


def _run(experiment: Experiment, limit: int) -> Work[Entrant]:
    """Run one trial of a method. An arrival within limit rounds is followed a little further, to see that it lasts."""
    driver = RunDriver(experiment)
    monitor = driver.monitor
    stepper = driver.stepper
    while not driver.finished:
        driver.advance(2)
        yield None
        spent = stepper.spent(len(monitor.times))
        if len(spent) and spent[-1, 0] >= limit and arrival(monitor.times, monitor.distance) is None:
            break
    spent = stepper.spent(len(monitor.times))
    at = arrival(monitor.times, monitor.distance)
    diverged = driver.ending in ("swinging", "flew apart") or monitor.distance[-1] > 3 * monitor.distance[0]
    at = None if diverged or monitor.times[-1] <= last_time(experiment.events) else at
    # The first frame that has arrived, so that every count is of something that was done.
    frame = -1 if at is None else int(monitor.times.searchsorted(at))
    arrived = at is not None and spent[frame, 0] <= limit
    rounds, numbers, computation = spent[frame].round().astype(int).tolist() if arrived or stepper.ended else [None] * 3
    x = monitor.last_state[driver.stage.present]
    revealed = stepper.revealed(len(spent))
    links = np.mean([len(experiment.network.schedule.links_in(period)[0]) for period in range(24)])
    return Entrant(
        experiment.scenario.method,
        arrived=bool(arrived),
        diverged=bool(diverged),
        distance=float(monitor.distance[-1]),
        accuracy=float(experiment.accuracy(x, experiment.scored_rows).mean()),
        rounds=rounds,
        numbers_sent=numbers,
        computation=computation,
        points_shared=len(revealed),
        links=round(links),
        own_network=bool(experiment.network_note),
        note=" ".join(filter(None, [experiment.network_note, experiment.method.objective])),
        curve=np.column_stack([spent, monitor.distance]),
        furthest=x[np.linalg.norm(x - experiment.costs.optimum, axis=1).argmax()],
        revealed=revealed,
    )
