"""The paper's dynamics, also in discrete time, with delayed links, or with coarse messages.

All variants step q = y − ∇f, which is the same as adding ∇f(x⁺) − ∇f(x) to the tracker.
"""

import math

import numpy as np
from scipy.linalg import block_diag

from ..base.errors import InputError
from ..networks.structure import laplacian
from ..numerics.compiled.explicit import Conditions
from ..numerics.integrator import CompiledStepper, ExplicitStepper, Integrator
from .method import Setup, Tick, Ticks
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
    return _implicit_steps(setup, vectors)


def _implicit_steps(setup: Setup, vectors: int) -> Ticks:
    """Take backward Euler or Tustin steps. Each uses the network that holds at its start."""
    state = np.array([setup.x0, setup.q0])
    T = setup.variant.step
    theta = IMPLICITNESS[setup.variant.scheme]
    count = 0
    while True:
        if jump := setup.jump:
            state = np.array([jump.x, jump.q])
            count = round(jump.t / T)
            setup.jump = None
        W, A = setup.schedule.matrices_in(setup.schedule.period_at(count * T), setup.costs.n)
        mixers = np.array([laplacian(W), laplacian(A)])
        state = _solve_step(setup, mixers, state + (1 - theta) * T * _rates(setup, mixers, state), theta * T, state)
        count += 1
        yield Tick(count * T, state[0], np.count_nonzero(W) * vectors * setup.costs.m, q=state[1])


def _rates(setup: Setup, mixers: np.ndarray, state: np.ndarray) -> np.ndarray:
    y = state[1] + setup.costs.gradients(state[0])
    return np.array([mixers[0] @ state[0] - setup.alpha * y, mixers[1] @ y])


def _solve_step(setup: Setup, mixers: np.ndarray, known: np.ndarray, c: float, state: np.ndarray) -> np.ndarray:
    """Solve state = known + c·rates(state) by damped Newton steps."""
    costs = setup.costs
    alpha = setup.alpha

    def residual_at(guess: np.ndarray) -> np.ndarray:
        return guess - known - c * _rates(setup, mixers, guess)

    mix_x, mix_y = (np.kron(mixer, np.eye(costs.m)) for mixer in mixers)
    residual = residual_at(state)
    identity = np.eye(len(mix_x))
    for _ in range(60):
        if np.abs(residual).max() < 1e-11 * (1 + np.abs(state).max()):
            break
        H = block_diag(*costs.hessians(state[0]))
        jacobian = np.block(
            [[identity - c * (mix_x - alpha * H), c * alpha * identity], [-c * mix_y @ H, identity - c * mix_y]]
        )
        step = np.linalg.solve(jacobian, -residual.ravel()).reshape(state.shape)
        while (
            np.linalg.norm(following := residual_at(state + step)) > np.linalg.norm(residual)
            and np.abs(step).max() > 1e-12
        ):
            step /= 2
        state = state + step
        residual = following
    return state
