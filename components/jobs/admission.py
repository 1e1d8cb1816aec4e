"""Refuses a job that is too large for this server, and names the settings that make it so."""

import contextlib
from collections.abc import Callable

from dsvm_core.advice.unused import setting_words
from dsvm_core.base.errors import InputError
from dsvm_core.base.wording import brief
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.experiment import check_events
from dsvm_core.runs.problem import data_after_change
from dsvm_core.runs.workload import Workload
from dsvm_core.scenario import SETTINGS
from dsvm_core.tables.sheet import LIMITS

from ..settings import BYTES_PER_CELL, FILE_MEMORY_FACTOR, Settings
from ..tasks import TASKS, Request
from ..tasks.task import Study

WORTH_ADVISING = 1.5  # the factor by which a change must cut the cost


def file_megabytes(size: int) -> float:
    """Estimate the memory that a job on a file of this many bytes needs."""
    return FILE_MEMORY_FACTOR * min(size, LIMITS.bytes) / 1e6


def table_megabytes(cells: int) -> float:
    """Estimate the memory that it takes to make points of a table's columns, and to check them."""
    return BYTES_PER_CELL * cells / 1e6


def admit_classifying(size: int, settings: Settings) -> float:
    """Return the memory needed to classify a file of this many bytes. Raises InputError if the host allows less."""
    megabytes = file_megabytes(size)
    if megabytes > settings.run_mb:
        raise InputError(f"{_too_much_memory(megabytes, settings)} Classify fewer rows at a time.")
    return megabytes


def _too_much_memory(megabytes: float, settings: Settings) -> str:
    return f"This would need about {megabytes:,.0f} MB of memory, and this server allows {settings.run_mb:,.0f}."


def is_too_long(workload: Workload, limit: float) -> bool:
    """Return whether a job cannot finish in time even at best. Any other is let in, and stopped at the limit."""
    return workload.least_seconds > 2 * limit  # a machine may be quicker than the estimates


def admit(request: Request, data: Dataset, settings: Settings) -> Workload:
    """Return a task's estimated workload. Raises InputError, with advice, if the host allows less."""
    scenario = request.scenario

    def workload_of(changed: Request) -> Workload:
        rows = data_after_change(scenario, changed.scenario, data)
        return TASKS[request.task].estimate(changed.scenario, rows, changed.task_options())

    workload = workload_of(request)
    if workload.megabytes > settings.run_mb:
        advice = _causes(request, lambda changed: workload_of(changed).megabytes) or "Use fewer rows or columns."
        raise InputError(f"{_too_much_memory(workload.megabytes, settings)} {advice}")
    if is_too_long(workload, settings.run_seconds):
        advice = _causes(request, lambda changed: workload_of(changed).least_seconds)
        advice = advice or "Use fewer rows, or fewer runs."
        raise InputError(
            f"This would take about {brief(workload.least_seconds)} s or more, "
            f"and this server allows {settings.run_seconds:g}. {advice}"
        )
    if scenario.events:
        check_events(scenario, data)
    return workload


def _causes(request: Request, cost: Callable[[Request], float]) -> str:
    """Advise on the settings whose defaults would save the most, found by putting each back in turn."""
    scenario = request.scenario

    def cost_with(**changes: object) -> float:
        return cost(request.model_copy(update={"scenario": scenario.replace(**changes)}))

    whole = cost(request)
    savings = {}
    for name, about in SETTINGS.items():
        if name != "dataset" and getattr(scenario, name) != about["default"]:
            with contextlib.suppress(InputError):
                savings[name] = whole / cost_with(**{name: about["default"]})
    ranked = sorted((name for name in savings if savings[name] > WORTH_ADVISING), key=lambda name: -savings[name])[:3]
    ranked.sort(key=lambda name: isinstance(getattr(scenario, name), str))  # a number is less to give up than a choice
    steps = _smaller_studies(request, cost, whole)
    steps += [f"{_verb(getattr(scenario, name), SETTINGS[name]['default'])} {setting_words(name)}" for name in ranked]
    if scenario.events and whole > WORTH_ADVISING * cost_with(events=()):
        steps.append("remove events")
    return f"To bring that down, {', or '.join(steps)}." if steps else ""


def _smaller_studies(request: Request, cost: Callable[[Request], float], whole: float) -> list[str]:
    """Return the ways to ask less of a study that would cost much less than all of it."""
    task = TASKS[request.task]
    if not isinstance(task, Study):
        return []
    steps = []
    for advice, options in task.smaller(request.task_options()):
        smaller = request.model_copy(update={"options": options.model_dump()})
        with contextlib.suppress(InputError):
            if whole > WORTH_ADVISING * cost(smaller):
                steps.append(advice)
    return list(dict.fromkeys(steps))


def _verb(value: object, usual: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float) or not isinstance(usual, int | float):
        return "change"
    return "lower" if value > usual else "raise"
