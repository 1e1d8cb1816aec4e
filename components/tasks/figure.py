"""Makes a run's chart for export. It is the figure that Python gives."""

import json
from collections.abc import Generator

from plotly.io.json import to_json_plotly
from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.arguments import one_of
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.figures.picture import Picture
from dsvm_core.figures.run import CHARTS
from dsvm_core.figures.style import Look
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import Workload, estimate

from .task import Steps, Task


class Options(Model):
    chart: str
    at: float | None = Field(default=None, ge=0)
    look: Look = Look()
    problem: int = Field(default=0, ge=0)
    margins: bool = False
    alone: bool = False
    pinned: Scenario | None = None
    pinned_name: str = Field(default="", max_length=1000)


def _pinned_data(scenario: Scenario, data: Dataset, pinned: Scenario) -> Dataset:
    if pinned.dataset != "file":
        return load_data(pinned)
    if pinned.file != scenario.file:
        raise InputError("The pinned run is of another table: unpin it to export this chart.")
    return data


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    one_of("chart", options.chart, CHARTS)
    runs = [estimate(scenario, data)]
    if options.pinned:
        runs.append(estimate(options.pinned, _pinned_data(scenario, data, options.pinned)))
    return Workload(*(sum(parts) for parts in zip(*(vars(run).values() for run in runs), strict=True)))


def _simulated(scenario: Scenario, data: Dataset) -> Generator[float, None, Simulation]:
    simulation = Simulation(prepare(scenario, data))
    yield from simulation.progress()
    return simulation


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    beside = None
    if options.pinned:
        other = yield from _simulated(options.pinned, _pinned_data(scenario, data, options.pinned))
        beside = options.pinned_name, Picture(other.experiment, other.frames, options.at)
    run = yield from _simulated(scenario, data)
    problem = min(options.problem, data.problems - 1)
    shown = options.look, problem, options.margins, options.alone, beside
    figure = CHARTS[options.chart](Picture(run.experiment, run.frames, options.at, *shown))
    yield {"figure": json.loads(to_json_plotly(figure))}


TASK = Task(_estimate, _produce, Options)
