"""The paper's dynamics, also in discrete time, with delayed links, or with coarse messages.

All variants step q = y − ∇f, which is the same as adding ∇f(x⁺) − ∇f(x) to the tracker.
"""

import math

from ..base.errors import InputError
from ..numerics.compiled.explicit import Conditions
from ..numerics.integrator import CompiledStepper, ExplicitStepper, Integrator
from .implicit import implicit_steps
from .method import Setup, Ticks
from .variant import IMPLICITNESS

MAX_IMPLICIT = 400  # n·m


def start_flow(setup: Setup, vectors: int) -> Ticks | CompiledStepper:
    variant = setup.variant
    problem = (setup.costs, setup.schedule, setup.alpha, setup.x0, setup.times, setup.tracker_start)
    if variant.plain:
        return Integrator(*problem, setup.tolerance).with_noise(setup.noise)
    if variant.scheme not in IMPLICITNESS:
        conditions = Conditions(
            step=variant.step if variant.scheme == "euler" else 0,
            delay=variant.delay,
            coarseness=variant.coarseness if variant.messages == "log" else 0,
            clip=variant.clip if variant.messages == "clip" else math.inf,
        )
        return ExplicitStepper(*problem, conditions).with_noise(setup.noise)
    if variant.delay or variant.messages != "exact":
        raise InputError(
            "An implicit step needs exact messages with no delay: choose forward Euler or continuous time."
        )
    if setup.x0.size > MAX_IMPLICIT:
        raise InputError(
            f"Implicit steps are limited to {MAX_IMPLICIT} parameters over all agents: use fewer agents or features."
        )
    return implicit_steps(setup, vectors)
