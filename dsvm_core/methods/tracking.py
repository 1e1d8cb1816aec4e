"""The paper's method: ẋ = W̄x − αy, ẏ = Āy + d∇f/dt."""

from ..integrator import Integrator
from .method import Method, Setup, Ticks
from .variants import stepped


def start(setup: Setup) -> Ticks | Integrator:
    if not setup.variant.plain:
        return stepped(setup, vectors=2)
    return Integrator(
        setup.costs, setup.schedule, setup.alpha, setup.x0, setup.times, setup.tracker_start, setup.tolerance
    )


METHOD = Method(
    "Gradient tracking (the paper)",
    "Agents mix their classifiers, and follow a tracker of the gradient sum.",
    start,
    "{twice_m} numbers, and never a point",
    vectors=2,
)
