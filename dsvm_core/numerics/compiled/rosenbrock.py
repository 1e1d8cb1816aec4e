"""One step of ROS34PW2 (Rang and Angermann, 2005) on ẋ = W̄x − α(q + ∇f), q̇ = Ā(q + ∇f).

A W-method keeps its order with any approximate Jacobian. Ours holds only the stiff part, αH, one block per agent.
A state is (2, n, width): x, then q, with zeros padding m up to a whole number of vectors.
"""

import math
from typing import NamedTuple

import numpy as np

from ...networks.links import Links
from . import inlined
from .curvature import Curvature, invert, solve
from .hinge import Shards, derivatives
from .tangent import tangent_gradient
from .vectors import STATE_WIDTH, fill_state, larger, load_state, store, total

GAMMA = 0.435866521508459
_ALPHAS = np.array(
    [[0, 0, 0, 0], [0.87173304301691801, 0, 0, 0], [0.84457060015369423, -0.11299064236484185, 0, 0], [0, 0, 1, 0]]
)
_GAMMAS = np.array(
    [
        [GAMMA, 0, 0, 0],
        [-0.87173304301691801, GAMMA, 0, 0],
        [-0.90338057013044082, 0.054180672388095326, GAMMA, 0],
        [0.24212380706095346, -1.2232505839045147, 0.54526025533510214, GAMMA],
    ]
)
_THIRD_ORDER = np.array([0.24212380706095346, -1.2232505839045147, 1.5452602553351020, GAMMA])
_SECOND_ORDER = np.array([0.37810903145369372, -0.096042292212423178, 0.5, 0.2179332607542295])

# In the variables U = Γk no stage multiplies by the Jacobian.
_UNDO = np.linalg.inv(_GAMMAS)
STAGE_POINT = _ALPHAS @ _UNDO
STAGE_CARRY = np.eye(4) - GAMMA * _UNDO
SOLUTION = _THIRD_ORDER @ _UNDO
ERROR = (_THIRD_ORDER - _SECOND_ORDER) @ _UNDO


class Workspace(NamedTuple):
    state: np.ndarray
    trial: np.ndarray  # a stage's point, and at last the proposed state
    stages: np.ndarray  # (4, 2, n, width)
    tracker: np.ndarray  # (n, width), y at the stage's point
    pushed: np.ndarray  # (n, width)
    anchor: np.ndarray  # (2, n, width), for tangent.py
    slopes: np.ndarray


@inlined
def padded(m: int) -> int:
    return (m + STATE_WIDTH - 1) // STATE_WIDTH * STATE_WIDTH


@inlined
def _mix(
    links: Links,
    network: int,
    weights: np.ndarray,
    scale: float,
    width: int,
    value: np.ndarray,
    out: np.ndarray,
    at: int,
) -> None:
    """Add scale · Laplacian · value to out, from index at."""
    for e in range(links.starts[network], links.starts[network + 1]):
        source = links.source[e] * width
        target = links.target[e] * width
        weight = scale * weights[e]
        for k in range(0, width, STATE_WIDTH):
            gap = load_state(value, source + k) - load_state(value, target + k)
            store(out, at + target + k, load_state(out, at + target + k) + weight * gap)


@inlined
def _stage(
    links: Links,
    network: int,
    work: Workspace,
    held: Curvature,
    m: int,
    low_rank: bool,
    alpha: float,
    c: float,
    inverted: float,
    s: int,
) -> None:
    """Solve for stage s, given ∇f at its point in work.tracker."""
    stages = work.stages
    half = work.tracker.size
    width = padded(m)
    at_x = 2 * s * half
    at_q = (2 * s + 1) * half
    for p in range(0, half, STATE_WIDTH):
        y = load_state(work.tracker, p) + load_state(work.trial, half + p)
        store(work.tracker, p, y)
        r_x = (-c * alpha) * y
        r_q = fill_state(0.0)
        for j in range(s):
            r_x = r_x + STAGE_CARRY[s, j] * load_state(stages, 2 * j * half + p)
            r_q = r_q + STAGE_CARRY[s, j] * load_state(stages, (2 * j + 1) * half + p)
        store(stages, at_x + p, r_x)
        store(stages, at_q + p, r_q)
    _mix(links, network, links.w, c, width, work.trial, stages, at_x)
    _mix(links, network, links.a, c, width, work.tracker, stages, at_q)

    # k_x = (I + cαH)⁻¹(r_x − cα r_q), then k_q = r_q + Ā(r_x − k_x)/α. Ā comes last, so Σq is kept to rounding.
    for p in range(0, half, STATE_WIDTH):
        store(work.tracker, p, load_state(stages, at_x + p) - (c * alpha) * load_state(stages, at_q + p))
    solve(held, m, width, low_rank, inverted, work.tracker, work.pushed)
    for p in range(0, half, STATE_WIDTH):
        k_x = load_state(work.pushed, p)
        store(work.pushed, p, load_state(stages, at_x + p) - k_x)
        store(stages, at_x + p, k_x)
    _mix(links, network, links.a, 1.0 / alpha if alpha else 0.0, width, work.pushed, stages, at_q)


@inlined
def attempt(
    shards: Shards,
    links: Links,
    network: int,
    work: Workspace,
    held: Curvature,
    m: int,
    low_rank: bool,
    alpha: float,
    h: float,
    inverted_h: float,
    curved: bool,
    stale: bool,
    on_tangent: bool,
) -> float:
    """Propose the state after h in work.trial, and return the root mean square of its relative error.

    If curved, the first stage takes the whole Hessians. If stale, they are inverted again, for a step of inverted_h.
    """
    size = work.state.size
    c = GAMMA * h
    inverted = GAMMA * inverted_h * alpha
    for s in range(4):
        for p in range(0, size, STATE_WIDTH):
            point = load_state(work.state, p)
            for j in range(s):
                point = point + STAGE_POINT[s, j] * load_state(work.stages, j * size + p)
            store(work.trial, p, point)
        if on_tangent:
            tangent_gradient(work.anchor, held.hessian, m, work.trial[0], work.tracker)
        else:
            derivatives(shards, m, work.trial[0], work.tracker, held.hessian, curved and s == 0, work.slopes)
        if stale and s == 0:
            invert(held, m, padded(m), low_rank, inverted)
        _stage(links, network, work, held, m, low_rank, alpha, c, inverted, s)

    squares = fill_state(0.0)
    for p in range(0, size, STATE_WIDTH):
        proposed = load_state(work.state, p)
        error = fill_state(0.0)
        scale = 1.0 + larger(proposed, 0.0 - proposed)
        for j in range(4):
            stage = load_state(work.stages, j * size + p)
            proposed = proposed + SOLUTION[j] * stage
            error = error + ERROR[j] * stage
        store(work.trial, p, proposed)
        error = error / scale
        squares = squares + error * error
    return math.sqrt(total(squares) / (2 * work.tracker.shape[0] * m))
