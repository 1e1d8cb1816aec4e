"""EXTRA: x⁺ = Px − a∇f + c, where the correction c sums (P − I)x/2 over all earlier steps."""

import numpy as np

from ..networks.structure import laplacian
from .effort import round_effort
from .method import Method, Setup, Tick, Ticks
from .topologies import two_way


def start(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    correction = np.zeros_like(setup.x0)
    for step, end, W in setup.rounds():
        pull = laplacian(W) @ x
        x = x + pull + correction - setup.alpha * step * costs.gradients(x)
        correction = correction + pull / 2
        yield Tick(end, x, np.count_nonzero(W) * costs.m, computed=costs.held)


METHOD = Method(
    "EXTRA",
    "After Shi, Ling, Wu and Yin: gradient descent with a correction that lets a fixed step reach the optimum.",
    start,
    "{m} numbers",
    network=two_way,
    may_get_other_network=True,
    needs=("fixed", "two-way"),
    takes_mixing=True,
    effort=round_effort,
    equations="x⁺ = (I + P)x − ½(I + P)x⁻ − a(∇f(x) − ∇f(x⁻))",
)
