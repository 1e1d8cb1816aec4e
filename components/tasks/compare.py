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
from dsvm_core.studies.entrant import COSTS, Entrant
from dsvm_core.studies.race import Entry, enter, obstacle, race_workload, round_limit
from dsvm_core.studies.standings import Standings, note_on

from .scene import scene, shown_rows
from .sweep import MAX_SEEDS
from .task import Steps, Task, meanwhile
from .wire import Packet

NOT_SENT = ("curve", "parts", "is_users", "search_limit")


class Options(Model):
    methods: tuple[str, ...] = Field(max_length=len(METHODS))
    own_networks: bool = False
    seeds: int = 1

    @field_validator("methods")
    @classmethod
    def _check_methods(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if not names or not set(names) <= METHODS.keys():
            raise ValueError("Tick at least one of the listed methods.")
        return names

    @field_validator("seeds", mode="before")
    @classmethod
    def _check_seeds(cls, seeds: object) -> object:
        if seeds not in range(1, MAX_SEEDS + 1):
            raise ValueError(f"Choose from 1 to {MAX_SEEDS} seeds.")
        return seeds


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    able = tuple(name for name in options.methods if not obstacle(scenario, METHODS[name], options.own_networks))
    return race_workload(scenario, data, able or options.methods[:1], options.seeds)


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    common = prepare(scenario.replace(method=PAPERS_METHOD), data)
    shown = shown_rows(common)
    entrants = []
    yield scene(replace(common, stages=common.stages[-1:]), np.array([0, scenario.duration]))
    del common
    reasons = {name: obstacle(scenario, method, options.own_networks) for name, method in METHODS.items()}
    yield {"kind": "obstacles", "reasons": reasons}
    count = len(options.methods)
    for done, name in enumerate(options.methods):
        work = enter(scenario, data, Entry(name, METHODS[name]), options.own_networks, options.seeds)
        entrants.append((yield from meanwhile(work, done / count)))
        yield _packet(entrants[-1], shown)
    race = Standings(entrants, round_limit(scenario, data), scenario.events)
    yield {"kind": "standings", "conclusion": race.conclusion, "rounds": race.round_limit, "csv": race.to_csv()}


def _packet(entrant: Entrant, shown: np.ndarray) -> Packet:
    return {
        "kind": "entrant",
        **{name: value for name, value in vars(entrant).items() if name not in NOT_SENT},
        "note": note_on(entrant),
        "arrivals": sum(each.arrived for each in entrant.by_seed),
        "ranges": [entrant.range_of(cost) for cost in COSTS],
        "bands": [] if entrant.stood_aside else [list(entrant.band(cost)) for cost in COSTS],
        "revealed": np.isin(shown, entrant.revealed),
    }


TASK = Task(_estimate, _produce, Options)
