"""A stand-in for the gradient over many points: ∇f(x) ≈ ∇f(a) + H(x − a), near an anchor a.

Most of a run creeps towards the optimum, and there this spares a pass over the points at each stage. How far it can be
trusted is measured each time that the true gradient is taken again.
"""

import math

import numpy as np

from . import inlined
from .curvature import Curvature, invert, solve


@inlined
def tangent_gradient(anchor: np.ndarray, hessian: np.ndarray, m: int, x: np.ndarray, out: np.ndarray) -> None:
    """Predict the gradient at x from its tangent. anchor is (2, n, width): a, then ∇f(a)."""
    for i in range(x.shape[0]):
        for k in range(m):
            own = anchor[1, i, k]
            move = x[i, k] - anchor[0, i, k]
            for j in range(k):
                own += hessian[i, k, j] * (x[i, j] - anchor[0, i, j])
                out[i, j] += hessian[i, k, j] * move
            out[i, k] = own + hessian[i, k, k] * move


@inlined
def separation(hessian: np.ndarray, m: int, x: np.ndarray, other: np.ndarray) -> float:
    """Measure how far apart two states are in the norm of the Hessians, which ignores moves that change no margin."""
    square = 0.0
    for i in range(x.shape[0]):
        for k in range(m):
            move = x[i, k] - other[i, k]
            across = 0.0
            for j in range(k):
                across += hessian[i, k, j] * (x[i, j] - other[i, j])
            square += move * (2 * across + (hessian[i, k, k] - (2.0 if k < m - 1 else 0.0)) * move)
    return math.sqrt(max(square, 0.0))


@inlined
def tangent_error(
    held: Curvature, m: int, width: int, x: np.ndarray, true: np.ndarray, predicted: np.ndarray, shift: np.ndarray
) -> float:
    """Return how far the predicted gradient would move the agents' point of rest, measured as a step's error is."""
    for i in range(x.shape[0]):
        for k in range(m):
            predicted[i, k] -= true[i, k]
    invert(held, m, width, False, 1.0)
    solve(held, m, width, False, 1.0, predicted, shift)
    square = 0.0
    for i in range(x.shape[0]):
        for k in range(m):
            square += (shift[i, k] / (1 + abs(x[i, k]))) ** 2
    return math.sqrt(square / (x.shape[0] * m))
