"""A file's columns as bytes, so that it is read once and any process can use it."""

import io
import json
from dataclasses import fields

import numpy as np

from dsvm_core.tables.cells.column import Column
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
            column.word_rows,
        ]
        for column in table.columns
    ]
    stream = io.BytesIO()
    about = {field.name: getattr(table, field.name) for field in fields(table)} | {"columns": columns}
    del about["row_numbers"]
    stream.write(json.dumps(about).encode() + b"\n")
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
    about = json.loads(stream.readline())
    row_numbers = np.load(stream)
    columns = [
        Column(
            rule=Rule.parse(rule),
            values=np.load(stream).astype(float),
            categories=None if categories is None else tuple(categories),
            first_cells=tuple(first_cells),
            fault=fault,
            codes=codes,
            spellings=None if spellings is None else dict(spellings),
            word_rows=word_rows,
        )
        for rule, categories, first_cells, fault, codes, spellings, word_rows in about["columns"]
    ]
    restored = {
        "columns": columns,
        "top": [(number, cells) for number, cells in about["top"]],
        "guesses": tuple(Guess(*guess) for guess in about["guesses"]),
        "notes": tuple(about["notes"]),
        "sheets": tuple(about["sheets"]),
    }
    return Table(row_numbers=row_numbers, **about | restored)
