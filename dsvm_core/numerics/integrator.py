"""Integrates the paper's hybrid dynamics, in pieces of any size, with one result."""

import math
from abc import ABC, abstractmethod
from typing import Any, Literal, Self

import numpy as np
from scipy.integrate import Radau

from ..networks.links import Links
from ..networks.schedule import Schedule
from . import strong_links
from .compiled import explicit, rosenbrock, stepper
from .compiled.curvature import Curvature
from .compiled.hinge import SLOPES, Shards
from .compiled.vectors import POINT_WIDTH, STATE_WIDTH
from .costs import Costs, aligned_arrays
from .pace import is_wide, step_seconds

TOLERANCE = 1e-5
RADAU_STEPS = 10  # so many of its steps' worth of work may be lost before it is started, or given up
TrackerStart = Literal["gradient", "zero"]
Problem = tuple[Shards, Links, int, float, float]  # the first arguments of both compiled loops


class CompiledStepper(ABC):
    """Follows x and q = y − ∇f(x) through the given times. Σq is what the dynamics conserve."""

    _work: Any
    _clock: np.ndarray

    def __init__(self, costs: Costs, schedule: Schedule, alpha: float, times: np.ndarray) -> None:
        self.costs = costs
        self.schedule = schedule
        self.alpha = float(alpha)
        self.times = np.array(times, dtype=float)
        self.delivered = 0
        self.diverged = False
        self.link_uses = np.zeros(len(self.times))  # by each output time, in discrete time only

    def _start_at(self, x0: np.ndarray, tracker_start: TrackerStart) -> None:
        self._work.state[0, :, : self.costs.m] = x0
        if tracker_start == "zero":
            self._work.state[1, :, : self.costs.m] = -self.costs.gradients(x0)

    def with_noise(self, noise: np.ndarray | float) -> Self:
        """Add noise to the trackers, before the first step."""
        self._work.state[1, :, : self.costs.m] += noise
        return self

    @property
    def t(self) -> float:
        return float(self._clock["t"][0])

    @property
    @abstractmethod
    def steps(self) -> int:
        """The work done so far."""

    @property
    def finished(self) -> bool:
        return self.diverged or self.delivered == len(self.times)

    @property
    def state(self) -> np.ndarray:
        """x and q after the last good step."""
        return self._work.state[..., : self.costs.m].copy()

    def use(self, costs: Costs, schedule: Schedule) -> None:
        """Go on with other data or links. q needs no change, so y jumps with the gradient, as its equation asks."""
        self.costs = costs
        self.schedule = schedule

    def resume(self, costs: Costs, schedule: Schedule, alpha: float, state: np.ndarray, frame: int) -> None:
        """Go on from this x and q, at the time of this frame."""
        self.costs = costs
        self.schedule = schedule
        self.alpha = float(alpha)
        self.delivered = frame + 1
        self._take_up(float(self.times[frame]), state[0])
        self._work.state[..., : costs.m] = state
        self._clock["period"] = schedule.period_at(self.t)

    @abstractmethod
    def _take_up(self, t: float, x: np.ndarray) -> None:
        """Drop what no longer holds after a jump to x at t."""

    def advance(self, max_frames: int, max_steps: int) -> tuple[np.ndarray, np.ndarray]:
        """Return x and q, each (frames, n, m), at the next times.

        Either limit may end the call, even before a first frame.
        """
        times = self.times[self.delivered : self.delivered + max_frames]
        out = np.empty((len(times), *self._work.state.shape))
        schedule = self.schedule
        last_step = self.steps + max_steps
        self._clock["written"] = 0
        outcome = stepper.NEEDS_LINKS
        while outcome == stepper.NEEDS_LINKS:
            batch = 0 if schedule.repeats else int(self._clock["period"][0]) // schedule.batch_size
            first_period = -1 if schedule.repeats else batch * schedule.batch_size
            problem = (self.costs.shards, schedule.batch(batch), first_period, float(schedule.period), self.alpha)
            outcome = self._run(problem, times, out, last_step)
        self.diverged = outcome == stepper.DIVERGED
        written = int(self._clock["written"][0])
        self.delivered += written
        return out[:written, 0, :, : self.costs.m], out[:written, 1, :, : self.costs.m]

    @abstractmethod
    def _run(self, problem: Problem, times: np.ndarray, out: np.ndarray, last_step: int) -> int:
        """Call the compiled loop."""


class Integrator(CompiledStepper):
    """For continuous time and ideal links, with error control."""

    def __init__(
        self,
        costs: Costs,
        schedule: Schedule,
        alpha: float,
        x0: np.ndarray,
        times: np.ndarray,
        tracker_start: TrackerStart = "gradient",
        tolerance: float = TOLERANCE,
    ) -> None:
        super().__init__(costs, schedule, alpha, times)
        self._tolerance = tolerance
        self._earlier_steps = 0
        self._set_up()
        self._start_at(x0, tracker_start)

    def _take_up(self, t: float, x: np.ndarray) -> None:
        """Go on after a jump to x at t.

        All but the state is forgotten, so a run can be taken up here with nothing else.
        """
        self._earlier_steps = self.steps
        self._set_up()
        self._clock["t"] = t
        self._clock["h"] = max(self._clock["h"][0], 1e-12 * t)

    def _set_up(self) -> None:
        costs = self.costs
        schedule = self.schedule
        tolerance = self._tolerance
        n = costs.n
        m = costs.m
        held = len(costs.shards.blocks) * POINT_WIDTH
        links = int(schedule.batch(0).starts[1])
        whole = step_seconds(held, n, m, links)
        low_rank = is_wide(held, n, m)
        tangent = (step_seconds(0, n, 1, links) + 6e-9 * n * m * m) / whole
        self._radau_work = 3 + strong_links.step_seconds(costs, links) / whole if math.isinf(schedule.period) else 0
        patience = math.ceil(RADAU_STEPS * self._radau_work)
        self._plan = stepper.Plan(
            float(tolerance), low_rank, tangent if tangent < 0.1 and not low_rank else 0.0, patience
        )
        self._radau: Radau | None = None
        self._radau_losses = self._inflow = 0.0

        width = m + -m % STATE_WIDTH
        state = (2, n, width)
        rows = (n, width)
        blocks = (n, width, width)
        most = int(np.diff(costs.shards.starts).max()) * POINT_WIDTH if low_rank else 0
        *work, hessian, inverse, factor, bends, spare = aligned_arrays(
            *(state, state, (4, *state), rows, rows, state, (SLOPES,)),
            *(blocks, blocks, blocks if low_rank else (0, 0, 0), (most,), (2, width)),
        )
        self._work = rosenbrock.Workspace(*work)
        self._held = Curvature(hessian, inverse, np.zeros(n, dtype=np.int64), factor, bends, spare)
        self._clock = np.zeros(1, stepper.CLOCK)
        self._clock["h"] = 1e-4 / (self.alpha or 1)

    @property
    def steps(self) -> int:
        """Steps tried so far, rejected ones included. A cheaper or dearer kind of step counts for what it costs."""
        return self._earlier_steps + int(self._clock["work"][0])

    def use(self, costs: Costs, schedule: Schedule) -> None:
        super().use(costs, schedule)
        self._radau = None
        for name in ("hessian_age", "held_by_links", "reach", "on_tangent"):
            self._clock[name] = 0
        if math.isfinite(schedule.period):
            self._plan = self._plan._replace(patience=0)
        if self._plan.low_rank:
            self._held = self._held._replace(bends=np.zeros(np.diff(costs.shards.starts).max() * POINT_WIDTH))

    def _run(self, problem: Problem, times: np.ndarray, out: np.ndarray, last_step: int) -> int:
        last_step -= self._earlier_steps
        while True:
            if self._radau and (outcome := self._run_radau(self._radau, times, out, last_step)) is not None:
                return outcome
            outcome = stepper.advance(
                *problem, self._plan, self._work, self._held, self._clock, times, out, float(last_step)
            )
            if outcome != stepper.HELD_BY_LINKS:
                return outcome
            self._clock["held_by_links"] = 0
            step = float(self._clock["h"][0])
            self._radau = strong_links.start_radau(
                self.costs, self.schedule, self.alpha, self.t, self.state, step, self._plan.tolerance
            )
            self._radau_losses = 0.0
            self._inflow = 0.5 / self.schedule.round_time(self.costs.n)

    def _run_radau(self, radau: Radau, times: np.ndarray, out: np.ndarray, last_step: int) -> int | None:
        """Step with Radau as the compiled loop would. Return None if it gains nothing, and hands the run back."""
        clock = self._clock[0]
        m = self.costs.m
        while clock["written"] < len(times):
            reached = min(times[clock["written"]], radau.t)
            if reached > clock["t"]:
                state = radau.dense_output()(reached).reshape(2, -1, m)
                if not np.abs(state).max() < stepper.BLOW_UP:
                    return stepper.DIVERGED
                self._work.state[..., :m] = state
                clock["t"] = reached
            if reached == times[clock["written"]]:
                out[clock["written"]] = self._work.state
                clock["written"] += 1
            elif clock["work"] >= last_step:
                return stepper.PAUSED
            elif self._radau_losses > RADAU_STEPS * self._radau_work or radau.step() is not None:
                self._radau = None
                clock["hessian_age"] = 0
                self._plan = self._plan._replace(patience=4 * self._plan.patience)
                return None
            else:
                clock["work"] += self._radau_work
                explicit_steps = radau.step_size * self._inflow
                self._radau_losses = max(0, self._radau_losses + self._radau_work - explicit_steps)
        return stepper.FINISHED


class ExplicitStepper(CompiledStepper):
    """For forward Euler, and for links that delay or coarsen what they carry."""

    def __init__(
        self,
        costs: Costs,
        schedule: Schedule,
        alpha: float,
        x0: np.ndarray,
        times: np.ndarray,
        tracker_start: TrackerStart,
        conditions: explicit.Conditions,
    ) -> None:
        super().__init__(costs, schedule, alpha, times)
        self._conditions = explicit.Conditions(*map(float, conditions))
        n = costs.n
        m = costs.m
        state = (2, n, m)
        room = 16
        shapes = (*[state] * 4, (2, *state), (n, m, m), (2, n), (SLOPES,), (room, 2 * n * m), (room,))
        self._work = explicit.Workspace(*aligned_arrays(*shapes))
        self._start_at(x0, tracker_start)
        self._clock = np.zeros(1, explicit.CLOCK)

    @property
    def steps(self) -> int:
        return int(self._clock["steps"][0])

    def _take_up(self, t: float, x: np.ndarray) -> None:
        """Go on after a jump to x at t.

        The clock and the messages on their way stay. A discrete step that is under way starts again.
        """
        self._clock["curvature"] = self.costs.curvature(x)

    def _run(self, problem: Problem, times: np.ndarray, out: np.ndarray, last_step: int) -> int:
        while True:
            uses = self.link_uses[self.delivered :]
            steps = max(0, last_step - self.steps)
            outcome = explicit.advance(*problem, self._conditions, self._work, self._clock, times, out, uses, steps)
            if outcome != explicit.NEEDS_ROOM:
                return outcome
            # Two copies end to end leave each message where its count, wrapped round the larger memory, looks for it.
            memory = np.tile(self._work.memory, (2, 1))
            memory_times = np.tile(self._work.memory_times, 2)
            self._work = self._work._replace(memory=memory, memory_times=memory_times)
