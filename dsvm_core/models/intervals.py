"""How far a score on test rows can be trusted."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from ..base.wording import counted
from ..data.dataset import Dataset


@dataclass(frozen=True)
class Score:
    """A share of right answers, with its 95% interval."""

    value: float
    rows: int
    low: float
    high: float

    @property
    def words(self) -> str:
        """
        >>> Score(0.9, 20, 0.683, 0.988).words
        '90.0% of 20 rows (95% interval: 68% to 99%)'
        """
        low, high = np.floor(100 * self.low), np.ceil(100 * self.high)
        return f"{self.value:.1%} of {counted(self.rows, 'row')} (95% interval: {low:.0f}% to {high:.0f}%)"


def interval(share: float, count: float, level: float = 0.95) -> tuple[float, float]:
    """Return the Clopper–Pearson interval for a share of so many independent trials."""
    right = share * count
    wrong = count - right
    tail = (1 - level) / 2
    low = betaincinv(right, wrong + 1, tail) if right > 0 else 0
    high = betaincinv(right + 1, wrong, 1 - tail) if wrong > 0 else 1
    return float(low), float(high)


def independent_rows(data: Dataset, rows: np.ndarray) -> float:
    """Return how many independent rows these are worth, if all rows of a group are right or wrong together."""
    if data.groups is None:
        return len(rows)
    sizes = np.bincount(data.groups[rows])
    return float(sizes.sum() ** 2 / (sizes @ sizes))


def score_on(data: Dataset, rows: np.ndarray, share: float) -> Score:
    return Score(share, len(rows), *interval(share, independent_rows(data, rows)))
