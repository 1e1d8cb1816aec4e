"""Explicit steps, for links that delay or coarsen what they carry: forward Euler, or Heun's method in continuous time.

An agent compares what a neighbour sent with what it sent itself, equally late and coarse. So Σq is kept.
"""

import math
from typing import NamedTuple

import numpy as np

from ...networks.links import Links
from . import entry_point, inlined
from .hinge import Shards, derivatives
from .stepper import BLOW_UP, DIVERGED, FINISHED, HELD_BY_LINKS, NEEDS_LINKS, PAUSED

NEEDS_ROOM = HELD_BY_LINKS + 1
CURVATURE_LIFE = 8  # steps

CLOCK = np.dtype(
    [
        ("t", "f8"),
        ("curvature", "f8"),
        ("period", "i8"),
        ("steps", "i8"),
        ("written", "i8"),
        ("link_uses", "i8"),
        ("oldest", "i8"),  # these two count the messages ever remembered, and wrap round the memory
        ("newest", "i8"),
    ]
)


class Conditions(NamedTuple):
    step: float  # 0 for continuous time
    delay: float
    coarseness: float  # 0 for none
    clip: float  # infinite for none


class Workspace(NamedTuple):
    """The first four are (2, n, m)."""

    state: np.ndarray  # x and q
    trial: np.ndarray
    message: np.ndarray  # x and y
    received: np.ndarray
    rates: np.ndarray  # (2, 2, n, m), at a step's start and at its end
    hessian: np.ndarray
    inflow: np.ndarray  # (2, n)
    slopes: np.ndarray
    memory: np.ndarray  # (room, 2·n·m), past messages
    memory_times: np.ndarray


@inlined
def _as_sent(value: float, conditions: Conditions) -> float:
    if conditions.coarseness and value:
        level = np.rint(math.log(abs(value)) / conditions.coarseness)
        return math.copysign(math.exp(conditions.coarseness * level), value)
    return min(max(value, -conditions.clip), conditions.clip)


@inlined
def _remember(work: Workspace, clocks: np.ndarray, delay: float) -> None:
    clock = clocks[0]
    room = len(work.memory_times)
    while clock.oldest + 1 < clock.newest and work.memory_times[(clock.oldest + 1) % room] <= clock.t - delay:
        clock.oldest += 1
    work.memory_times[clock.newest % room] = clock.t
    for p in range(work.message.size):
        work.memory[clock.newest % room, p] = work.message.flat[p]
    clock.newest += 1


@inlined
def _receive(work: Workspace, clocks: np.ndarray, t: float, conditions: Conditions) -> None:
    """Work out the messages that arrive at t.

    A late message is linear between the steps taken, and has the start's values before t = 0.
    """
    if not conditions.delay:
        for p in range(work.message.size):
            work.received.flat[p] = _as_sent(work.message.flat[p], conditions)
        return
    clock = clocks[0]
    room = len(work.memory_times)
    then = t - conditions.delay
    after = clock.oldest + 1
    while after < clock.newest and work.memory_times[after % room] <= then:
        after += 1
    start = work.memory_times[(after - 1) % room]
    end = work.memory_times[after % room] if after < clock.newest else t
    blend = max(0.0, then - start) / max(end - start, 1e-300)
    earlier = work.memory[(after - 1) % room]
    later = work.memory[after % room]
    for p in range(work.message.size):
        following = later[p] if after < clock.newest else work.message.flat[p]
        work.received.flat[p] = _as_sent(earlier[p] + blend * (following - earlier[p]), conditions)


@inlined
def _fill_rates(work: Workspace, links: Links, network: int, alpha: float, rates: np.ndarray) -> None:
    n, m = rates.shape[1:]
    for i in range(n):
        for k in range(m):
            rates[0, i, k] = -alpha * work.message[1, i, k]
            rates[1, i, k] = 0.0
    for e in range(links.starts[network], links.starts[network + 1]):
        source = links.source[e]
        target = links.target[e]
        for k in range(m):
            rates[0, target, k] += links.w[e] * (work.received[0, source, k] - work.received[0, target, k])
            rates[1, target, k] += links.a[e] * (work.received[1, source, k] - work.received[1, target, k])


@inlined
def _curvature(lower: np.ndarray) -> float:
    """Return the largest absolute row sum of any agent's Hessian."""
    largest = 0.0
    for i in range(lower.shape[0]):
        for k in range(lower.shape[1]):
            row = 0.0
            for j in range(lower.shape[1]):
                row += abs(lower[i, max(k, j), min(k, j)])
            largest = max(largest, row)
    return largest


@inlined
def _largest_inflow(links: Links, network: int, inflow: np.ndarray) -> float:
    for p in range(inflow.size):
        inflow.flat[p] = 0.0
    largest = 0.0
    for e in range(links.starts[network], links.starts[network + 1]):
        target = links.target[e]
        inflow[0, target] += links.w[e]
        inflow[1, target] += links.a[e]
        largest = max(largest, inflow[0, target], inflow[1, target])
    return largest


@entry_point
def advance(
    shards: Shards,
    links: Links,
    first_period: int,
    period: float,
    alpha: float,
    conditions: Conditions,
    work: Workspace,
    clocks: np.ndarray,
    times: np.ndarray,
    out: np.ndarray,
    link_uses: np.ndarray,
    step_budget: int,
) -> int:
    """Step as stepper.advance does.

    A discrete step uses the network at its start, and the state is held until it ends.
    """
    clock = clocks[0]
    networks = len(links.starts) - 1
    step = conditions.step
    (n, m) = work.state.shape[1:]
    size = work.state.size
    while clock.written < len(times):
        output = times[clock.written]
        if (clock.steps + 1) * step > output * (1 + 1e-9) if step else clock.t >= output * (1 - 1e-12):
            for p in range(size):
                out.flat[clock.written * size + p] = work.state.flat[p]
            link_uses[clock.written] = clock.link_uses
            clock.written += 1
            continue
        clock.period = math.floor(clock.t / period * (1 + 1e-12))
        network = clock.period % networks if first_period < 0 else clock.period - first_period
        if network >= networks:
            return NEEDS_LINKS
        if clock.newest - clock.oldest == len(work.memory_times):
            return NEEDS_ROOM
        if step_budget == 0:
            return PAUSED
        step_budget -= 1

        h = 0.0
        for end in range(1 if step else 2):
            point = work.trial if end else work.state
            curved = not step and not end and clock.steps % CURVATURE_LIFE == 0
            derivatives(shards, m, point[0], work.message[1], work.hessian, curved, work.slopes)
            for p in range(n * m):
                work.message.flat[p] = point.flat[p]
                work.message.flat[n * m + p] += point.flat[n * m + p]
            if conditions.delay and not end:
                _remember(work, clocks, conditions.delay)
            _receive(work, clocks, clock.t + h, conditions)
            _fill_rates(work, links, network, alpha, work.rates[end])
            if curved:
                clock.curvature = _curvature(work.hessian)
            if step:
                h = step
            elif not end:  # set by stability, since error control would stall on each jump of a quantiser
                span = min(output, (clock.period + 1) * period) - clock.t
                fastest = alpha * clock.curvature + 10 * _largest_inflow(links, network, work.inflow)
                h = span / np.ceil(span * fastest + 1e-9)
            for p in range(size):
                rate = (work.rates.flat[p] + work.rates.flat[end * size + p]) / 2
                work.trial.flat[p] = work.state.flat[p] + h * rate

        for p in range(n * m):
            if not abs(work.trial.flat[p]) < BLOW_UP:
                return DIVERGED
        for p in range(size):
            work.state.flat[p] = work.trial.flat[p]
        clock.steps += 1
        clock.t = clock.steps * step if step else clock.t + h
        if step:
            clock.link_uses += links.starts[network + 1] - links.starts[network]
    return FINISHED
