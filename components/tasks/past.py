"""Keeps a costly run's exact states, so that the same run with one more event need not solve its past again."""

from collections.abc import Generator
from typing import Any

import numpy as np

from dsvm_core.events.event import in_order
from dsvm_core.runs.experiment import Experiment
from dsvm_core.runs.frames import Timing, times_of
from dsvm_core.runs.workload import estimate

from .task import Note

COSTLY_SECONDS = 0.1
MAX_NUMBERS = 2000  # in one frame's x


def is_worth_keeping(experiment: Experiment) -> bool:
    """Return whether the run is costly and can be resumed from its state alone, as only the plain flow can."""
    able = experiment.method.takes_events and experiment.variant.plain and experiment.x0.size <= MAX_NUMBERS
    scenario = experiment.scenario
    return able and estimate(scenario, experiment.data).seconds > COSTLY_SECONDS


def _name(experiment: Experiment, events: int, first_frame: int) -> str:
    scenario = experiment.scenario
    kept = scenario.model_copy(update={"events": tuple(in_order(scenario.events)[:events])})
    return f"{kept.model_dump_json()}:{first_frame}"


def keep(experiment: Experiment, first_frame: int, states: list[np.ndarray]) -> Note:
    return Note(_name(experiment, len(experiment.events), first_frame), np.concatenate(states).tobytes())


def recall(experiment: Experiment) -> Generator[Note, Any, np.ndarray | None]:
    """Return x and q up to the last event, if the run without that event has been solved so far,
    and has a frame there.
    """
    scenario = experiment.scenario
    shape = experiment.x0.shape
    *earlier, last = in_order(scenario.events)
    times = times_of(Timing(scenario.finish, scenario.duration, tuple(earlier)), experiment.x0.size)
    if last.at not in times:
        return None
    wanted = int(times.searchsorted(last.at)) + 1
    pieces = list[np.ndarray]()
    while (found := sum(map(len, pieces))) < wanted:
        if not (content := (yield Note(_name(experiment, len(earlier), found)))):
            return None
        pieces.append(np.frombuffer(content).reshape(-1, 2, *shape))
    return np.concatenate(pieces)[:wanted]
