"""Runs a grid of scenarios, and reports how each ended."""

import itertools
from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.models.scores import baseline
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import Experiment, prepare
from dsvm_core.runs.outcome import Outcome
from dsvm_core.runs.trial import run_trial
from dsvm_core.runs.workload import Workload, estimate
from dsvm_core.scenario import SETTINGS

from .task import Steps, Task, meanwhile

# What can be swept, and the range that is offered first.
RANGES = {
    "alpha": (0.1, 100),
    "link_strength": (3, 300),
    "mu": (0.5, 50),
    "C": (0.1, 100),
    "switch_rate": (1, 300),
    "agents": (2, 30),
}
MAX_STEPS = 40
MAX_SEEDS = 10


class Axis(Model):
    name: str
    low: float = Field(gt=0)
    high: float = Field(gt=0)

    def values(self, steps: int) -> list[float]:
        """Return the axis's values: evenly spaced in the logarithm, and rounded so that they can be typed."""
        spaced = np.geomspace(self.low, self.high, steps)
        return sorted(
            {round(value) if SETTINGS[self.name]["whole"] else float(f"{value:.3g}") for value in spaced.tolist()}
        )


class Options(Model):
    axes: tuple[Axis, ...] = Field(min_length=1, max_length=2)
    steps: int = Field(default=20, ge=2, le=MAX_STEPS)
    seeds: int = Field(default=1, ge=1, le=MAX_SEEDS)

    @model_validator(mode="after")
    def _check_axes(self) -> Self:
        names = {axis.name for axis in self.axes}
        if len(names) < len(self.axes) or not names <= RANGES.keys():
            raise ValueError("Choose one setting to sweep, or two different ones.")
        for axis in self.axes:
            about = SETTINGS[axis.name]
            if not about["minimum"] <= axis.low < axis.high <= about["maximum"]:
                raise ValueError(
                    f"{about['label']} must run upwards, within {about['minimum']:,} to {about['maximum']:,}."
                )
        return self


def _cells(scenario: Scenario, options: Options) -> Iterator[Scenario]:
    """Yield each cell's scenario, row by row, with the first axis along each row."""
    axes = options.axes[::-1]
    for values in itertools.product(*(axis.values(options.steps) for axis in axes)):
        swept = {axis.name: value for axis, value in zip(axes, values, strict=True)}
        yield scenario.model_copy(update=swept | {"finish": "duration"})


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    names = {axis.name for axis in options.axes}
    if "agents" in names and scenario.topology == "drawn":
        raise InputError("A drawn network has its own number of agents: choose a generated shape to sweep them.")
    if "switch_rate" in names and scenario.switching == "fixed":
        raise InputError("A fixed network has no switching rate: choose a kind of switching to sweep it.")
    sample = [estimate(cell, data) for cell in _cells(scenario, options.replace(steps=min(4, options.steps)))]
    runs = options.seeds * np.prod([len(axis.values(options.steps)) for axis in options.axes])
    return Workload(
        float(runs * (0.003 + np.mean([each.seconds for each in sample]))),
        max(each.megabytes for each in sample),
        float(runs * (0.002 + np.median([each.least_seconds for each in sample]))),
    )


def _measures(experiment: Experiment, outcome: Outcome) -> dict[str, float]:
    test = experiment.test
    return {
        "time": np.inf if outcome.converged_at is None else outcome.converged_at,
        "distance": outcome.final_distance,
        "accuracy": float(experiment.accuracy(outcome.final[outcome.present], test).mean()) if len(test) else np.inf,
        "baseline": baseline(experiment, experiment.scored_rows),
        "diverged": outcome.diverged,
    }


def _summary(outcomes: list[dict[str, float]]) -> dict[str, Any]:
    """Return the median over the seeds, in which a run that never converged counts as the slowest."""
    medians = {name: np.median([each[name] for each in outcomes]) for name in outcomes[0]}
    known = {name: value if np.isfinite(value) else None for name, value in medians.items()}
    return known | {"diverged": sum(each["diverged"] for each in outcomes)}


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    yield {"kind": "grid", "values": [axis.values(options.steps) for axis in options.axes]}
    cells = list(_cells(scenario, options))
    pending = []
    per_packet = int(np.clip(0.1 * len(cells) / _estimate(scenario, data, options).seconds, 1, 20))
    for done, cell in enumerate(cells):
        outcomes = []
        for offset in range(options.seeds):
            seeded = cell.model_copy(update={"seed": scenario.seed + offset})
            experiment = prepare(seeded, data if data.measured or not offset else None)
            outcome = yield from meanwhile(run_trial(RunDriver(experiment)), done / len(cells))
            outcomes.append(_measures(experiment, outcome))
        pending.append(_summary(outcomes))
        if len(pending) == per_packet or done == len(cells) - 1:
            yield {"kind": "cells", "cells": pending}
            pending = []


TASK = Task(_estimate, _produce, Options)
