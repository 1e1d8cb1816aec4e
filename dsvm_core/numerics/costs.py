"""The agents' costs, fᵢ(ω, ν) = ωᵀω + (C/μ) Σⱼ log(1 + exp(μ(1 − lⱼ(ωᵀφⱼ + ν))))."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.special import expit

from .compiled.hinge import SLOPES, Shards, evaluate, gather, hessians_at
from .compiled.vectors import POINT_WIDTH
from .optimum import minimise


def aligned_arrays(*shapes: tuple[int, ...]) -> list[np.ndarray]:
    """Allocate arrays of zeros that start on cache lines, so that no vector load straddles two."""
    sizes = [math.prod(shape) for shape in shapes]
    room = np.zeros(sum(sizes) + 8 * len(sizes) + 8)
    arrays = []
    start = -room.ctypes.data % 64 // 8
    for shape, size in zip(shapes, sizes, strict=True):
        arrays.append(room[start : start + size].reshape(shape))
        start += size + -size % 8
    return arrays


class Costs:
    """Agent i holds the rows holdings[i] of features and labels. A row may have many holders, or none.

    class_weights multiply C for the points of label −1 and +1, and row_weights for each row.
    So many absent agents hold nothing, and do not count.
    """

    def __init__(
        self,
        features: np.ndarray,
        labels: np.ndarray,
        holdings: Sequence[np.ndarray],
        C: float,
        mu: float,
        class_weights: tuple[float, float] = (1, 1),
        absent: int = 0,
        row_weights: np.ndarray | None = None,
    ) -> None:
        self.signed = np.empty((len(labels), features.shape[1] + 1))
        np.multiply(features, labels[:, None], out=self.signed[:, :-1])
        self.signed[:, -1] = labels
        self.holdings = holdings
        self.C = float(C)
        self.mu = float(mu)
        self.n = len(holdings)
        self.m = self.signed.shape[1]
        self.class_weights = class_weights
        self.row_weights = row_weights
        self.present_count = self.n - absent
        self.lone: dict[int, np.ndarray] = {}  # each agent's own minimiser, once it has been found

    @property
    def size(self) -> int:
        """About how many bytes it takes, once it has been used in a run."""
        return self.signed.nbytes + 16 * len(self.signed) + 8 * (self.held + POINT_WIDTH * self.n) * (self.m + 2)

    @property
    def parts(self) -> list["Costs"]:
        """The two-class problems that it is made of."""
        return [self]

    def features(self, rows: np.ndarray | slice = np.s_[:]) -> np.ndarray:
        """Return [φ; 1] of these rows."""
        return self.signed[rows] * self.signed[rows, -1:]

    def altered(self, holdings: Sequence[np.ndarray], features: np.ndarray | None = None) -> "Costs":
        """Return the costs with other holdings, perhaps of other features."""
        features = self.features()[:, :-1] if features is None else features
        return Costs(features, self.signed[:, -1], holdings, self.C, self.mu, self.class_weights, 0, self.row_weights)

    def of_agents(self, first: int, end: int) -> "Costs":
        """Return these agents' costs, without a copy of their points."""
        part = copy.copy(self)
        shards = self.shards
        for name in ("holder_counts", "optimum", "curvature_range", "held", "lipschitz"):
            vars(part).pop(name, None)
        part.holdings = self.holdings[first:end]
        part.lone = {}
        part.n = int(end - first)
        part.shards = shards._replace(starts=shards.starts[first : end + 1], padding=shards.padding[first:end])
        return part

    @cached_property
    def prices(self) -> np.ndarray:
        """Each row's C."""
        negative, positive = self.class_weights
        prices = self.C * np.where(self.signed[:, -1] > 0, positive, negative)
        return prices if self.row_weights is None else prices * self.row_weights

    @cached_property
    def shards(self) -> Shards:
        """The points as the compiled code reads them."""
        sizes = np.array([len(rows) for rows in self.holdings], dtype=np.int64)
        padding = -sizes % POINT_WIDTH
        starts = np.concatenate([[0], np.cumsum((sizes + padding) // POINT_WIDTH)]).astype(np.int64)
        is_weighted = bool((self.prices != self.C).any())
        count = int(starts[-1])
        blocks, weights = aligned_arrays((count, self.m, POINT_WIDTH), (count * POINT_WIDTH * is_weighted,))
        weights[:] = 1
        for agent, rows in enumerate(self.holdings):
            gather(self.signed, np.asarray(rows, dtype=np.int32), blocks[starts[agent] :])
            if is_weighted:
                weights[starts[agent] * POINT_WIDTH :][: len(rows)] = self.prices[rows] / self.C
        return Shards(blocks, starts, padding, self.C, self.mu, weights)

    @cached_property
    def holder_counts(self) -> np.ndarray:
        counts = np.zeros(len(self.signed))
        for rows in self.holdings:
            counts[rows] += 1
        return counts

    @cached_property
    def optimum(self) -> np.ndarray:
        """The minimiser of Σfᵢ, in which a point counts once per holder and ωᵀω once per agent."""
        held = self.holder_counts > 0
        weights = self.prices / self.present_count * self.holder_counts
        return minimise(self.signed if held.all() else self.signed[held], weights[held], self.mu)

    def total(self, x: np.ndarray) -> float:
        """Return Σfᵢ if all agents are at x."""
        hinges = np.logaddexp(0, self.mu * (1 - self.signed @ x))
        return float(self.present_count * x[:-1] @ x[:-1] + (self.prices * self.holder_counts) @ hinges / self.mu)

    def evaluate(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return fᵢ(xᵢ) and ∇fᵢ(xᵢ) for states of shape (frames, n, m)."""
        states = np.array(states, dtype=float, order="C")
        if states.shape[1:] != (self.n, self.m):  # the compiled code checks no bounds
            raise ValueError(f"Expected states of shape (frames, {self.n}, {self.m}), not {states.shape}.")
        values = np.empty(states.shape[:2])
        gradients = np.empty(states.shape)
        evaluate(self.shards, states, values, gradients, np.empty(SLOPES))
        return values, gradients

    def gradients(self, x: np.ndarray) -> np.ndarray:
        return self.evaluate(x[None])[1][0]

    @cached_property
    def held(self) -> int:
        """Points, counted once for each holder."""
        return sum(map(len, self.holdings))

    @cached_property
    def lipschitz(self) -> float:
        """A bound on every Hessian anywhere, which an agent can work out before it starts."""
        weighted = self.signed * np.sqrt(self.mu / 4 * self.prices)[:, None]
        return 2 + max(float(np.linalg.eigvalsh(weighted[rows].T @ weighted[rows])[-1]) for rows in self.holdings)

    def newton_work(self) -> float:
        """One Newton step by every agent, in gradients of one point."""
        return self.held * (1 + self.m / 4) + self.n * self.m**2 / 6

    def curvature(self, x: np.ndarray) -> float:
        """Return a bound on every Hessian's largest eigenvalue."""
        return float(np.abs(self.hessians(x)).sum(axis=2).max())

    @cached_property
    def curvature_range(self) -> tuple[float, float]:
        """The least and the largest eigenvalue of the agents' mean Hessian, at the optimum."""
        slopes = expit(self.mu * (1 - self.signed @ self.optimum))
        bent = (
            self.signed
            * np.sqrt(self.mu / self.present_count * self.prices * self.holder_counts * slopes * (1 - slopes))[:, None]
        )
        values = np.linalg.eigvalsh(bent.T @ bent + np.diag(np.append(np.full(self.m - 1, 2.0), 0)))
        return max(float(values[0]), 1e-3), float(values[-1])

    def hessians(self, x: np.ndarray) -> np.ndarray:
        """Return ∇²fᵢ(xᵢ) for x of shape (n, m), or (m,) if all agents agree."""
        x = np.array(np.broadcast_to(x, (self.n, self.m)), dtype=float, order="C")
        lower = np.zeros((self.n, self.m, self.m))
        hessians_at(self.shards, x, np.empty_like(x), lower, np.empty(SLOPES))
        return lower + np.tril(lower, -1).transpose(0, 2, 1)
