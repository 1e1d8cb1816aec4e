"""Gradient descent with no links, ẋ = −α∇f."""

from functools import partial

from .effort import flow_effort
from .flow import start_flow
from .method import Method
from .topologies import no_links

METHOD = Method(
    "Own slope only",
    "Each agent follows its own gradient downhill, and sends nothing.",
    partial(start_flow, vectors=0),
    "",
    shortfall="each follows its own slope, which knows only its own points",
    network=no_links,
    effort=flow_effort,
    terms=("slope",),
    takes_variants=True,
    takes_events=True,
    needs=("none",),
    needs_balance=False,
)
