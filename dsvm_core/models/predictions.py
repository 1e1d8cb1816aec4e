"""New rows with their class and score added, as text that a spreadsheet will not take for formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..base.work import Work
from ..tables.layout.finder import distinct_names
from ..tables.new_rows import NewRows
from .classifier import Classifier

ADDED = ["predicted", "predicted_score"]
NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?%?")
SCORED_AT_ONCE = 5000  # rows, whose features take up to 10 MB


@dataclass(frozen=True)
class Predictions:
    rows: NewRows
    classes: list[str]
    scores: np.ndarray  # with more than two classes, the winner's
    notes: list[str]

    def table(self) -> Iterator[list[str]]:
        """Yield the header, and then each row with its class and score."""
        names = distinct_names([*ADDED, *map(str, self.rows.columns)])
        yield [*names[len(ADDED) :], *ADDED]
        for *cells, name, score in zip(*self.rows.columns.values(), self.classes, self.scores.tolist(), strict=True):
            yield [*map(str, cells), name, f"{score:.6g}"]


def predict_rows(classifier: Classifier, rows: NewRows) -> Work[Predictions]:
    """Classify the rows, and note what was doubtful about them."""
    inputs = yield from classifier.read_inputs(rows)
    blocks = []
    for start in range(0, len(inputs), SCORED_AT_ONCE):
        with np.errstate(over="ignore", invalid="ignore"):
            blocks.append(classifier.scores_of(inputs[start : start + SCORED_AT_ONCE]))
        yield None
    scores = np.concatenate(blocks)
    notes = classifier.notes_on(rows, inputs)
    return Predictions(rows, classifier.names_for(scores), scores.max(axis=1) if scores.ndim > 1 else scores, notes)


def as_csv(table: Iterable[list[str]], line_end: str) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator=line_end).writerows([_inert(cell) for cell in row] for row in table)
    return out.getvalue()


def _inert(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(cell) else cell
