"""The penalty flow, ẋ = W̄x − α∇f. It is the paper's method with A = 0, for then y = ∇f."""

from dataclasses import replace

from ..integrator import Integrator
from .method import Method, Setup, Ticks
from .variants import stepped


def start(setup: Setup) -> Ticks | Integrator:
    mixing = setup.schedule.batch
    setup.schedule = replace(setup.schedule, batch=lambda number: (links := mixing(number))._replace(a=0 * links.a))
    setup.tracker_start = "gradient"
    if not setup.variant.plain:
        return stepped(setup, vectors=1)
    return Integrator(setup.costs, setup.schedule, setup.alpha, setup.x0, setup.times, tolerance=setup.tolerance)


METHOD = Method(
    "Penalty flow",
    "No tracker: agents mix their classifiers and follow their own gradients.",
    start,
    "{m} numbers, and never a point",
    shortfall="it always stops short, by an amount in proportion to α, so lower α and run for longer",
    vectors=1,
    race_alpha=0.2,
)
