"""The paper's method: ẋ = W̄x − αy, ẏ = Āy + d∇f/dt."""

from functools import partial

from .effort import flow_effort
from .flow import start_flow
from .method import Method

VECTORS = 2  # x and y

METHOD = Method(
    "Gradient tracking (the paper)",
    "Agents mix their classifiers, and follow a tracker of the gradient sum. In Euler steps it is in essence DIGing.",
    partial(start_flow, vectors=VECTORS),
    "{twice_m} numbers",
    vectors=VECTORS,
    effort=flow_effort,
    terms=("slope", "links", "correction"),
    is_papers=True,
    has_tracker=True,
    takes_variants=True,
    takes_events=True,
    takes_online_data=True,
)
