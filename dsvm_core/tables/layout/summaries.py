"""Finds the rows that sum up others: totals, subtotals and means."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..sheet import Row, cell_at, filled
from ..values.numbers import Mark, evident_mark, is_number, to_number

_SUMS = (
    r"(sub-?|grand |sous-)?tota(l|ls|le|les|al|ux)|sum|sums|summe|gesamt\w*|insgesamt|zwischensumme|somme"
    r"|suma|soma|somma|summa|razem|celkem|toplam|yhteensä|összesen|итого|всего|сумма"
    r"|合計|合计|总计|總計|小計|小计|합계|σύνολο|المجموع"
)
_OTHERS = (
    r"mean|means|average|averages|avg|median|min|max|minimum|maximum|sd|std|stdev|std dev|standard deviation"
    r"|count|overall|mittel|mittelwert|durchschnitt|moyenne|media|média|promedio|gemiddelde|średnia|среднее|平均|평균|ø"
)
TOTAL = re.compile(rf"(.{{1,40}} )?({_SUMS})\b\W*( .{{1,30}})?", re.IGNORECASE)
STATISTIC = re.compile(rf"(\w+ )?({_OTHERS})\b\W*( .{{1,20}})?", re.IGNORECASE)
LONGEST_FOOT = 12  # rows
NAMING_COLUMNS = 3  # where a subtotal's name is looked for
CHECKED_COLUMNS = 12


def summary_rows(rows: list[Row], by_sums: bool = True) -> set[int]:
    """Return the numbers of the rows that sum up others. A word alone is not enough: “Average” may be a rating."""
    if len(rows) < 4:
        return set()
    named = [k for k, (_, cells) in enumerate(rows) if any(map(_names_a_total, cells[:NAMING_COLUMNS]))]
    skipped = set(named) if len(named) < len(rows) / 2 else set()
    found = set()
    start = 0
    for k in sorted(skipped):
        others = [row for j, row in enumerate(rows) if j not in skipped] if k in (0, len(rows) - 1) else []
        if _adds_up(rows[k][1], rows[start:k]) or _adds_up(rows[k][1], others):
            found.add(k)
        start = k + 1

    foot = range(len(rows) - 1, max(2, len(rows) - LONGEST_FOOT), -1)
    top_of_foot = next(
        (k + 1 for k in foot if not _is_named(rows[k][1], rows[: min(k, 200)], rows[k - 1][1])), foot.stop + 1
    )
    found |= set(range(top_of_foot, len(rows)))
    # A total may have no name, or one in another language. Then two columns have to add up.
    for k in range(top_of_foot - 1, max(2, top_of_foot - 3), -1) if by_sums else ():
        above = [row for j, row in enumerate(rows[:k]) if j not in found]
        if _adds_up(rows[k][1], above, columns=2) or _averages(rows[k][1], above):
            found.add(k)
    return {rows[k][0] for k in found}


def _names_a_total(cell: str) -> bool:
    return len(cell) > 1 and not cell[-1].isdigit() and bool(TOTAL.fullmatch(cell.strip()))


def _is_named(cells: Sequence[str], above: list[Row], previous: Sequence[str]) -> bool:
    """Return whether a cell names a statistic, and something else about the row bears that out."""
    for place, cell in enumerate(map(str.strip, cells)):
        if not (TOTAL.fullmatch(cell) or STATISTIC.fullmatch(cell)):
            continue
        column = [cell_at(others, place) for _, others in above]
        if cell in column:
            return False
        among_numbers = 2 * sum(map(is_number, column)) > len(column)
        has_blanks = filled(cells) < np.median([filled(others) for _, others in above])
        if among_numbers or has_blanks:
            return True
        if TOTAL.fullmatch(cell):  # a total outgrows its column
            return any(value > others.max() > 0 for _, value, others in _comparable(cells, above, lambda *_: False))
        in_company = TOTAL.fullmatch(cell_at(previous, place)) or STATISTIC.fullmatch(cell_at(previous, place))
        bare = cell.rstrip(": ").isalpha() and cell.casefold() not in ("max", "min")
        return bool(in_company or bare) and 2 * len(set(column)) > len(column)
    return False


def _comparable(
    cells: Sequence[str], rows: list[Row], could_match: Callable[[float, np.ndarray], bool]
) -> Iterator[tuple[str, float, np.ndarray]]:
    """Yield, for each number in the row, its cell, its value, and the numbers in its column."""
    places = [place for place, cell in enumerate(cells) if is_number(cell.strip())][:CHECKED_COLUMNS]
    for place in places:
        cell = cells[place].strip()
        mark = evident_mark([cell, *(cell_at(others, place) for _, others in rows[:50])]) or "."

        def numbers(some: list[Row], place: int = place, mark: Mark = mark) -> np.ndarray:
            values = (to_number(cell_at(others, place), mark) for _, others in some)
            return np.array([value for value in values if value is not None])

        value = to_number(cell, mark)
        first = numbers(rows[:200])
        if value is not None and len(first) > 1:
            yield cell, value, numbers(rows) if len(rows) > 200 and could_match(value, first) else first


def _rounding(cell: str) -> float:
    decimals = re.search(r"[.,](\d+)\D*$", cell)
    return 0.51 * 10.0 ** -min(12, len(decimals[1])) if decimals else 0.51


def _adds_up(cells: Sequence[str], rows: list[Row], columns: int = 1) -> bool:
    matches = 0
    for cell, value, column in _comparable(cells, rows, lambda value, first: abs(value) > np.abs(first).max()):
        matches += abs(value) > np.abs(column).max() and abs(column.sum() - value) <= _rounding(cell) + 1e-9 * abs(
            value
        )
    return matches >= columns


def _averages(cells: Sequence[str], rows: list[Row]) -> bool:
    """Return whether a row holds unnamed means: every number is its column's mean, and something is blank."""
    if filled(cells) >= min(filled(others) for _, others in rows[:200]):
        return False
    found = _comparable(cells, rows, lambda value, first: abs(value - first.mean()) < first.std())
    close = [abs(column.mean() - value) <= _rounding(cell) for cell, value, column in found]
    return len(close) > 1 and all(close)
