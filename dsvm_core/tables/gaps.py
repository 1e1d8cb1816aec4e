"""Gaps that say something: a blank that means “none”, or a word such as “trace” among numbers."""

from dataclasses import replace

import numpy as np

from ..base.wording import listed, quoted
from .cells.column import Column
from .cells.rule import BLANK
from .features import MAX_CATEGORIES
from .guesses import Guesses

LEAST_ROWS = 3
LEAST_SHARE = 0.05


def with_marked_gaps(column: Column, guesses: Guesses) -> Column:
    """Return the column with an input for each frequent kind of gap, so that filling it in loses nothing."""
    rule = column.rule
    if column.word_rows:
        words = list(column.word_rows)
        sentence = f"In {quoted(rule.name)}, a 0/1 input marks the cells that say {listed([*map(quoted, words)], 5)}."
        if guesses.assume("words", sentence, rule.place):
            return replace(column, rule=rule.replace(marked_words=words))
    if rule.kind != "category" or column.categories is None:
        return column
    gaps = np.isnan(column.values)
    is_frequent = gaps.sum() >= max(LEAST_ROWS, LEAST_SHARE * len(gaps))
    has_few_values = 0 < len(column.categories) <= min(MAX_CATEGORIES - 1, (~gaps).sum() / LEAST_ROWS)
    sentence = f"In {quoted(rule.name)}, the {gaps.sum():,} cells with no value are a category of their own."
    if not (is_frequent and has_few_values and guesses.assume("blank", sentence, rule.place)):
        return column
    values = np.where(gaps, len(column.categories), column.values)
    return replace(column, rule=rule.replace(has_blank=True), values=values, categories=(*column.categories, BLANK))
