"""Drives an experiment through its stages, a slice of work at a time, until it ends.

Work is counted in steps, at what each is estimated to cost. So a run ends at the same frame on every machine.
"""

import bisect
import math

import numpy as np

from ..base.work import Work
from ..events.event import last_time
from ..events.stage import Stage
from ..numerics.integrator import TOLERANCE
from ..numerics.pace import SLICE_SECONDS
from .budget import Budget
from .convergence import TIME_TO_LEVEL, ConvergenceMonitor
from .experiment import Experiment
from .frames import MAX_FRAMES, Timing, furthest, times_of
from .nudge import NudgeTest
from .outcome import Ending, Outcome
from .rates import CLOSE, arrival_time
from .steppers import Steppers
from .theory import Theory

RUNAWAY = 1e6  # times the optimum's size: a distance at which a run is stopped
LOOK_EVERY = 4  # frames
USUAL_LOOK_AHEAD = 40  # durations
LOOK_AHEAD = USUAL_LOOK_AHEAD ** (np.arange(1, 129) / 64)
WAIT_FOR_ESCAPE = 5  # times as long as a nudge took, which is enough for rounding error to grow as far
WAIT_FOR_FADING = 20  # time constants of a stable optimum, before a swing is taken to last
# Shares of the work allowed. From the first, a run far too slow is given up. From the second, any that is too slow.
FIRST_DOUBT = 0.05
LAST_DOUBT = 0.4
WIDER_MARGIN = 3  # for a run that is not a small one with somebody waiting
SPEEDING_UP = 1.5  # times the earlier pace, as when steps lengthen after a sharp start


def _frames_before_runaway(distance: np.ndarray, optimum: np.ndarray) -> int:
    """Count the frames before the agents are so far away that the run is stopped."""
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
        self.budget = Budget(scenario, experiment.data)
        self.theory = Theory(experiment)
        self.monitor = ConvergenceMonitor(self.theory, stages[-1])
        self.ending: Ending | None = None
        self._stage_number = 0
        self._steps_at_event = 0
        self._limit = math.inf
        self._nudge = NudgeTest(experiment, self.theory, self.budget.nudge, self.budget.steps_in(SLICE_SECONDS))
        self._awaits_nudge = False
        self._looks: list[tuple[int, float]] = []  # the steps and the time at each test for an ending
        self._stopped_early = False
        self.may_stop_early = True

    @property
    def stage(self) -> Stage:
        """The stage of the last frame."""
        return self.experiment.stages[self._stage_number]

    @property
    def steps_since_event(self) -> int:
        return self.stepper.steps - self._steps_at_event

    @property
    def _last_step(self) -> float:
        """The count of steps at which the run ends unfinished."""
        return min(self._limit, self._steps_at_event + self.budget.run) if self.open_ended else self._limit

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
            return self.steps_since_event / self.budget.run
        return min(1, self.stepper.delivered / len(self.own_times))

    def advance(self, max_frames: int) -> tuple[Stage, np.ndarray, np.ndarray, np.ndarray]:
        """Do about one slice of work, and return the stage, times, x and q of the new frames. There may be none yet."""
        stepper = self.stepper
        first = stepper.delivered
        if self._awaits_nudge:
            self._nudge.advance()
            self._check_for_ending()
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
                self._looks = []
        stage = self.stage
        watched = self.open_ended or self.finished
        stops = [first + max_frames, *self.first_frames[number + 1 :], len(self._times if watched else self.own_times)]
        last_frame = min(stops)
        last_step = stepper.steps + self.budget.steps_in(SLICE_SECONDS)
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
        """Step to at most so many frames, and test for an ending if the run is watched."""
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
            self._looks.append((stepper.steps, float(self._times[first + good - 1])))
            self._check_for_ending()
        return x[:good], q[:good]

    def _check_for_ending(self) -> None:
        """End the run if the monitor sees an ending that the optimum's stability bears out, or if it is too slow."""
        ending = self.monitor.ending(self.stepper.ended)
        self._awaits_nudge = not self._nudge.done and self._needs_nudge(ending)
        if self._awaits_nudge:
            return
        escape_time = self._nudge.escape_time
        if ending == "arrived" and escape_time is not None and len(self.experiment.stages) > 1:
            if self.monitor.elapsed > WAIT_FOR_ESCAPE * escape_time:  # too exactly at rest ever to move
                self.ending = "swinging" if self._nudge_grows else "arrived"
        elif ending and not (ending == "swinging" and self._may_recover):
            self.ending = ending
        elif self._has_looked_far_enough():
            self.ending = "unfinished"
        elif self.may_stop_early and self._is_too_slow():
            self._stopped_early = True
            self.ending = "unfinished"

    def _has_looked_far_enough(self) -> bool:
        """Return whether a run of fixed duration has been followed far on, with no ending in sight."""
        monitor = self.monitor
        if self.open_ended or monitor.times[-1] < USUAL_LOOK_AHEAD * self.own_times[-1] * (1 - 1e-9):
            return False
        return monitor.distance[-1] > CLOSE and not monitor.may_show_a_fault

    def _needs_nudge(self, ending: Ending | None) -> bool:
        """Return whether this ending depends on the optimum's stability. An arrival from afar has shown it already."""
        if ending == "swinging":
            theory = self.theory
            return theory.can_rest_at_optimum and theory.rests_only_at_optimum and theory.growth_rate is None
        return ending == "arrived" and len(self.experiment.stages) > 1

    @property
    def _nudge_grows(self) -> bool:
        """Whether the nudge test has found the optimum unstable."""
        return self._nudge.escape_time is not None and self.theory.can_rest_at_optimum

    @property
    def _may_recover(self) -> bool:
        """Whether the optimum is stable, but so weakly that a swing has not yet had time to fade."""
        if (growth := self.theory.growth_rate) is None:
            growth = -self._nudge.decay_rate if self._nudge.done and not self._nudge_grows else 0
        return growth < 0 and -growth * self.monitor.elapsed < WAIT_FOR_FADING

    def _is_too_slow(self) -> bool:
        """Return whether, at the present pace, the work that is left would bring neither arrival nor another ending.

        The less work has been done, the wider the margin by which it must fall short.
        """
        monitor = self.monitor
        if len(self._looks) < 5 or monitor.elapsed <= 0 or monitor.distance[-1] <= CLOSE:
            return False
        steps, times = np.transpose(self._looks[-5::2])
        first_step = self._steps_at_event if self.open_ended else self._looks[0][0]
        done = (steps[-1] - first_step) / max(1, self._last_step - first_step)
        if done < FIRST_DOUBT or steps[-1] - first_step < self.budget.before_doubt:
            return False
        earlier_pace, pace = np.diff(times) / np.maximum(1, np.diff(steps))
        time_left = pace * (self._last_step - steps[-1])
        is_awaited = self.budget.is_small and self.open_ended
        margin = max(1.1, LAST_DOUBT / done) * (1 if is_awaited else WIDER_MARGIN)
        if monitor.time_to_arrive < margin * time_left or pace > SPEEDING_UP * earlier_pace:
            return False
        if done >= LAST_DOUBT and is_awaited:
            return True
        time_to_level = TIME_TO_LEVEL * self.theory.settling_time - monitor.elapsed
        may_level = not self.theory.rests_only_at_optimum and time_to_level < time_left
        return not may_level and not monitor.may_show_a_fault

    def give_up(self) -> None:
        """End the run here, unfinished."""
        self.limit(0)
        self._awaits_nudge = False
        self.ending = "unfinished"

    def outcome(self) -> Work[Outcome]:
        """Return how a finished run ended. One of fixed duration is followed on, with a little more work."""
        monitor = self.monitor
        own_frames = len(monitor.times)
        present = self.stage.present
        was_cut_short = self.ending == "unfinished" and self._limit < math.inf
        is_close = own_frames > 0 and not was_cut_short and monitor.elapsed > 0 and monitor.distance[-1] <= CLOSE
        if is_close and not self.ending:
            self._check_for_ending()
        if not self.ending:
            self.limit(max(self.budget.look_ahead, self.steps_since_event))
        while not self.ending:
            self.advance(len(self._times))
            yield None

        ending = self.ending
        if ending == "unfinished" and own_frames and monitor.elapsed > 0:
            ending = yield from self._ending_when_out_of_work(own_frames - 1 if is_close else None)
        return Outcome(
            ending=ending,
            times=monitor.times,
            distance=monitor.distance,
            own_frames=own_frames,
            final=monitor.state_at(own_frames - 1) if own_frames else self.experiment.x0,
            present=present,
            arrived_at=arrival_time(monitor.times, monitor.distance) if ending == "arrived" else None,
            usual_distance=monitor.usual_distance if own_frames else math.inf,
            last_event=last_time(self.experiment.events),
            steps=self.stepper.steps,
            open_ended=self.open_ended,
            stopped_early=self._stopped_early,
        )

    def _ending_when_out_of_work(self, close_at: int | None) -> Work[Ending]:
        """Decide an unfinished run by what is proved of it. close_at is its last frame, if that is at the optimum."""
        while close_at is not None and self._needs_nudge("arrived") and not self._nudge.done:
            self._nudge.advance()
            yield None
        if close_at is not None and not self._nudge_grows and self.monitor.distance[close_at:].max() <= CLOSE:
            return "arrived"
        if self.theory.is_unstable or (self._nudge_grows and not self._may_recover):
            return "swinging"
        return "running away" if self.monitor.drifts_for_ever else "unfinished"
