"""What every kind of background job provides."""

import contextlib
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from dsvm_core import Scenario
from dsvm_core.base.cores import Part
from dsvm_core.base.model import Model
from dsvm_core.base.work import Result, Work
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.workload import Workload, estimate

from .wire import Packet


@dataclass(frozen=True)
class Note:
    """With content, asks for that to be kept for later jobs. Without, asks for what was kept, if it still is."""

    name: str
    content: bytes | None = None


class MayWait:
    """Says that the packets after this are not urgent. A busy server makes them later, by running the task again."""


# A packet for the page, one of the above, or the fraction done. A task yields often, since only then can it be stopped.
Steps = Generator[Packet | Note | MayWait | float, Any, None]
Parts = Callable[[Scenario, Dataset, Any], Sequence[Part[Packet]]]
ResultOf = Callable[[int], Work[Packet]]  # from a part's number


class OutOfTime(Exception):
    """Thrown into a task whose time is up. It may yield a few last packets."""


class NoOptions(Model):
    pass


@dataclass(frozen=True)
class Task:
    estimate: Callable[[Scenario, Dataset, Any], Workload]
    produce: Callable[[Scenario, Dataset, Any], Steps]
    options: type[Model] = NoOptions


@dataclass(frozen=True)
class Study:
    """A task whose work is in independent parts, which other processes can help with."""

    estimate: Callable[[Scenario, Dataset, Any], Workload]
    parts: Parts
    assemble: Callable[[Scenario, Dataset, Any, ResultOf], Steps]  # it asks for the parts' results in order
    options: type[Model]
    smaller: Callable[[Any], Iterable[tuple[str, Model]]]  # options that ask for less, each with the advice to do so

    def produce(self, scenario: Scenario, data: Dataset, options: Any) -> Steps:
        """Do all of it here."""
        parts = self.parts(scenario, data, options)
        return self.assemble(scenario, data, options, lambda number: parts[number]())


def as_packets(parts: Sequence[Part[Result]], pack: Callable[[Result], Packet]) -> list[Part[Packet]]:
    """Return the core's parts with their results as packets, which the store can hold."""

    def packed(part: Part[Result]) -> Work[Packet]:
        return pack((yield from part()))

    return [partial(packed, part) for part in parts]


def gathered(result_of: ResultOf, numbers: Iterable[int], count: int) -> Generator[float, None, list[Packet]]:
    """Return the results of these parts, of a study that has so many."""
    results = []
    for number in numbers:
        results.append((yield from meanwhile(result_of(number), number / count)))
    return results


def one_run(scenario: Scenario, data: Dataset, _: object) -> Workload:
    return estimate(scenario, data)


def meanwhile(work: Work[Result], fraction: float) -> Generator[float, None, Result]:
    """Do the core's work as steps of a task, reporting this fraction as done throughout."""
    with contextlib.closing(work):
        while True:
            try:
                next(work)
            except StopIteration as done:
                return done.value
            yield fraction
