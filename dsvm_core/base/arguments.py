"""Checks the arrays that callers hand to the public functions."""

import contextlib
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError


def finite(name: str, values: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must hold only finite numbers.")
    return array


def positive(name: str, value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(f"{name} must be a finite number above 0, not {value}.")
    return float(value)


def adjacency(name: str, values: ArrayLike, n: int | None = None) -> np.ndarray:
    matrix = finite(name, values)
    if matrix.ndim != 2 or not matrix.size or matrix.shape != (n or len(matrix),) * 2:
        raise InputError(f"{name} must be square, with one row and one column per agent, not of shape {matrix.shape}.")
    if matrix.min() < 0:
        raise InputError(f"{name} must have no negative weight.")
    return matrix


def network_pairs(networks: Sequence[tuple[ArrayLike, ArrayLike]], n: int) -> np.ndarray:
    """Check the networks, and return them as one array (networks, 2, n, n). Checking each alone would be slow."""
    with contextlib.suppress(TypeError, ValueError):
        pairs = np.asarray(networks, dtype=float)
        if pairs.shape[1:] == (2, n, n) and 0 <= pairs.min() <= pairs.max() < math.inf:
            return pairs
    if not len(networks):
        raise InputError("networks must hold at least one pair (W, A).")
    return np.array([(adjacency("W", W, n), adjacency("A", A, n)) for W, A in networks])
