"""Drives an experiment through its stages, a slice of work at a time, until it ends.

Work is counted in steps, at what each is estimated to cost. So a run ends at the same frame on every machine.
"""

import bisect
import math

import numpy as np

from ..base.work import Work
from ..events.stage import Stage
from ..numerics.integrator import TOLERANCE
from ..numerics.pace import SLICE_SECONDS
from .convergence import ConvergenceMonitor, Ending, arrival
from .experiment import Experiment
from .frames import MAX_FRAMES, Timing, furthest, times_of
from .nudge import NudgeTest
from .steppers import Steppers
from .theory import Theory
from .workload import effort_of

# A run to arrival gets whichever is more.
BUDGET_SECONDS = 20
BUDGET_STEPS = 2000
RUNAWAY = 1e6  # times the optimum's size: a distance at which a run is stopped
LOOK_EVERY = 4  # frames
LOOK_AHEAD = np.geomspace(1, 40, 65)[1:]  # in durations
LOOK_AHEAD_SECONDS = 1.0  # of work, or as much again as the run took
NUDGE_SECONDS = 1.0
WAIT_FOR_ESCAPE = 5  # times as long as a nudge took, which is enough for rounding error to grow as far


def _frames_before_runaway(distance: np.ndarray, optimum: np.ndarray) -> int:
    if max(distance.tolist(), default=0) <= RUNAWAY:
        return len(distance)
    lost = np.flatnonzero(distance > RUNAWAY * (1 + np.abs(optimum).max()))
    return int(lost[0]) if lost.size else len(distance)


class RunDriver:
    """Steps a run to its ending. A run of fixed duration can be followed past its end, to see what comes of it."""

    def __init__(
        self,
        experiment: Experiment,
        frames: int = MAX_FRAMES,
        tolerance: float = TOLERANCE,
        past: np.ndarray | None = None,
        more_times: np.ndarray | None = None,
    ) -> None:
        """Set up a run.

        past holds x and q at its first frames, if they are known already. more_times adds frames to the usual ones.
        """
        scenario = experiment.scenario
        costs = experiment.costs
        stages = experiment.stages
        self.experiment = experiment
        self.open_ended = scenario.finish == "arrival"
        self.own_times = self._times = times_of(scenario.part(Timing), costs.n * costs.m, frames)
        if more_times is not None:
            self.own_times = self._times = np.union1d(self.own_times, more_times)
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
        nudge_steps = self.steps_in(NUDGE_SECONDS, BUDGET_STEPS)
        self._nudge = NudgeTest(experiment, self.theory, nudge_steps, self.steps_in(SLICE_SECONDS))
        self._awaits_nudge = False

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
    def diverged(self) -> bool:
        return self.ending in ("swinging", "flew apart")

    @property
    def repels(self) -> bool:
        """Whether the optimum is known to be unstable, from the spectrum or from a nudge."""
        return self._grows_when_nudged or self.theory.repels

    @property
    def _grows_when_nudged(self) -> bool:
        return self._nudge.escape_time is not None and self.theory.can_rest_at_optimum

    @property
    def fraction_done(self) -> float:
        if self.open_ended:
            return self.steps_since_event / self._budget
        return min(1, self.stepper.delivered / len(self.own_times))

    def advance(self, max_frames: int) -> tuple[Stage, np.ndarray, np.ndarray, np.ndarray]:
        """Do about one slice of work, and return the stage, times, x and q of the new frames. There may be none yet."""
        stepper = self.stepper
        first = stepper.delivered
        if self._awaits_nudge:
            self._nudge.advance()
            self._look()
            x = q = np.empty((0, *self.experiment.x0.shape))
        else:
            x, q = self._step_slice(max_frames)
        is_spent = stepper.delivered == len(self._times) or stepper.steps >= self._last_step
        if is_spent and not self.ending and not self._awaits_nudge:
            self.ending = "unfinished"
        return self.stage, self._times[first : first + len(x)], x, q

    def _step_slice(self, max_frames: int) -> tuple[np.ndarray, np.ndarray]:
        """Step within one stage, and return x and q at the new frames."""
        stepper = self.stepper
        first = stepper.delivered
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
        while True:
            frames = last_frame - stepper.delivered
            if watched:  # always at the same frames, however the work is sliced
                frames = min(frames, LOOK_EVERY - stepper.delivered % LOOK_EVERY)
            pieces.append(self._step(stage, frames, last_step - stepper.steps, watched))
            if self.ending or self._awaits_nudge or stepper.delivered >= last_frame or stepper.steps >= last_step:
                break
        x, q = (np.concatenate(part) for part in zip(*pieces, strict=True))
        return x, q

    def _step(self, stage: Stage, frames: int, steps: int, watched: bool) -> tuple[np.ndarray, np.ndarray]:
        stepper = self.stepper
        first = self.stepper.delivered
        x, q = stepper.advance(frames, steps)
        present = x[:, stage.present] if stage.situation.absent else x
        distance = furthest(present, stage.costs.optimum)
        good = _frames_before_runaway(distance, stage.costs.optimum)
        self.monitor.add(self._times[first : first + good], x[:good], distance[:good])
        self.theory.q = stepper.state[1]
        if stepper.diverged or good < len(x):
            self.ending = "flew apart"
        elif watched and good and stepper.delivered % LOOK_EVERY == 0:
            self._look()
        return x[:good], q[:good]

    def _look(self) -> None:
        """End the run if the monitor sees an ending. An arrival has to pass the nudge test too."""
        ending = self.monitor.ending(self.stepper.ended)
        nudge = self._nudge
        self._awaits_nudge = ending == "arrived" and not nudge.done
        if self._awaits_nudge:
            return
        if ending != "arrived" or nudge.escape_time is None:
            self.ending = ending
        elif self.monitor.elapsed > WAIT_FOR_ESCAPE * nudge.escape_time:  # too exactly at rest ever to move
            self.ending = "swinging" if self._grows_when_nudged else "arrived"

    def follow(self) -> Work[None]:
        """Go on past the run's end to an ending, with a little more work, recording nothing."""
        if not self.ending:
            self.limit(max(self.steps_in(LOOK_AHEAD_SECONDS), self.steps_since_event))
        while not self.ending:
            self.advance(len(self._times))
            yield None

    def lasting_arrival(self) -> Work[float | None]:
        """Return when the agents of a finished run reached the optimum for good, or None. It may follow the run on."""
        monitor = self.monitor
        end = monitor.times[-1]
        if self.diverged or monitor.elapsed <= 0 or arrival(monitor.times, monitor.distance) is None:
            return None
        if not self.ending:
            self._look()
        yield from self.follow()
        if self.ending == "unfinished":
            while not self._nudge.done:
                self._nudge.advance()
                yield None
            if self._grows_when_nudged:
                self.ending = "swinging"
        at = arrival(monitor.times, monitor.distance)
        return None if self.diverged or at is None or at > end else at
