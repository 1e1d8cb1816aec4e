"""A file as columns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.errors import InputError
from .cells.column import Column, Context
from .cells.columns import read_column
from .formats.detection import read_sheet
from .guesses import Guess, Guesses
from .layout.finder import lay_out
from .sheet import Row, check_size, columns_of
from .values.numbers import Mark, evident_mark

SHOWN_TOP = 12  # rows from which a header can be chosen


class TableChoices(NamedTuple):
    """The user's choices that decide how cells become columns."""

    header: bool | int | None
    decimal: Mark | None
    convert: bool
    overruled: tuple[str, ...]
    accepted: tuple[str, ...]
    sheet: str | None


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    row_numbers: np.ndarray
    header_row: int | None
    top: list[Row]  # the file's first rows, or none if its format fixes the header
    notes: tuple[str, ...]
    guesses: tuple[Guess, ...]
    sheet: str | None = None
    sheets: tuple[str, ...] = ()  # all those of its workbook

    @property
    def has_header(self) -> bool:
        return self.header_row is not None


def read_table(content: bytes, choices: TableChoices) -> Table:
    guesses = Guesses(choices.overruled, choices.accepted)
    sheet = read_sheet(content, guesses, choices.sheet)
    layout = lay_out(sheet, choices.header, guesses, lenient=choices.convert)
    rows = layout.rows
    width = len(layout.names)
    if width < 2 or not rows:
        raise InputError("This file has only one column or no rows: a table needs a label and at least one number.")
    check_size(len(rows), width, width * len(rows))
    numbers = np.array([number for number, _ in rows])
    mark = evident_mark(cell.strip() for _, cells in rows[: 1 + 2000 // width] for cell in cells) or sheet.usual_mark
    has_header = layout.header_row is not None
    context = Context(numbers, choices.decimal, mark, choices.convert, has_header, guesses, sheet.nominal)
    top = [] if sheet.tidy else sheet.rows[:SHOWN_TOP]
    notes = (*sheet.notes, *layout.notes)
    names = layout.names
    header_row = layout.header_row
    sheet_names = sheet.name, sheet.names
    by_column = columns_of(rows, width)
    del sheet, layout, rows  # the rows take more memory than all that follows
    columns = [
        read_column(name, place, cells, context)
        for place, (name, cells) in enumerate(zip(names, by_column, strict=True), start=1)
    ]
    return Table(columns, numbers, header_row, top, notes, tuple(guesses.made), *sheet_names)
