"""The method on plain arrays."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import finite, network_pairs, positive
from ..base.errors import InputError
from ..methods import METHODS, begin, methods_where
from ..methods.method import Setup
from ..methods.variant import DISCRETE_SCHEMES, Variant
from ..networks.schedule import Schedule
from ..numerics.costs import Costs
from ..numerics.integrator import TOLERANCE, TrackerStart
from ..numerics.pace import steps_per_slice
from .shards import Shard, costs_of

MOST_STEPS = 10**9


@dataclass(frozen=True)
class Solution:
    """x and y have shape (len(times), n, m). From diverged_at on, if it is set, they repeat the last good state."""

    times: np.ndarray
    x: np.ndarray
    y: np.ndarray
    diverged_at: float | None
    _costs: Costs = field(repr=False)

    @property
    def optimum(self) -> np.ndarray:
        """The minimiser of Σfᵢ, worked out on first use."""
        return self._costs.optimum


def solve(
    shards: Sequence[Shard],
    networks: Sequence[tuple[ArrayLike, ArrayLike]],
    *,
    period: float,
    alpha: float,
    C: float,
    mu: float,
    x0: ArrayLike,
    times: ArrayLike,
    tracker_start: TrackerStart = "gradient",
    method: str = "tracking",
    step: float | None = None,
    scheme: str = "euler",
    tolerance: float = TOLERANCE,
) -> Solution:
    """Integrate the dynamics from t = 0, on plain arrays.

    Parameters
    ----------
    shards : list of (features, labels)
        Each agent's mapped features and ±1 labels.
    networks : list of (W, A)
        The weights in each period. The list repeats. W[i, j] is the link from j to i.
    period : float
        The time between two switches.
    alpha, C, mu : float
        The step size, the cost of mistakes, and the sharpness of the hinge.
    x0 : array of shape (n, m)
        Each agent's first [ω; ν].
    times : list of float
        The times at which the state is wanted.
    tracker_start : {"gradient", "zero"}
        Where the trackers start.
    method : str
        The paper's method, or a rival by its name.
    step : float, optional
        A sampling period, for discrete time. The state is held between samples.
    scheme : {"euler", "backward", "tustin"}
        How a discrete step is taken.
    tolerance : float
        The integrator's, in continuous time.

    Returns
    -------
    Solution
        It has ``times``, ``x``, ``y``, ``optimum`` and ``diverged_at``.

    Examples
    --------
    >>> W = [[0, 1], [1, 0]]
    >>> shards = [([[1.0], [-2.0]], [1, -1]), ([[2.0], [0.0]], [1, -1])]
    >>> found = solve(shards, [(W, W)], period=1, alpha=0.3, C=1, mu=3, x0=np.zeros((2, 2)), times=[100])
    >>> bool(np.allclose(found.x[-1], found.optimum, atol=1e-4))
    True
    """
    costs = costs_of(shards, C, mu)
    x0 = finite("x0", x0)
    times = finite("times", times)
    if x0.shape != (costs.n, costs.m):
        raise InputError(f"x0 must have shape ({costs.n}, {costs.m}), a row [ω, ν] per agent, not {x0.shape}.")
    if times.ndim != 1 or not times.size or times[0] < 0 or (np.diff(times) < 0).any():
        raise InputError("times must be a list of increasing times, from 0 or later.")
    if tracker_start not in ("gradient", "zero"):
        raise InputError(f"tracker_start must be 'gradient' or 'zero', not {tracker_start!r}.")
    schedule = Schedule.looping(
        network_pairs(networks, costs.n), period if period == math.inf else positive("period", period)
    )

    if times[-1] / schedule.period > MOST_STEPS:
        raise InputError(f"period={period:g} would need over {MOST_STEPS:,} switches to reach t = {times[-1]:g}.")
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}.")
    chosen = METHODS[method]
    if str(scheme) not in DISCRETE_SCHEMES or (step is not None and not chosen.takes_variants):
        stepped = " and ".join(methods_where("takes_variants"))
        raise InputError(f"step is for the methods {stepped}, with the scheme euler, backward or tustin.")
    variant = Variant() if step is None else Variant(scheme, positive("step", step))
    if step is not None and times[-1] / step > MOST_STEPS:
        raise InputError(f"step={step:g} would need over {MOST_STEPS:,} steps to reach t = {times[-1]:g}.")
    alpha = positive("alpha", alpha)
    tolerance = positive("tolerance", tolerance)
    needed, note = chosen.network(schedule, costs.n) or (schedule, "")
    if note:
        warnings.warn(note, stacklevel=2)
    if tracker_start == "zero" and not chosen.has_tracker:
        warnings.warn(f"tracker_start='zero' has no effect with method={method!r}.", stacklevel=2)
    if scheme != "euler" and step is None:
        warnings.warn(f"scheme={scheme!r} has no effect without a step.", stacklevel=2)
    links = chosen.links_used(needed)
    setup = Setup(costs, links, alpha, x0, times, tracker_start, variant, tolerance, chosen_schedule=schedule)

    integrator = begin(chosen, setup)
    pieces = []
    steps = steps_per_slice(costs, schedule)
    while not integrator.finished:  # in slices, so that Ctrl-C is heard
        pieces.append(integrator.advance(len(times), steps))
    held = np.repeat(integrator.state[:, None], len(times) - integrator.delivered, axis=1)
    x, q = (np.concatenate(part) for part in zip(*pieces, held, strict=True))
    return Solution(times, x, q + costs.evaluate(x)[1], integrator.t if integrator.diverged else None, costs)
