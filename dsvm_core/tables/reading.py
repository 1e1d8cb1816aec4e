"""Turns a user's table into labelled points. Each choice that the user leaves open is guessed, and noted."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, listed, quoted
from ..data.dataset import Caveat
from .cells.column import Column
from .dataset import TableDataset
from .features import for_new_rows, inputs_of, pooled, unfitness
from .file import DataFile
from .gaps import with_marked_gaps
from .groups import groups_of, guess_group, subjects_in
from .guesses import Guess, Guesses
from .labels import amount_passed_over, choose_classes, guess_label, is_amount, is_named_as_label, without_dashes
from .leaks import gives_away
from .site_checks import odd_classes, odd_columns
from .table import Table
from .values.spelling import name_key

TOO_MANY_LOST = 1 / 5
MOST_SITE_CAVEATS = 8


@dataclass(frozen=True)
class Reading:
    """Every choice of a column, made. Columns are counted from 0."""

    table: Table
    label: int
    owner: int | None
    group: int | None
    features: list[int]
    unused: dict[int, str]  # column → why it is not a feature

    @property
    def guesses(self) -> list[Guess]:
        """The guesses about the table and the columns in use, and any that could fill a mostly empty column."""
        reasons = {place + 1: reason for place, reason in self.unused.items()}
        return [
            guess
            for guess in self.table.guesses
            if guess.column not in reasons or (reasons[guess.column] == "mostly empty" and not guess.is_done)
        ]


def interpret(file: DataFile, table: Table | None = None) -> Reading:
    """Decide which column is the label, the owner or a feature. table is the file's, if it has been read already."""
    table = table or file.table()
    site = len(table.own_columns) if table.has_sites else None
    owner = site if file.owner is None else _find(table, file.owner)
    ignored = {_find(table, column) for column in file.ignore}
    label = (
        guess_label(table, ignored | {-1 if owner is None else owner}, file.all_classes)
        if file.label is None
        else _find(table, file.label)
    )
    if label == owner:
        raise InputError("The label and the owner must be different columns.")
    chosen = None if file.features is None else {_find(table, place) for place in file.features}
    guesses = Guesses(file.overrule, file.accept, list(table.guesses))
    others = {place: column for place, column in enumerate(table.columns) if place not in (label, owner)}
    group = None if file.group is None else _find(table, file.group)
    if group == label:
        raise InputError("The label and the group must be different columns.")
    if group is None and file.keep_together:
        spare = {place: column for place, column in others.items() if place not in (site, *(chosen or ()))}
        group = guess_group(spare, table.columns[label], guesses)

    columns = list(table.columns)
    columns[label] = without_dashes(columns[label], guesses)
    unused = {}
    for place in others:
        if file.mark_gaps and file.fill_gaps:
            columns[place] = with_marked_gaps(columns[place], guesses)
        role = {site: "names the files", group: "names the groups"}.get(place)
        reason = role or unfitness(columns[place], table.has_header, file.convert)
        wanted = not reason if chosen is None else place in chosen
        if place in ignored or not wanted:
            unused[place] = reason or "not chosen"
    features = [place for place in others if place not in unused]
    return Reading(replace(table, columns=columns, guesses=tuple(guesses.made)), label, owner, group, features, unused)


def _find(table: Table, wanted: int | str) -> int:
    names = [column.name for column in table.columns]
    for known in (names, table.short_names):
        if wanted in known:
            return known.index(str(wanted))
        keys = [name_key(name) for name in known]
        if isinstance(wanted, str) and name_key(wanted) in keys:
            return keys.index(name_key(wanted))
    for name, files in table.lacking.items():
        if name_key(name) == name_key(str(wanted)):
            raise InputError(f"There is no column {quoted(name)} in {listed([*map(quoted, files)], 4)}.")
    if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    hint = f", or one of {listed([quoted(name) for name in names], 12)}" if table.has_header else ""
    raise InputError(f"There is no column {quoted(wanted)}: give a number from 1 to {len(names)}{hint}.")


def load(file: DataFile, table: Table | None = None) -> TableDataset:
    reading = interpret(file, table)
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
    groups = None
    if file.keep_together or reading.group is not None:
        subjects = None
        if reading.group is not None:
            subjects = subjects_in(table.columns[reading.group], owner[0] if owner else None, label, guesses)[rows]
        groups = groups_of([column.values[rows] for column in features], subjects, guesses)

    notes = [*table.notes, *(guess.sentence for guess in guesses.made if guess.is_done)]
    if not table.has_header:
        notes.append("No row names the columns, so the first is taken as data.")
    if file.label is None:
        notes.append(f"Took {quoted(label.name)} as the label.")
    notes += [classes.note, *_column_notes(reading, features), _gap_note(features, rows)]
    lost = _lost_note(table, needed, whole)
    serious = 1 - whole.mean() > TOO_MANY_LOST
    class_names = tuple(classes.names[k] for k in present)
    caveats = [*_amounts(file, reading), *_leaks(features, rows, targets)]
    owners = None
    owner_names: tuple[str, ...] = ()
    if owner:
        values, owners = np.unique(owner[0].values[rows], return_inverse=True)
        owner_names = tuple(map(owner[0].spell, values))
        caveats += _site_caveats(odd_classes(targets, owners, owner_names, class_names))
        caveats += _site_caveats(odd_columns(features, rows, owners, owner_names))
        notes += [
            f"No row of {quoted(name)} can be used." for name in owner[0].categories or () if name not in owner_names
        ]
    return TableDataset(
        inputs,
        targets,
        sources,
        class_names,
        measured=True,
        label=label.name,
        owners=owners,
        owner_names=owner_names,
        tests_each_owner=file.keep_together,
        groups=groups,
        rules=tuple(rules),
        multiple_choice=frozenset(rule.name for rule in rules if rule.kind == "choices" or rule.marked_words),
        fills_gaps=file.fill_gaps,
        notes=tuple(filter(None, notes if serious else [*notes, lost])),
        warnings=(f"{lost} That is {1 - whole.mean():.0%} of the rows.",) if serious else (),
        caveats=tuple(caveats),
        guesses=tuple(guesses.made),
    )


def _site_caveats(sentences: Iterable[str]) -> list[Caveat]:
    return [Caveat("sites", sentence) for sentence in islice(sentences, MOST_SITE_CAVEATS)]


def _amounts(file: DataFile, reading: Reading) -> list[Caveat]:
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
