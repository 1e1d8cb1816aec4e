"""Federated averaging: a few gradient steps alone, and then a centre takes the mean."""

from functools import partial

import numpy as np

from .effort import round_effort
from .method import Method, Setup, Tick, Ticks
from .topologies import no_links

LOCAL_STEPS = 10


def start(setup: Setup) -> Ticks:
    costs = setup.costs
    x = setup.x0
    for count, (step, end, _) in enumerate(setup.rounds()):
        if count % 2:
            x = np.tile(x.mean(axis=0), (costs.n, 1))
            yield Tick(end, x, x.size)
            continue
        before = x
        for _local in range(LOCAL_STEPS):
            x = x - setup.alpha * step * costs.gradients(x)
        yield Tick(end, before, x.size, computed=LOCAL_STEPS * costs.held)  # the centre's classifier is the one in use


METHOD = Method(
    "Federated averaging (FedAvg)",
    f"After McMahan and others: each agent takes {LOCAL_STEPS} full gradient steps, and a centre sends back the mean. "
    "All agents take part, and count alike.",
    start,
    "{m} numbers",
    shortfall="between meetings each drifts towards its own optimum, and the mean of those is not the optimum",
    network=no_links,
    needs=("a centre",),
    effort=partial(round_effort, gradients=LOCAL_STEPS // 2),
    equations="xᵢ ← xᵢ − a∇fᵢ(xᵢ) ten times, and then xᵢ ← the mean of all",
)
