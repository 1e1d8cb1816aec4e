"""Networks as lists of links, which is how the compiled code reads them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Links(NamedTuple):
    """The links of consecutive networks, end to end. Link e runs from source[e] to target[e]."""

    starts: np.ndarray  # (networks + 1,)
    source: np.ndarray
    target: np.ndarray
    w: np.ndarray
    a: np.ndarray


def pack(networks: ArrayLike) -> Links:
    """Turn pairs of dense matrices (W, A) into lists of links. Self-loops have no effect, and are dropped."""
    W, A = np.asarray(networks, dtype=float).swapaxes(0, 1)
    live = ((W > 0) | (A > 0)) & ~np.eye(W.shape[1], dtype=bool)
    links = network, target, source = np.unravel_index(np.flatnonzero(live), W.shape)
    return make_links(np.searchsorted(network, np.arange(len(W) + 1)), source, target, W[links], A[links])


def make_links(starts: np.ndarray, source: np.ndarray, target: np.ndarray, w: np.ndarray, a: np.ndarray) -> Links:
    """Return links with the exact array types that the compiled code was built for."""
    indices = (np.array(values, dtype=np.int64).ravel() for values in (starts, source, target))
    return Links(*indices, *(np.array(values, dtype=float).ravel() for values in (w, a)))
