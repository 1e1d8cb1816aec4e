"""How one column's cells become inputs. A classifier keeps its rules, to read new rows as the old ones were."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...base.model import Model
from ..values.bounds import BOUND
from ..values.dates import to_days, to_seconds
from ..values.numbers import MISSING, MISSING_NUMBER, Mark, to_number
from ..values.spelling import canonical, options_in, tidied

OTHER = "(other)"
BLANK = "(blank)"


class Rule(Model):
    name: str
    place: int = 0  # in the file that it was made from, counted from 1
    kind: Literal["number", "date", "duration", "category", "choices"] = "number"
    decimal: Mark = "."
    unit: str = ""
    percent: float | None = None  # what 1% is worth, if that is known
    only_percent: bool = False  # whether every cell had the sign
    clock: bool = False  # whether 8:30 is hours and minutes
    day_first: bool = False
    gap_words: tuple[str, ...] = ()
    aliases: dict[str, str] = {}  # noqa: RUF012  # from one canonical spelling to another; pydantic copies it
    examples: tuple[str, ...] = ()  # categories, for a form to offer. Cells of numbers would add up to a row.
    common: tuple[str, ...] | None = None  # if given, all other categories are pooled
    exact: tuple[str, ...] = ()  # categories that count only as they are spelt, such as AA beside Aa
    bounds: dict[str, float] = {}  # noqa: RUF012  # the values of cells such as “more than 4”, by canonical spelling
    gap_numbers: tuple[float, ...] = ()  # such as −999
    has_blank: bool = False  # whether a gap is a category of its own
    marked_words: tuple[str, ...] = ()  # gap words that each get a 0/1 input
    limits: tuple[float, float] | None = None  # the least and the greatest value in training

    @property
    def is_text(self) -> bool:
        return self.kind in ("category", "choices")

    def is_gap(self, cell: str) -> bool:
        """Return whether a cell of a column that is not text holds no value."""
        if cell.casefold() in MISSING_NUMBER or cell in self.gap_words:
            return True
        return bool(self.marked_words) and canonical(cell) in map(canonical, self.marked_words)

    def key(self, cell: str) -> str:
        """Return what identifies a category, however it is spelt."""
        if self.exact and tidied(cell) in self.exact:
            return f"{canonical(cell)} as {tidied(cell)}"
        return canonical(cell)

    def number(self, cell: str) -> float | None:
        """Return a cell's value: NaN for a gap, and None if it cannot be read."""
        if self.is_gap(cell):
            return math.nan
        if self.kind == "date":
            return to_days(cell, self.day_first)
        if self.kind == "duration":
            return to_seconds(cell, self.clock)
        value = to_number(cell, self.decimal)
        if value is None and self.bounds:
            value = self.bounds.get(canonical(cell))
        if value is None:
            value = to_number(BOUND.sub("", cell.removesuffix(self.unit).strip()), self.decimal)
        if value is None or abs(value) > 1e100:
            return None
        if value in self.gap_numbers:
            return math.nan
        return value * (self.percent or 1) if "%" in cell else value

    def named_in(self, cell: str) -> set[str] | None:
        """Return the canonical categories that the cell names, or None for a gap."""
        key = self.key(cell)
        if key not in self.aliases and cell.casefold() in MISSING:
            if self.has_blank:
                return {BLANK}
            return set() if self.kind == "choices" and not cell else None
        if self.kind == "choices":
            return set(map(canonical, options_in(cell)))
        key = self.aliases.get(key, key)
        return {key if self.common is None or key in self.common else OTHER}

    def indicators(self, cells: Sequence[str], categories: Sequence[str]) -> np.ndarray:
        """Return a table (cells, categories) with 1 where the cell names the category, and NaN throughout for a gap."""
        places = {self.key(category): place for place, category in enumerate(categories)}
        table = np.zeros((len(cells), len(categories)))
        for row, keys in zip(table, map(self.named_in, cells), strict=True):
            if keys is None:
                row[:] = np.nan
            else:
                row[[places[key] for key in keys if key in places]] = 1
        return table
