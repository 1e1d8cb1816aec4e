"""Streams a sweep's cells."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.advice.unused import setting_words
from dsvm_core.base.cores import Part
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.workload import Workload
from dsvm_core.studies.seeds import by_item
from dsvm_core.studies.sweep import Cell, Plan, cell_from, check_any_ran, parts_of, plan_for, sweep_workload

from .compare import MAX_SEEDS
from .task import ResultOf, Steps, Study, as_packets, gathered
from .wire import Packet

MAX_STEPS = 40
PACKET_SECONDS = 0.1


class Options(Model):
    values: dict[str, Annotated[list[Any], Field(max_length=MAX_STEPS)]] = Field(max_length=2)
    seeds: int = Field(default=1, ge=1, le=MAX_SEEDS)

    def plan(self, scenario: Scenario) -> Plan:
        """Return the sweep. Its cells run to their endings, unless the scenario has a fixed duration."""
        return plan_for(scenario, self.values, self.seeds, scenario.finish)


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    return sweep_workload(options.plan(scenario), data)


def _smaller(options: Options) -> Iterator[tuple[str, Options]]:
    """Yield each setting held at either end of its range, and then one seed, each with its advice."""
    for name, values in options.values.items():
        for end in (values[0], values[-1]):
            yield f"narrow the sweep of {setting_words(name)}", options.replace(values=options.values | {name: [end]})
    yield "use fewer seeds", options.replace(seeds=1)


def _parts(scenario: Scenario, data: Dataset, options: Options) -> list[Part[Packet]]:
    return as_packets(parts_of(options.plan(scenario), data), asdict)


def _assemble(scenario: Scenario, data: Dataset, options: Options, result_of: ResultOf) -> Steps:
    plan = options.plan(scenario)
    count = len(plan.grid)
    per_packet = int(np.clip(PACKET_SECONDS * count / sweep_workload(plan, data).seconds, 1, 20))
    cells: list[Cell] = []
    sent = 0
    parts = range(count * plan.seeds)
    for numbers in by_item(parts, plan.seeds):
        results = yield from gathered(result_of, numbers, len(parts))
        cells.append(cell_from([_cell_in(each) for each in results]))
        if len(cells) == count:
            check_any_ran(cells)
        if len(cells) in (sent + per_packet, count):
            yield {"kind": "cells", "cells": [asdict(cell) for cell in cells[sent:]]}
            sent = len(cells)


def cells_in(packets: list[Packet]) -> list[Cell]:
    """Return the cells that these packets hold."""
    return [_cell_in(cell) for packet in packets for cell in packet["cells"]]


def _cell_in(values: Packet) -> Cell:
    return replace(Cell(**values), parts=tuple(map(_cell_in, values["parts"])))


TASK = Study(_estimate, _parts, _assemble, Options, _smaller)
