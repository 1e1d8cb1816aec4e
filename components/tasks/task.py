"""What every kind of background job provides."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

from dsvm_core import Scenario
from dsvm_core.base.model import Model
from dsvm_core.base.work import Result, Work
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.workload import Workload, estimate


@dataclass(frozen=True)
class Note:
    """With content, asks for that to be kept for later jobs. Without, asks for what was kept, if it still is."""

    name: str
    content: bytes | None = None


# A packet for the page, a note, or the fraction done. A task yields often, since only then can it be stopped.
Steps = Generator[dict[str, Any] | Note | float, Any, None]


class OutOfTime(Exception):
    """Thrown into a task whose time is up. It may yield a few last packets."""


class NoOptions(Model):
    pass


@dataclass(frozen=True)
class Task:
    estimate: Callable[[Scenario, Dataset, Any], Workload]
    produce: Callable[[Scenario, Dataset, Any], Steps]
    options: type[Model] = NoOptions


def one_run(scenario: Scenario, data: Dataset, _: object) -> Workload:
    return estimate(scenario, data)


def meanwhile(work: Work[Result], fraction: float) -> Generator[float, None, Result]:
    """Do the core's work as steps of a task, reporting this fraction as done throughout."""
    while True:
        try:
            next(work)
        except StopIteration as done:
            return done.value
        yield fraction
