"""Classifies the rows of a file. It streams a preview with the notes, and then the CSV in pieces."""

from itertools import islice

from dsvm_core import Classifier
from dsvm_core.base.spreadsheets import as_csv
from dsvm_core.models.predictions import predict_rows

from .task import Steps

SHOWN_ROWS = 50
CELLS_PER_PACKET = 40_000


def classify_file(classifier: Classifier, content: bytes) -> Steps:
    rows = classifier.rows_in(content)
    work = predict_rows(classifier, rows)
    while True:
        try:
            fraction = next(work)
        except StopIteration as done:
            predictions = done.value
            break
        yield 0.5 if fraction is None else fraction / 2

    count = len(predictions.classes)
    lines = predictions.table()
    block = list(islice(lines, SHOWN_ROWS + 1))
    flagged = len(predictions.flags)
    numbers = list(rows.numbers[:SHOWN_ROWS])
    yield {
        "kind": "preview",
        "table": block,
        "numbers": numbers,
        "count": count,
        "answered": count - predictions.classes.count(""),
        "flagged": flagged,
        "notes": predictions.notes,
    }
    sent = 0
    while block:
        yield {"kind": "csv", "text": as_csv(block, "\r\n")}
        sent += len(block)
        yield 0.5 + 0.5 * sent / (count + 1)
        block = list(islice(lines, 1 + CELLS_PER_PACKET // len(block[0])))
