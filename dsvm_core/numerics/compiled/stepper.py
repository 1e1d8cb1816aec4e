"""The adaptive loop. It stops exactly at each switch and each output time, and can pause between any two steps."""

import math
from typing import NamedTuple

import numpy as np

from ...networks.links import Links
from . import entry_point, inlined
from .curvature import Curvature, factorise
from .hinge import Shards, derivatives
from .rosenbrock import GAMMA, Workspace, attempt, padded
from .tangent import separation, tangent_error, tangent_gradient
from .vectors import STATE_WIDTH, load_state, store

FINISHED, PAUSED, NEEDS_LINKS, DIVERGED, HELD_BY_LINKS = range(5)
BLOW_UP = 1e30
FACTOR_LIFE = 24  # steps
TANGENT_LIFE = 100  # steps
HEADROOM = 1.5  # a low-rank H serves steps up to this many times the one that it was made for

# Everything that the loop remembers, so that pausing changes nothing.
CLOCK = np.dtype(
    [
        ("t", "f8"),
        ("h", "f8"),  # the step that the error control asks for
        ("inverted_h", "f8"),  # the step for which the inverses were made
        ("factored_h", "f8"),
        ("work", "f8"),  # in steps that go over all the points
        ("reach", "f8"),  # how far from its anchor the tangent can be trusted
        ("last_move", "f8"),
        ("period", "i8"),  # how many switches have passed
        ("hessian_age", "i8"),  # 0 if there is none
        ("on_tangent", "i8"),
        ("held_by_links", "i8"),  # steps in a row near the limit that the links set
        ("written", "i8"),  # outputs of the present request
    ]
)


class Plan(NamedTuple):
    tolerance: float
    low_rank: bool
    tangent_work: float  # of a step on the tangent, as a share of a whole one; 0 never to use it
    patience: int  # with steps held back by the links, after which the loop reports that; 0 for no end of it


@inlined
def _stable_step(links: Links, network: int, inflow: np.ndarray) -> float:
    """Return the longest step for the explicit links. Past it, their noise would hover at the tolerance."""
    for i in range(inflow.shape[0]):
        inflow[i, 0] = 0.0
    strongest = 1e-300
    for e in range(links.starts[network], links.starts[network + 1]):
        inflow[links.target[e], 0] += max(links.w[e], links.a[e])
        strongest = max(strongest, inflow[links.target[e], 0])
    return 1.0 / strongest


@inlined
def _anchor(shards: Shards, work: Workspace, held: Curvature, clocks: np.ndarray, tolerance: float) -> None:
    """Take the true gradient and Hessian here, and learn from the old tangent's error how far the new one reaches."""
    clock = clocks[0]
    m = shards.blocks.shape[1]
    x = work.state[0]
    drift = separation(held.hessian, m, x, work.anchor[0]) if clock.hessian_age > 0 else 0.0
    tangent_gradient(work.anchor, held.hessian, m, x, work.tracker)
    derivatives(shards, m, x, work.anchor[1], held.hessian, True, work.slopes)
    for p in range(0, x.size, STATE_WIDTH):
        store(work.anchor, p, load_state(x, p))
    if drift > 0:
        error = tangent_error(held, m, padded(m), x, work.anchor[1], work.tracker, work.pushed)
        clock.reach = min(drift * math.sqrt(tolerance / max(error, 1e-300)), max(2 * drift, clock.reach))
    clock.on_tangent = clock.reach > 1.2 * clock.last_move
    clock.work += 0.5 + m / 16


@entry_point
def advance(
    shards: Shards,
    links: Links,
    first_period: int,
    period: float,
    alpha: float,
    plan: Plan,
    work: Workspace,
    held: Curvature,
    clocks: np.ndarray,
    times: np.ndarray,
    out: np.ndarray,
    most_work: float,
) -> int:
    """Write the state at each of times to out. links start at first_period, or repeat for ever if that is −1."""
    clock = clocks[0]
    m = shards.blocks.shape[1]
    networks = len(links.starts) - 1
    hessian_life = FACTOR_LIFE if plan.low_rank else 2 + m // 8 + (3 if plan.tangent_work else 0)
    network = -1
    stable = 0.0
    while clock.written < len(times):
        switch = (clock.period + 1) * period
        output = times[clock.written]
        if output - clock.t <= 1e-14 * output:
            for p in range(0, work.state.size, STATE_WIDTH):
                store(out, clock.written * work.state.size + p, load_state(work.state, p))
            clock.written += 1
            continue
        if clock.t >= switch * (1 - 1e-14):
            clock.period += 1
            network = -1
            continue
        if network < 0:
            network = clock.period % networks if first_period < 0 else clock.period - first_period
            if network >= networks:
                return NEEDS_LINKS
            stable = _stable_step(links, network, work.pushed)
        if clock.work >= most_work:
            return PAUSED
        if plan.patience and clock.held_by_links >= plan.patience:
            return HELD_BY_LINKS

        stop = min(switch, output)
        pieces = max(1.0, np.ceil((stop - clock.t) / min(clock.h, stable) - 1e-9))
        h = (stop - clock.t) / pieces
        curved = clock.hessian_age == 0 or clock.hessian_age >= (TANGENT_LIFE if clock.on_tangent else hessian_life)
        if plan.tangent_work and curved:
            _anchor(shards, work, held, clocks, plan.tolerance)
        elif plan.low_rank and (curved or h > clock.factored_h):
            curved = True
            clock.factored_h = HEADROOM * h
            factorise(shards, m, work.state[0], held, GAMMA * clock.factored_h * alpha, work.slopes)
        stale = curved or not 0.8 < h / clock.inverted_h < 1.25
        if curved:
            clock.hessian_age = 1
        if stale:
            clock.inverted_h = h
        flags = curved and not plan.low_rank and not plan.tangent_work, stale, clock.on_tangent > 0
        if m == 4:  # a constant lets LLVM unroll the loops of the paper's kernel
            error = attempt(shards, links, network, work, held, 4, False, alpha, h, clock.inverted_h, *flags)
        else:
            error = attempt(shards, links, network, work, held, m, plan.low_rank, alpha, h, clock.inverted_h, *flags)
        error /= plan.tolerance
        clock.work += plan.tangent_work if clock.on_tangent else 1.0

        if not error <= 1.0:
            clock.h = h * (max(0.2, 0.9 * error ** (-1 / 3)) if math.isfinite(error) else 0.2)
            if not clock.on_tangent and clock.hessian_age > hessian_life // 4:
                clock.hessian_age = hessian_life
            if clock.h < 1e-15 * clock.t or clock.h < 1e-40:
                return DIVERGED
            continue
        for i in range(work.trial.shape[1]):
            for k in range(m):
                if not abs(work.trial[0, i, k]) < BLOW_UP:
                    return DIVERGED
        if plan.tangent_work:
            clock.last_move = separation(held.hessian, m, work.trial[0], work.state[0])
        if clock.on_tangent:
            drift = separation(held.hessian, m, work.trial[0], work.anchor[0])
            if drift + clock.last_move / 2 > clock.reach:
                clock.hessian_age = TANGENT_LIFE
            if drift > 1.5 * clock.reach:  # the step went too far for the tangent, so take it again
                continue
        for p in range(0, work.state.size, STATE_WIDTH):
            store(work.state, p, load_state(work.trial, p))
        clock.t = stop if pieces == 1.0 else clock.t + h
        clock.hessian_age += 1
        # A step cut short by a stop says little about the next, so it may not lower the cap on growth.
        clock.h = min(0.9 * h * max(error, 1e-30) ** (-1 / 3), max(5 * h, clock.h))
        clock.held_by_links = clock.held_by_links + 1 if clock.h > stable / 2 else 0
    return FINISHED
