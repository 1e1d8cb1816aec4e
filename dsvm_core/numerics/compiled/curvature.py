"""The implicit part of a step: (I + sH)⁻¹ for each agent, with H whole or, for many features, of low rank."""

import math
from typing import NamedTuple

import numpy as np

from . import inlined
from .hinge import TILE, Shards, add_pull, bend_of, column, fill_slopes
from .vectors import POINT_WIDTH, STATE_WIDTH, fill_points, fill_state, load_points, load_state, store, total

RIDGE = 2.0
# What is left out of a low-rank H is stepped explicitly. This bounds s times its trace.
LEFT_OUT = 2.0


class Curvature(NamedTuple):
    """H, or else H ≈ RIDGE·I + LᵀL, in which case hessian holds LLᵀ."""

    hessian: np.ndarray  # (n, width, width), lower triangles
    inverse: np.ndarray  # the same shape
    ranks: np.ndarray  # (n,), the size of each agent's block of those two
    factor: np.ndarray  # L, (n, width, width); empty if H is whole
    bends: np.ndarray  # each point's curvature, for one agent
    spare: np.ndarray  # (2, width)


@inlined
def factorise(shards: Shards, m: int, x: np.ndarray, held: Curvature, scale: float, slopes: np.ndarray) -> None:
    """Factorise each Hessian by Cholesky's method with pivoting.

    It never forms H, and stops at directions that are not stiff.
    """
    left = held.spare
    width = held.factor.shape[2]
    for i in range(x.shape[0]):
        start = shards.starts[i]
        end = shards.starts[i + 1]
        factor = held.factor[i]
        for first in range(start, end, TILE):
            fill_slopes(shards, m, first, min(TILE, end - first), x, i, slopes)
            for block in range(first, min(first + TILE, end)):
                bend = bend_of(shards, block, load_points(slopes, (block - first) * POINT_WIDTH))
                store(held.bends, (block - start) * POINT_WIDTH, bend)
        for k in range(m):
            square = fill_points(0.0)
            for block in range(start, end):
                own = column(shards, m, block, k)
                square = square + load_points(held.bends, (block - start) * POINT_WIDTH) * own * own
            left[0, k] = total(square)

        rank = 0
        while rank < m:
            pivot = 0
            trace = 0.0
            for k in range(m):
                trace += left[0, k]
                if left[0, k] > left[0, pivot]:
                    pivot = k
            if not (scale * trace > LEFT_OUT and (rank == 0 or left[0, pivot] > 1e-13 * held.hessian[i, 0, 0])):
                break
            for k in range(width):
                factor[rank, k] = 0.0
            for first in range(start, end, TILE):
                for block in range(first, min(first + TILE, end)):
                    bend = load_points(held.bends, (block - start) * POINT_WIDTH)
                    store(slopes, (block - first) * POINT_WIDTH, bend * column(shards, m, block, pivot))
                add_pull(shards, m, first, min(TILE, end - first), slopes, 1.0, factor, rank)
            for earlier in range(rank):
                _add_row(factor, rank * width, -factor[earlier, pivot], factor, earlier * width, width)
            shrink = 1 / math.sqrt(left[0, pivot])
            for k in range(m):
                factor[rank, k] *= shrink
                left[0, k] = max(0.0, left[0, k] - factor[rank, k] ** 2)
            for earlier in range(rank + 1):
                held.hessian[i, rank, earlier] = _dot(factor, rank * width, factor, earlier * width, width)
            rank += 1
        held.ranks[i] = rank


@inlined
def _add_row(out: np.ndarray, at: int, scale: float, row: np.ndarray, row_at: int, length: int) -> None:
    for k in range(0, length, STATE_WIDTH):
        store(out, at + k, load_state(out, at + k) + scale * load_state(row, row_at + k))


@inlined
def _dot(a: np.ndarray, a_at: int, b: np.ndarray, b_at: int, length: int) -> float:
    even = odd = fill_state(0.0)
    for k in range(0, length, STATE_WIDTH):
        even, odd = odd, even + load_state(a, a_at + k) * load_state(b, b_at + k)
    return total(even + odd)


@inlined
def invert(held: Curvature, m: int, width: int, low_rank: bool, scale: float) -> None:
    """Compute (I + scale·hessian)⁻¹ by Gauss-Jordan, which needs no pivoting on a positive definite matrix."""
    inverse = held.inverse
    n = held.inverse.shape[0]
    if low_rank:
        scale /= 1 + RIDGE * scale
    for i in range(n):
        for k in range(held.ranks[i] if low_rank else m):
            for j in range(k):
                inverse[i, k, j] = inverse[i, j, k] = scale * held.hessian[i, k, j]
            inverse[i, k, k] = 1.0 + scale * held.hessian[i, k, k]
            if low_rank:  # rows go by whole vectors
                for j in range(held.ranks[i], held.ranks[i] + -held.ranks[i] % STATE_WIDTH):
                    inverse[i, k, j] = 0.0
    for k in range(m):
        for i in range(n):
            size = held.ranks[i] if low_rank else m
            if k >= size:
                continue
            pivot_row = (i * width + k) * width
            reciprocal = 1.0 / inverse[i, k, k]
            for j in range(size):
                if j != k:
                    factor = inverse[i, j, k] * reciprocal
                    _add_row(inverse, (i * width + j) * width, -factor, inverse, pivot_row, size)
                    inverse[i, j, k] = -factor
            for c in range(0, size, STATE_WIDTH):
                store(inverse, pivot_row + c, reciprocal * load_state(inverse, pivot_row + c))
            inverse[i, k, k] = reciprocal


@inlined
def solve(
    held: Curvature, m: int, width: int, low_rank: bool, scale: float, right: np.ndarray, out: np.ndarray
) -> None:
    """Set out[i] = (I + scale·Hᵢ)⁻¹ right[i], for the scale that invert was last given."""
    for i in range(right.shape[0]):
        if not low_rank:
            for k in range(0, width, STATE_WIDTH):
                part = fill_state(0.0)
                for j in range(m):
                    part = part + right[i, j] * load_state(held.inverse, (i * width + j) * width + k)
                store(out, i * width + k, part)
            continue
        # Woodbury's identity.
        rank = held.ranks[i]
        block = i * width * width
        damping = 1 / (1 + RIDGE * scale)
        for k in range(0, width, STATE_WIDTH):
            store(out, i * width + k, damping * load_state(right, i * width + k))
            store(held.spare, k, fill_state(0.0))
        for r in range(rank):
            along = _dot(held.factor, block + r * width, right, i * width, width)
            _add_row(held.spare, 0, along, held.inverse, block + r * width, rank)
        for r in range(rank):
            _add_row(out, i * width, -scale * damping**2 * held.spare[0, r], held.factor, block + r * width, width)
