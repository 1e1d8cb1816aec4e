"""How fast a network's links alone bring agents to agree."""

import math

import numpy as np

from .schedule import Schedule
from .structure import algebraic_connectivity, surplus


def agreement_speed(schedule: Schedule, present: np.ndarray) -> float | None:
    """Return λ₂ of a fixed, balanced network: the least rate at which averaging shrinks disagreement.

    None for any other network, of which λ₂ does not say that, and for one with no links.
    """
    if math.isfinite(schedule.period):
        return None
    W = schedule.matrices_in(0, len(present))[0][np.ix_(present, present)]
    return algebraic_connectivity(W) if W.any() and not surplus(W).any() else None
