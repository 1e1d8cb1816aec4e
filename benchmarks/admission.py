"""Runs large random scenarios that a server would refuse for their time, to see that none was in fact quick."""

import time
from collections.abc import Iterator
from typing import Any

from components.jobs.admission import is_too_long
from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.methods import METHODS
from dsvm_core.networks.generators import GENERATORS
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import estimate

from .audit.scenarios import Luck
from .table import Row

SAMPLE = 200
LIMIT = 4  # seconds. A limit so low puts many scenarios near it, and keeps each trial short.


def large_scenario(seed: int) -> Scenario:
    """Draw a scenario with many agents, points or switches, or a long duration."""
    luck = Luck(seed)
    variant: dict[str, Any] = luck.choice(
        [{}, {}, {}, {"delay": luck.between(0.001, 0.3)}, {"scheme": "euler", "step": luck.between(1e-4, 0.1)}]
    )
    return Scenario(
        method=luck.choice(["tracking"] * 16 + list(METHODS)),
        agents=round(luck.between(5, 200)),
        points=round(luck.between(300, 30_000)),
        kernel=luck.choice(["linear", "quadratic", "polynomial", "rbf"]),
        split=luck.choice(["shares", "equal"]),
        topology=luck.choice(list(GENERATORS)),
        switching=luck.choice(["reshuffle", "reshuffle", "fixed", "failures"]),
        switch_rate=luck.between(1, 1000),
        link_strength=luck.between(5, 3000),
        alpha=luck.between(0.03, 30),
        duration=luck.between(10, 1000),
        seed=seed,
        **variant,
    )


def finishes_within(scenario: Scenario, seconds: float) -> bool:
    """Return whether the run's own frames are all made within so many processor seconds."""
    stop_at = time.process_time() + seconds
    driver = RunDriver(prepare(scenario))
    while not driver.finished and time.process_time() < stop_at:
        driver.advance(400)
    return driver.finished and time.process_time() < stop_at


def rows(seeds: range = range(SAMPLE)) -> Iterator[Row]:
    refused = 0
    quick = 0
    for scenario in map(large_scenario, seeds):
        try:
            if is_too_long(estimate(scenario, load_data(scenario)), LIMIT):
                refused += 1
                if finishes_within(scenario, LIMIT / 2):
                    quick += 1
                    print(f"Seed {scenario.seed} is refused, but is quick", flush=True)
        except InputError:
            continue
    measured = f"{quick} of {refused} refused, among {len(seeds)}"
    yield Row("Large scenarios refused for their time that finish within half the limit", measured)
