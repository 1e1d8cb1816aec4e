"""The paper's matrix M, its eigenvalues, and the bounds that follow from them."""

import math

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import block_diag
from scipy.optimize import brentq

from ..networks.structure import laplacian

DELAY_NODES = 6


def system_matrix(hessians: np.ndarray, W: np.ndarray, A: np.ndarray, alpha: float) -> np.ndarray:
    """Return M, for which d[x; y]/dt = M [x; y]."""
    n, m, _ = hessians.shape
    H = block_diag(*hessians)
    mix_x = np.kron(laplacian(W), np.eye(m))
    mix_y = np.kron(laplacian(A), np.eye(m))
    return np.block([[mix_x, -alpha * np.eye(n * m)], [H @ mix_x, mix_y - alpha * H]])


def eigenvalues(hessians: np.ndarray, W: np.ndarray, A: np.ndarray, alpha: float) -> np.ndarray:
    """Return the eigenvalues of M, from the largest real part down."""
    return np.sort_complex(np.linalg.eigvals(system_matrix(hessians, W, A, alpha)))[::-1]


def delayed_eigenvalues(hessians: np.ndarray, W: np.ndarray, A: np.ndarray, alpha: float, delay: float) -> np.ndarray:
    """Return the rightmost characteristic roots when links are late, by Chebyshev collocation over the delay."""
    n, m, _ = hessians.shape
    H = block_diag(*hessians)
    mix_x, mix_y = (np.kron(laplacian(weights), np.eye(m)) for weights in (W, A))
    size = 2 * n * m  # of [x; q]

    nodes = np.cos(np.linspace(0, np.pi, DELAY_NODES))  # from now back to one delay ago
    basis = chebyshev.chebvander(nodes, DELAY_NODES - 1)
    slopes = chebyshev.chebval(nodes, chebyshev.chebder(np.eye(DELAY_NODES))).T
    generator = np.kron(2 / delay * slopes @ np.linalg.inv(basis), np.eye(size))
    generator[:size] = 0
    generator[: n * m, :size] = -alpha * np.hstack([H, np.eye(n * m)])
    generator[:size, -size:] = np.block([[mix_x, 0 * H], [mix_y @ H, mix_y]])
    return np.linalg.eigvals(generator).astype(complex)


def stepped_exponents(values: np.ndarray, step: float, implicitness: float) -> np.ndarray:
    """Return what time steps make of M's eigenvalues: the logarithm of each mode's factor, per unit of time."""
    factors = (1 + (1 - implicitness) * step * values) / (1 - implicitness * step * values)
    return np.log(np.where(factors == 0, 1e-300, factors)) / step


def growth_rate(values: np.ndarray, m: int, noise: float = 1e-13) -> float:
    """Return the largest real part, leaving out the m zeros that the conserved Σ(y − ∇f) accounts for.

    It is zero if it is below this share of the largest value, where rounding may have decided its sign.
    """
    rate = float(values[np.argsort(np.abs(values))[m:]].real.max())
    return rate if abs(rate) > noise * np.abs(values).max() else 0.0


def euler_limit(values: np.ndarray, m: int) -> float:
    """Return the sampling period below which forward Euler is locally stable, or 0 if the flow itself is not."""
    moving = values[np.argsort(np.abs(values))[m:]]
    moving = moving[np.abs(moving) > 1e-9 * np.abs(moving).max()]
    return max(0.0, float((-2 * moving.real / np.abs(moving) ** 2).min()))


def log10_lemma_bound(hessians: np.ndarray, W: np.ndarray, A: np.ndarray) -> float | None:
    """Return log₁₀ of Lemma 7's ᾱ, which itself underflows. None if the network is not connected."""
    n, m, _ = hessians.shape
    # The lemma needs row sums below 1. Dividing the weights and α by one number only slows the clock.
    clock = max(1.0, W.sum(axis=1).max(), A.sum(axis=1).max())
    slowest = min(np.sort(np.abs(np.linalg.eigvals(laplacian(M / clock)).real))[1] for M in (W, A))
    if slowest < 1e-12:
        return None
    gamma = np.abs(hessians).sum(axis=2).max()
    root = 1 / (n * m)

    def excess(log_alpha: float) -> float:
        alpha = math.exp(log_alpha)
        norms = max(4 + 4 * gamma + alpha * gamma, 4 + 2 * gamma + alpha)
        return (
            math.log(4)
            + (1 - root) * math.log(norms)
            + root * (log_alpha + math.log(max(gamma, 1)))
            - math.log(slowest)
        )

    return (brentq(excess, -200 / root, 10) + math.log(clock)) / math.log(10)


def modal_rate(modes: np.ndarray, least: float, most: float, alpha: float) -> float:
    """Return the slowest decay if all agents had one Hessian, with curvatures from least to most. Negative if unstable.

    modes are the non-zero eigenvalues λ of −W̄. With each curvature h, errors go as the roots of (s + λ)² + αhs.
    A mode that swings counts as slower, by |λ|/Re λ, which keeps α well clear of where it would grow.
    """
    pull = alpha * np.array([[least], [most]])
    middle = modes + pull / 2
    spread = np.sqrt(middle**2 - modes**2 + 0j)
    rates = (middle.real - np.abs(spread.real)) * modes.real / np.abs(modes)
    return float(min(alpha * least, rates.min(initial=np.inf)))
