"""Makes a run again, for what the charts of why it works need, or for all its gradients and trackers."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.frames import MAX_FRAMES, Frames
from dsvm_core.runs.terms import own_gradients
from dsvm_core.runs.workload import Workload, estimate
from dsvm_core.studies.landscape import BOWL_LEVELS, GRID, hinge_of, landscape_of, trackers_of

from .task import Steps, Task, meanwhile, one_run

CHUNK_NUMBERS = 25_000
WITH_TERMS = 1.5  # times a run's memory, since each frame also gets its gradients and three terms


class Options(Model):
    problem: int = Field(default=0, ge=0)
    frames: int | None = Field(default=None, ge=1)  # of a run that was stopped


def _frames_of(simulation: Simulation, count: int | None) -> Steps:
    """Run to the end, or to so many frames."""
    driver = simulation.driver
    while not driver.finished and driver.stepper.delivered != count:
        simulation.advance(MAX_FRAMES if count is None else count - driver.stepper.delivered)
        yield driver.fraction_done


def _produce_charts(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    experiment = prepare(scenario, data)
    simulation = Simulation(experiment)
    yield from _frames_of(simulation, options.frames)
    problem = min(options.problem, data.problems - 1)
    landscape = yield from meanwhile(landscape_of(experiment, simulation.frames, problem), 1.0)
    yield {
        "kind": "why",
        "landscape": vars(landscape) | {"ranges": landscape.ranges.tolist(), "size": GRID, "levels": BOWL_LEVELS},
        "trackers": vars(trackers_of(experiment, simulation.frames, problem)),
        "hinge": vars(hinge_of(experiment, problem)),
    }


def _produce_gradients(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    experiment = prepare(scenario, data)
    simulation = Simulation(experiment)
    yield from _frames_of(simulation, options.frames)
    whole = simulation.frames
    size = max(1, CHUNK_NUMBERS // experiment.x0.size)
    for first in range(0, len(whole), size):
        frames = Frames(*(np.array(values[first : first + size]) for values in vars(whole).values()))
        yield {"gradient": own_gradients(experiment, frames), "tracker": frames.y}


def _estimate_charts(scenario: Scenario, data: Dataset, _: Options) -> Workload:
    run = estimate(scenario, data)
    return replace(run, megabytes=WITH_TERMS * run.megabytes)


CHARTS = Task(_estimate_charts, _produce_charts, Options)
GRADIENTS = Task(one_run, _produce_gradients, Options)
