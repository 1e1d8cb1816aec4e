"""Distributed gradient descent, x⁺ = Px − a∇f/√k, where P mixes for one step."""

import numpy as np

from ..networks.structure import laplacian
from .effort import round_effort
from .method import Method, Setup, Tick, Ticks


def start(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    for count, (step, end, W) in enumerate(setup.rounds(), start=1):
        x = x + laplacian(W) @ x - setup.alpha * step / np.sqrt(count) * costs.gradients(x)
        yield Tick(end, x, np.count_nonzero(W) * costs.m, computed=costs.held)


METHOD = Method(
    "Diminishing steps (DGD)",
    "After Nedić and Ozdaglar: mix, then step downhill. The steps shrink as 1/√k, so it does arrive, but very slowly.",
    start,
    "{m} numbers",
    steps_shrink=True,
    takes_mixing=True,
    effort=round_effort,
    equations="xᵢ ← Σⱼ pᵢⱼ xⱼ − a∇fᵢ(xᵢ)/√k, in round k",
)
