"""Runs a scenario, in slices for the dashboard or all at once for a script."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .classifier import Classifier
from .experiment import Experiment, prepare
from .frames import MAX_FRAMES, Frames, frame_count, frame_times, furthest, record
from .integrator import Integrator
from .scenario import Scenario
from .verdict import RUNAWAY, Verdict, judge
from .workload import steps_per_slice


@dataclass(frozen=True)
class Run(Frames):
    """A finished run: its frames, and how it ended. An accuracy is the mean over the agents' final classifiers."""

    optimum: np.ndarray
    verdict: Verdict
    train_accuracy: float
    test_accuracy: float | None
    classifier: Classifier  # of the agents' mean final state


class Simulation:
    def __init__(self, experiment: Experiment, frames: int = MAX_FRAMES) -> None:
        scenario, costs, schedule = experiment.scenario, experiment.costs, experiment.network.schedule
        self.experiment = experiment
        self.times = frame_times(scenario.duration, min(frames, frame_count(costs.n * costs.m)))
        self.optimum = costs.optimum
        self.diverged = False
        self._integrator = Integrator(
            costs, schedule, scenario.alpha, experiment.x0, self.times, scenario.tracker_start
        )
        self._slice = steps_per_slice(costs, schedule)
        self._pieces: list[Frames] = []

    @property
    def finished(self) -> bool:
        return self.diverged or self._integrator.finished

    def advance(self, max_frames: int) -> Frames:
        """The next frames, after about one slice of work. There may be none yet."""
        first = self._integrator.delivered
        x, q = self._integrator.advance(max_frames, self._slice)
        lost = np.flatnonzero(furthest(x, self.optimum) > RUNAWAY * (1 + np.abs(self.optimum).max()))
        good = int(lost[0]) if lost.size else len(x)
        self.diverged = self._integrator.diverged or good < len(x)
        self._pieces.append(record(self.experiment, self.times[first : first + good], x[:good], q[:good]))
        return self._pieces[-1] if good else self._pieces.pop()

    def result(self) -> Run:
        """The run so far, judged."""
        experiment, frames = self.experiment, Frames.join(self._pieces)
        train, test = (
            float(experiment.accuracy(frames.x[-1], rows).mean()) if len(rows) else None
            for rows in (experiment.train, experiment.test)
        )
        verdict = judge(experiment, frames, self.diverged)
        data = experiment.data
        classifier = Classifier(data.classes, data.sources, frames.x[-1].mean(axis=0), experiment.feature_map)
        return Run(
            **vars(frames),
            optimum=self.optimum,
            verdict=verdict,
            train_accuracy=train or 0.0,
            test_accuracy=test,
            classifier=classifier,
        )

    def progress(self) -> Iterator[float]:
        """Runs to the end, giving the fraction done after each slice."""
        while not self.finished:
            self.advance(len(self.times))
            yield self._integrator.delivered / len(self.times)

    def run(self) -> Run:
        for _ in self.progress():
            pass
        return self.result()


def simulate(scenario: Scenario) -> Run:
    """Run a scenario to its end.

    >>> simulate(Scenario()).verdict.status
    'converged'
    """
    return Simulation(prepare(scenario)).run()
