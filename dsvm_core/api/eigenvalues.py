"""The paper's matrix M, from plain arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import adjacency, positive
from ..numerics.stability import eigenvalues
from .shards import Shard, costs_of


def spectrum(shards: Sequence[Shard], W: ArrayLike, A: ArrayLike, *, alpha: float, C: float, mu: float) -> np.ndarray:
    """Return the 2nm eigenvalues of M at the optimum, from the largest real part down."""
    costs = costs_of(shards, C, mu)
    alpha = 0 if np.array_equal(alpha, 0) else positive("alpha", alpha)
    return eigenvalues(costs.hessians(costs.optimum), adjacency("W", W, costs.n), adjacency("A", A, costs.n), alpha)
