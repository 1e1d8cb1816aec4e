"""What the mathematics says of an experiment before it is run. It speaks of the last stage."""

import math
from functools import cached_property

import numpy as np

from ..networks.structure import modes_of
from ..numerics.stability import eigenvalues, euler_limit, growth_rate
from .experiment import Experiment

MAX_SPECTRUM = 200  # n·m


class Theory:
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
        return sound and not experiment.starts_biased and not experiment.method.shortfall and not self._harmed

    @property
    def _harmed(self) -> bool:
        """Whether events have split the network or biased the trackers."""
        if not self._experiment.events:
            return False
        return self._in_parts or np.abs(self.q[self._last.present].sum(axis=0)).max() > 1e-7

    @property
    def _in_parts(self) -> bool:
        situation = self._last.situation
        return bool(situation.live_cuts) or len(situation.sides(len(self.q))) > 1

    @property
    def jitters(self) -> bool:
        """Whether the agents may keep moving about even when all is stable."""
        method = self._experiment.method
        pushed_by_switches = bool(method.shortfall) and method.uses_links and not self._fixed
        return method.chatters or pushed_by_switches or self._experiment.variant.messages != "exact"

    @cached_property
    def settling_time(self) -> float:
        """About the longest time scale: of descent, of agreement, of switching and of messages."""
        experiment = self._experiment
        costs = experiment.costs
        variant = experiment.variant
        if not experiment.method.uses_alpha:
            return 10 * costs.n * experiment.round
        least, most = costs.curvature_range
        modes = modes_of(self._schedule.mean_weights(costs.n))
        scales = [
            1 / (self._alpha * least),
            variant.delay,
            0 if variant.scheme == "continuous" else 10 * variant.step,
        ]
        if not self._fixed and experiment.method.uses_links:
            scales.append(self._schedule.period * (self._schedule.batch_size if self._schedule.repeats else 5))
        if len(modes):
            scales.append(1 / modes.real.min())
            if not experiment.method.shortfall:  # a tracker or a multiplier has to carry the agents' pulls across
                scales.append(self._alpha * most / np.abs(modes).min() ** 2)
        return sum(scales)

    @cached_property
    def _spectra(self) -> list[list[np.ndarray]]:
        """M's eigenvalues at the optimum, by network and problem. Empty if M is large, or is not this method's."""
        experiment = self._experiment
        parts = self._experiment.costs.parts
        if not experiment.method.has_tracker or experiment.costs.n * self._m > MAX_SPECTRUM or self._in_parts:
            return []
        here = self._last.present
        if here.sum() < 2:
            return []
        among = np.ix_(here, here)
        hessians = [part.hessians(part.optimum)[here] for part in parts]
        networks = [self._schedule.matrices_in(period, experiment.costs.n) for period in range(1 if self._fixed else 8)]
        return [[eigenvalues(each, W[among], A[among], self._alpha) for each in hessians] for W, A in networks]

    @cached_property
    def euler_limit(self) -> float | None:
        """The sampling period below which forward Euler is stable. Under switching it is only a guide."""
        variant = self._experiment.variant
        if variant.scheme != "euler" or variant.delay or not self._spectra:
            return None
        return float(np.median([min(euler_limit(values, self._m) for values in each) for each in self._spectra]))

    @cached_property
    def repels(self) -> bool:
        """Whether the optimum is known to be unstable. The spectrum decides that only on a fixed network."""
        variant = self._experiment.variant
        if not (self._fixed and self.rests_only_at_optimum and self._spectra):
            return False
        if self.euler_limit is not None:
            return variant.step > self.euler_limit
        return variant.plain and any(
            growth_rate(values, self._m) > 1e-9 * np.abs(values).max() for values in self._spectra[0]
        )
