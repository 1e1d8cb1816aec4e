"""A file as columns."""

from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from .cells.columns import Column, Context, read_column
from .formats.detection import read_sheet
from .guesses import Guess, Guesses
from .layout.finder import lay_out
from .sheet import Row, check_size, columns_of
from .values.numbers import Mark, evident_mark

SHOWN_TOP = 12  # rows from which a header can be chosen


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    row_numbers: np.ndarray
    header_row: int | None
    top: list[Row]  # the file's first rows, or none if its format fixes the header
    notes: tuple[str, ...]
    guesses: tuple[Guess, ...]

    @property
    def has_header(self) -> bool:
        return self.header_row is not None


def read_table(
    content: bytes, header: bool | int | None, decimal: Mark | None, convert: bool, overruled: tuple[str, ...]
) -> Table:
    guesses = Guesses(overruled)
    sheet = read_sheet(content, guesses)
    layout = lay_out(sheet, header, guesses, lenient=convert)
    rows = layout.rows
    width = len(layout.names)
    if width < 2 or not rows:
        raise InputError("This file has only one column or no rows: a table needs a label and at least one number.")
    check_size(len(rows), width, width * len(rows))
    numbers = np.array([number for number, _ in rows])
    mark = evident_mark(cell.strip() for _, cells in rows[: 1 + 2000 // width] for cell in cells) or sheet.usual_mark
    context = Context(numbers, decimal, mark, convert, layout.header_row is not None, guesses)
    top = [] if sheet.tidy else sheet.rows[:SHOWN_TOP]
    notes = (*sheet.notes, *layout.notes)
    names = layout.names
    header_row = layout.header_row
    by_column = columns_of(rows, width)
    del sheet, layout, rows  # the rows take more memory than all that follows
    columns = [
        read_column(name, place, cells, context)
        for place, (name, cells) in enumerate(zip(names, by_column, strict=True), start=1)
    ]
    return Table(columns, numbers, header_row, top, notes, tuple(guesses.made))
