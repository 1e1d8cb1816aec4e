"""Streams a race: the scene, each entrant, and the standings."""

from dataclasses import replace

import numpy as np
from pydantic import Field, field_validator

from dsvm_core import Scenario
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.methods import METHODS, PAPERS_METHOD
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.workload import Workload
from dsvm_core.studies.race import enter, race_workload, round_limit
from dsvm_core.studies.standings import Race

from .scene import scene, shown_rows
from .task import Steps, Task, meanwhile


class Options(Model):
    methods: tuple[str, ...] = Field(max_length=len(METHODS))
    own_networks: bool = False

    @field_validator("methods")
    @classmethod
    def _check_methods(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if not names or not set(names) <= METHODS.keys():
            raise ValueError("Tick at least one of the listed methods.")
        return names


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    return race_workload(scenario, data, options.methods)


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    common = prepare(scenario.replace(method=PAPERS_METHOD), data)
    shown = shown_rows(common)
    entrants = []
    yield scene(replace(common, stages=common.stages[-1:]), np.array([0, scenario.duration]))
    del common
    for done, name in enumerate(options.methods):
        entrant = yield from meanwhile(enter(scenario, data, name, options.own_networks), done / len(options.methods))
        entrants.append(entrant)
        arrays = {"curve": list(entrant.curve.T), "revealed": np.isin(shown, entrant.revealed)}
        yield {"kind": "entrant", **vars(entrant), **arrays}
    race = Race(entrants, round_limit(scenario, data))
    yield {"kind": "standings", "conclusion": race.conclusion, "rounds": race.round_limit, "csv": race.to_csv()}


TASK = Task(_estimate, _produce, Options)
