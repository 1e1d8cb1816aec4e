"""Checks the arrays that callers hand to the public functions."""

import contextlib
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .wording import quoted


def finite(name: str, values: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be an array of numbers.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must hold only finite numbers.")
    return array


def positive(name: str, value: float) -> float:
    """Return the value as a float, if it is a finite number above 0."""
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if value > 0 and math.isfinite(value):
            return float(value)
    raise InputError(f"{name} must be a finite number above 0, not {quoted(value)}.")


def count_of(name: str, value: Any, most: int) -> int:
    """Return the value, if it is a whole number from 1 to most."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 1 <= int(value) <= most:
        given = f"the text {quoted(value)}" if isinstance(value, str) else quoted(value)
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {given}.")
    return int(value)


def one_of(name: str, value: object, choices: Iterable[str]) -> str:
    """Return the value, if it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {quoted(value)}.")
    return value


def time_of(name: str, value: Any) -> float:
    """Return the value as a float, if it is a time of 0 or later."""
    time = finite(name, value)
    if time.ndim or time < 0:
        raise InputError(f"{name} must be a time of 0 or later, not {quoted(value)}.")
    return float(time)


def instance_of(name: str, value: object, kind: type) -> None:
    """Raise InputError unless the value is of this class."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not {quoted(value)}.")


def adjacency(name: str, values: ArrayLike, n: int | None = None) -> np.ndarray:
    matrix = finite(name, values)
    if matrix.ndim != 2 or not matrix.size or matrix.shape != (n or len(matrix),) * 2:
        raise InputError(f"{name} must be square, with one row and one column per agent, not of shape {matrix.shape}.")
    if matrix.min() < 0:
        raise InputError(f"{name} must have no negative weight.")
    return matrix


def pairs_in(name: str, values: Iterable[Any], form: str) -> list[tuple[Any, Any]]:
    """Return the values as a list of pairs."""
    try:
        return [(first, second) for first, second in values]
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of pairs {form}.") from None


def as_path(value: Any) -> Path:
    """Return the value as a path, if it is one."""
    try:
        return Path(value)
    except TypeError:
        raise InputError(f"Give the path of a file, not {quoted(value)}.") from None


def network_pairs(networks: Sequence[tuple[ArrayLike, ArrayLike]], n: int) -> np.ndarray:
    """Check the networks, and return them as one array (networks, 2, n, n). Checking each alone would be slow."""
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        pairs = np.asarray(networks, dtype=float)
        if pairs.shape[1:] == (2, n, n) and 0 <= pairs.min() <= pairs.max() < math.inf:
            return pairs
    networks = pairs_in("networks", networks, "(W, A)")
    if not networks:
        raise InputError("networks must hold at least one pair (W, A).")
    return np.array([(adjacency("W", W, n), adjacency("A", A, n)) for W, A in networks])
