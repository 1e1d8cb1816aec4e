"""Tests whether agents at the optimum would stay there, by running the last stage from a state just beside it.

The optimum is a point of rest for any step size, delay or network. So an event can make it unstable and move nobody.
"""

import math

import numpy as np

from ..base.streams import stream
from ..base.work import Work
from ..methods import begin
from ..methods.method import Setup
from ..networks.structure import laplacian
from ..numerics.costs import Costs
from .convergence import TIME_TO_SWING
from .experiment import Experiment
from .frames import MAX_FRAMES, furthest, open_times
from .rates import CLOSE, decay_rate
from .theory import Theory

NUDGE = 1e-6
TOLERANCE = 1e-5 * NUDGE
DIED_OUT = NUDGE / 1000
ESCAPED = 10 * CLOSE
GROWING = 1.5  # over the last three tenths of the time, which a steady drift cannot reach
FRAMES_AT_ONCE = 8


class NudgeTest:
    """Runs the test a slice at a time."""

    def __init__(self, experiment: Experiment, theory: Theory, steps: int, slice_steps: int) -> None:
        self._experiment = experiment
        self._theory = theory
        self._steps = steps
        self._slice_steps = slice_steps
        # Made when needed. It refers to this object, and that cycle would keep every run's arrays after its end.
        self._work: Work[None] | None = None
        self.done = False
        self.decay_rate = math.inf  # of the nudge, in the slowest of the two-class problems
        self.escape_time: float | None = None  # how long the nudge took to show that they would leave

    def advance(self) -> None:
        """Do one slice of the test."""
        self._work = self._work or self._test_each_problem()
        try:
            next(self._work)
        except StopIteration:
            self.done = True

    def _test_each_problem(self) -> Work[None]:
        """Nudge each two-class problem in turn, until one is found unstable."""
        for costs in self._experiment.costs.parts:
            times, distance = yield from self._follow_perturbation(costs)
            self.decay_rate = min(self.decay_rate, decay_rate(times, distance.clip(max=1)))
            if self._theory.is_unstable or _perturbation_grows(times, distance):
                self.escape_time = float(times[-1])
                return

    def _follow_perturbation(self, costs: Costs) -> Work[tuple[np.ndarray, np.ndarray]]:
        """Follow the nudge until it has died out or escaped, or time or work runs out. Return times and distances."""
        experiment = self._experiment
        present = experiment.stages[-1].present
        stepper = begin(experiment.method, _nudged_setup(experiment, costs))
        horizon = TIME_TO_SWING * self._theory.settling_time
        distance = np.empty(0)
        while True:
            x, _ = stepper.advance(FRAMES_AT_ONCE, self._slice_steps)
            distance = np.append(distance, furthest(x[:, present], costs.optimum))
            if stepper.diverged:
                distance = np.append(distance, math.inf)
            if not len(distance):
                yield None
                continue
            times = stepper.times[: len(distance)]
            is_decided = distance[-1] > ESCAPED or distance[-FRAMES_AT_ONCE:].max() < DIED_OUT
            if is_decided or stepper.finished or times[-1] > horizon or stepper.steps >= self._steps:
                return times, distance
            yield None


def _perturbation_grows(times: np.ndarray, distance: np.ndarray) -> bool:
    """Return whether a small perturbation has grown past CLOSE, or is still growing at the end."""
    if distance[times >= times[-1] / 2].max() > CLOSE:
        return True
    growth = -0.3 * times[-1] * decay_rate(times, distance)
    return bool(distance[-1] > NUDGE and growth > math.log(GROWING))


def _nudged_setup(experiment: Experiment, costs: Costs) -> Setup:
    """Set up the last stage with x and q just beside their values at rest."""
    last = experiment.stages[-1]
    at_rest = np.outer(last.present, costs.optimum)  # an absent agent rests at zero
    x = at_rest + NUDGE * stream(experiment.start.seed, "nudge").normal(size=at_rest.shape) / math.sqrt(costs.m)
    x[~last.present] = 0

    # The slowest swings are in q. Passing its nudge along the links keeps Σq, and so the point of rest, in every group.
    gradients = costs.gradients(at_rest)
    weights = last.schedule.mean_weights(costs.n)
    linked = ((weights + weights.T) > 0).astype(float)
    passed = laplacian(linked) @ (costs.gradients(x) - gradients) / max(1, linked.sum(axis=1).max())
    return Setup(
        costs=costs,
        schedule=last.schedule,
        alpha=experiment.alpha_in(last),
        x0=x,
        times=open_times(MAX_FRAMES),
        variant=experiment.variant,
        tolerance=TOLERANCE,
        noise=passed - gradients,
        chosen_schedule=experiment.chosen_schedule,
    )
