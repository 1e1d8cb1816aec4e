"""The hot loops, compiled by Numba. They allocate nothing and release the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime there is no reference counting, which would cost more than a small problem's arithmetic.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INLINE: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a function into its compiled callers."""
    return cast(Function, numba.njit(**_INLINE, **_OPTIONS)(function))
