"""Reads a method's ticks at the output times, a slice of work at a time, as Integrator does for itself."""

import numpy as np

from ..networks.schedule import Schedule
from ..numerics.compiled.stepper import BLOW_UP
from ..numerics.costs import Costs
from .method import Setup, Tick, Ticks


def _copied(tick: Tick) -> Tick:
    """Copy a tick's state, since a method may change its arrays in place while the tick is still needed."""
    return tick._replace(x=tick.x.copy(), q=None if tick.q is None else tick.q.copy())


class Sampler:
    def __init__(self, setup: Setup, ticks: Ticks) -> None:
        self._setup = setup
        self._ticks = ticks
        self.times = setup.times
        self._held: Tick = _copied(Tick(0.0, setup.x0, q=setup.q0))
        self._ahead: Tick | None = None
        self._total = np.zeros(3)
        self.delivered = 0
        self.steps = 0
        self.diverged = False
        self.spent = np.zeros((len(self.times), 3))  # rounds, numbers sent and computation, by each output time
        self.revealed_at = np.full(len(setup.costs.signed), np.inf)  # the first output at which each row has left home

    @property
    def t(self) -> float:
        return self._held.t

    @property
    def finished(self) -> bool:
        return self.diverged or self.delivered == len(self.times)

    @property
    def ended(self) -> bool:
        """Whether the method has made its last move."""
        return self._ahead is not None and self._ahead.t == np.inf

    @property
    def state(self) -> np.ndarray:
        x = self._held.x
        q = self._held.q
        return np.array([x, np.zeros_like(x) if q is None else q])

    def use(self, costs: Costs, schedule: Schedule) -> None:
        self._setup.costs = costs
        self._setup.schedule = schedule

    def resume(self, costs: Costs, schedule: Schedule, alpha: float, state: np.ndarray, frame: int) -> None:
        """Go on from this x and q, at the time of this frame. The step that was taken ahead is taken again."""
        self.use(costs, schedule)
        self._held = Tick(self._held.t, state[0], q=state[1])
        self._ahead = None
        self._setup.alpha = alpha
        self._setup.jump = _copied(self._held)
        self._setup.rewind_to = self._held.t

    def advance(self, max_frames: int, max_steps: int) -> tuple[np.ndarray, np.ndarray]:
        states: list[np.ndarray] = []
        last_step = self.steps + max_steps
        while len(states) < max_frames and not self.finished:
            if self._ahead is None:
                if self.steps >= last_step:
                    break
                with np.errstate(over="ignore", invalid="ignore"):
                    self._ahead = next(self._ticks, Tick(np.inf, self._held.x))  # a method that ends stays as it is
                self.steps += self._ahead.work
                if self._setup.jump is not None and not self.ended:
                    raise RuntimeError("A method that takes events must go on from setup.jump, and set it to None.")
            if self._ahead.t > self.times[self.delivered] * (1 + 1e-9):
                states.append(self.state)
                self.spent[self.delivered] = self._total
                self.delivered += 1
            elif not np.abs(self._ahead.x).max() < BLOW_UP:
                self.diverged = True
            else:
                self._held = _copied(self._ahead)
                self._ahead = None
                self._total += (self._held.sent > 0, self._held.sent, self._held.computed)
                if len(rows := self._held.revealed):
                    self.revealed_at[rows] = self.revealed_at[rows].clip(max=self.delivered)
        x, q = np.reshape(states, (len(states), 2, *self._setup.x0.shape)).swapaxes(0, 1)
        return x, q
