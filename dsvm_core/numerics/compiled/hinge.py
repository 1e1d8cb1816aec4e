"""Each agent's smoothed-hinge cost, gradient and Hessian, eight points at a time."""

import math
from typing import Any, NamedTuple

import numpy as np

from . import entry_point, inlined
from .vectors import POINT_WIDTH, by_sign, exp, fill_points, larger, load_points, store, total

TILE = 32  # blocks handled together, so that a second pass over them stays in the cache
SLOPES = (TILE + 1) * POINT_WIDTH  # the room that a tile's slopes need, with one block to spare


class Shards(NamedTuple):
    """Signed points l·[φ; 1], agent after agent. Zero points pad each agent's last block."""

    blocks: np.ndarray  # (blocks, m, POINT_WIDTH)
    starts: np.ndarray  # (n + 1,), each agent's first block
    padding: np.ndarray  # (n,), how many zero points
    C: float
    mu: float
    weights: np.ndarray  # each point's factor on C, or empty if all are 1


@entry_point
def gather(signed: np.ndarray, rows: np.ndarray, blocks: np.ndarray) -> None:
    """Lay these rows of signed into blocks."""
    for k in range(len(rows)):
        for j in range(signed.shape[1]):
            blocks[k // POINT_WIDTH, j, k % POINT_WIDTH] = signed[rows[k], j]


@inlined
def column(shards: Shards, m: int, block: int, k: int) -> Any:
    return load_points(shards.blocks, (block * m + k) * POINT_WIDTH)


@inlined
def _shortfall(shards: Shards, m: int, block: int, x: np.ndarray, agent: int) -> Any:
    """Compute μ(1 − margin) of one block.

    Here and below, several sums run side by side, since each waits for its last term.
    """
    a = b = c = d = fill_points(0.0)
    for k in range(0, m - 3, 4):
        a = a + x[agent, k] * column(shards, m, block, k)
        b = b + x[agent, k + 1] * column(shards, m, block, k + 1)
        c = c + x[agent, k + 2] * column(shards, m, block, k + 2)
        d = d + x[agent, k + 3] * column(shards, m, block, k + 3)
    for k in range(m - m % 4, m):
        a = a + x[agent, k] * column(shards, m, block, k)
    return shards.mu - shards.mu * ((a + b) + (c + d))


@inlined
def _weights(shards: Shards, block: int) -> Any:
    return load_points(shards.weights, block * POINT_WIDTH) if len(shards.weights) else fill_points(1.0)


@inlined
def fill_slopes(shards: Shards, m: int, first: int, count: int, x: np.ndarray, agent: int, slopes: np.ndarray) -> None:
    """Fill slopes with the hinge's slope at each point of a tile, times the point's weight."""
    for b in range(count):
        falling = exp(0.0 - _shortfall(shards, m, first + b, x, agent))
        store(slopes, b * POINT_WIDTH, _weights(shards, first + b) / (1.0 + falling))


@inlined
def bend_of(shards: Shards, block: int, slope: Any) -> Any:
    """Return the curvature that each point adds, from its weighted slope."""
    square = slope * slope
    if len(shards.weights):
        square = square / _weights(shards, block)
    return (shards.C * shards.mu) * (slope - square)


@inlined
def add_pull(
    shards: Shards, m: int, first: int, count: int, slopes: np.ndarray, scale: float, out: np.ndarray, row: int
) -> None:
    """out[row] += scale · Σ slope · point, over a tile."""
    for k in range(0, m - 3, 4):
        a = b = c = d = fill_points(0.0)
        for block in range(first, first + count):
            slope = load_points(slopes, (block - first) * POINT_WIDTH)
            a = a + slope * column(shards, m, block, k)
            b = b + slope * column(shards, m, block, k + 1)
            c = c + slope * column(shards, m, block, k + 2)
            d = d + slope * column(shards, m, block, k + 3)
        out[row, k] += scale * total(a)
        out[row, k + 1] += scale * total(b)
        out[row, k + 2] += scale * total(c)
        out[row, k + 3] += scale * total(d)
    for k in range(m - m % 4, m):
        a = fill_points(0.0)
        for block in range(first, first + count):
            a = a + load_points(slopes, (block - first) * POINT_WIDTH) * column(shards, m, block, k)
        out[row, k] += scale * total(a)


@inlined
def _add_curvature(
    shards: Shards, m: int, first: int, count: int, slopes: np.ndarray, hessian: np.ndarray, agent: int
) -> None:
    """Add a tile's curvature to the Hessian's lower triangle, four entries of a row at a time."""
    for b in range(count):
        store(slopes, b * POINT_WIDTH, bend_of(shards, first + b, load_points(slopes, b * POINT_WIDTH)))
    for k in range(m):
        for j in range(0, k + 1, 4):
            a = b = c = d = fill_points(0.0)
            for block in range(first, first + count):
                weighted = load_points(slopes, (block - first) * POINT_WIDTH) * column(shards, m, block, k)
                a = a + weighted * column(shards, m, block, j)
                b = b + weighted * column(shards, m, block, min(j + 1, k))
                c = c + weighted * column(shards, m, block, min(j + 2, k))
                d = d + weighted * column(shards, m, block, min(j + 3, k))
            hessian[agent, k, j] += total(a)
            if j + 1 <= k:
                hessian[agent, k, j + 1] += total(b)
            if j + 2 <= k:
                hessian[agent, k, j + 2] += total(c)
            if j + 3 <= k:
                hessian[agent, k, j + 3] += total(d)


@inlined
def derivatives(
    shards: Shards, m: int, x: np.ndarray, gradient: np.ndarray, hessian: np.ndarray, curved: bool, slopes: np.ndarray
) -> None:
    """Fill gradient[i] = ∇fᵢ(xᵢ) and, if curved, the lower triangle of hessian[i]. slopes holds one tile."""
    for i in range(x.shape[0]):
        for k in range(m):
            ridge = 2.0 if k < m - 1 else 0.0
            gradient[i, k] = ridge * x[i, k]
            if curved:
                for j in range(k):
                    hessian[i, k, j] = 0.0
                hessian[i, k, k] = ridge
        first = shards.starts[i]
        while first < shards.starts[i + 1]:
            count = min(TILE, shards.starts[i + 1] - first)
            fill_slopes(shards, m, first, count, x, i, slopes)
            add_pull(shards, m, first, count, slopes, -shards.C, gradient, i)
            if curved:
                _add_curvature(shards, m, first, count, slopes, hessian, i)
            first += count


@entry_point
def hessians_at(shards: Shards, x: np.ndarray, gradient: np.ndarray, hessian: np.ndarray, slopes: np.ndarray) -> None:
    derivatives(shards, x.shape[1], x, gradient, hessian, True, slopes)


@inlined
def _log_of_product(factors: Any, scratch: np.ndarray) -> float:
    store(scratch, 0, factors)
    whole = 1.0
    for k in range(POINT_WIDTH):
        whole *= scratch[k]
    return math.log(whole)


@inlined
def _log_of_one_plus(small: Any) -> Any:
    """Return log(1 + t) for t from 0 to 1, as the series of 2·artanh(t / (2 + t))."""
    ratio = small / (2.0 + small)
    series = fill_points(0.0)
    for power in range(31, 0, -2):
        series = series * (ratio * ratio) + 2.0 / power
    return ratio * series


@inlined
def _hinge_and_slopes(
    shards: Shards, m: int, first: int, count: int, x: np.ndarray, agent: int, slopes: np.ndarray
) -> float:
    """Return the weighted sum of softplus(z) over a tile. It fills the slopes too, from the same exponentials."""
    # softplus(z) = max(z, 0) + log(1 + e^−|z|), and a product of the second terms needs one logarithm.
    zero = fill_points(0.0)
    linear = fill_points(0.0)
    product = fill_points(1.0)
    for b in range(count):
        z = _shortfall(shards, m, first + b, x, agent)
        weight = _weights(shards, first + b)
        tail = exp(0.0 - larger(z, 0.0 - z))
        linear = linear + weight * larger(z, zero)
        store(slopes, b * POINT_WIDTH, weight * by_sign(z, fill_points(1.0), tail) / (1.0 + tail))
        if len(shards.weights):
            linear = linear + weight * _log_of_one_plus(tail)
        else:
            product = product * (1.0 + tail)
    return total(linear) + _log_of_product(product, slopes[TILE * POINT_WIDTH :])


@entry_point
def evaluate(shards: Shards, states: np.ndarray, costs: np.ndarray, gradients: np.ndarray, slopes: np.ndarray) -> None:
    """Compute the costs and gradients at states (frames, n, m).

    Each tile serves every frame while it is in the cache.
    """
    frames, n, m = states.shape
    for i in range(n):
        for frame in range(frames):
            costs[frame, i] = -shards.C * shards.padding[i] * (1 + math.log1p(math.exp(-shards.mu)) / shards.mu)
            for k in range(m - 1):
                costs[frame, i] += states[frame, i, k] ** 2
                gradients[frame, i, k] = 2 * states[frame, i, k]
            gradients[frame, i, m - 1] = 0.0
        for first in range(shards.starts[i], shards.starts[i + 1], TILE):
            count = min(TILE, shards.starts[i + 1] - first)
            for frame in range(frames):
                costs[frame, i] += (
                    shards.C / shards.mu * _hinge_and_slopes(shards, m, first, count, states[frame], i, slopes)
                )
                add_pull(shards, m, first, count, slopes, -shards.C, gradients[frame], i)
