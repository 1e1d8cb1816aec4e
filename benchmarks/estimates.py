"""Holds every method to its estimates of time and memory, and finds the longest that it cannot be stopped."""

import time
import tracemalloc
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from dsvm_core import Scenario
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.memo import MEMO, USUAL_MEGABYTES
from dsvm_core.methods import METHODS
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import estimate

from .table import Row

SIZES: dict[str, dict[str, Any]] = {
    "the paper's example": {},
    "unscaled": {"dataset": "cancer", "kernel": "linear", "standardise": False, "agents": 2, "C": 10},
    "wide": {"agents": 200, "points": 2000, "split": "equal", "kernel": "rbf", "fourier_features": 256},
    "long": {"agents": 10, "points": 5000, "noise": 0.3},
}
WATCH_SECONDS = 2
# Below these, all jobs are treated alike.
LEAST_SECONDS = 0.25
LEAST_MB = 50


def _measure(scenario: Scenario) -> tuple[float, float, float]:
    """The longest pause, and time and memory as shares of their estimates. A long run is judged by its first steps."""
    MEMO.reset(USUAL_MEGABYTES)  # what an earlier method left would make this one look cheaper
    data = load_data(scenario)
    expected = estimate(scenario, data)
    started = time.perf_counter()
    simulation = Simulation(prepare(scenario, data))
    marks = [started]
    for _ in simulation.progress():
        marks.append(time.perf_counter())
        if marks[-1] - started > WATCH_SECONDS:
            break
    driver = simulation.driver
    spent = marks[-1] - started
    allowed = expected.seconds if driver.finished else driver.stepper.steps * driver.budget.step_seconds
    MEMO.reset(USUAL_MEGABYTES)
    tracemalloc.start()
    next(iter(Simulation(prepare(scenario, data)).progress()))
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    pause = max(later - earlier for earlier, later in pairwise(marks))
    return pause, spent / max(allowed, LEAST_SECONDS), megabytes / max(expected.megabytes, LEAST_MB)


def rows() -> Iterator[Row]:
    for name, method in METHODS.items():
        found = []
        for settings in [{}, *SIZES.values()]:  # the first warms it up
            found.append(_measure(Scenario(method=name, **settings)))
        pause, seconds, memory = map(max, zip(*found[1:], strict=True))
        measured = f"can stop every {pause:.2f} s; {seconds:.1f}× its time and {memory:.1f}× its memory"
        yield Row(f"{method.label}, at worst", measured)
