"""The paper's method and its rivals. To add one, write its file and add it to METHODS."""

from ..integrator import Integrator
from . import admm, baselines, penalty, saddle, sign, support_vectors, tracking
from .method import Setup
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
}


def begin(name: str, setup: Setup) -> Integrator | Sampler:
    started = METHODS[name].start(setup)
    return started if isinstance(started, Integrator) else Sampler(setup, started)
