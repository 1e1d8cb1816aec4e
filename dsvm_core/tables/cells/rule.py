"""How one column's cells become inputs. A classifier keeps its rules, to read new rows as the old ones were."""

import math
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ...base.model import Model
from ..values.dates import to_days, to_seconds
from ..values.numbers import MISSING, MISSING_NUMBER, Mark, to_number
from ..values.spelling import canonical, options_in

OTHER = "(other)"
BOUND = re.compile(r"^(?:[<>≤≥]=?|~|ca\.) ?(?=[-\d.,])|(?<=\d) ?(?:\+|or more|or less|oder mehr|ou plus|o más)$", re.I)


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
    examples: tuple[str, ...] = ()  # of its cells, for a form to offer
    common: tuple[str, ...] | None = None  # if given, all other categories are pooled

    @property
    def is_text(self) -> bool:
        return self.kind in ("category", "choices")

    def is_gap(self, cell: str) -> bool:
        """Return whether a cell of a column that is not text holds no value."""
        return cell.casefold() in MISSING_NUMBER or cell in self.gap_words

    def number(self, cell: str) -> float | None:
        """Return a cell's value: NaN for a gap, and None if it cannot be read."""
        if self.is_gap(cell):
            return math.nan
        if self.kind == "date":
            return to_days(cell, self.day_first)
        if self.kind == "duration":
            return to_seconds(cell, self.clock)
        value = to_number(cell, self.decimal)
        if value is None:
            value = to_number(BOUND.sub("", cell.removesuffix(self.unit).strip()), self.decimal)
        if value is None or abs(value) > 1e100:
            return None
        return value * (self.percent or 1) if "%" in cell else value

    def named_in(self, cell: str) -> set[str] | None:
        """Return the canonical categories that the cell names, or None for a gap."""
        key = canonical(cell)
        if key not in self.aliases and cell.casefold() in MISSING:
            return set() if self.kind == "choices" and not cell else None
        if self.kind == "choices":
            return set(map(canonical, options_in(cell)))
        key = self.aliases.get(key, key)
        return {key if self.common is None or key in self.common else OTHER}

    def indicators(self, cells: Sequence[str], categories: Sequence[str]) -> np.ndarray:
        """Return a table (cells, categories) with 1 where the cell names the category, and NaN throughout for a gap."""
        places = {canonical(category): place for place, category in enumerate(categories)}
        table = np.zeros((len(cells), len(categories)))
        for row, keys in zip(table, map(self.named_in, cells), strict=True):
            if keys is None:
                row[:] = np.nan
            else:
                row[[places[key] for key in keys if key in places]] = 1
        return table
