"""One file as columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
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
    sort_files: bool = False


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
    short_names: Sequence[str] = ()  # see Layout
    # If it is made of several files, a last column names them. These are their numbers in the order given.
    file_numbers: Sequence[int] = ()
    lacking: dict[str, list[str]] = field(default_factory=dict)  # the columns that are left out, and who lacks each

    @property
    def has_header(self) -> bool:
        return self.header_row is not None

    @property
    def has_sites(self) -> bool:
        return bool(self.file_numbers)

    @property
    def own_columns(self) -> list[Column]:
        """Those that the user wrote."""
        return self.columns[:-1] if self.has_sites else self.columns


@dataclass
class TextTable:
    """A file's table before its cells are read."""

    names: list[str]
    cells: Iterator[list[str]]  # a column at a time
    context: Context
    table: Table  # all that is known so far, which is all but the columns


def read_text_table(content: bytes, choices: TableChoices, guesses: Guesses) -> TextTable:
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
    context = Context(numbers, choices.decimal, mark, choices.convert, has_header, guesses, sheet.declared)
    top = [] if sheet.tidy else sheet.rows[:SHOWN_TOP]
    notes = (*sheet.notes, *layout.notes)
    table = Table([], numbers, layout.header_row, top, notes, (), sheet.name, sheet.names, layout.short_names)
    return TextTable(layout.names, columns_of(rows, width), context, table)


def read_one_file(content: bytes, choices: TableChoices) -> Table:
    guesses = Guesses(choices.overruled, choices.accepted)
    text = read_text_table(content, choices, guesses)
    columns = [
        read_column(name, place, cells, text.context)
        for place, (name, cells) in enumerate(zip(text.names, text.cells, strict=True), start=1)
    ]
    return replace(text.table, columns=columns, guesses=tuple(guesses.made))
