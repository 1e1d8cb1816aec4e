"""Backward Euler and Tustin steps of the paper's dynamics.

With c = θT, a step solves x = kₓ + c(W̄x − αy) and q = k_q + cĀy, where y = q + ∇f(x). The links are linear and the
same for every parameter, so two n×n inverses remove them. That leaves x + B∇f(x) = b, for Newton's method.
"""

import numpy as np
from scipy.linalg import lapack

from ..networks.structure import laplacian
from ..numerics.costs import Costs
from .method import Setup, Tick, Ticks
from .variant import IMPLICITNESS

PRECISION = 1e-11
MOST_ITERATIONS = 100
GOOD_CONTRACTION = 0.03  # an old Jacobian is kept while each iteration shrinks the residual so much


class _Newton:
    """Solves x + B∇f(x) = b. It keeps the Jacobian's factors from step to step, since they change slowly."""

    def __init__(self, costs: Costs, B: np.ndarray) -> None:
        self._costs = costs
        self._B = B
        self._factors: tuple[np.ndarray, np.ndarray] | None = None
        self._factoring_work = 2 + costs.m // 4 + costs.n * costs.m // 25  # in iterations
        self.work = 0

    def _residual(self, x: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, float, np.ndarray]:
        """Return the residual, its size, and the gradients."""
        self.work += 1
        gradients = self._costs.gradients(x)
        residual = (b - x - self._B @ gradients).ravel()
        return residual, float(residual @ residual) ** 0.5, gradients

    def _factorise(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the LU factors of the Jacobian at x."""
        self.work += self._factoring_work
        jacobian = np.einsum("ij,jkl->ikjl", self._B, self._costs.hessians(x)).reshape(x.size, x.size)
        jacobian.flat[:: x.size + 1] += 1
        return lapack.dgetrf(jacobian)[:2]

    def solve(self, x: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the solution and its gradients, starting from x."""
        small = PRECISION * (1 + np.abs(x).max())
        residual, size, gradients = self._residual(x, b)
        for _ in range(MOST_ITERATIONS):
            if not size > small:
                break
            is_fresh = self._factors is None
            self._factors = self._factors or self._factorise(x)
            step = lapack.dgetrs(*self._factors, residual)[0].reshape(x.shape)
            following = self._residual(x + step, b)
            if following[1] > GOOD_CONTRACTION * size:
                self._factors = None
            while is_fresh and following[1] > size and np.abs(step).max() > small:
                step /= 2
                following = self._residual(x + step, b)
            if following[1] <= size:
                x = x + step
                residual, size, gradients = following
            if is_fresh and np.abs(step).max() <= small:  # on a stiff problem, rounding keeps the residual above that
                break
        return x, gradients


def implicit_steps(setup: Setup, vectors: int) -> Ticks:
    """Take the steps. Each uses the network that holds at its start."""
    T = setup.variant.step
    c = IMPLICITNESS[setup.variant.scheme] * T
    x = before = setup.x0
    q = setup.q0
    count = 0
    held = None
    while True:
        if jump := setup.jump:
            x = before = jump.x
            q = 0 * x if jump.q is None else jump.q
            count = round(jump.t / T)
            setup.jump = held = None
        costs = setup.costs
        period = setup.schedule.period_at(count * T)
        if held != (costs, setup.schedule, period):
            held = (costs, setup.schedule, period)
            W, A = setup.schedule.matrices_in(period, costs.n)
            mix_x, mix_y = laplacian(W), laplacian(A)
            smooth_x, smooth_y = np.linalg.inv(np.eye(costs.n) - c * np.array([mix_x, mix_y]))
            B = c * setup.alpha * smooth_x @ smooth_y
            newton = _Newton(costs, B)
            gradients = costs.gradients(x)
            sent = np.count_nonzero(W) * vectors * costs.m

        known_x, known_q = x, q
        if c < T:
            y = q + gradients
            known_x = x + (T - c) * (mix_x @ x - setup.alpha * y)
            known_q = q + (T - c) * (mix_y @ y)
        work = newton.work
        guess = 2 * x - before
        before = x
        x, gradients = newton.solve(guess, smooth_x @ known_x - B @ known_q)
        q = smooth_y @ (known_q + gradients) - gradients
        count += 1
        yield Tick(count * T, x, sent, q=q, work=1 + newton.work - work)
