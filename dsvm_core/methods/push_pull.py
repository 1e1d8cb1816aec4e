"""Push-Pull: x⁺ = R(x − ay) and y⁺ = Cy + ∇f(x⁺) − ∇f(x), where R's rows and C's columns sum to 1."""

import numpy as np

from ..networks.structure import laplacian
from .effort import round_effort
from .method import Method, Setup, Tick, Ticks


def start(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    y = gradient = costs.gradients(x)
    for step, end, W in setup.rounds():
        x = x - setup.alpha * step * y
        x = x + laplacian(W) @ x
        before = gradient
        gradient = costs.gradients(x)
        y = y + laplacian(W.T).T @ y + gradient - before
        yield Tick(end, x, 2 * np.count_nonzero(W) * costs.m, q=y - gradient, computed=costs.held)


METHOD = Method(
    "Push-Pull",
    "After Pu, Shi, Xu and Nedić: a receiver weighs the classifiers, and a sender shares out its tracker. "
    "So it needs no balance, but each agent must know its links out.",
    start,
    "{twice_m} numbers",
    needs=("connected",),
    needs_balance=False,
    takes_mixing=True,
    effort=round_effort,
    equations="x⁺ = R(x − ay),  y⁺ = Cy + ∇f(x⁺) − ∇f(x)",
)
