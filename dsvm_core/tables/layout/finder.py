"""Finds the table among a sheet's cells: its header, its rows of data, and what stands round it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from ...base.errors import InputError
from ...base.wording import listed, plural, quoted
from ..guesses import Guesses
from ..sheet import PREAMBLE, Row, Sheet, cell_at, filled
from ..values.numbers import is_number
from .headers import WHOLE_ANSWERS, full_titles, is_header, is_plain_header, is_subheading, short_titles
from .summaries import summary_rows

SAMPLE = 200  # rows by which a pattern is judged
MOST_SUBHEADINGS = 3
RULED = re.compile(r"[-=:+\s]*")  # a line under the header
NO_ROWS = "This file has a header but no rows under it."


@dataclass(frozen=True)
class Layout:
    names: list[str]  # one for each column, all different
    rows: list[Row]
    header_row: int | None
    notes: list[str]
    overlong: frozenset[int] = frozenset()  # the numbers of the rows with a separator too many
    short_names: Sequence[str] = ()  # as format version 2 knows the columns: a grid's parts without their question


def lay_out(
    sheet: Sheet, header: bool | int | None, guesses: Guesses, lenient: bool = False, is_new: bool = False
) -> Layout:
    """Find the table.

    header is the user's choice: whether there is one, or its row. If lenient, overlong rows are only left out.
    New rows, which are to be classified, are all kept unless they are named as totals.
    """
    if is_new and header and len(sheet.rows) == 1:
        raise InputError(NO_ROWS)
    if not sheet.rows or (len(sheet.rows) < 2 and header is not False):
        raise InputError(
            "This file has no table in it: it needs a row for each point, with a label and at least one number."
        )
    if sheet.tidy:
        (number, titles), *rows = sheet.rows
        return Layout(_names(list(titles), max(len(cells) for _, cells in sheet.rows)), rows, number, [])

    body = _trimmed(sheet.rows, header, is_new)
    kept = {number for number, _ in body}
    outside = [number for number, _ in sheet.rows if number not in kept]
    titles = []
    parts: Sequence[str] = []
    rows = body
    header_row = None
    if is_header(body[:SAMPLE]) if header is None else header:
        (header_row, titles) = body[0]
        rows = _without_repeats(body)
        kept = {number for number, _ in rows}
        outside += [number for number, _ in body[1:] if number not in kept]
        titles = [titles[0].removeprefix("# "), *titles[1:]]
        parts, rows = _under_subheadings(titles, rows, guesses, is_new)
        if not rows:
            raise InputError(NO_ROWS)
    shorter = short_titles(titles, parts)
    titles, rows, misfits = _within_width(full_titles(titles, parts), rows, sheet.rectangular, guesses)
    if is_new:
        width = len(titles) or max(len(cells) for _, cells in rows)
        squeezed: list[Row] = [
            (number, [*cells[: width - 1], " ".join(cells[width - 1 :])]) for number, cells in misfits
        ]
        rows = sorted(rows + squeezed)
    elif misfits and not (lenient and len(misfits) <= len(rows) / 5):
        number, cells = misfits[0]
        width = len(titles) or max(len(cells) for _, cells in rows)
        raise InputError(
            f"Row {number} has {len(cells)} cells where the table has {width} columns: "
            f"look for a stray separator before column {width + 1}, {quoted(cells[width])}."
        )
    sums = summary_rows(rows, by_sums=not is_new)
    if sums and guesses.assume("totals", f"Left out {_rows(sorted(sums))}, as a total or mean."):
        rows = [row for row in rows if row[0] not in sums]
    if is_new:
        rows = _with_empty_rows(rows, {number for number, _ in sheet.rows})
    notes = [f"Left out {_rows(sorted(outside))} outside the table."] if outside else []
    if header_row and header is None and not is_plain_header(body[:SAMPLE]):
        notes.append(f"Took row {header_row} as the names of the columns.")
    if misfits and not is_new:
        notes.append(f"Left out {_rows([number for number, _ in misfits])}, with more cells than there are columns.")
    names = _names(titles, max(len(titles), *(len(cells) for _, cells in rows)))
    short_names = _names([""] * (len(titles) - len(shorter)) + shorter, len(names))
    return Layout(names, rows, header_row, notes, frozenset(number for number, _ in misfits), short_names)


def _with_empty_rows(rows: list[Row], in_use: set[int]) -> list[Row]:
    """Put back the empty rows among these, so that the answers line up with the file. Mere spacing is left out."""
    if not rows or rows[-1][0] - rows[0][0] > max(2 * len(rows) - 3, 2):
        return rows
    empty: list[Row] = []
    for (number, cells), (following, _) in pairwise(rows):
        if following > number + 1 and not any("\n" in cell for cell in cells):  # such a row takes several lines
            empty += [(between, [""]) for between in range(number + 1, following) if between not in in_use]
    return sorted(rows + empty, key=lambda row: row[0])


def _rows(numbers: list[int]) -> str:
    return f"{plural(len(numbers), 'row')} {listed(numbers, 5)}"


def _trimmed(rows: list[Row], header: bool | int | None, is_new: bool) -> list[Row]:
    """Return the rows without any title or footer."""
    usual = Counter(filled(cells) for _, cells in rows[:SAMPLE]).most_common(1)[0][0]
    if header is not None and not isinstance(header, bool):
        start = next((k for k, (number, _) in enumerate(rows) if number == header), None)
        if start is None:
            raise InputError(f"Row {header} is empty, so it cannot name the columns.")
    elif usual < 2 and filled(rows[0][1]) < 2 and header is None:
        raise InputError(
            f"Row {rows[0][0]} and most others have only one column: a table needs a label and at least one number."
        )
    else:
        start = next((k for k in range(min(PREAMBLE, len(rows) - 2)) if not _is_title(rows, k, usual)), None)
        start = 0 if usual < 2 else max(0, min(PREAMBLE, len(rows) - 2)) if start is None else start
    end = len(rows)
    while usual > 1 and end > start + 2 and _is_footer(rows[end - 1], usual, is_new):
        end -= 1
    return rows[start:end]


def _is_footer(row: Row, usual: int, is_new: bool) -> bool:
    """Return whether a last row is a remark. A lone number may be data, and so may a word or two of a new row."""
    cell = row[1][-1].strip()
    if filled(row[1]) != 1 or (usual == 2 and is_number(cell)):
        return False
    return not is_new or len(cell.split()) > 2 or ": " in cell


def _is_title(rows: list[Row], k: int, usual: int) -> bool:
    first = rows[k][1]
    second = rows[k + 1][1]
    if _is_grid_heading(first, second):
        return False
    sparse = filled(first) <= max(1, usual / 2) and (filled(first) == 1 or not is_number(first[0].strip()))
    if sparse or (first[0].startswith("#") and filled(first) != usual):
        return True
    wordy = not any(is_number(cell.strip()) for cell in second)
    if not (filled(first) < filled(second) and wordy and is_header(rows[k + 1 : k + SAMPLE])):
        return False
    # Under a survey's questions, the next row starts blank and says “Response” throughout.
    return len(set(second)) > len(second) / 2 and bool(second[0].strip() or not first[0].strip())


def _is_grid_heading(first: Sequence[str], second: Sequence[str]) -> bool:
    """Return whether the first row holds a survey's questions, and the second the parts of those that have several."""
    pairs = [(bool(above.strip()), below.strip()) for above, below in zip_longest(first, second, fillvalue="")]
    single = sum(has_question and part in WHOLE_ANSWERS for has_question, part in pairs)
    all_named = all(has_question or part for has_question, part in pairs)
    return single > 1 and all_named and not any(is_number(part) for _, part in pairs)


def _without_repeats(body: list[Row]) -> list[Row]:
    """Return the rows under the header, without its repeats, ruled lines and comments."""
    header = list(body[0][1])
    return [
        (number, cells)
        for number, cells in body[1:]
        if not ((first := cells[0]) == header[0] and list(cells) == header)
        and not (RULED.fullmatch(first) and all(map(RULED.fullmatch, cells)))
        and not (first.startswith("#") and filled(cells) == 1)
    ]


def _under_subheadings(
    titles: list[str], rows: list[Row], guesses: Guesses, is_new: bool
) -> tuple[Sequence[str], list[Row]]:
    """Return the second row of headings, if there is one, and the rows under all headings."""
    # A few new rows show no pattern from which a grid's parts would stand out.
    has_unnamed = len(rows) > 1 and filled(titles) < len(rows[0][1]) - 1
    count = int(is_new and has_unnamed and _is_grid_heading(titles, rows[0][1]))
    below = rows[MOST_SUBHEADINGS if len(rows) > 3 * MOST_SUBHEADINGS else 1 : SAMPLE]
    while count < min(MOST_SUBHEADINGS, len(rows) - 2) and is_subheading(rows[count][1], below):
        count += 1
    if is_new and count and _is_data(titles, rows[0][1], rows[count:SAMPLE]):
        return [], rows
    numbers = [number for number, _ in rows[:count]]
    if not count or not guesses.assume("subheadings", f"Left out {_rows(numbers)}, as more headings."):
        return [], rows
    return rows[0][1], rows[count:]


def _is_data(titles: list[str], cells: Sequence[str], below: list[Row]) -> bool:
    """Return whether a row that looks like headings has a value that also stands further down its column."""
    if filled(titles) < len(cells):  # it may name a grid's parts, and a ticked part repeats its name
        return False
    values = {place: cell.strip() for place, cell in enumerate(cells) if cell.strip()}
    return any(cell_at(other, place) == value for _, other in below for place, value in values.items())


def _within_width(
    titles: list[str], rows: list[Row], rectangular: bool, guesses: Guesses
) -> tuple[list[str], list[Row], list[Row]]:
    """Return the titles, the rows that fit, and those that seem to have a separator too many."""
    usual = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    width = len(titles) or usual
    longer = [(number, cells) for number, cells in rows if len(cells) > width]
    if not longer:
        return titles, rows, []
    apart = not any(cell_at(cells, width) for _, cells in longer)
    if apart or (rectangular and titles and len(longer) < len(rows) / 2):
        example = next(cell for cell in longer[0][1][width:] if cell.strip())
        if guesses.assume("side-notes", f"Left out what stands beside the table, such as {quoted(example)}."):
            rows = [(number, cells[:width]) for number, cells in rows if filled(cells[:width])]
        return titles, rows, []
    if titles and usual == width + 1 and not rectangular and len({cells[0] for _, cells in rows}) == len(rows):
        return _within_width(["", *titles], rows, rectangular, guesses)  # R gives its row names no heading
    if not rectangular and ((titles and len(longer) < len(rows)) or len(longer) < len(rows) / 20):
        return titles, [row for row in rows if len(row[1]) <= width], longer
    return titles, rows, []


def _names(titles: list[str], width: int) -> list[str]:
    return distinct_names([" ".join(cell_at(titles, place).split()) or f"Column {place + 1}" for place in range(width)])


def distinct_names(titles: list[str]) -> list[str]:
    names: dict[str, str] = {}
    for title in titles:
        name = title
        repeat = 1
        while name in names:
            repeat += 1
            name = f"{title} ({repeat})"
        names[name] = title
    return list(names)
