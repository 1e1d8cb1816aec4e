"""Works out what one column holds.

A guess may choose how to parse a cell. It changes what a cell says only on clear evidence, and otherwise offers to.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..values.bounds import BOUND
from ..values.numbers import is_number
from ..values.spelling import canonical, is_yes_and_no
from .categories import DECLARED_GAPS, read_categories, read_choices, read_ticks
from .column import MAX_SPELLINGS, Cells, Column, Context
from .quantities import read_dates, read_durations, read_numbers, read_plain_numbers, unit_of
from .rule import Rule

SHOWN_ROWS = 6
MOSTLY = 0.6  # of the cells must be numbers, for the column to be numbers


def read_column(name: str, place: int, cells: Sequence[str], context: Context) -> Column:
    column = _read(Cells(Rule(name=name, place=place), cells, context))
    return replace(column, first_cells=tuple(cell.strip()[:40] for cell in cells[:SHOWN_ROWS]))


def _read(text: Cells) -> Column:
    convert = text.context.convert
    if text.is_declared and not _are_two_numbers(text):
        return read_categories(text)
    if text.context.are_numbers_codes and all(map(is_number, text.present)):
        return read_categories(text)
    if plain := read_plain_numbers(text):
        return plain
    if convert and (ticks := read_ticks(text)):
        return ticks
    if convert and (filled := _filled_down(text)):
        return _read(filled)
    few = len(text.present) <= MAX_SPELLINGS
    if few and not all(map(is_number, text.present)) and is_yes_and_no(set(map(canonical, text.present))):
        return read_categories(text)
    if choices := read_choices(text):
        return choices
    unit = unit_of(text.cells)
    if convert and not unit and (times := read_dates(text) or read_durations(text)):
        return times
    return read_numbers(text, unit) if _is_mostly_numbers(text, unit) else read_categories(text)


def _are_two_numbers(text: Cells) -> bool:
    """Return whether the cells are two different numbers, which make one input even if they are categories."""
    cells = text.counts.keys() - DECLARED_GAPS
    return len(cells) == len(set(map(canonical, cells))) <= 2 and all(map(is_number, cells))


def _is_mostly_numbers(text: Cells, unit: str) -> bool:
    sample = text.present[:2000]
    bare = {cell: (BOUND.sub("", cell) if text.context.convert else cell).removesuffix(unit) for cell in sample}
    numbers = sum(text.counts[cell] for cell in sample if is_number(bare[cell]))
    return numbers > MOSTLY * sum(text.counts[cell] for cell in sample)


def _filled_down(text: Cells) -> Cells | None:
    """Offer to fill a column whose values might each head a block of rows, as merged cells do in a CSV."""
    cells = text.cells
    if not (2 <= len(text.counts) - 1 <= 20 and cells[0].strip() and text.counts[""] >= 0.7 * len(cells)):
        return None
    starts = [k for k, cell in enumerate(cells) if cell.strip()]
    lengths = np.diff([*starts, len(cells)])
    if lengths.min() < 2 or not text.assume("merged", "each value also holds for the blank cells under it", False):
        return None
    return replace(text, cells=np.repeat([cells[k].strip() for k in starts], lengths).tolist())
