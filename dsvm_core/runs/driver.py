"""Drives an experiment through its stages, a slice of work at a time, until it ends.

Work is counted in steps, at what each is estimated to cost. So a run ends at the same frame on every machine.
"""

import bisect
import math
from collections.abc import Generator

import numpy as np

from ..events.stage import Stage
from ..numerics.integrator import TOLERANCE
from ..numerics.pace import SLICE_SECONDS
from .convergence import ConvergenceMonitor, Ending
from .experiment import Experiment
from .frames import MAX_FRAMES, Timing, furthest, times_of
from .steppers import Steppers
from .theory import Theory
from .workload import effort_of

# A run to arrival gets whichever is more.
BUDGET_SECONDS = 20
BUDGET_STEPS = 2000
RUNAWAY = 1e6  # times the optimum's size: a distance at which a run is stopped
LOOK_EVERY = 4  # frames
LOOK_AHEAD = np.geomspace(1, 40, 65)[1:]  # in durations


class RunDriver:
    """Steps a run to its ending. A run of fixed duration can be followed past its end, to see what comes of it."""

    def __init__(
        self,
        experiment: Experiment,
        frames: int = MAX_FRAMES,
        tolerance: float = TOLERANCE,
        past: np.ndarray | None = None,
    ) -> None:
        """Set up a run. past holds x and q at its first frames, if they are known already."""
        scenario = experiment.scenario
        costs = experiment.costs
        stages = experiment.stages
        self.experiment = experiment
        self.open_ended = scenario.finish == "arrival"
        self.own_times = self._times = times_of(scenario.part(Timing), costs.n * costs.m, frames)
        if not self.open_ended:
            self._times = np.append(self.own_times, scenario.duration * LOOK_AHEAD)
        # Data changes just after a frame, so each stage's first frame is the first one past its start.
        self.first_frames = [0, *np.searchsorted(self._times, [stage.start for stage in stages[1:]], "right").tolist()]
        self.stepper = Steppers(experiment, self._times, tolerance, past)
        self.step_seconds = effort_of(scenario, experiment.data).step_seconds
        self.theory = Theory(experiment)
        self.monitor = ConvergenceMonitor(self.theory, stages[-1])
        self.ending: Ending | None = None
        self._stage_number = 0
        self._steps_at_event = 0
        self._limit = math.inf

    @property
    def stage(self) -> Stage:
        """The stage of the last frame."""
        return self.experiment.stages[self._stage_number]

    @property
    def steps_since_event(self) -> int:
        return self.stepper.steps - self._steps_at_event

    @property
    def _budget(self) -> float:
        """The steps that the run may take after its last event."""
        return self.steps_in(BUDGET_SECONDS, BUDGET_STEPS) if self.open_ended else math.inf

    @property
    def _last_step(self) -> float:
        return min(self._limit, self._steps_at_event + self._budget)

    def steps_in(self, seconds: float, at_least: int = 1) -> int:
        """Return how many steps take about this long, with at_least for each two-class problem."""
        return max(at_least * self.experiment.data.problems, int(seconds / self.step_seconds))

    def limit(self, more_steps: int) -> None:
        """End unfinished after this many more steps, unless there is a nearer limit."""
        self._limit = min(self._limit, self.stepper.steps + more_steps)

    @property
    def finished(self) -> bool:
        """Whether the run itself is over."""
        return self.ending is not None or self.stepper.delivered >= len(self.own_times)

    @property
    def fraction_done(self) -> float:
        if self.open_ended:
            return self.steps_since_event / self._budget
        return min(1, self.stepper.delivered / len(self.own_times))

    def advance(self, max_frames: int) -> tuple[Stage, np.ndarray, np.ndarray, np.ndarray]:
        """Do about one slice of work, and return the stage, times, x and q of the new frames. There may be none yet."""
        stepper = self.stepper
        first = self.stepper.delivered
        number = bisect.bisect(self.first_frames, first) - 1
        while self._stage_number < number:
            self._stage_number += 1
            stepper.enter(self._stage_number)
            if self.stage.events:
                self._steps_at_event = stepper.steps
        stage = self.stage
        watched = self.open_ended or self.finished
        stops = [first + max_frames, *self.first_frames[number + 1 :], len(self._times if watched else self.own_times)]
        last_frame = min(stops)
        last_step = stepper.steps + self.steps_in(SLICE_SECONDS)
        last_step = int(min(last_step, self._last_step))
        pieces: list[tuple[np.ndarray, np.ndarray]] = []
        while not pieces or (not self.ending and stepper.delivered < last_frame and stepper.steps < last_step):
            frames = last_frame - stepper.delivered
            if watched:  # always at the same frames, however the work is sliced
                frames = min(frames, LOOK_EVERY - stepper.delivered % LOOK_EVERY)
            pieces.append(self._step(stage, frames, last_step - stepper.steps, watched))
        if not self.ending and (stepper.delivered == len(self._times) or stepper.steps >= self._last_step):
            self.ending = "unfinished"
        x, q = (np.concatenate(part) for part in zip(*pieces, strict=True))
        return stage, self._times[first : first + len(x)], x, q

    def _step(self, stage: Stage, frames: int, steps: int, watched: bool) -> tuple[np.ndarray, np.ndarray]:
        stepper = self.stepper
        first = self.stepper.delivered
        x, q = stepper.advance(frames, steps)
        distance = furthest(x[:, stage.present], stage.costs.optimum)
        lost = np.flatnonzero(distance > RUNAWAY * (1 + np.abs(stage.costs.optimum).max()))
        good = int(lost[0]) if lost.size else len(x)
        self.monitor.add(self._times[first : first + good], x[:good], distance[:good])
        self.theory.q = stepper.state[1]
        if stepper.diverged or lost.size:
            self.ending = "flew apart"
        elif watched and good and stepper.delivered % LOOK_EVERY == 0:
            self.ending = self.monitor.ending(stepper.ended)
        return x[:good], q[:good]

    def follow(self) -> Generator[None, None, None]:
        """Go on to an ending, recording nothing. It yields after each slice."""
        while not self.ending:
            self.advance(len(self._times))
            yield None
