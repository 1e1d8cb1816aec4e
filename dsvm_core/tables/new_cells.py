"""Reads one column of new rows by its training rule. They may come from a computer that writes things otherwise."""

import contextlib
import math
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from ..base.wording import quoted
from .cells.rule import Rule
from .values.numbers import Mark, evident_mark
from .values.spelling import NO, YES, canonical

SAMPLE = 2000  # cells by which the way of writing is judged
EXCEL_1970 = 25569  # a spreadsheet's number for the first day of 1970


@dataclass
class NewColumn:
    inputs: np.ndarray  # (rows, the inputs that this column makes), with NaN for a gap
    is_blank: np.ndarray  # by row
    faults: dict[int, str] = field(default_factory=dict)  # by row: why its cell cannot be read, as a predicate
    doubts: dict[int, str] = field(default_factory=dict)  # by row: what is odd about its cell, likewise


def text_of(cell: Any) -> str:
    text = "" if cell is None else str(cell).strip()
    return "" if text in ("nan", "NaT", "<NA>") else text


def mark_in(cells: Sequence[Any], rule: Rule) -> Mark | None:
    """Return the decimal mark that a column's cells insist on."""
    return evident_mark(cell.strip().removesuffix(rule.unit) for cell in cells[:SAMPLE] if isinstance(cell, str))


def read_text(rule: Rule, cells: list[Any], categories: list[str]) -> NewColumn:
    lost = next((name for name in rule.examples if name in ("NA", "None")), "")  # pandas reads these as gaps
    texts = [text_of(cell) or ("" if isinstance(cell, str) else lost) for cell in cells]
    distinct, which = np.unique(np.array(texts, dtype=object), return_inverse=True)
    known = {rule.key(name) for name in (*rule.examples, *categories)}
    unseen = {cell for cell in distinct if rule.examples and not (rule.named_in(cell) or set()) <= known}
    doubts = {
        row: f"holds {quoted(cell)}, which training never saw" for row, cell in enumerate(texts) if cell in unseen
    }
    return NewColumn(rule.indicators(distinct.tolist(), categories)[which], (distinct == "")[which], doubts=doubts)


def read_quantities(rule: Rule, cells: list[Any], file_mark: Mark | None) -> NewColumn:
    """Read numbers, dates or times. file_mark is the decimal mark that the other columns insist on."""
    rule, rival = _rules_for(rule, cells, file_mark)
    values = _plain_numbers(rule, cells)
    faults = {}
    if values is None:
        values = _values(rule, cells)
        kind = "usable number" if rule.kind == "number" else rule.kind
        faults = {row: f"holds {quoted(cells[row])}, which is not a {kind}" for row in _where(np.isinf(values))}
        values[list(faults)] = np.nan
    if rule.only_percent:
        bare = np.array(["%" not in text_of(cell) for cell in cells], dtype=bool) & ~np.isnan(values)
        if (np.abs(values[bare]) <= 1).all() and (values[bare] % 1).any():
            values[bare] *= 100  # as a workbook holds them

    far = _where(_is_far(rule, values))
    doubts = {
        row: f"holds {quoted(cells[row])}, which is far outside the training range: check its unit" for row in far
    }
    for row in _where(np.isnan(values)):
        if text_of(cells[row]).startswith("#"):
            doubts[row] = f"holds {quoted(cells[row])}, which is a spreadsheet’s error"
    if rival:
        others = _values(rival, cells)
        for row in _where(np.isfinite(others) & (others != values)):
            if row in faults:
                faults[row] = f"holds {quoted(cells[row])}, which is not written as the other rows are"
            else:
                reading = _reading(rule, values[row])
                doubts[row] = f"holds {quoted(cells[row])}, which can be read in two ways: {reading}"
    marks = [[canonical(text_of(cell)) == canonical(word) for cell in cells] for word in rule.marked_words]
    is_blank = np.isnan(values) & ~np.any(marks, axis=0)
    return NewColumn(np.column_stack([values, *marks]), is_blank, faults, doubts)


def _where(mask: np.ndarray) -> list[int]:
    return np.flatnonzero(mask).tolist()


def _reading(rule: Rule, value: float) -> str:
    if rule.kind == "date":
        return f"the {'day' if rule.day_first else 'month'} was taken to come first"
    return f"it was taken as {value:.15g}"


def _rules_for(rule: Rule, cells: list[Any], file_mark: Mark | None) -> tuple[Rule, Rule | None]:
    """Return the rule in the way that these cells are written, and another if nothing shows which is meant."""
    sample = [cell for cell in cells[:SAMPLE] if isinstance(cell, str)]
    if rule.kind == "number" and (mark := mark_in(sample, rule) or file_mark):
        return rule.replace(decimal=mark), None
    if rule.kind == "number":
        other = rule.replace(decimal="," if rule.decimal == "." else ".")
        is_as_trained = rule.decimal == "." and not any("," in cell for cell in sample)
    elif rule.kind == "date":
        if any(re.match(r"\s*\d\d?\. ?\d", cell) for cell in sample):  # with points, the day comes first everywhere
            rule = rule.replace(day_first=True)
        other = rule.replace(day_first=not rule.day_first)
        is_as_trained = not any(re.match(r"\s*\d\d?[-/]\d", cell) for cell in sample)
    else:
        return rule, None

    own, rival = _values(rule, sample), _values(other, sample)
    if np.array_equal(own, rival, equal_nan=True):
        return rule, None
    fits = [(-np.isinf(each).sum(), _is_near(rule, each).sum()) for each in (own, rival)]
    if fits[0] != fits[1]:
        return (rule if fits[0] > fits[1] else other), None
    return rule, None if is_as_trained else other


def _is_near(rule: Rule, values: np.ndarray) -> np.ndarray:
    """Return which values are of the size that training saw. A wrong decimal mark is off by a thousand times."""
    if rule.kind != "number" or rule.limits is None:
        return np.zeros(len(values), dtype=bool)
    low, high = rule.limits
    return (np.abs(values) <= 10 * max(-low, high)) & (np.abs(values) >= low / 10)


def _is_far(rule: Rule, values: np.ndarray) -> np.ndarray:
    """Return which values lie further outside the training range than that range is wide, or under a tenth of it."""
    if rule.limits is None:
        return np.zeros(len(values), dtype=bool)
    low, high = rule.limits
    if low == 0 and high == 1:
        return (values < -0.5) | (values > 1.5)
    is_tiny = (values < low / 10) & (low > high / 20) & (rule.kind == "number")  # as in another unit
    return (values < 2 * low - high) | (values > 2 * high - low) | is_tiny


def _values(rule: Rule, cells: list[Any]) -> np.ndarray:
    """Return each cell's value: NaN for a gap, and infinity if it cannot be read."""
    is_yes_or_no = rule.limits == (0, 1) or (rule.limits is None and rule.percent == 0.01)

    @cache
    def read(text: str) -> float:
        if (value := rule.number(text)) is not None:
            return value
        if is_yes_or_no and canonical(text) in YES | NO:
            return float(canonical(text) in YES)
        if rule.kind == "date" and re.fullmatch(r"[1-6]\d{4}(\.\d+)?", text):  # a date that has lost its format
            return float(text) - EXCEL_1970
        return math.inf

    is_number = (numbers.Real, np.bool_)
    found: list[Any] = [cell if isinstance(cell, is_number) else read(text_of(cell)) for cell in cells]
    values = np.array([math.inf if abs(each) > 1e100 else each for each in found], dtype=float)
    values[np.isin(values, rule.gap_numbers)] = np.nan
    return values


def _plain_numbers(rule: Rule, cells: list[Any]) -> np.ndarray | None:
    """Read a column that holds only plain decimals, which is a hundred times faster. None for any other."""
    if rule.kind != "number" or rule.only_percent or rule.gap_words or rule.gap_numbers:
        return None
    with contextlib.suppress(TypeError, ValueError):
        text = "\0".join(cells)
        if not re.search(rf"[^-0-9{rule.decimal}\0]", text):
            values = np.array(text.replace(",", ".").split("\0"), dtype=float)
            if len(values) == len(cells) and np.abs(values).max() <= 1e100:
                return values
    return None
