"""Consensus ADMM. Each round, agent i minimises fᵢ(x) + 2λᵢᵀx + η Σⱼ ‖x − (xᵢ + xⱼ)/2‖² over its neighbours j."""

import itertools
import math
from collections.abc import Generator

import numpy as np

from ..networks.structure import algebraic_connectivity
from ..numerics.costs import Costs
from .effort import Effort, Size, newton_seconds
from .method import Method, Scale, Setup, Tick, Ticks
from .topologies import two_way

GROUP_WORK = 5e7  # multiplications in one Newton step of a group of agents, after which the run can be stopped


def _group_count(n: int, m: int, held: float) -> int:
    return min(n, math.ceil(m * m * (held + n * m) / GROUP_WORK))


def _nearest(
    costs: Costs, weight: np.ndarray, centre: np.ndarray, x: np.ndarray, pause: Tick | None
) -> Generator[Tick, None, tuple[np.ndarray, int]]:
    """Return each agent's minimiser of fᵢ + weightᵢ‖x − centreᵢ‖², by damped Newton steps from x, and their number."""

    def objective(x: np.ndarray) -> np.ndarray:
        return costs.evaluate(x[None])[0][0] + (weight * (x - centre) ** 2).sum(axis=1)

    for count in range(1, 51):
        slope = costs.gradients(x) + 2 * weight * (x - centre)
        step = np.linalg.solve(costs.hessians(x) + 2 * weight[..., None] * np.eye(costs.m), -slope[..., None])[..., 0]
        if np.abs(step).max() < 1e-7:
            return x + step, count
        before = objective(x)
        while (worse := objective(x + step) > before + 1e-12 * (1 + np.abs(before))).any():
            step[worse] /= 2
        x = x + step
        if pause:
            yield pause
    return x, count


def _usual_penalty(costs: Costs, linked: np.ndarray) -> float:
    """Return the geometric mean of the costs' curvatures at the optimum, over that of the network's."""
    least, most = costs.curvature_range
    return np.sqrt(least * most / (2 * max(1, linked.sum(axis=1).max()) * (algebraic_connectivity(linked) or 1)))


def _knob(scale: Scale, factor: float) -> dict[str, float]:
    return {"gain": factor * scale.lipschitz / (8 * max(1, (scale.weights > 0).sum(axis=1).max()))}


def start(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    linked = (setup.schedule.matrices_in(0, costs.n)[0] > 0).astype(float)
    degree = linked.sum(axis=1, keepdims=True)
    eta = setup.gain or _usual_penalty(costs, linked)
    weight = np.maximum(eta * degree, 1e-3)
    multiplier = np.zeros_like(x)
    groups = np.array_split(np.arange(costs.n), _group_count(costs.n, costs.m, costs.holder_counts.sum()))
    for count in itertools.count(1):
        centre = x + (eta * (linked @ x - degree * x) / 2 - multiplier) / weight
        pause = Tick((count - 1) * setup.round, x) if len(groups) > 1 else None
        x = x.copy()
        computed = 0.0
        for group in groups:
            own = costs.of_agents(group[0], group[-1] + 1)
            x[group], steps = yield from _nearest(own, weight[group], centre[group], x[group], pause)
            computed += steps * own.newton_work()
        multiplier = multiplier + eta / 2 * (degree * x - linked @ x)
        yield Tick(count * setup.round, x, linked.sum() * costs.m, computed=computed)


def _effort(size: Size) -> Effort:
    groups = _group_count(size.n, size.m, size.held)
    ticks = 1 if groups == 1 else 3 * groups
    return Effort(2 * size.duration * size.inflow * ticks, 3 * newton_seconds(size) / ticks)


METHOD = Method(
    "Consensus ADMM",
    "After Forero, Cano and Giannakis. Each round, every agent solves a whole sub-problem, and sends no data. "
    "It uses the smoothed hinge in place of their dual program.",
    start,
    "{m} numbers",
    network=two_way,
    effort=_effort,
    uses_alpha=False,
    takes_gain=True,
    may_get_other_network=True,
    needs=("fixed", "two-way"),
    knob=_knob,
    tunes="gain",
    equations="xᵢ ← argmin fᵢ(x) + 2λᵢᵀx + η Σⱼ ‖x − ½(xᵢ + xⱼ)‖²,  λᵢ ← λᵢ + ½η Σⱼ (xᵢ − xⱼ)",
)
