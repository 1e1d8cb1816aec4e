"""The exact SVM by an interior-point method, whose few steps take the same time however the data is scaled."""

from collections.abc import Generator

import numpy as np

from ..base.errors import InputError


def exact_svm(signed: np.ndarray, prices: np.ndarray) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
    """Return the minimiser of ½ωᵀω + Σⱼ pricesⱼ max(0, 1 − signedⱼ·x), and which rows support it.

    It yields at each step.
    """
    rows, m = signed.shape
    ridge = np.append(np.ones(m - 1), 0)
    x = np.zeros(m)
    # Each row's surplus and shortfall of margin, and the multipliers that keep those positive.
    slack = np.ones((2, rows))
    pull = np.array([prices, prices]) / 2
    for _ in range(300):
        gap = np.vdot(slack, pull)
        margins = signed @ x
        if gap < 1e-9 * (ridge @ x**2 / 2 + prices @ slack[1]):
            return x, pull[0] / pull[0].max() > slack[0]
        centred = 0.1 * gap / (2 * rows) / pull
        give = 1 / (slack / pull).sum(axis=0)
        wanted = 1 - margins + centred[0] - centred[1]
        bent = signed * np.sqrt(give)[:, None]
        step = np.linalg.solve(bent.T @ bent + np.diag(ridge + 1e-12), (pull[0] + give * wanted) @ signed - ridge * x)
        pull_step = np.outer([1, -1], give * (wanted - signed @ step))
        slack_step = centred - slack - slack / pull * pull_step
        length = 1 / max(1, -min((slack_step / slack).min(), (pull_step / pull).min()) / 0.99)
        x = x + length * step
        slack = slack + length * slack_step
        pull = pull + length * pull_step
        yield None
    raise InputError("The exact SVM does not converge on this data: lower C, or turn on “Standardise columns”.")
