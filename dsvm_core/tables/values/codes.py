"""Numbers that are no amounts: codes such as 007 and 1.10, and −999 for a missing value."""

import re
from collections import Counter, defaultdict

import numpy as np

from .numbers import Mark, to_number

ZERO_FILLED = re.compile(r"0\d{2,}")
NINES = [sign * (10.0**digits - less) for digits in range(1, 8) for sign in (-1, 1) for less in (1, 0.1)]
FAR = 3  # times the range of the other values


def code_among(counts: Counter[str], mark: Mark) -> str | None:
    """Return a cell which shows that these numbers are codes, if there is one.

    >>> code_among(Counter({"1.1": 5, "1.10": 5}), "."), code_among(Counter({"1": 5, "1.0": 5}), ".")
    ('1.10', None)
    """
    spellings = defaultdict(list)
    for cell, count in counts.items():
        if count > 1 and re.fullmatch(r"\d+([.,]\d+)?", cell):
            spellings[to_number(cell, mark) or 0].append(cell)
    twins = [sorted(cells, key=len) for cells in spellings.values() if len(cells) > 1]
    if any(mark not in cells[0] and mark in cells[-1] for cells in twins):  # 1 and 1.0 come from two programs
        return None
    zero_filled = (cell for cell in counts if ZERO_FILLED.fullmatch(cell))
    return next(zero_filled, None) or next((cells[-1] for cells in twins if mark in cells[-1]), None)


def has_telling_zeros(cell: str) -> bool:
    """Return whether a class would lose part of its name as a number. A workbook's 1.234 comes as 1.2340."""
    return bool(re.fullmatch(r"0\d+|\d+\.\d?[1-9]0", cell))


def missing_code(values: np.ndarray) -> tuple[float, bool] | None:
    """Return a number such as −999 that stands apart from all the others, and whether it is clearly no value."""
    known = values[~np.isnan(values)]
    for code in (known.min(), known.max()) if len(known) else ():
        if not np.isclose(code, NINES, rtol=1e-12).any() or 0 < code < 99:
            continue
        others = np.unique(known[known != code])
        if len(others) < 2:
            continue
        is_far = np.abs(others - code).min() > FAR * np.ptp(others)
        is_repeated = (known == code).sum() > 1
        if code < 0 and (is_far or others[0] >= 0):
            return float(code), bool(is_repeated or code <= -99)
        if is_far:
            return float(code), bool(is_repeated and len(others) > 3)
    return None
