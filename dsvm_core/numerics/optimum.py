"""The central solution, by Newton's method."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, log_expit

from ..base.errors import InputError


def minimise(signed: np.ndarray, weights: np.ndarray, mu: float, precision: float = 1e-11) -> np.ndarray:
    """Return the minimiser of ωᵀω + Σⱼ (weightsⱼ/μ) log(1 + exp(μ(1 − signedⱼ·x))), where signedⱼ = lⱼ[φⱼ; 1]."""
    labels = signed[:, -1]
    if not ((labels > 0).any() and (labels < 0).any()):
        raise InputError(
            "The agents hold points of only one class, so there is no best classifier: give them both classes."
        )
    x = np.zeros(signed.shape[1])
    # Newton crawls on a sharp hinge from far away, so sharpen it by stages.
    softer = 3.0
    while softer < mu / 2:
        x = _newton(signed, weights, softer, x, precision=1e-4)
        softer *= 5
    x = _newton(signed, weights, mu, x, precision)
    slopes = expit(mu * (1 - signed @ x))
    if mu * weights @ (slopes * (1 - slopes)) < 1e-4 * weights.sum():
        x[-1] = _flat_offset(signed, weights, mu, x)
    return x


def _newton(signed: np.ndarray, weights: np.ndarray, mu: float, x: np.ndarray, precision: float) -> np.ndarray:
    ridge = np.append(np.full(len(x) - 1, 2.0), 0.0)
    # The floor keeps the system solvable when no point is near the margin and the curvature in ν is gone.
    floor = np.diag(np.append(ridge[:-1], 1e-9 * weights.sum()))

    def slope_along(length: float) -> float:
        pull = weights * expit(shortfall - length * mu * change)
        return float((ridge * (x + length * step)) @ step - pull @ change)

    for _ in range(200):
        shortfall = mu * (1 - signed @ x)
        slopes = expit(shortfall)
        gradient = ridge * x - (weights * slopes) @ signed
        curvature = mu * weights * slopes * (1 - slopes)
        near = curvature > 1e-12 * curvature.max()
        bent = signed[near] * np.sqrt(curvature[near, None])
        step = -np.linalg.solve(bent.T @ bent + floor, gradient)
        if np.abs(step).max() <= precision * (1 + np.abs(x).max()):
            return x + step
        change = signed @ step
        # Search on the slope, since near the optimum the value itself is lost in rounding.
        descent = float(gradient @ step)
        length = 1.0
        if slope_along(1.0) > -0.2 * descent:
            if slope_along(0.0) >= 0:
                break
            length = brentq(slope_along, 0, 1, xtol=1e-14, rtol=1e-2, disp=False)
        x = x + length * step
    return x


def _flat_offset(signed: np.ndarray, weights: np.ndarray, mu: float, x: np.ndarray) -> float:
    """Return the best ν where the cost is flat to rounding: there the sigmoids' tails decide, so compare their
    logarithms.
    """
    labels = signed[:, -1]
    rest = 1 - signed[:, :-1] @ x[:-1]

    def imbalance(nu: float) -> float:
        z = mu * (rest - labels * nu)
        inside = z > 0
        whole = (weights * labels)[inside].sum()  # σ(z) = 1 − σ(−z) inside the margin
        if abs(whole) < 1e-9 * weights.min():
            whole = 0.0
        tails = np.append(np.log(weights) + log_expit(-np.abs(z)), np.log(abs(whole)) if whole else -np.inf)
        upward = np.append((labels > 0) != inside, whole > 0)
        gap = np.logaddexp.reduce(tails[upward]) - np.logaddexp.reduce(tails[~upward])
        return float(np.clip(gap, -1e6, 1e6))

    reach = 1.0
    while imbalance(x[-1] - reach) < 0 or imbalance(x[-1] + reach) > 0:
        reach *= 2
    return float(brentq(imbalance, x[-1] - reach, x[-1] + reach, xtol=1e-13))
