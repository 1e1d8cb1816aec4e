"""Runs a scenario at every value of one setting, or on a grid of two."""

import itertools
import math
import statistics
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np

from ..advice.trials import Changes
from ..advice.unused import is_used, setting_words, unused_sentence, unused_settings
from ..base.cores import Part
from ..base.errors import InputError
from ..base.wording import quoted
from ..base.work import Work
from ..data.dataset import Dataset
from ..models.caveats import caveats_about, data_caveats
from ..models.unseen_rows import reported_accuracy
from ..runs.driver import RunDriver
from ..runs.experiment import prepare
from ..runs.frames import furthest
from ..runs.outcome import Outcome, Status
from ..runs.problem import data_after_change
from ..runs.rates import arrival_time
from ..runs.trial import run_trial
from ..runs.workload import Workload, estimate
from ..scenario import SETTINGS, Scenario
from .seeds import with_later_seed

MAX_CELLS = 10_000
BEST_FIRST = ("converged", "converging", "stalled", "diverged", "refused")
SAMPLED_CELLS = 16  # for an estimate of the work


@dataclass(frozen=True)
class Axis:
    """A setting, and the values that it is to take."""

    name: str
    values: tuple[Any, ...]

    @property
    def is_number(self) -> bool:
        return "minimum" in SETTINGS[self.name]

    @property
    def is_log(self) -> bool:
        return self.is_number and bool(SETTINGS[self.name].get("log")) and min(self.values) > 0


@dataclass(frozen=True)
class Plan:
    """What a sweep is to run."""

    scenario: Scenario
    axes: tuple[Axis, ...]
    seeds: int
    finish: str

    @cached_property
    def grid(self) -> list[Changes]:
        """Each cell's changes to the scenario. The last setting varies fastest."""
        names = [axis.name for axis in self.axes]
        finish = "duration" if "duration" in names else self.finish
        ending = {} if finish == self.scenario.finish else {"finish": finish}
        combinations = itertools.product(*(axis.values for axis in self.axes))
        return [ending | dict(zip(names, values, strict=True)) for values in combinations]


@dataclass(frozen=True)
class Cell:
    """How one combination of values went. With several seeds these are medians, in which None counts as the worst."""

    changes: Changes
    status: Status | Literal["refused"]
    converged_at: float | None = None
    agreed_at: float | None = None
    distance: float | None = None
    accuracy: float | None = None
    note: str = ""  # why it was refused, or the gravest warning about it
    parts: tuple["Cell", ...] = field(default=(), repr=False)  # one for each seed, if there are several

    @property
    def by_seed(self) -> list["Cell"]:
        """Its result for each seed."""
        return list(self.parts or [self])

    @property
    def seeds_diverged(self) -> int:
        return sum(each.status == "diverged" for each in self.by_seed)


def plan_for(scenario: Scenario, values: Mapping[str, Iterable[Any]], seeds: int, finish: str) -> Plan:
    """Check what is to be swept. Raises InputError for a value out of range, or a setting that no cell would use."""
    if not isinstance(values, Mapping) or not 1 <= len(values) <= 2:
        raise InputError("Choose one setting to sweep, or two different ones, each with a list of values.")
    scenario.replace(finish=finish)
    plan = Plan(scenario, tuple(_axis(scenario, name, each) for name, each in values.items()), seeds, finish)
    if math.prod(len(axis.values) for axis in plan.axes) > MAX_CELLS:
        raise InputError(f"A sweep can have {MAX_CELLS:,} cells at most.")
    for axis in plan.axes:
        _refuse_if_unused(plan, axis)
    return plan


def _axis(scenario: Scenario, name: str, values: Iterable[Any]) -> Axis:
    """Return the axis, with each value once and as a scenario holds it."""
    if name not in SETTINGS:
        if name not in Scenario.model_fields:
            scenario.replace(**{str(name): None})  # its error suggests a name
        raise InputError(f"{quoted(name)} is a part of the scenario and not a setting, so it cannot be swept.")
    if name == "agents" and scenario.topology == "drawn":
        raise InputError("A drawn network has its own number of agents: choose a generated shape to sweep them.")
    is_list = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    given = list(itertools.islice(values, MAX_CELLS + 1)) if is_list else []
    if not given:
        raise InputError(f"Give {setting_words(name)} a list of one value or more.")
    plain = (value.item() if isinstance(value, np.generic) else value for value in given)
    return Axis(name, tuple(dict.fromkeys(getattr(scenario.replace(**{name: value}), name) for value in plain)))


def _refuse_if_unused(plan: Plan, axis: Axis) -> None:
    """Raise InputError if the setting makes no difference to any cell."""
    reasons = []
    for changes in plan.grid:
        if changes[axis.name] == SETTINGS[axis.name]["default"]:  # a default is never reported as unused
            continue
        unused = unused_settings(plan.scenario.model_copy(update=changes))
        if not (reasons := [deciding for deciding, names in unused.items() if axis.name in names]):
            return
    if reasons:
        raise InputError(
            f"{setting_words(axis.name)} has no effect with the present {setting_words(reasons[0])}: change that first."
        )


def unused_in_sweep(plan: Plan) -> Iterator[str]:
    """Yield sentences on the scenario's other settings that no cell uses. They give the first cell's reasons."""
    cells = [plan.scenario.model_copy(update=changes) for changes in plan.grid]
    swept = {axis.name for axis in plan.axes}
    for deciding, names in unused_settings(cells[0]).items():
        held = [name for name in names if name not in swept]
        if unused := [name for name in held if not any(is_used(cell, name) for cell in cells)]:
            yield unused_sentence(cells[0], deciding, unused)


def sweep_workload(plan: Plan, data: Dataset) -> Workload:
    """Estimate the time and memory from some cells, among them the corners."""
    last = len(plan.axes[-1].values)
    places = {last - 1, len(plan.grid) - last, *np.linspace(0, len(plan.grid) - 1, SAMPLED_CELLS).astype(int).tolist()}
    sample = []
    for place in sorted(places):
        try:
            scenario = plan.scenario.replace(**plan.grid[place])
            sample.append(estimate(scenario, data_after_change(plan.scenario, scenario, data)))
        except InputError:  # that cell will say so
            sample.append(Workload(0, 0))
    runs = plan.seeds * len(plan.grid)
    return Workload(
        runs * (0.01 + statistics.fmean(each.seconds for each in sample)),
        max(each.megabytes for each in sample),
        runs * (0.002 + statistics.median(each.least_seconds for each in sample)),
    )


def parts_of(plan: Plan, data: Dataset) -> list[Part[Cell]]:
    """Return the work on each cell with each seed."""
    bare = replace(plan, axes=())  # a part may be sent to another process, and needs only its own changes
    return [partial(_run_seed, bare, changes, later, data) for changes in plan.grid for later in range(plan.seeds)]


def _run_seed(plan: Plan, changes: Changes, later: int, data: Dataset) -> Work[Cell]:
    try:
        scenario = with_later_seed(plan.scenario.replace(**changes), later)
        return (yield from _run_once(scenario, data_after_change(plan.scenario, scenario, data), changes))
    except InputError as error:
        return Cell(changes, "refused", note=str(error))


def cell_from(results: Sequence[Cell]) -> Cell:
    """Return a cell, from its result with each seed. It is refused if any of those is."""
    if refused := next((each for each in results if each.status == "refused"), None):
        return refused
    return results[0] if len(results) == 1 else _medians(results)


def check_any_ran(cells: Sequence[Cell]) -> None:
    """Raise InputError, with the first cell's reason, if every cell was refused."""
    if all(cell.status == "refused" for cell in cells):
        raise InputError(cells[0].note)


def _run_once(scenario: Scenario, data: Dataset, changes: Changes) -> Work[Cell]:
    driver = RunDriver(prepare(scenario, data))
    outcome = yield from run_trial(driver)
    accuracy = yield from reported_accuracy(driver.experiment, outcome.final)
    agreed_at = _agreed_at(driver, outcome)
    if outcome.status == "converged":
        warnings = yield from caveats_about(driver.experiment, outcome.final[outcome.present].mean(axis=0))
    else:  # its classifier is poor anyway, but its files' faults still matter
        warnings = data_caveats(scenario, data)
    note = warnings[0].sentence if warnings else driver.experiment.network_note
    return Cell(changes, outcome.status, outcome.converged_at, agreed_at, outcome.final_distance, accuracy, note)


def _agreed_at(driver: RunDriver, outcome: Outcome) -> float | None:
    """Return the time from which every agent stays as near their mean as an arrival is to the optimum."""
    if outcome.diverged:
        return None
    x = np.array([driver.monitor.state_at(frame) for frame in range(outcome.own_frames)])
    spread = []
    for stage, states in zip(driver.experiment.stages, np.split(x, driver.first_frames[1:]), strict=True):
        present = states[:, stage.present]
        spread.append(furthest(present, present.mean(axis=1, keepdims=True)))
    return arrival_time(outcome.times[: len(x)], np.concatenate(spread))


def _medians(results: Sequence[Cell]) -> Cell:
    """Sum up the seeds. With an even number of them, the status is the worse of the middle two."""

    def median(name: str) -> float | None:
        value = statistics.median(math.inf if getattr(each, name) is None else getattr(each, name) for each in results)
        return value if value < math.inf else None

    status = sorted((each.status for each in results), key=BEST_FIRST.index)[len(results) // 2]
    converged_at, agreed_at, distance, accuracy = map(median, ("converged_at", "agreed_at", "distance", "accuracy"))
    note = next((each.note for each in results if each.note), "")
    return Cell(results[0].changes, status, converged_at, agreed_at, distance, accuracy, note, tuple(results))
