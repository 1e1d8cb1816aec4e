"""New rows as a classifier's inputs, with all that is wrong or doubtful about them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, listed, quoted
from ..tables.cells.rule import Rule
from ..tables.new_cells import NewColumn
from ..tables.new_rows import NewRows

NO_VALUE = "has no value, and this classifier was not trained to fill gaps"
MOST_NOTES = 6


@dataclass(frozen=True)
class NewInputs:
    rows: NewRows
    rules: Sequence[Rule]
    columns: list[NewColumn]  # one for each rule
    fills_gaps: bool

    def values(self, inputs: Sequence[tuple[str, str | None]]) -> np.ndarray:
        """Return the inputs in this order. A gap is NaN, or among categories all 0 if gaps cannot be filled."""
        values = np.zeros((len(self.rows.numbers), len(inputs)))
        for rule, column in zip(self.rules, self.columns, strict=True):
            places = [place for place, (name, _) in enumerate(inputs) if name == rule.name]
            values[:, places] = np.nan_to_num(column.inputs) if rule.is_text and not self.fills_gaps else column.inputs
        return values

    def _faults(self, rule: Rule, column: NewColumn) -> dict[int, str]:
        if self.fills_gaps or rule.is_text:
            return column.faults
        return dict.fromkeys(np.flatnonzero(np.isnan(column.inputs[:, 0])).tolist(), NO_VALUE) | column.faults

    def refuse_faults(self) -> None:
        """Raise InputError for the first cell that cannot be used."""
        for rule, column in zip(self.rules, self.columns, strict=True):
            for row, fault in sorted(self._faults(rule, column).items()):
                raise InputError(f"{self.rows.where(row, rule)} {fault}.")

    @property
    def is_empty(self) -> np.ndarray:
        """Which rows have no value at all. A blank that stands for a category is none either."""
        return np.all([column.is_blank for column in self.columns], axis=0) & (self._gaps > 0)

    @property
    def is_overlong(self) -> np.ndarray:
        return np.array([number in self.rows.overlong for number in self.rows.numbers], dtype=bool)

    @property
    def _gaps(self) -> np.ndarray:
        """How many columns each row has no value in."""
        return np.sum([np.isnan(column.inputs[:, 0]) for column in self.columns], axis=0)

    def flags(self) -> dict[int, str]:
        """Return, by row, why its prediction is doubtful or missing."""
        sentences = defaultdict(list)
        for rule, column in zip(self.rules, self.columns, strict=True):
            for row, predicate in (column.doubts | self._faults(rule, column)).items():
                sentences[row].append(f"{quoted(rule.name)} {predicate}.")
        flags = {row: " ".join(each[:MOST_NOTES]) for row, each in sentences.items()}
        sparse = _flagged(2 * self._gaps > len(self.columns), "Most of this row’s values are missing.")
        empty = _flagged(self.is_empty, "This row has no value to go by.")
        overlong = _flagged(
            self.is_overlong, "This row has more cells than there are columns: look for a stray separator."
        )
        return sparse | empty | flags | overlong

    def notes(self) -> list[str]:
        """Say, for each column, where gaps were filled and which cell was the first doubtful one."""
        gaps = []
        notes = []
        for rule, column in zip(self.rules, self.columns, strict=True):
            flagged = column.doubts | self._faults(rule, column)
            if flagged:
                row = min(flagged)
                more = f" This column flags {counted(len(flagged) - 1, 'more row')}." if len(flagged) > 1 else ""
                notes.append(f"{self.rows.where(row, rule)} {flagged[row]}.{more}")
            missing = int(np.isnan(column.inputs[:, 0]).sum())
            if missing and (self.fills_gaps or rule.is_text):
                gaps.append(quoted(rule.name) if self.rows.is_form else f"{quoted(rule.name)} ({missing:,})")
        return [*([f"Had to do without values in: {listed(gaps, 6)}."] if gaps else []), *notes[:MOST_NOTES]]


def _flagged(rows: np.ndarray, sentence: str) -> dict[int, str]:
    return dict.fromkeys(np.flatnonzero(rows).tolist(), sentence)
