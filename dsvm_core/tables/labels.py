"""Which column is the label, and which of its values are the classes."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, listed, quoted
from ..data.dataset import MAX_CLASSES
from .cells.column import Column
from .file import StoredFile
from .guesses import Guesses
from .table import Table
from .values.spelling import words_of

MAX_VALUES = 50
REST = "the rest"
LABEL_NAMES = {*"label target outcome diagnosis result".split()}
CLASS_NAMES = {"class", "category"}
OUTCOMES = {
    *"survived survival died death churn churned exited attrition fraud spam malignant".split(),
    *"überlebt gekündigt ergebnis diagnose ziel survécu résultat diagnostic cible sobrevivió resultado".split(),
    *"diagnóstico abandono sopravvissuto esito overleefd resultaat выжил отток результат 結果 结果 生存".split(),
}
LIKELY_OUTCOMES = OUTCOMES | {
    *"default defaulted approved accepted admitted passed pass failed success converted purchased bought".split(),
    *"subscribed clicked won left cancelled canceled disease readmitted response status satisfaction".split(),
    *"bestanden klasse classe clase aprobado admis réussi".split(),
}
SEXES = {*"sex gender male female geschlecht sexe sexo género sesso geslacht пол 性別 性别".split()}
AMOUNTS = {
    *"price cost costs charges salary wage income revenue sales profit amount value score target y medv".split(),
    *"preis prix precio".split(),
}
DASHES = {"-", "--", "–", "—", "."}
FILLERS = {"is", "has", "did", "was", "flag"}


def _most_values(column: Column) -> int:
    return min(MAX_VALUES, max(3, len(column.values) // 2))


def _has_two_values(column: Column, table: Table) -> bool:
    """Return whether the column has two values: in all, or in each file, since sites may use different codes."""
    if not table.has_sites or not 2 < len(column.distinct) <= 2 * len(table.file_numbers):
        return len(column.distinct) == 2
    known = ~np.isnan(column.values)
    sites = np.unique(np.column_stack([table.columns[-1].values, column.values])[known], axis=0)[:, 0]
    counts = np.unique(sites, return_counts=True)[1]
    return bool(counts.max() == np.median(counts) == 2)


def guess_label(table: Table, excluded: set[int], all_classes: bool) -> int:
    columns = dict(enumerate(table.own_columns))
    places = [place for place in reversed(columns) if place not in excluded] or list(columns)
    full = {place for place, column in columns.items() if np.isnan(column.values).mean() <= 0.5}
    last = {max(full, default=0)}
    few = {place for place, column in columns.items() if 2 <= len(column.distinct) <= _most_values(column)}
    two = {place for place, column in columns.items() if _has_two_values(column, table)}
    text = {place for place, column in columns.items() if column.categories is not None}
    words = {place: set(words_of(column.name)) - FILLERS for place, column in columns.items()}

    def called(names: set[str]) -> set[int]:
        return {place for place in few if len(words[place]) == 1 and words[place] <= names}

    def mentioning(names: set[str]) -> set[int]:
        return {place for place in two if words[place] & names}

    # Each clue, from the strongest down, narrows the choice unless it would leave none.
    for clue in (
        few,
        called(LABEL_NAMES | CLASS_NAMES) & last,
        called(LABEL_NAMES) | (two & called({"y"})),
        two & called(OUTCOMES),
        mentioning(LIKELY_OUTCOMES) & last,
        called(CLASS_NAMES | OUTCOMES),
        full,
        (two & last) - mentioning(SEXES),
        mentioning(LIKELY_OUTCOMES),
        *(two & last, text & last if all_classes else set(), two & text, text & last, text, two & {0}, last, two),
    ):
        places = [place for place in places if place in clue] or places
    return places[0]


def without_dashes(column: Column, guesses: Guesses) -> Column:
    """Return a label column with a gap for each dash that stands among the names of classes."""
    names = column.categories or ()
    dashes = [place for place, name in enumerate(names) if name in DASHES]
    others = [name for name in names if name not in DASHES]
    if not dashes or len(others) < 2 or not all(name[-1].isalnum() for name in others):  # beside “+” it is a class
        return column
    sentence = f"In {quoted(column.name)}, {quoted(names[dashes[0]])} means that a row has no label."
    if not guesses.assume("dash", sentence, column.rule.place):
        return column
    return replace(column, values=np.where(np.isin(column.values, dashes), np.nan, column.values))


def is_amount(column: Column) -> bool:
    """Return whether a column measures something. Numbered classes are few, or whole and about equally large."""
    if column.categories is not None or len(column.distinct) <= 5:
        return False
    if len(column.distinct) > _most_values(column) or (column.distinct % 1).any():
        return True
    counts = np.unique(column.values[~np.isnan(column.values)], return_counts=True)[1]
    return bool(len(counts) > 10 and counts.max() > 3 * counts.min())


def is_named_as_label(name: str) -> bool:
    return bool(set(words_of(name)) & (LABEL_NAMES | CLASS_NAMES | LIKELY_OUTCOMES | {"y"}))


def amount_passed_over(table: Table, label: int, features: list[int]) -> Column | None:
    """Return the amount that the table seems meant to predict, if the guessed label is only a stand-in for it."""
    last = len(table.own_columns) - 1
    if not table.has_header or is_named_as_label(table.columns[label].name):
        return None
    for place in reversed(features):
        words = set(words_of(table.columns[place].name))
        is_meant = words in ({"target"}, {"label"}) or (place == last and (label > 1 or words & AMOUNTS))
        if is_meant and is_amount(table.columns[place]):
            return table.columns[place]
    return None


def class_names(column: Column) -> list[str]:
    if len(column.distinct) > _most_values(column) and is_amount(column):
        raise InputError(
            f"The label column, {quoted(column.name)}, is an amount rather than a class, with "
            f"{counted(len(column.distinct), 'different value')}: choose another column, or add one that says "
            "“high” or “low”."
        )
    if not 2 <= len(column.distinct) <= _most_values(column):
        raise InputError(
            f"The label column, {quoted(column.name)}, has {counted(len(column.distinct), 'different value')}, "
            f"but a label here needs 2 to {_most_values(column)}: choose another column."
        )
    return [column.spell(value) for value in column.distinct]


@dataclass(frozen=True)
class Classes:
    names: tuple[str, ...]
    targets: np.ndarray  # each row's place in names, or −1 if it is in none
    note: str = ""


def choose_classes(column: Column, file: StoredFile, guesses: Guesses) -> Classes:
    names = class_names(column)
    known = ~np.isnan(column.values)
    places = np.where(known, np.searchsorted(column.distinct, column.values), -1)
    if file.all_classes and len(names) > 2 and file.positive is None and file.negative is None:
        return _every_class(names, places, guesses)

    def position(name: str) -> int:
        keys = [column.rule.key(each) for each in names]
        key = column.rule.key(name)
        if (key := column.rule.aliases.get(key, key)) not in keys:
            raise InputError(
                f"There is no class {quoted(name)} in {quoted(column.name)}: it has {', '.join(map(quoted, names))}."
            )
        return keys.index(key)

    negative = None if file.negative is None else position(file.negative)
    preferred = [1, 0] if len(names) == 2 else [0, 1]
    positive = next(k for k in preferred if k != negative) if file.positive is None else position(file.positive)
    if positive == negative:
        raise InputError("The two classes must differ.")
    if len(names) == 2:
        negative = 1 - positive
    targets = np.select([places == positive, known if negative is None else places == negative], [1, 0], -1)
    note = ""
    if negative is None and file.positive is None:
        note = f"There are {len(names)} classes, so {quoted(names[positive])} is set against the rest."
    return Classes((REST if negative is None else names[negative], names[positive]), targets, note)


def _every_class(names: list[str], places: np.ndarray, guesses: Guesses) -> Classes:
    counts = np.bincount(places[places >= 0])
    kept = np.arange(len(names))
    single = np.flatnonzero(counts == 1)
    sentence = f"Left out each class with only one row: {listed([quoted(names[k]) for k in single], 5)}."
    if len(single) and (counts >= 5).sum() >= 2 and guesses.assume("single-rows", sentence):
        kept = np.flatnonzero(counts > 1)
    target_of = np.full(len(names) + 1, -1)  # the last is for a gap
    note = ""
    if len(kept) > MAX_CLASSES:
        target_of[kept] = MAX_CLASSES - 1
        kept = np.sort(np.argsort(-counts, kind="stable")[: MAX_CLASSES - 1])
        note = f"The limit is {MAX_CLASSES} classes, so all but the {len(kept)} commonest are pooled as “{REST}”."
    target_of[kept] = np.arange(len(kept))
    return Classes((*(names[k] for k in kept), *([REST] if note else [])), target_of[places], note)
