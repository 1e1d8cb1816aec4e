"""Rows that must stay on one side of a test split: those of one subject, and copies of one another."""

from collections.abc import Collection

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..base.wording import quoted
from .cells.column import Column
from .features import LEAST_IDS, MAX_CATEGORIES, is_identifier
from .guesses import Guesses
from .values.spelling import words_of

PERSONS = {
    *"patient participant proband volunteer person individual speaker respondent donor".split(),
    *"patientin paciente paziente teilnehmer sujet sujeto".split(),
}
# These also name kinds, as in a school's subjects, so their values must look like codes.
SUBJECTS = {*"subject subj pat customer client user student child animal mouse household family pid".split()}
NAMING = {*"id no nr num number code name".split()}
LEAST_SUBJECTS = 4
REPEATS = 20  # rows beyond the first of each name, which cannot all agree by chance
ONE_CLASS_EACH = 1.02  # classes for each subject on average, which allows a few slips
SEVERAL_CLASSES = 1.1


def guess_group(
    columns: dict[int, Column], barred: Collection[int], labels: list[Column], guesses: Guesses
) -> int | None:
    """Return the place of a column that names a subject with several rows, if there is one that is not barred."""
    for place, column in sorted(columns.items(), key=lambda item: not _names_subjects(item[1])):
        count = len(column.distinct)
        if place in barred:
            continue
        if count == np.count_nonzero(~np.isnan(column.values)) and not _heads_blocks(column):
            continue
        is_id = count >= LEAST_IDS and is_identifier(column, named=False)
        is_named = count >= LEAST_SUBJECTS and _names_subjects(column)
        is_constant_in_class = any(_has_one_class_each(column, label) for label in labels)
        if is_id or is_named or (is_constant_in_class and not _are_copies(column, columns)):
            sentence = f"Rows with the same {quoted(column.name)} stay on one side of the test split."
            return place if guesses.assume("group", sentence) else None
    return None


def _heads_blocks(column: Column) -> bool:
    """Return whether each value is written once, above the blank cells of its other rows."""
    is_blank = np.isnan(column.values)
    return bool(not is_blank[0] and is_blank.mean() >= 1 / 3 and len(column.distinct) == (~is_blank).sum())


def subjects_in(column: Column, sites: Column | None, label: Column, guesses: Guesses) -> np.ndarray:
    """Return a number for each row's subject, or NaN where it has none."""
    subjects = column.values
    name = quoted(column.name)
    sentence = f"For the test split, a row with no {name} goes with the row above."
    if _heads_blocks(column) and guesses.assume("group-blocks", sentence):
        filled_rows = np.where(np.isnan(subjects), 0, np.arange(len(subjects)))
        subjects = subjects[np.maximum.accumulate(filled_rows)]
    sentence = f"Each site has its own {name} numbers, since equal ones have different classes."
    if sites and _are_local(subjects, sites.values, label.values) and guesses.assume("group-sites", sentence):
        pairs = np.unique(np.column_stack([subjects, sites.values]), axis=0, return_inverse=True)[1]
        subjects = np.where(np.isnan(subjects), np.nan, pairs)
    return subjects


def _are_local(subjects: np.ndarray, sites: np.ndarray, labels: np.ndarray) -> bool:
    """Return whether subjects keep their class within a site, but often change it from one site to another."""
    known = ~np.isnan(subjects + sites + labels)

    def distinct(*columns: np.ndarray) -> int:
        return len(np.unique(np.column_stack(columns)[known], axis=0))

    agree_within = distinct(subjects, sites, labels) <= ONE_CLASS_EACH * distinct(subjects, sites)
    differ_between = distinct(subjects, labels) > SEVERAL_CLASSES * distinct(subjects)
    return agree_within and differ_between


def _has_one_class_each(column: Column, label: Column) -> bool:
    """Return whether a column has many names, and all rows of a name have one class, as one person's rows would."""
    known = ~np.isnan(column.values + label.values)
    count = len(column.distinct)
    if count <= max(MAX_CATEGORIES, len(label.distinct)) or known.sum() < max(count + REPEATS, 1.5 * count):
        return False
    pairs = np.unique(np.column_stack([column.values, label.values])[known], axis=0)
    if len(pairs) > ONE_CLASS_EACH * count:
        return False
    # Along a measurement that decides the class, the class seldom changes.
    is_jumbled = int(np.count_nonzero(np.diff(pairs[:, 1]))) > count / 4
    return column.categories is not None or (_is_whole(column) and is_jumbled)


def _are_copies(column: Column, columns: dict[int, Column]) -> bool:
    """Return whether rows with one value here are equal throughout. It may then be a measurement like any other."""
    _, first, which = np.unique(column.values, return_index=True, return_inverse=True)
    fit = (other.values for other in columns.values() if not is_identifier(other, named=False))
    return all(np.array_equal(values, values[first[which]], equal_nan=True) for values in fit)


def _is_whole(column: Column) -> bool:
    return column.rule.kind == "number" and not (column.distinct % 1).any()


def _names_subjects(column: Column) -> bool:
    words = set(words_of(column.name))
    nouns = words - NAMING
    if len(nouns) != 1 or not nouns <= PERSONS | SUBJECTS:
        return False
    if column.categories is None:
        return _is_whole(column)
    are_codes = all(any(map(str.isdigit, name)) for name in column.categories[:20])
    return bool(are_codes or words & NAMING or nouns <= PERSONS)


def groups_of(originals: np.ndarray, subjects: np.ndarray | None, guesses: Guesses) -> np.ndarray | None:
    """Return a number for each row, which is the same for rows that belong together. None if none do.

    originals has the first row of which each row is a copy.
    """
    rows = np.arange(len(originals))
    leaders = []  # for each reason, the first row that each row belongs with
    if subjects is not None:
        _, first, which = np.unique(subjects, return_index=True, return_inverse=True, equal_nan=False)
        leaders.append(first[which])
    count = int((originals != rows).sum())
    sentence = f"Each repeated row ({count:,} in all) stays on the same side of the test split as its first copy."
    if count and guesses.assume("copies", sentence):
        leaders.append(originals)
    if not leaders:
        return None
    pairs = np.tile(rows, len(leaders)), np.concatenate(leaders)
    count, groups = connected_components(coo_array((np.ones(len(pairs[0])), pairs), shape=(len(rows),) * 2))
    return groups if count < len(rows) else None
