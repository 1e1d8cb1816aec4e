"""The two extremes: share nothing, or share everything."""

import numpy as np

from ..numerics.scores import learn_alone
from .effort import one_off_effort
from .method import Method, Setup, Tick, Ticks
from .topologies import no_links

NEWTON_STEPS = 8  # about what a whole problem takes


def _alone(setup: Setup) -> Ticks:
    x = setup.x0.copy()
    for agent in range(setup.costs.n):
        if (own := learn_alone(setup.costs, agent)) is not None:
            x[agent] = own
        yield Tick(0, setup.x0)  # a chance to stop between agents
    yield Tick(setup.round, x, computed=NEWTON_STEPS * setup.costs.newton_work())


def _centre(setup: Setup) -> Ticks:
    costs = setup.costs
    yield Tick(setup.round, setup.x0, costs.holder_counts.sum() * costs.m, np.flatnonzero(costs.holder_counts))
    yield Tick(
        2 * setup.round,
        np.tile(costs.optimum, (costs.n, 1)),
        costs.n * costs.m,
        computed=NEWTON_STEPS * costs.newton_work(),
    )


ALONE = Method(
    "Each agent alone",
    "Every agent minimises its own cost, and sends nothing.",
    _alone,
    "",
    shortfall="each agent knows only its own points",
    network=no_links,
    effort=one_off_effort,
    uses_alpha=False,
    needs=("none",),
    knob=None,
    equations="xᵢ = argmin fᵢ(x)",
)
CENTRE = Method(
    "Fusion centre",
    "Every agent sends all its points to a centre, which sends back the optimum.",
    _centre,
    "raw points, which all go to a centre",
    network=no_links,
    effort=one_off_effort,
    uses_alpha=False,
    needs=("a centre",),
    knob=None,
    sends_points=True,
    equations="xᵢ = argmin Σⱼ fⱼ(x)",
)
