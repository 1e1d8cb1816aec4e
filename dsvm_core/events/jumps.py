"""What events do to the agents' state at the instant at which they happen."""

import numpy as np

from .kinds import KINDS, Instant
from .stage import Stage


def jumped(state: np.ndarray, before: Stage, stage: Stage, random: np.random.Generator) -> np.ndarray:
    """Return x and q at the start of a stage, given those at the end of the one before."""
    state = state.copy()
    x, q = state
    weights, _ = before.schedule.matrices_in(before.schedule.period_at(stage.start), len(x))
    instant = Instant(x, q, weights, stage.present, random)
    for event in stage.events:
        KINDS[event.kind].jump(instant, event)
    return state
