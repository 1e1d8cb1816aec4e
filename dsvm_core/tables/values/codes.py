"""Numbers that are no amounts: codes such as 007 and 1.10, and −999 for a missing value."""

import re
from collections import Counter, defaultdict

import numpy as np

from .numbers import Mark, to_number

ZERO_FILLED = re.compile(r"0\d{2,}")
NINES = [sign * (10.0**digits - less) for digits in range(1, 8) for sign in (-1, 1) for less in (1, 0.1)]
FAR = 3  # times the range of the other values
APART = 0.25  # likewise, for a number that stands MANY times
MANY = 5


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


def missing_codes(values: np.ndarray) -> dict[float, bool]:
    """Return the numbers such as −999 that stand apart from all the others, and whether each is clearly no value.

    >>> missing_codes(np.array([1.0, 2, 3, 4, -999, -99, 999]))
    {-999.0: True, -99.0: True, 999.0: False}
    """
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    ends = {*range(len(distinct))[:3], *range(len(distinct))[-3:]}
    nines = [k for k in sorted(ends) if np.isclose(distinct[k], NINES, rtol=1e-12).any() and not 0 < distinct[k] < 99]
    others = np.delete(distinct, nines)
    if len(others) < 2:
        return {}
    found = {}
    for code, count in zip(distinct[nines].tolist(), counts[nines].tolist(), strict=True):
        gap = max(others[0] - code, code - others[-1])
        is_far = gap > FAR * np.ptp(others)
        if code < 0 and (is_far or others[0] >= 0):
            found[code] = count > 1 or code <= -99
        elif is_far:
            found[code] = count > 1 and len(others) > 3
        elif gap > APART * np.ptp(others) and count >= MANY and len(others) > MANY:
            found[code] = False
    return found
