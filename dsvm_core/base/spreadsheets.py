"""Text for a spreadsheet, in which nothing runs as a formula."""

import csv
import io
import re
from collections.abc import Iterable

NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?%?")


def as_csv(table: Iterable[list[str]], line_end: str) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator=line_end).writerows([inert(cell) for cell in row] for row in table)
    return out.getvalue()


def inert(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run as a formula."""
    is_plain = cell in ("+", "-") or NUMBER.fullmatch(cell)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) and not is_plain else cell
