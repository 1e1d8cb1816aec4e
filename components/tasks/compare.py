"""Streams a race: what all entrants share, each entrant, and the standings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pydantic import Field, field_validator

from dsvm_core import Scenario
from dsvm_core.base.cores import Part
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.figures.plane import backdrop_of
from dsvm_core.methods import METHODS, PAPERS_METHOD
from dsvm_core.models.scores import baseline, commonest
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.workload import Workload
from dsvm_core.studies.entrant import Entrant, over_seeds
from dsvm_core.studies.race import Entry, obstacle, parts_of, race_workload, round_limit
from dsvm_core.studies.seeds import by_item
from dsvm_core.studies.standings import Standings

from .task import ResultOf, Steps, Study, as_packets, gathered
from .wire import Packet, packed, unpacked

MAX_SEEDS = 10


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


def _smaller(options: Options) -> Iterator[tuple[str, Options]]:
    """Yield a race of each method alone, and then one with one seed, each with its advice."""
    for name in options.methods:
        yield "tick fewer methods", options.replace(methods=(name,))
    yield "use fewer seeds", options.replace(seeds=1)


def _parts(scenario: Scenario, data: Dataset, options: Options) -> list[Part[Packet]]:
    entries = [Entry(name, METHODS[name]) for name in options.methods]
    parts = parts_of(scenario, data, entries, options.own_networks, options.seeds)
    return as_packets(parts, lambda entrant: _packed(entrant, entrant.revealed))


def _assemble(scenario: Scenario, data: Dataset, options: Options, result_of: ResultOf) -> Steps:
    common = prepare(scenario.replace(method=PAPERS_METHOD), data)
    backdrop = backdrop_of(common)
    yield {
        "kind": "start",
        "backdrop": packed(backdrop),
        "optimum": common.costs.optimum.tolist(),
        "obstacles": {name: obstacle(scenario, method, options.own_networks) for name, method in METHODS.items()},
        "rounds": round_limit(scenario, data),
        "commonest": data.classes[commonest(common)],
        "baseline": baseline(common, common.scored_rows),
    }
    del common
    entrants = []
    parts = range(len(options.methods) * options.seeds)
    for numbers in by_item(parts, options.seeds):
        results = yield from gathered(result_of, numbers, len(parts))
        entrants.append(over_seeds([entrant_in(each) for each in results]))
        yield {"kind": "entrant", **_packed(entrants[-1], backdrop.rows)}
    race = Standings(entrants, round_limit(scenario, data), scenario.events)
    yield {"kind": "standings", "conclusion": race.conclusion, "csv": race.to_csv()}


def _packed(entrant: Entrant, shown: np.ndarray) -> Packet:
    own = replace(entrant, parts=(), revealed=np.intersect1d(entrant.revealed, shown))
    return packed(own) | {"parts": [_packed(part, shown[:0]) for part in entrant.parts]}


def entrant_in(packet: Packet) -> Entrant:
    """Return the entrant that a packet holds."""
    return replace(unpacked(Entrant, packet), parts=tuple(map(entrant_in, packet["parts"])))


TASK = Study(_estimate, _parts, _assemble, Options, _smaller)
