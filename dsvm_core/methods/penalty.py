"""The penalty flow, ẋ = W̄x − α∇f. It is the paper's method with A = 0, for then y = ∇f."""

from functools import partial

from .effort import flow_effort
from .flow import start_flow
from .method import Method

VECTORS = 1  # x

METHOD = Method(
    "Penalty flow",
    "No tracker: agents mix their classifiers and follow their own gradients.",
    partial(start_flow, vectors=VECTORS),
    "{m} numbers",
    shortfall="with no tracker, each stops where its own pull and its neighbours’ cancel",
    vectors=VECTORS,
    effort=flow_effort,
    terms=("slope", "links"),
    takes_variants=True,
    takes_events=True,
)
