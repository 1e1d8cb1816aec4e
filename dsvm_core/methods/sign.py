"""A finite-time flow, ẋᵢ = −g Σⱼ wᵢⱼ sgn(xᵢ − xⱼ) − α∇fᵢ, in forward Euler steps."""

import itertools

import numpy as np
from scipy import sparse

from ..networks.structure import laplacian
from .effort import Effort, Size, certain_share, explicit_steps, gradient_seconds
from .method import Method, Scale, Setup, Tick, Ticks
from .topologies import two_way

SAFETY = 2  # on the least gain that holds the agents together at the optimum
STEPS_PER_ROUND = 20


def _usual_gain(setup: Setup) -> float:
    """Choose a gain with which each link outweighs the pull across it: the current that the gradients would drive."""
    costs = setup.costs
    (source, target, _, _) = setup.schedule.links_in(0)
    pulls = setup.alpha * costs.gradients(np.broadcast_to(costs.optimum, setup.x0.shape))
    potential = np.linalg.pinv(laplacian(setup.schedule.matrices_in(0, costs.n)[0])) @ pulls
    # Agents with equal data still have to meet.
    return max(SAFETY * np.abs(potential[source] - potential[target]).max(initial=0), 0.1)


def _knob(scale: Scale, factor: float) -> dict[str, float]:
    return {"alpha": 2 / (scale.lipschitz * scale.step), "gain": factor / 4}


def start(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    source, target, w, _ = setup.schedule.links_in(0)
    gain = setup.gain or _usual_gain(setup)
    curvature = costs.lipschitz if setup.gain else costs.curvature(costs.optimum)
    step = min(setup.round / STEPS_PER_ROUND, 0.5 / (setup.alpha * curvature))
    inflow = sparse.csr_array((gain * w, (target, np.arange(len(w)))), shape=(costs.n, len(w)))
    for count in itertools.count(1):
        x = x + step * (inflow @ np.sign(x[source] - x[target]) - setup.alpha * costs.gradients(x))
        yield Tick(count * step, x, len(source) * costs.m, computed=costs.held)


def _effort(size: Size) -> Effort:
    """Estimate the work, given that a switching network's mean has many more links than any one of its networks."""
    links = min(size.n**2, 2 * size.links * (24 if size.switches else 1))
    seconds = 2 * gradient_seconds(size) + 6e-9 * links * size.m
    return Effort(2 * explicit_steps(size), seconds, 24e-6 * links * size.m, certain_share(size))


METHOD = Method(
    "Sign-based flow",
    "The simplest finite-time flow: agents follow only the sign of their differences, in small Euler steps. "
    "Unless its gain is given, that is set from the true optimum, which flatters it.",
    start,
    "{m} numbers",
    shortfall="in discrete steps they overshoot for ever, which is chattering",
    chatters=True,
    network=two_way,
    effort=_effort,
    takes_gain=True,
    may_get_other_network=True,
    needs=("fixed", "two-way"),
    knob=_knob,
    tunes="gain",
    equations="ẋᵢ = −g Σⱼ wᵢⱼ sgn(xᵢ − xⱼ) − α∇fᵢ(xᵢ)",
)
