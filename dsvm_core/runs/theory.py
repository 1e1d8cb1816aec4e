"""What the mathematics says of an experiment before it is run. It speaks of the last stage."""

import math
from functools import cached_property

import numpy as np

from ..methods.variant import IMPLICITNESS, Variant
from ..networks.structure import modes_of
from ..numerics.many import by_part
from ..numerics.stability import delayed_eigenvalues, eigenvalues, euler_limit, growth_rate, stepped_exponents
from .experiment import Experiment

MAX_SPECTRUM = 200  # n·m
MAX_DELAYED_SPECTRUM = 32  # n·m, since a delay makes the matrix six times as large
AVERAGING = 4  # time constants. Its distance levels off long before the agents agree.
FLAT = 1e-6  # a curvature


def exponents(hessians: np.ndarray, W: np.ndarray, A: np.ndarray, alpha: float, variant: Variant) -> np.ndarray:
    """Return the exponents of small errors on a fixed network: M's eigenvalues, with time steps or else a delay."""
    if variant.scheme != "continuous":
        values = eigenvalues(hessians, W, A, alpha)
        return stepped_exponents(values, variant.step, IMPLICITNESS.get(variant.scheme, 0))
    return (
        delayed_eigenvalues(hessians, W, A, alpha, variant.delay)
        if variant.delay
        else eigenvalues(hessians, W, A, alpha)
    )


class Theory:
    """Facts about where a run can come to rest, how soon, and whether the optimum is stable."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._last = experiment.stages[-1]
        self._schedule = self._last.schedule
        self._alpha = experiment.alpha_in(self._last)
        self.q = np.zeros_like(experiment.x0)  # kept up to date by the driver, since events make its sum unforeseeable
        self._fixed = math.isinf(self._schedule.period)
        self._m = experiment.costs.parts[0].m

    @property
    def can_rest_at_optimum(self) -> bool:
        """Whether agents who are put at the optimum, with their trackers at zero, stand still there."""
        experiment = self._experiment
        return experiment.method.has_tracker and experiment.variant.messages != "log"

    @property
    def rests_only_at_optimum(self) -> bool:
        """Whether the optimum is the only point of rest. If so, agents that seem to stand still are only slow."""
        experiment = self._experiment
        network = self._experiment.network
        sound = (
            network.strongly_connected
            and (network.balanced or not experiment.method.needs_balance)
            and experiment.variant.messages == "exact"
        )
        return (
            sound and not experiment.starts_biased and not experiment.method.shortfall and not self._is_harmed_by_events
        )

    @property
    def _is_harmed_by_events(self) -> bool:
        """Whether events have split the network or biased the trackers."""
        if not self._experiment.events:
            return False
        return self._is_split or np.abs(self.q[self._last.present].sum(axis=0)).max() > 1e-7

    @property
    def _is_split(self) -> bool:
        """Whether a cut or a split is still in force at the end."""
        situation = self._last.situation
        return bool(situation.live_cuts) or len(situation.sides(len(self.q))) > 1

    @property
    def jitters(self) -> bool:
        """Whether the agents may keep moving about even when all is stable."""
        method = self._experiment.method
        pushed_by_switches = bool(method.shortfall) and method.uses_links and not self._fixed
        return method.chatters or pushed_by_switches or self._experiment.variant.messages != "exact"

    @property
    def steps_shrink(self) -> bool:
        """Whether the method's steps shrink, so that any swing dies down in the end."""
        return self._experiment.method.steps_shrink

    def is_leaving(self, x: np.ndarray, move: np.ndarray) -> np.ndarray:
        """Return which entries of x this move has taken further from the optimum."""
        return (x - self._experiment.costs.optimum) * move > 0

    def is_flat(self, x: np.ndarray, entries: np.ndarray) -> bool:
        """Return whether the agents' costs have no curvature along these entries of x."""
        curvatures = [part.hessians(own).diagonal(axis1=1, axis2=2) for part, own in by_part(self._experiment.costs, x)]
        return bool(np.concatenate(curvatures, axis=1)[entries].max() < FLAT)

    @cached_property
    def settling_time(self) -> float:
        """About the longest time scale: of descent, of agreement, of switching and of messages."""
        experiment = self._experiment
        costs = experiment.costs
        variant = experiment.variant
        if not experiment.method.uses_alpha and not experiment.method.terms:
            return 10 * costs.n * experiment.round
        least, most = costs.curvature_range
        modes = modes_of(self._schedule.mean_weights(costs.n))
        scales = [
            1 / (self._alpha * least) if self._alpha else 0,
            variant.delay,
            0 if variant.scheme == "continuous" else 10 * variant.step,
        ]
        if not experiment.method.uses_links:  # they meet at a centre, which takes two rounds
            scales.append(4 * experiment.round)
        elif not self._fixed:
            scales.append(self._schedule.period * (self._schedule.batch_size if self._schedule.repeats else 5))
        if len(modes):
            scales.append((1 if self._alpha else AVERAGING) / modes.real.min())
            if not experiment.method.shortfall:  # a tracker or a multiplier has to carry the agents' pulls across
                scales.append(self._alpha * most / np.abs(modes).min() ** 2)
        return sum(scales) or experiment.round

    def _linearised(self, period: int, most: int = MAX_SPECTRUM) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Return each problem's Hessians at the optimum, with W and A. Empty if M is large, or is not this method's."""
        experiment = self._experiment
        here = self._last.present
        if not experiment.method.has_tracker or len(here) * self._m > most or self._is_split or here.sum() < 2:
            return []
        W, A = (matrix[np.ix_(here, here)] for matrix in self._schedule.matrices_in(period, len(here)))
        return [(part.hessians(part.optimum)[here], W, A) for part in experiment.costs.parts]

    @property
    def euler_limit(self) -> float | None:
        """The sampling period below which forward Euler is stable. Under switching it is only a guide."""
        return float(np.median(self._euler_limits)) if self._euler_limits else None

    @property
    def step_is_too_long_for_some_network(self) -> bool:
        """Whether the links switch, and the Euler step is too long for one of the first networks if that were held."""
        return not self._fixed and any(limit < self._experiment.variant.step for limit in self._euler_limits)

    @cached_property
    def _euler_limits(self) -> list[float]:
        """The limit on each of the first networks. Empty for other time steps, or if it cannot be found."""
        variant = self._experiment.variant
        if variant.scheme != "euler" or variant.delay or not self._linearised(0):
            return []
        networks = 1 if self._fixed else 8 if len(self.q) * self._m <= MAX_SPECTRUM / 2 else 3
        return [
            min(euler_limit(eigenvalues(*each, self._alpha), self._m) for each in self._linearised(period))
            for period in range(networks)
        ]

    @property
    def growth_rate(self) -> float | None:
        """The rate at which errors grow near the optimum, where the spectrum decides that: on a fixed network."""
        return self._growth_rate if self._fixed and self.rests_only_at_optimum else None

    @cached_property
    def _growth_rate(self) -> float | None:
        variant = self._experiment.variant
        if variant.delay and variant.scheme != "continuous":
            return None
        problems = self._linearised(0, MAX_DELAYED_SPECTRUM if variant.delay else MAX_SPECTRUM)
        rates = (growth_rate(exponents(*each, self._alpha, variant), self._m, noise=1e-9) for each in problems)
        return max(rates, default=None)

    @property
    def is_unstable(self) -> bool:
        """Whether the spectrum proves the optimum unstable."""
        return (self.growth_rate or 0) > 0
