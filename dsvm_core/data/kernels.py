"""Kernels as explicit feature maps, which every agent can apply alone. To add one, add it to KERNELS."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement

import numpy as np

from ..base.streams import seed_for

MAX_FEATURES = 256
Parameters = dict[str, np.ndarray]


@dataclass(frozen=True)
class KernelSettings:
    degree: int
    gamma: float
    fourier_features: int
    seed: int


@dataclass(frozen=True)
class Kernel:
    label: str
    size: Callable[[int, KernelSettings], int]  # how many features d inputs give
    draw: Callable[[int, KernelSettings], Parameters]  # the numbers that fix the map for d inputs
    apply: Callable[[Parameters, np.ndarray], np.ndarray]
    uses: tuple[str, ...] = ()  # the settings for which the page shows a control


def _monomials(terms: Sequence[tuple[int, ...]], weight: Callable[[tuple[int, ...]], float]) -> Parameters:
    """Return the numbers that fix a map of monomials.

    A term lists its factors, with −1 for the constant. Weighting by √multinomial makes φᵀφ′ the kernel.
    """
    ways = [math.factorial(len(term)) / math.prod(map(math.factorial, Counter(term).values())) for term in terms]
    return {
        "factors": np.array(terms),
        "weights": np.sqrt([count * weight(term) for count, term in zip(ways, terms, strict=True)]),
    }


def _quadratic(d: int, _: KernelSettings) -> Parameters:
    """Return the map of (zᵀz′)²: the squares, then √2 times each cross term."""
    return _monomials([(k, k) for k in range(d)] + list(combinations(range(d), 2)), lambda _: 1)


def _polynomial(d: int, settings: KernelSettings) -> Parameters:
    """Return the map of (1 + zᵀz′/d)^degree − 1. The constant is left to ν."""
    terms = list(combinations_with_replacement(range(-1, d), settings.degree))[1:]
    return _monomials(terms, lambda term: float(d) ** -sum(factor >= 0 for factor in term))


def _multiply(parameters: Parameters, z: np.ndarray) -> np.ndarray:
    with_one = np.column_stack([z, np.ones(len(z))])
    features = np.tile(parameters["weights"], (len(z), 1))
    for factor in parameters["factors"].astype(int).T:
        features *= with_one[:, factor]
    return features


def _fourier(d: int, settings: KernelSettings) -> Parameters:
    """Draw random features for exp(−γ‖z − z′‖²/d).

    Agents need share only the seed, where landmarks would be raw points.
    """
    from sklearn.kernel_approximation import RBFSampler  # slow to import, and the first view does without it

    sampler = RBFSampler(
        gamma=settings.gamma / d, n_components=settings.fourier_features, random_state=seed_for(settings.seed, "kernel")
    )
    sampler.fit(np.zeros((1, d)))
    return {"frequencies": sampler.random_weights_, "phases": sampler.random_offset_}


def _cosines(parameters: Parameters, z: np.ndarray) -> np.ndarray:
    waves = z @ parameters["frequencies"]
    waves += parameters["phases"]
    np.cos(waves, out=waves)
    waves *= math.sqrt(2 / len(parameters["phases"]))
    return waves


KERNELS = {
    "linear": Kernel("Linear", lambda d, _: d, lambda *_: {}, lambda _, z: z),
    "quadratic": Kernel("Quadratic (the paper)", lambda d, _: d * (d + 1) // 2, _quadratic, _multiply),
    "polynomial": Kernel(
        "Polynomial",
        lambda d, settings: math.comb(d + settings.degree, d) - 1,
        _polynomial,
        _multiply,
        uses=("degree",),
    ),
    "rbf": Kernel(
        "RBF (any smooth shape)",
        lambda _, settings: settings.fourier_features,
        _fourier,
        _cosines,
        uses=("gamma", "fourier_features"),
    ),
}


def kernels_using(setting: str) -> list[str]:
    return [name for name, kernel in KERNELS.items() if setting in kernel.uses]
