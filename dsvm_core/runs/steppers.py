"""Steps one method for each two-class problem, and keeps them at the same frame."""

from collections.abc import Iterator

import numpy as np

from ..base.streams import stream
from ..events.jumps import jumped
from ..methods import begin
from ..methods.method import Setup
from ..methods.sampler import Sampler
from ..numerics.many import by_part
from .experiment import Experiment


def _setups(experiment: Experiment, times: np.ndarray, tolerance: float) -> Iterator[Setup]:
    """Yield what the method needs to start, for each two-class problem."""
    start = experiment.start
    first = experiment.stages[0]
    noise = start.tracker_noise * stream(start.seed, "tracker_noise").normal(size=experiment.x0.shape)
    starts = by_part(first.costs, experiment.x0)
    for (costs, x0), (_, own_noise) in zip(starts, by_part(first.costs, noise), strict=True):
        yield Setup(
            costs=costs,
            schedule=first.schedule,
            alpha=start.alpha,
            x0=x0,
            times=times,
            tracker_start=start.tracker_start,
            variant=experiment.variant,
            tolerance=tolerance,
            gain=start.gain,
            noise=own_noise - own_noise.mean(axis=0),
            chosen_schedule=experiment.chosen_schedule,
        )


class Steppers:
    def __init__(self, experiment: Experiment, times: np.ndarray, tolerance: float, past: np.ndarray | None) -> None:
        """Start the method.

        past is x and q at the first frames, (frames, 2, n, m), if they are known up to an event.
        """
        self._experiment = experiment
        self._each = [begin(experiment.method, setup) for setup in _setups(experiment, times, tolerance)]
        self._samplers = [each for each in self._each if isinstance(each, Sampler)]
        self._ahead: list[np.ndarray] = []  # x and q at the next frame, of those that have reached it
        self._shape = experiment.x0.shape
        self._past = np.empty(0) if past is None else past
        self._away = np.empty(0, dtype=int)
        self._kept = np.empty((2, 0, self._shape[1]))
        self.delivered = 0
        self.state = np.array([experiment.x0, 0 * experiment.x0])  # at the last frame

    @property
    def steps(self) -> int:
        return sum(each.steps for each in self._each)

    @property
    def diverged(self) -> bool:
        return any(each.diverged for each in self._each)

    @property
    def ended(self) -> bool:
        """Whether the method has made its last move."""
        return bool(self._samplers) and all(each.ended for each in self._samplers)

    def spent(self, frames: int) -> np.ndarray:
        """Count the rounds, numbers sent and computation up to each frame. A continuous flow has none to count."""
        experiment = self._experiment
        each = []
        for stepper in self._each:
            if isinstance(stepper, Sampler):
                each.append(stepper.spent[:frames])
                continue
            steps = np.floor(stepper.times[:frames] / experiment.variant.step * (1 + 1e-9))
            steps *= experiment.variant.scheme != "continuous"
            numbers = experiment.method.vectors * stepper.costs.m * stepper.link_uses[:frames]
            each.append(np.column_stack([steps, numbers, steps * stepper.costs.held]))
        return np.column_stack([np.max(each, axis=0)[:, 0], np.sum(each, axis=0)[:, 1:]])

    def revealed(self, frames: int) -> np.ndarray:
        """Return the rows that have left their holders within so many frames."""
        return np.unique([row for each in self._samplers for row in np.flatnonzero(each.revealed_at < frames)]).astype(
            int
        )

    def enter(self, number: int) -> None:
        """Go on from the last frame, in this stage."""
        experiment = self._experiment
        stage = self._experiment.stages[number]
        if not stage.events:
            for each, costs in zip(self._each, stage.costs.parts, strict=True):
                each.use(costs, stage.schedule)
            return
        random = stream(experiment.start.seed, "kick", number)
        state = jumped(self.state, experiment.stages[number - 1], stage, random)
        self._away = np.flatnonzero(~stage.present)
        self._kept = state[:, self._away]
        for each, (costs, own) in zip(self._each, by_part(stage.costs, state), strict=True):
            own[1, self._away] = -costs.gradients(own[0])[self._away]  # with y = 0 and no links, an agent stands still
            each.resume(costs, stage.schedule, experiment.alpha_in(stage), own, self.delivered - 1)

    def advance(self, max_frames: int, max_steps: int) -> tuple[np.ndarray, np.ndarray]:
        if self.delivered < len(self._past):
            x, q = self._past[self.delivered :][:max_frames].swapaxes(0, 1)
        else:
            x, q = (self._each[0].advance if len(self._each) == 1 else self._in_turns)(max_frames, max_steps)
            if len(self._away):
                x[:, self._away], q[:, self._away] = self._kept
        self.delivered += len(x)
        if len(x):
            self.state = np.array([x[-1], q[-1]])
        return x, q

    def _in_turns(self, max_frames: int, max_steps: int) -> tuple[np.ndarray, np.ndarray]:
        states: list[np.ndarray] = []
        while len(states) < max_frames:
            each = self._each[len(self._ahead)]
            before = each.steps
            x, q = each.advance(1, max_steps)
            max_steps -= each.steps - before
            if not len(x):
                break
            self._ahead.append(np.array([x[0], q[0]]))
            if len(self._ahead) == len(self._each):
                states.append(np.concatenate(self._ahead, axis=-1))
                self._ahead = []
        x, q = np.reshape(states, (len(states), 2, *self._shape)).swapaxes(0, 1)
        return x, q
