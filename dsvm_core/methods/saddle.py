"""Gharesifard and Cortés' flow for balanced digraphs: ẋ = βW̄x + W̄z − α∇f, ż = −W̄x."""

import itertools
import math

import numpy as np
from scipy.integrate import RK45
from scipy.optimize import brentq

from ..networks.structure import algebraic_connectivity, laplacian, modes_of
from .effort import Effort, certain_share, explicit_steps, gradient_seconds
from .method import Method, Scale, Setup, Tick, Ticks
from .topologies import held_fixed

USUAL_GAIN = 3  # above 2√2, the consensus part is stable on every balanced digraph


def prescribed_gain(W: np.ndarray, lipschitz: float) -> float:
    """Return their theorem's gain (r² + 2)/r, with r just below the first root of h. lipschitz is that of α∇f."""
    if not (least := 2 * algebraic_connectivity(W)):  # Λ*(L + Lᵀ)
        return USUAL_GAIN

    def h(r: float) -> float:
        a = (r**4 + 3 * r**2 + 2) / r
        return -2 * least / (a + math.sqrt(a**2 - 4)) + lipschitz * r**2 / (1 + r**2)

    r = math.sqrt(2) if h(math.sqrt(2)) < 0 else 0.95 * brentq(h, 1e-14, math.sqrt(2), xtol=1e-16)
    return (r**2 + 2) / r


def _gain(setup: Setup) -> float:
    """Choose the gain. The usual one makes for faster runs, so it stays unless some mode of the network would grow."""
    costs = setup.costs
    W = setup.schedule.mean_weights(setup.costs.n)
    modes = modes_of(W)
    middle = (USUAL_GAIN * modes + setup.alpha * np.geomspace(*costs.curvature_range, 8)[:, None]) / 2
    grows = np.abs(np.sqrt(middle**2 - modes**2 + 0j).real) > middle.real
    return prescribed_gain(W, setup.alpha * costs.lipschitz) if grows.any() else USUAL_GAIN


def _euler_steps(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    z = np.zeros_like(setup.x0)
    n = setup.costs.n
    gain = setup.gain or prescribed_gain(setup.schedule.mean_weights(n), setup.alpha * costs.lipschitz)
    step = setup.chosen_schedule.step_time(n) / max(1, gain)
    for count in itertools.count():
        W = setup.schedule.matrices_in(setup.schedule.period_at(count * step), n)[0]
        mix = step * laplacian(W)
        x, z = x + mix @ (gain * x + z) - step * setup.alpha * costs.gradients(x), z - mix @ x
        yield Tick((count + 1) * step, x, 2 * np.count_nonzero(W) * costs.m, computed=costs.held)


def start(setup: Setup) -> Ticks:
    return _euler_steps(setup) if setup.gain or math.isfinite(setup.schedule.period) else _flow(setup)


def _knob(scale: Scale, factor: float) -> dict[str, float]:
    pull = factor / scale.step
    return {"alpha": pull / scale.lipschitz, "gain": prescribed_gain(scale.weights, pull)}


def _flow(setup: Setup) -> Ticks:
    costs = setup.costs
    shape = (2, *setup.x0.shape)
    gain = _gain(setup)
    mix = laplacian(setup.schedule.matrices_in(0, costs.n)[0])

    def rates(_: float, state: np.ndarray) -> np.ndarray:
        x, z = state.reshape(shape)
        return np.ravel([mix @ (gain * x + z) - setup.alpha * costs.gradients(x), -mix @ x])

    flow = RK45(rates, 0, np.ravel([setup.x0, 0 * setup.x0]), math.inf, rtol=1e-7, atol=1e-7)
    for t in setup.times[setup.times > 0]:
        while flow.t < t:
            yield Tick(flow.t, flow.y.reshape(shape)[0])
            flow.step()
        yield Tick(t, flow.dense_output()(t).reshape(shape)[0])


METHOD = Method(
    "Saddle-point flow",
    "After Gharesifard and Cortés: a multiplier builds up wherever agents disagree. α scales the gradient. "
    "Their proof is for a fixed network, and prescribes the gain.",
    start,
    "{twice_m} numbers",
    vectors=2,
    network=held_fixed,
    takes_gain=True,
    takes_mixing=True,
    may_get_other_network=True,
    needs=("fixed", "balanced"),
    can_try_any_network=True,
    knob=_knob,
    effort=lambda size: Effort(explicit_steps(size) / 3, 7 * gradient_seconds(size), 0, certain_share(size) / 3),
    equations="ẋ = gW̄x + W̄z − α∇f(x),  ż = −W̄x",
)
