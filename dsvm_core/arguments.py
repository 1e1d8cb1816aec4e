"""Checks the arrays that callers hand to the public functions."""

import contextlib
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .costs import Costs
from .errors import InputError

Shard = tuple[ArrayLike, ArrayLike]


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
    """As one array (networks, 2, n, n). Checking each matrix alone would take longer than a small solve."""
    with contextlib.suppress(TypeError, ValueError):
        pairs = np.asarray(networks, dtype=float)
        if pairs.shape[1:] == (2, n, n) and 0 <= pairs.min() <= pairs.max() < math.inf:
            return pairs
    if not len(networks):
        raise InputError("networks must hold at least one pair (W, A).")
    return np.array([(adjacency("W", W, n), adjacency("A", A, n)) for W, A in networks])


def costs_of(shards: Sequence[Shard], C: float, mu: float) -> Costs:
    features = [finite("features", shard[0]) for shard in shards]
    labels = [finite("labels", shard[1]) for shard in shards]
    widths = {block.shape[1:] for block in features if block.size or block.ndim == 2}
    if len(widths) != 1 or len(width := widths.pop()) != 1:
        raise InputError(
            "Each shard's features must be a table with one row per point, and all must have the same columns."
        )
    for agent, (block, signs) in enumerate(zip(features, labels, strict=True)):
        if signs.shape != block.shape[:1]:
            raise InputError(f"Shard {agent} has {len(block)} rows of features, but labels of shape {signs.shape}.")
    all_labels = np.concatenate(labels)
    if (np.abs(all_labels) != 1).any():
        raise InputError("Labels must be +1 or −1.")
    ends = np.cumsum([len(signs) for signs in labels])
    holdings = [np.arange(end - len(signs), end) for end, signs in zip(ends, labels, strict=True)]
    all_features = np.concatenate([block.reshape(len(block), *width) for block in features])
    return Costs(all_features, all_labels, holdings, positive("C", C), positive("mu", mu))
