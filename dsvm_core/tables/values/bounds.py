"""Numbers with a word or a sign, such as <5, 3+ and “about 7”."""

import re
from collections.abc import Mapping

_ABOVE = r">(?!=)|(?:more than|greater than|over|above|mehr als|über|plus de|más de) "
_BELOW = r"<(?!=)|(?:less than|fewer than|under|below|weniger als|unter|moins de|menos de) "
_FROM = r">=|≥|at least "
_UP_TO = r"<=|≤|(?:at most|up to) "
_NEAR = r"~|≈|ca\.|(?:about|around|approx\.?|etwa|environ) "
_OR_MORE = r"\+|or more|oder mehr|ou plus|o más"
_OR_LESS = r"or less|or fewer"

BOUND = re.compile(
    rf"^(?:{_ABOVE}|{_BELOW}|{_FROM}|{_UP_TO}|{_NEAR}) ?(?=[-\d.,])|(?<=\d) ?(?:{_OR_MORE}|{_OR_LESS})$", re.IGNORECASE
)
UPWARD = re.compile(rf"^(?:{_ABOVE}|{_FROM})|(?:{_OR_MORE})$", re.IGNORECASE)
DOWNWARD = re.compile(rf"^(?:{_BELOW}|{_UP_TO})|(?:{_OR_LESS})$", re.IGNORECASE)
STRICT = re.compile(rf"^(?:{_ABOVE}|{_BELOW})", re.IGNORECASE)


def moved_bounds(bounds: Mapping[str, float], plain: set[float]) -> dict[str, float]:
    """Return a value one step further for each bound that would otherwise equal a cell that says something else.

    >>> moved_bounds({"more than 4": 4, "<1": 1, "about 3": 3}, {2, 3, 4})
    {'more than 4': 5}
    """
    decimals = next((places for places in range(6) if all(round(value, places) == value for value in plain)), 6)
    sides = {cell: bool(UPWARD.search(cell)) - bool(DOWNWARD.search(cell)) for cell in bounds}
    taken = {(value, sides[cell]) for cell, value in bounds.items()}
    return {
        cell: round(value + side * 10**-decimals, decimals)
        for cell, value in bounds.items()
        if (side := sides[cell]) and (value in plain or (STRICT.search(cell) and (value, -side) in taken))
    }
