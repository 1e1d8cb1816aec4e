"""The paper's method and its rivals. To add one, write its file and add it to METHODS."""

from dataclasses import replace

from ..base.wording import joined, quoted
from ..numerics.integrator import CompiledStepper
from . import (
    admm,
    average,
    baselines,
    descent,
    dgd,
    extra,
    fedavg,
    penalty,
    push_pull,
    saddle,
    sign,
    support_vectors,
    tracking,
)
from .method import Method, Setup
from .sampler import Sampler

METHODS = {
    "tracking": tracking.METHOD,
    "alone": baselines.ALONE,
    "centre": baselines.CENTRE,
    "penalty": penalty.METHOD,
    "sign": sign.METHOD,
    "saddle": saddle.METHOD,
    "admm": admm.METHOD,
    "sv_cycle": support_vectors.CYCLE,
    "sv_centre": support_vectors.CENTRE,
    "dgd": dgd.METHOD,
    "extra": extra.METHOD,
    "push_pull": push_pull.METHOD,
    "fedavg": fedavg.METHOD,
    "descent": descent.METHOD,
    "average": average.METHOD,
}


def methods_where(flag: str) -> list[str]:
    """Return the names of the methods that have this flag of Method set."""
    return [name for name, method in METHODS.items() if getattr(method, flag)]


(PAPERS_METHOD,) = methods_where("is_papers")


def refusal_of_events(method: Method) -> str:
    """Say that a method cannot take events, and which can. Empty if it can."""
    if method.takes_events:
        return ""
    able = [quoted(METHODS[name].label) for name in methods_where("takes_events")]
    return f"The method {quoted(method.label)} cannot take events: {joined(able)} can."


def begin(method: Method, setup: Setup) -> CompiledStepper | Sampler:
    """Start a method, and return the object that steps it."""
    setup = replace(setup, x0=setup.x0.copy())  # the method may change it in place
    if not method.has_tracker:
        setup = replace(setup, tracker_start="gradient", noise=0)
    started = method.start(setup)
    return started if isinstance(started, CompiledStepper) else Sampler(setup, started)
