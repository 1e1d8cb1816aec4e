"""Numbers, names and lists as a sentence shows them."""

from collections.abc import Sequence

import numpy as np


def quoted(value: object) -> str:
    """Return a user's value as a message shows it: short, and on one line."""
    text = " ".join(str(value)[:200].encode(errors="replace").decode().split())
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"


def brief(value: float, digits: int = 2) -> str:
    """Write a number to a few significant digits, without an exponent while that stays readable."""
    if 1000 <= value < 999_500:
        return f"{float(f'{value:.{digits}g}'):,.0f}"
    if 1e-6 <= value < 1e6 or value == 0:
        return np.format_float_positional(value, digits, fractional=False, trim="-")
    return f"{value:.0e}"


def brief_above(value: float, limit: float) -> str:
    """Write a number briefly, but with enough digits to show that it is over the limit.

    >>> brief_above(2.04, 2), brief_above(2.64, 2)
    ('2.04', '2.6')
    """
    digits = next((digits for digits in range(2, 7) if float(f"{value:.{digits}g}") > limit), 2)
    return brief(value, digits)


def plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {plural(count, noun)}"


def listed(items: Sequence[object], most: int) -> str:
    """
    >>> listed([1, 2], 2), listed([1, 2, 3], 2)
    ('1, 2', '1, 2…')
    """
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown}…"


def joined(items: Sequence[object]) -> str:
    """Join all the items, with "and" before the last.

    >>> joined(["a"]), joined([1, 2, 3])
    ('a', '1, 2 and 3')
    """
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def numbered(agent: int, names: Sequence[str]) -> str:
    """Return an agent's number from 1, with its name if it has one.

    >>> numbered(0, ["Lyon"]), numbered(1, [])
    ('1 (Lyon)', '2')
    """
    return f"{agent + 1} ({quoted(names[agent])[1:-1]})" if names and names[agent] else str(agent + 1)
