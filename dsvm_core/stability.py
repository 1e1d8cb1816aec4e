"""The paper's matrix M, and its eigenvalues."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .arguments import Shard, adjacency, costs_of, positive
from .networks.structure import laplacian


def system_matrix(hessians: np.ndarray, W: np.ndarray, A: np.ndarray, alpha: float) -> np.ndarray:
    """M, for which d[x; y]/dt = M [x; y]."""
    n, m, _ = hessians.shape
    H = np.einsum("ij,ikl->ikjl", np.eye(n), hessians).reshape(n * m, n * m)
    mix_x, mix_y = np.kron(laplacian(W), np.eye(m)), np.kron(laplacian(A), np.eye(m))
    return np.block([[mix_x, -alpha * np.eye(n * m)], [H @ mix_x, mix_y - alpha * H]])


def eigenvalues(hessians: np.ndarray, W: np.ndarray, A: np.ndarray, alpha: float) -> np.ndarray:
    """Those of M, from the largest real part down."""
    return np.sort_complex(np.linalg.eigvals(system_matrix(hessians, W, A, alpha)))[::-1]


def growth_rate(values: np.ndarray, m: int) -> float:
    """The largest real part, leaving out the m zeros that the conserved Σ(y − ∇f) accounts for."""
    return float(values[np.argsort(np.abs(values))[m:]].real.max())


def spectrum(shards: Sequence[Shard], W: ArrayLike, A: ArrayLike, *, alpha: float, C: float, mu: float) -> np.ndarray:
    """The 2nm eigenvalues of M at the optimum, from the largest real part down."""
    costs = costs_of(shards, C, mu)
    alpha = alpha and positive("alpha", alpha)
    return eigenvalues(costs.hessians(costs.optimum), adjacency("W", W, costs.n), adjacency("A", A, costs.n), alpha)
