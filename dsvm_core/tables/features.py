"""Which columns are fit to learn from, and the inputs that they make."""

import re

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, quoted
from .cells.column import Column
from .cells.rule import OTHER, Rule
from .guesses import Guesses
from .sheet import LIMITS, MAX_COLUMNS
from .values.spelling import canonical, options_in, words_of

MAX_CATEGORIES = 12  # a text column with more is left out, or pooled
MAX_COMMON = 20
LEAST_IDS = 8  # fewer are likelier to be kinds of something
IDENTIFIER = "an ID or index"
ID_NAME = re.compile(r"(?i:^(id|rownames?|rowid|unnamed: \d+)\.?$|[ _.-]id$|^id[ _.-])|[a-z]I[dD]$")
COUNTER_NAME = re.compile(r"(index|idx|#|nr|no|row)\.?", re.IGNORECASE)  # or a measurement's: NO is also a gas
SERIAL_WORDS = {*"sample specimen case record obs observation serial respondent entry number num no nr".split()}

Source = tuple[str, str | None]


def unfitness(column: Column, named: bool, convert: bool, owner: Column | None = None) -> str | None:
    """Say why the column is no feature unless it is asked for, or return None if it is fit to be one."""
    present = column.values[~np.isnan(column.values)]
    if len(present) < len(column.values) / 2:
        return "mostly empty" if len(present) else "empty"
    if len(column.distinct) == 1:
        return "constant"
    if is_identifier(column, named) or (convert and _counts_rows(column, owner)):
        return IDENTIFIER
    if column.rule.kind != "category" or len(column.distinct) <= min(MAX_CATEGORIES, len(present) / 2):
        return None
    if column.codes:
        return "codes that mix numbers and letters"
    return None if convert and len(_common(column)) else "text with many different values"


def is_identifier(column: Column, named: bool) -> bool:
    present = column.values[~np.isnan(column.values)]
    counter = COUNTER_NAME.fullmatch(column.name)
    if ID_NAME.search(column.name) or (counter and column.categories is not None):
        return not _has_few_words(column)
    if column.rule.kind != "number" or (present != np.round(present)).any():
        return False
    unique = len(column.distinct) >= 0.9 * len(present)
    steps = np.diff(present)
    if counter:
        in_order_or_dense = (steps >= 0).all() or (unique and np.ptp(present) < 2 * len(present))
        return bool(column.name != "NO" or in_order_or_dense)
    counts_rows = len(present) > 5 and present[0] in (0, 1) and (steps == 1).all()
    serial = unique and (named or present.min() >= 1000 or (steps == 1).all())
    return bool(counts_rows or (column.name == "Column 1" and serial))


def _has_few_words(column: Column) -> bool:
    """Return whether a few words fill the column, which are then categories whatever its heading says."""
    names = column.categories or ()
    are_words = all(len(name) > 2 and not any(map(str.isdigit, name)) for name in names)
    return are_words and 0 < len(names) < min(LEAST_IDS, len(column.values) / 5)


def _counts_rows(column: Column, owner: Column | None) -> bool:
    """Return whether the column is a running number: of the whole table, or of each site for most rows."""
    known = ~np.isnan(column.values)
    if column.rule.kind != "number" or (column.distinct % 1).any():
        return False
    if _is_running_number(column.name, column.values[known]):
        return True
    if owner is None or len(column.distinct) < 10 or len(owner.distinct) > known.sum() / 10:
        return False
    by_site = (column.values[known & (owner.values == site)] for site in owner.distinct)
    return sum(len(own) for own in by_site if _is_running_number(column.name, own)) > known.sum() / 2


def _is_running_number(name: str, present: np.ndarray) -> bool:
    """Return whether whole numbers count rows from any start, although some may be gone or out of order."""
    count = len(present)
    if count < 10:
        return False
    steps = np.diff(present)
    is_unique = len(np.unique(present)) == count
    words = set(words_of(name))
    if words and words <= SERIAL_WORDS and name != "NO":
        return is_unique or bool(np.mean(steps == 1) > 0.95)  # it may start again, where tables were pasted together
    if not is_unique:
        return False
    is_in_order = (steps > 0).all() or (steps < 0).all()
    # Measurements this close together would repeat.
    return bool(np.ptp(present) < (count if count < 30 else 2 * count) and (is_in_order or count >= 30))


def _common(column: Column) -> np.ndarray:
    """Return the places of the categories that are worth an input each, if they cover a fair part of the rows."""
    counts = np.bincount(column.values[~np.isnan(column.values)].astype(int))
    top = np.argsort(-counts, kind="stable")[:MAX_COMMON]
    top = np.sort(top[counts[top] >= max(3, counts.sum() / 200)])
    return top if counts[top].sum() >= counts.sum() / 5 else top[:0]


def pooled(column: Column, guesses: Guesses) -> Rule:
    """Return the column's rule, with rare categories pooled if it has many."""
    rule = column.rule
    if rule.kind != "category" or len(column.distinct) <= MAX_CATEGORIES:
        return rule
    common = _common(column)
    rare = len(column.distinct) - len(common)
    sentence = f"In {quoted(rule.name)}, kept {counted(len(common), 'common value')} and pooled the other {rare:,}."
    if len(common) and rare > 1 and guesses.assume("pool", sentence, rule.place):
        return rule.replace(common=[rule.key(column.spell(place)) for place in common])
    return rule


def _categories(column: Column, rule: Rule) -> list[str]:
    """Return the categories that get a 0/1 input. Of two values, one is enough."""
    names = list(column.categories or ())
    if rule.kind == "choices":
        return sorted({canonical(option): option for cell in names for option in options_in(cell)}.values())
    if rule.common is not None:
        return [*{rule.key(name): name for name in names if rule.key(name) in rule.common}.values(), OTHER]
    return names[1:] if len(names) == 2 else names


def for_new_rows(column: Column, rule: Rule) -> Rule:
    """Add to a rule what only later rows need: categories for a form, and whether 5% means 0.05."""
    if column.categories is not None:
        names = column.categories if len(column.categories) == 2 else _categories(column, rule)
        return rule.replace(examples=[name for name in names if name != OTHER][:MAX_COMMON])
    fractions = rule.percent is None and np.abs(column.distinct).max(initial=0) <= 1
    return rule.replace(percent=0.01 if fractions else rule.percent)


def inputs_of(columns: list[Column], rules: list[Rule], rows: np.ndarray) -> tuple[tuple[Source, ...], np.ndarray]:
    """Return each input's column and category, and the inputs, with NaN for a gap."""
    wanted = [_categories(column, rule) for column, rule in zip(columns, rules, strict=True)]
    width = sum(len(names) or 1 + len(rule.marked_words) for names, rule in zip(wanted, rules, strict=True))
    if width > MAX_COLUMNS or width * rows.sum() > LIMITS.cells:
        raise InputError(
            f"The text columns would make {width:,} inputs, which is too many: leave out those with many values"
            + (", or use fewer rows." if width <= MAX_COLUMNS else ".")
        )
    sources: list[Source] = []
    blocks = []
    for column, rule, names in zip(columns, rules, wanted, strict=True):
        values = column.values if rows.all() else column.values[rows]
        if column.categories is None:
            sources.append((rule.name, None))
            blocks.append(values[:, None])
            for word in rule.marked_words:
                sources.append((rule.name, word))
                blocks.append(np.isin(np.flatnonzero(rows), column.word_rows[word])[:, None])
        elif names:
            sources += [(rule.name, name) for name in names]
            by_category = np.vstack([rule.indicators(column.categories, names), np.full(len(names), np.nan)])
            blocks.append(by_category[np.nan_to_num(values, nan=-1).astype(int)])
    if not sources:
        raise InputError("The chosen features are empty: choose a column that holds values.")
    return tuple(sources), np.hstack(blocks)
