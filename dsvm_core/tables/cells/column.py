"""A column that has been read, and the cells from which it is read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...base.wording import quoted
from ..guesses import Guesses
from ..values.numbers import MISSING_NUMBER, Mark
from .rule import Rule

MAX_SPELLINGS = 60  # a column with more is not searched for synonyms, slips and codes


@dataclass(frozen=True)
class Column:
    rule: Rule
    values: np.ndarray  # numbers, or positions in categories; NaN where missing
    categories: tuple[str, ...] | None = None  # None for numbers
    first_cells: tuple[str, ...] = ()
    fault: str | None = None  # why it cannot be used as numbers
    codes: bool = False  # whether it mixes numbers and letters, as a serial number does
    spellings: dict[float, str] | None = None  # of values that are not written as plain numbers
    word_rows: dict[str, list[int]] = field(default_factory=dict)  # where each frequent word among numbers stands

    @property
    def name(self) -> str:
        return self.rule.name

    @cached_property
    def distinct(self) -> np.ndarray:
        return np.unique(self.values[~np.isnan(self.values)])

    def spell(self, value: float) -> str:
        if self.categories is not None:
            return self.categories[int(value)]
        return (self.spellings or {}).get(value, f"{value + 0.0:.15g}")


@dataclass(frozen=True)
class Context:
    """What a column's reading takes from its table."""

    row_numbers: np.ndarray
    decimal: Mark | None  # the user's word
    likely_mark: Mark | None  # by the other cells, or by the format
    convert: bool
    has_header: bool
    guesses: Guesses
    declared: frozenset[int] = frozenset()  # the places of the columns whose categories the format lists
    are_numbers_codes: bool = False  # whether each site's own file has shown that


@dataclass
class Cells:
    """One column's text, with the rule as far as it is known."""

    rule: Rule
    cells: Sequence[str]
    context: Context

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(map(str.strip, self.cells))

    @property
    def is_declared(self) -> bool:
        return self.rule.place in self.context.declared

    @cached_property
    def present(self) -> list[str]:
        return [cell for cell in self.counts if cell.casefold() not in MISSING_NUMBER]

    def assume(self, kind: str, what: str, is_clear: bool = True) -> bool:
        """Return whether to read the column so. What is not clear is only offered."""
        return self.context.guesses.decide(kind, f"In {quoted(self.rule.name)}, {what}.", self.rule.place, is_clear)

    def values(self, by_cell: Mapping[str, float | None]) -> np.ndarray:
        return np.array([by_cell.get(cell.strip()) for cell in self.cells], dtype=float)
