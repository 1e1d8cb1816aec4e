"""Plain averaging, ẋ = W̄x. It is the penalty flow with α = 0."""

from ..numerics.integrator import CompiledStepper
from .effort import flow_effort
from .flow import start_flow
from .method import Method, Setup, Ticks

VECTORS = 1  # x


def _start(setup: Setup) -> Ticks | CompiledStepper:
    setup.alpha = 0
    return start_flow(setup, VECTORS)


METHOD = Method(
    "Averaging only",
    "Agents mix their classifiers, and never look at their points again.",
    _start,
    "{m} numbers",
    shortfall="links only average their classifiers, and nobody looks at the points",
    vectors=VECTORS,
    effort=flow_effort,
    terms=("links",),
    takes_variants=True,
    takes_events=True,
    uses_alpha=False,
    needs_balance=False,
    knob=None,
)
