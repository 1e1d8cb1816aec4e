"""The paper's matrix M, from plain arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import adjacency, positive
from ..numerics.stability import eigenvalues
from .shards import Shard, costs_of


def spectrum(shards: Sequence[Shard], W: ArrayLike, A: ArrayLike, *, alpha: float, C: float, mu: float) -> np.ndarray:
    """Return the eigenvalues of the paper's matrix M at the optimum.

    Parameters
    ----------
    shards : list of (features, labels)
        Each agent's mapped features and ±1 labels.
    W, A : arrays of shape (n, n)
        The weights for the classifiers and for the trackers. W[i, j] is the link from j to i.
    alpha, C, mu : float
        The step size, the cost of mistakes, and the sharpness of the hinge.

    Returns
    -------
    complex array of shape (2nm,)
        The eigenvalues, from the largest real part down. m of them are zero.

    Examples
    --------
    >>> W = [[0, 1], [1, 0]]
    >>> spectrum([([[1.0], [-1.0]], [1, -1])] * 2, W, W, alpha=1, C=1, mu=3).shape
    (8,)
    """
    costs = costs_of(shards, C, mu)
    alpha = 0 if np.array_equal(alpha, 0) else positive("alpha", alpha)
    return eigenvalues(costs.hessians(costs.optimum), adjacency("W", W, costs.n), adjacency("A", A, costs.n), alpha)
