"""Reads a column as numbers, dates or times."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...base.wording import counted, joined, listed, quoted
from ..values.bounds import BOUND, moved_bounds
from ..values.codes import code_among, has_telling_zeros, missing_codes
from ..values.dates import to_days, to_seconds
from ..values.numbers import MISSING, MISSING_NUMBER, evident_mark, is_number, to_number
from ..values.spelling import canonical
from .categories import read_categories
from .column import MAX_SPELLINGS, Cells, Column
from .rule import Rule

FREQUENT = 3  # times that a word among numbers must occur to be worth an input
MOST_WORDS = 5


def read_plain_numbers(text: Cells) -> Column | None:
    """Read a column that holds only plain numbers, which is a hundred times faster. Return None for any other."""
    mark = text.context.decimal or text.context.likely_mark
    cells = text.cells
    whole = "\n".join(cells)
    if mark is None or "_" in whole or whole.count("\n") >= len(cells):
        return None
    if mark == ",":
        if "." in whole or len(set(cells[:5000])) <= 1000:  # a few values such as 1,2 may be lists of choices
            return None
        cells = whole.replace(",", ".").split("\n")
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        return None
    if (np.abs(values) > 1e100).any():
        return None
    return _with_codes(text, Column(text.rule.replace(decimal=mark), values))


def read_dates(text: Cells) -> Column | None:
    if not _mostly(text, lambda cell: to_days(cell, True) is not None or to_days(cell, False) is not None):
        return None
    sample = text.present[:5000]
    day_first, month_first = ([to_days(cell, order) for cell in sample] for order in (True, False))
    order = day_first.count(None) <= month_first.count(None)
    if not text.assume("dates", "dates count as numbers of days"):
        return None
    if day_first != month_first and day_first.count(None) == month_first.count(None):
        unclear = next(cell for cell, a, b in zip(sample, day_first, month_first, strict=True) if a != b)
        order = text.assume("day-first", f"the day comes first in a date such as {quoted(unclear)}")
    return _parsed(text, text.rule.replace(kind="date", day_first=order))


def read_durations(text: Cells) -> Column | None:
    if not _mostly(text, lambda cell: to_seconds(cell) is not None):
        return None
    if not text.assume("times", "times count as numbers"):
        return None
    readings = {cell: (to_seconds(cell) or 0, to_seconds(cell, clock=True) or 0) for cell in text.present[:2000]}
    unclear = [cell for cell, (short, long) in readings.items() if short != long]
    if not unclear:
        return _parsed(text, text.rule.replace(kind="duration", clock=max(readings.values())[0] > 3 * 3600))
    short, long = np.transpose([readings[cell] for cell in unclear])
    clear = [short for short, long in readings.values() if short == long > 0]
    # By the cells that are clear, or else by whether they could be times of day.
    clock = bool(np.median(clear) ** 2 > np.median(short) * np.median(long) if clear else long.max() <= 24 * 3600)
    parts = "hours and minutes" if clock else "minutes and seconds"
    if not text.assume("time-parts", f"{quoted(unclear[0])} is {parts}"):
        clock = not clock
    return _parsed(text, text.rule.replace(kind="duration", clock=clock))


def _mostly(text: Cells, fits: Callable[[str], bool]) -> bool:
    sample = text.present[:100]
    return len(sample) > 2 and sum(map(fits, sample)) >= 0.8 * len(sample)


def unit_of(cells: Sequence[str]) -> str:
    """Return the unit in cells such as 3.5 kg, if there is just one. A few values such as 1A and 2A are names."""
    quantity = re.compile(r"\s*([-+−]?[\d.,]+) ?([^\W\d_]{1,5}[²³]?|°[CF]?|[a-z]+/[a-z]+)\s*")
    found = [match for cell in cells[:200] if (match := quantity.fullmatch(cell))]
    if len({match[2] for match in found}) != 1 or len({match[1] for match in found}) <= 5:
        return ""
    return found[0][2]


def read_numbers(text: Cells, unit: str) -> Column:
    """Read a column that is mostly numbers. It may yet turn out to be categories."""
    context = text.context
    present = text.present
    bare = [cell.removesuffix(unit) for cell in present]
    mark = context.decimal or evident_mark(bare[:2000]) or context.likely_mark
    rule = text.rule.replace(decimal=mark or ".", unit=unit)
    odd = [cell for cell, number in zip(present, bare, strict=True) if to_number(number, rule.decimal) is None]
    unread = [cell for cell in odd if rule.number(cell) is None]
    if (unread if context.convert else odd) and len(present) <= 3:  # classes such as 0, 1 and "unsure"
        return read_categories(text)
    mixed = [cell for cell in unread if re.search(r"[^\W\d_]", cell) and re.search(r"\d", cell)]
    if len([cell for cell in mixed if not re.search(r"[a-z]{3} | [a-z]{3}", cell)]) >= max(2, len(bare) / 50):
        return replace(read_categories(text), codes=True)
    bounded = _with_bounds(text, rule, [cell for cell in odd if BOUND.search(cell)])
    if bounded is None:
        return read_categories(text)
    column = _parsed(text, _with_percent(text, bounded))
    if mark is None and (unclear := [cell for cell in bare if to_number(cell, ".") != to_number(cell, ",")]):
        cause = "which could be a decimal or a number of thousands: say which mark is the decimal one"
        return replace(column, fault=_fault(text, present[bare.index(unclear[0])], cause))
    return column if column.categories else _with_codes(text, column)


def _with_bounds(text: Cells, rule: Rule, cells: list[str]) -> Rule | None:
    """Decide what cells such as <5 are worth. Return None if they are names of bands, as <50 and >50 are."""
    bounds = {cell: value for cell in cells if (value := rule.number(cell)) is not None}
    if not bounds:
        return rule
    plain = {value for cell in text.present if cell not in bounds and (value := rule.number(cell)) is not None}
    if len(plain) < 2:
        return None
    moved = moved_bounds(bounds, plain)
    shown = next(iter(moved or bounds))
    if not text.assume("bounds", f"{quoted(shown)} counts as {(bounds | moved)[shown]:g}"):
        return None
    return rule.replace(bounds={canonical(cell): value for cell, value in moved.items()})


def _with_percent(text: Cells, rule: Rule) -> Rule:
    """Decide what 1% is worth. Beside fractions 73% is 0.73, and beside larger numbers it is 73."""
    marked = [cell for cell in text.present if "%" in cell]
    if not marked:
        return rule
    bare, shares = (
        np.abs([value for cell in cells if (value := rule.number(cell)) is not None])
        for cells in ([cell for cell in text.present if "%" not in cell], marked)
    )
    rule = rule.replace(percent=1, only_percent=not len(bare) and bool(shares.max(initial=0) > 2))
    if not bare.any() or not shares.any() or np.median(shares[shares > 0]) < 10 * np.median(bare[bare > 0]):
        return rule
    scaled = rule.replace(percent=0.01)
    value = scaled.number(marked[0]) or 0
    return scaled if text.assume("percent", f"{quoted(marked[0])} counts as {value:g}, like the others") else rule


def _with_codes(text: Cells, column: Column) -> Column:
    """Look at a column of numbers again, for those that are no amounts."""
    if len(set(text.cells[:500])) <= MAX_SPELLINGS and len(text.present) <= min(MAX_SPELLINGS, len(text.cells) / 2):
        code = code_among(Counter({cell: text.counts[cell] for cell in text.present}), column.rule.decimal)
        if code and text.assume("codes", f"a cell such as {quoted(code)} is a code, not an amount"):
            return read_categories(text)
        written = {float(cell): cell for cell in text.present if has_telling_zeros(cell)}
        if len(column.distinct) == len(text.present):
            column = replace(column, spellings=written | (column.spellings or {}))
    return _without_missing_codes(text, column)


def _without_missing_codes(text: Cells, column: Column) -> Column:
    """Make gaps of numbers such as −999. If one is clearly a code, then so are any others of its kind."""
    codes = missing_codes(column.values)
    if not codes:
        return column
    verb = "stands" if len(codes) == 1 else "stand"
    words = f"{joined([f'{code:.15g}' for code in codes])} {verb} for a missing value"
    if not text.assume("missing", words, any(codes.values()) and text.context.convert):
        return column
    values = np.where(np.isin(column.values, list(codes)), np.nan, column.values)
    return replace(column, rule=column.rule.replace(gap_numbers=list(codes)), values=values)


def _parsed(text: Cells, rule: Rule) -> Column:
    parsed = {cell: rule.number(cell) for cell in text.present}
    unread = [cell for cell, value in parsed.items() if value is None]
    fault = None
    if unread and text.context.convert:
        count = counted(sum(text.counts[cell] for cell in unread), "cell")
        if not text.assume("strays", f"what cannot be read is a gap: {count}, {listed([*map(quoted, unread)], 3)}"):
            return read_categories(text)
        rule = rule.replace(gap_words=unread[:100])
    elif unread:
        cause = "which is not a usable number like the others: correct it, or leave the column out"
        fault = _fault(text, unread[0], cause)
    few = parsed if len(parsed) <= MAX_SPELLINGS else {}
    worded = {value: cell for cell, value in few.items() if value and not is_number(cell.removesuffix(rule.unit))}
    return Column(rule, text.values(parsed), fault=fault, spellings=worded, word_rows=_word_rows(text, unread))


def _word_rows(text: Cells, unread: list[str]) -> dict[str, list[int]]:
    """Return the rows of each of the commonest words among the numbers."""
    # “None” or a dash may mean nothing known, or zero.
    words = [*unread, *(cell for cell in text.counts if cell.casefold() in MISSING_NUMBER - MISSING)]
    if not words:
        return {}
    keys = {cell: canonical(cell) for cell in words}
    rows = defaultdict(list)
    for row, cell in enumerate(map(str.strip, text.cells)):
        if cell in keys:
            rows[keys[cell]].append(row)
    commonest = sorted(rows.values(), key=len, reverse=True)[:MOST_WORDS]
    return {text.cells[each[0]].strip(): each for each in commonest if len(each) >= FREQUENT}


def _fault(text: Cells, cell: str, cause: str) -> str:
    row = text.context.row_numbers[next(k for k, raw in enumerate(text.cells) if raw.strip() == cell)]
    title = f" ({quoted(text.rule.name)})" if text.context.has_header else ""
    return f"Row {row}, column {text.rule.place}{title}, holds {quoted(cell)}, {cause}."
