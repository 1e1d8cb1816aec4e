"""New rows with their class and score added, as text that a spreadsheet will not take for formulas."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.wording import listed
from ..base.work import Work
from ..tables.layout.finder import distinct_names
from ..tables.new_rows import NewRows
from .classifier import Classifier

ADDED = ["predicted", "predicted_score"]
FLAG = "predicted_note"
SCORED_AT_ONCE = 5000  # rows, whose features take up to 10 MB


@dataclass(frozen=True)
class Predictions:
    rows: NewRows
    classes: list[str]  # empty for a row that could not be classified
    scores: np.ndarray  # with more than two classes, the winner's
    flags: dict[int, str]  # by row
    notes: list[str]

    def table(self) -> Iterator[list[str]]:
        """Yield the header, and then each row with its class and score. If any row is flagged, a column says why."""
        added = [FLAG, *ADDED] if self.flags else ADDED
        names = distinct_names([*added, *map(str, self.rows.columns)])
        yield [*names[len(added) :], *added]
        answers = zip(*self.rows.columns.values(), self.classes, self.scores.tolist(), strict=True)
        for row, (*cells, name, score) in enumerate(answers):
            flag = [self.flags.get(row, "")] if self.flags else []
            yield [*map(str, cells), *flag, name, f"{score:.6g}" if name else ""]


def predict_rows(classifier: Classifier, rows: NewRows) -> Work[Predictions]:
    """Classify the rows. A bad cell flags its row, and stops the work only if no row is left to classify."""
    read = yield from classifier.read(rows)
    if rows.is_form and read.is_empty.all() and not any(column.faults for column in read.columns):
        raise InputError("Type a value in at least one field.")
    if rows.is_form or any(len(column.faults) == len(rows.numbers) for column in read.columns):
        read.refuse_faults()
    inputs = read.values(classifier.inputs)
    blocks = []
    for start in range(0, len(inputs), SCORED_AT_ONCE):
        with np.errstate(over="ignore", invalid="ignore"):
            blocks.append(classifier.scores_of(inputs[start : start + SCORED_AT_ONCE]))
        yield None
    scores = np.concatenate(blocks)
    best = scores.max(axis=1) if scores.ndim > 1 else scores
    unanswered = np.isnan(best) | read.is_empty | read.is_overlong
    if unanswered.all():
        read.refuse_faults()
    classes = ["" if is_left else name for name, is_left in zip(classifier.names_for(scores), unanswered, strict=True)]
    notes = [*rows.notes, *read.notes(), *classifier.far_columns(inputs)]
    if left := [rows.numbers[row] for row in np.flatnonzero(unanswered).tolist()]:
        notes.append(f"Could not classify {'row' if len(left) == 1 else 'rows'} {listed(left, 5)}.")
    return Predictions(rows, classes, best, read.flags(), notes)
