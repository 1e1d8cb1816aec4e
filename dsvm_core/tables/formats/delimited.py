"""Text in which a separator parts the cells."""

import contextlib
import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...base.errors import InputError
from ..sheet import Row, Sheet, collect
from ..values.numbers import is_number

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas", " ": "spaces", "  ": "spaces"}


def read_delimited(text: str, separator: str = "") -> Sheet:
    declared = re.match(r'"?sep=([\t;|,])"?.*', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else separator or _separator(text)
    widths = set()

    def measured(rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            widths.add(len(row[1]))
            yield row

    rows = collect(measured(_text_rows(text, separator)))
    # With semicolons, tabs or spaces, either decimal mark is in common use.
    note = f"Read as text separated by {SEPARATORS[separator]}."
    return Sheet(rows, [note], "." if separator == "," else None, rectangular=len(widths - {0, 1}) == 1)


def _lines(text: str) -> Iterator[str]:
    """Yield the lines of a text. StringIO would hold a copy of four bytes to each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _text_rows(text: str, separator: str) -> Iterator[Row]:
    if separator == "  ":  # aligned columns, whose cells may hold single spaces
        yield from ((number, re.split(r"\s{2,}|\t", line.strip())) for number, line in enumerate(_lines(text), start=1))
        return
    lines = (line.replace("\t", " ").strip() for line in _lines(text)) if separator == " " else _lines(text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and max(cell.count(separator) for cell in cells) >= max(4, 2 * len(cells)):
                raise csv.Error  # a cell has swallowed the rows below it
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Row {start} has a quotation mark that is never closed, or a cell that is far too long."
        ) from None


def _separator(text: str) -> str:
    """Choose the separator that cuts the first rows most evenly and leaves the fewest scraps."""

    def score(separator: str) -> float:
        rows: list[list[str]] = []
        with contextlib.suppress(InputError):  # judge by the rows before the fault, which is reported later
            rows.extend(list(cells) for _, cells in islice(_text_rows(text[:500_000], separator), 200) if any(cells))
        width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
        if width < 2:
            return 0
        cells = [cell.strip() for row in rows[-20:] for cell in row[:50] if cell.strip()] or [""]
        scraps = sum(not is_number(cell) and bool(re.search(r"[;\t|]|\d[ ,]+-?\d", cell)) for cell in cells)
        return 2 + round(count / len(rows), 2) - scraps / len(cells)

    return max(SEPARATORS, key=score)
