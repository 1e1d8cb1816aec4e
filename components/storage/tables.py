"""A file's columns as bytes, so that it is read once and any process can use it."""

import io
import json
from dataclasses import replace

import numpy as np

from dsvm_core.tables.cells.columns import Column
from dsvm_core.tables.cells.rule import Rule
from dsvm_core.tables.guesses import Guess
from dsvm_core.tables.table import Table


def pack(table: Table) -> bytes:
    columns = [
        [
            column.rule.model_dump(mode="json"),
            column.categories,
            column.first_cells,
            column.fault,
            column.codes,
            None if column.spellings is None else list(column.spellings.items()),
        ]
        for column in table.columns
    ]
    stream = io.BytesIO()
    stream.write(json.dumps([columns, table.header_row, table.top, table.notes, table.guesses]).encode() + b"\n")
    for array in (table.row_numbers, *(_narrowed(column.values) for column in table.columns)):
        np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


def _narrowed(values: np.ndarray) -> np.ndarray:
    """Return the values as 16-bit floats if that loses nothing, as with categories and small whole numbers."""
    with np.errstate(over="ignore"):
        narrow = values.astype(np.float16)
    return narrow if np.array_equal(narrow, values, equal_nan=True) else values


def unpack(content: bytes) -> Table:
    stream = io.BytesIO(content)
    about, header_row, top, notes, guesses = json.loads(stream.readline())
    row_numbers = np.load(stream)
    columns = []
    for rule, categories, first_cells, fault, codes, spellings in about:
        column = Column(Rule.parse(rule), np.load(stream).astype(float), None, tuple(first_cells), fault, codes)
        column = column if categories is None else replace(column, categories=tuple(categories))
        columns.append(column if spellings is None else replace(column, spellings=dict(spellings)))
    top = [(number, cells) for number, cells in top]
    return Table(columns, row_numbers, header_row, top, tuple(notes), tuple(Guess(*guess) for guess in guesses))
