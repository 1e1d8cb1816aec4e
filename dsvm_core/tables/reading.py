"""Turns a user's table into labelled points, with a note on each guess and a caveat on each doubt."""

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, listed, quoted
from ..data.dataset import Caveat
from .cells.column import Column
from .copies import originals_of
from .dataset import TableDataset
from .features import for_new_rows, inputs_of, pooled
from .file import StoredFile
from .formats.bundle import MAX_FILES
from .groups import groups_of
from .guesses import Guesses
from .labels import amount_passed_over, choose_classes, is_amount, is_named_as_label
from .leaks import gives_away
from .roles import Reading, interpret
from .site_checks.alignment import repeated_sites
from .site_checks.mismatch import Sites
from .table import Table

TOO_MANY_LOST = 1 / 5


def load(file: StoredFile, table: Table | None = None) -> TableDataset:
    """Return a file's labelled points. table holds its columns, if they have been read already."""
    return labelled_points(file, interpret(file, table))


def labelled_points(file: StoredFile, reading: Reading) -> TableDataset:
    table = reading.table
    label = reading.table.columns[reading.label]
    features = [table.columns[place] for place in reading.features]
    owner = [] if reading.owner is None else [table.columns[reading.owner]]
    for column in (label, *features, *owner):
        if column.fault:
            raise InputError(column.fault)
    guesses = Guesses(file.overrule, file.accept, reading.guesses)
    classes = choose_classes(label, file, guesses)
    if not features:
        raise InputError("No column is left to learn from: choose at least one feature besides the label.")

    needed = [label, *owner] if file.fill_gaps else [label, *features, *owner]
    whole = ~np.any([np.isnan(column.values) for column in needed], axis=0)
    rows = whole & (classes.targets >= 0)
    present, targets = np.unique(classes.targets[rows], return_inverse=True)
    if len(present) < 2:
        raise InputError("The rows without a missing value do not cover both classes: leave out the columns with gaps.")
    rules = [pooled(column, guesses) if file.convert else column.rule for column in features]
    rules = [for_new_rows(column, rule) for column, rule in zip(features, rules, strict=True)]
    sources, inputs = inputs_of(features, rules, rows)
    caveats = [*_amounts(file, reading), *_leaks(features, rows, targets), *reading.mismatches]
    originals = np.arange(len(targets))
    groups = None
    if file.keep_together or reading.group is not None:
        originals = originals_of([column.values[rows] for column in features], targets)
        groups = groups_of(originals, None if reading.subjects is None else reading.subjects[rows], guesses)

    notes = [*table.notes, *(guess.sentence for guess in guesses.made if guess.is_done)]
    if not table.has_header:
        notes.append("No row names the columns, so the first is taken as data.")
    if file.label is None:
        notes.append(f"Took {quoted(label.name)} as the label.")
    notes += [classes.note, *_column_notes(reading, features), _gap_note(features, rows)]
    lost = _lost_note(table, needed, whole)
    if 1 - whole.mean() > TOO_MANY_LOST:
        caveats.append(Caveat("lost rows", f"{lost} That is {1 - whole.mean():.0%} of the rows."))
    else:
        notes.append(lost)
    owners = None
    owner_names: tuple[str, ...] = ()
    if owner:
        values, owners = np.unique(owner[0].values[rows], return_inverse=True)
        owner_names = tuple(map(owner[0].spell, values))
        if len(values) <= MAX_FILES:
            caveats += repeated_sites(originals, inputs, Sites(owners, owner_names))
        notes += [
            f"No row of {quoted(name)} can be used." for name in owner[0].categories or () if name not in owner_names
        ]
    return TableDataset(
        inputs,
        targets,
        sources,
        tuple(classes.names[k] for k in present),
        measured=True,
        label=label.name,
        owners=owners,
        owner_names=owner_names,
        tests_each_owner=file.keep_together,
        groups=groups,
        rules=tuple(rules),
        multiple_choice=frozenset(rule.name for rule in rules if rule.kind == "choices" or rule.marked_words),
        fills_gaps=file.fill_gaps,
        notes=tuple(filter(None, notes)),
        caveats=tuple(caveats),
        guesses=tuple(guesses.made),
        given_order=tuple(table.columns[-1].spell(place) for place in np.argsort(table.file_numbers)),
    )


def _amounts(file: StoredFile, reading: Reading) -> list[Caveat]:
    """Say so if what is to be predicted is an amount, for which a classifier is the wrong tool."""
    label = reading.table.columns[reading.label]
    if is_amount(label) and file.positive is None:
        sentence = (
            f"The label, {quoted(label.name)}, looks like an amount rather than a class. "
            "Each value is learnt as a class of its own, and a near miss counts as wrong."
        )
        return [Caveat("amount", sentence)]
    lost = next(filter(is_named_as_label, reading.table.lacking), None)
    if file.label is None and lost and not is_named_as_label(label.name):
        files = listed([*map(quoted, reading.table.lacking[lost])], 4)
        return [Caveat("sites", f"{quoted(lost)} is not in {files}, so this predicts {quoted(label.name)} instead.")]
    if file.label is None and (amount := amount_passed_over(reading.table, reading.label, reading.features)):
        sentence = (
            f"{quoted(amount.name)} is an amount rather than a class, so it cannot be the label. "
            f"This predicts {quoted(label.name)} instead: check that you want that."
        )
        return [Caveat("amount", sentence)]
    return []


def _leaks(features: list[Column], rows: np.ndarray, targets: np.ndarray) -> list[Caveat]:
    names = tuple(column.name for column in features if gives_away(column, rows, targets))
    if not names or len(names) == len(features) > 1:  # where every column does, the table is just easy
        return []
    verb, pronoun = ("gives", "it") if len(names) == 1 else ("each give", "them")
    sentence = (
        f"{listed([*map(quoted, names)], 4)} {verb} the label away, so the score may be too good: "
        f"leave {pronoun} out, unless you will know {pronoun} before the label."
    )
    return [Caveat("leak", sentence, names if len(features) > 1 else ())]


def _column_notes(reading: Reading, features: list[Column]) -> list[str]:
    notes = []
    for reason in dict.fromkeys(reading.unused.values()):
        left = [quoted(reading.table.columns[place].name) for place, why in reading.unused.items() if why == reason]
        notes.append(f"Left out {listed(left, 6)} ({reason}).")
    worded = [column for column in features if column.rule.kind == "category"]
    if counts := [f"{quoted(column.name)} ({len(column.distinct)})" for column in worded]:
        notes.append(f"Took as categories, with this many values: {listed(counts, 6)}.")
    return notes


def _gap_note(features: list[Column], rows: np.ndarray) -> str:
    gaps = {column.name: int(np.isnan(column.values[rows]).sum()) for column in features}
    counts = [f"{quoted(name)} ({count:,})" for name, count in sorted(gaps.items(), key=lambda item: -item[1]) if count]
    return f"Filled gaps with the training rows’ median or commonest value: {listed(counts, 30)}." if counts else ""


def _lost_note(table: Table, needed: list[Column], whole: np.ndarray) -> str:
    if whole.all():
        return ""
    first = int(whole.argmin())
    gap = next(column for column in needed if np.isnan(column.values[first]))
    site = table.columns[-1]
    file = f" of {quoted(site.spell(site.values[first]))}" if table.has_sites else ""
    return (
        f"Left out {counted(int((~whole).sum()), 'row')} with a missing value, "
        f"starting with row {table.row_numbers[first]}{file} ({quoted(gap.name)})."
    )
