"""Numbers as people write them."""

import re
from collections.abc import Iterable
from typing import Literal

Mark = Literal[".", ","]

MISSING = {"", "?", "na", "n/a", "n.a.", "nan", "null", "<na>", "#n/a", "missing"}
# These mean "no value" among numbers, but could be a class or a category elsewhere.
MISSING_NUMBER = MISSING | {
    "-",
    "--",
    "–",
    "—",
    ".",
    "none",
    "#div/0!",
    "#value!",
    "#ref!",
    "#num!",
    "#name?",
    "#null!",
    *["#nv", "#n/d", "#n/b", "#н/д", "k.a.", "k. a.", "n.d.", "n/d", "nd", "s/d", "н/д"],
}

_TIDY = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "．": ".", "－": "-"}
    | dict.fromkeys("$€£¥₹%")
)


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{grouping} ']\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}}(?=\.|$))"
    return re.compile(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def to_number(cell: str, mark: Mark) -> float | None:
    """Return the cell's value with this decimal mark, or None. Units of money and % are dropped, not converted.

    >>> to_number("1.234,5 €", ","), to_number("(2.5)", "."), to_number("1,5", ".")
    (1234.5, -2.5, None)
    """
    text = cell.translate(_TIDY).strip(" '")
    if text[:1] == "(" and text[-1:] == ")":
        text = "-" + text[1:-1].strip()
    elif text[-1:] == "-":
        text = "-" + text[:-1]
    if len(text) > 400 or not _PATTERNS[mark].fullmatch(text) or (mark == "," and text.count(",") > 1):
        return None
    return float(re.sub(r"[, ']" if mark == "." else r"[. ']", "", text).replace(",", "."))


def is_number(cell: str) -> bool:
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def evident_mark(cells: Iterable[str]) -> Mark | None:
    """Return the decimal mark that most of these cells insist on. 1,234 insists on neither."""
    votes = 0
    for cell in cells:
        if "." in cell or "," in cell:
            votes += (to_number(cell, ".") is not None) - (to_number(cell, ",") is not None)
    return None if not votes else "." if votes > 0 else ","
