"""Gives each column its role: label, owner, group, feature or none. A choice that the user leaves open is guessed."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.wording import listed, quoted
from ..data.dataset import Caveat
from .features import unfitness
from .file import StoredFile
from .formats.bundle import MAX_FILES
from .gaps import with_marked_gaps
from .groups import guess_group, subjects_in
from .guesses import Guess, Guesses
from .labels import MAX_VALUES, guess_label, without_dashes
from .site_checks.alignment import Alignment
from .site_checks.mismatch import Sites
from .table import Table
from .values.spelling import name_key


@dataclass(frozen=True)
class Reading:
    """Every choice of a column, made. Columns are counted from 0."""

    table: Table
    label: int
    owner: int | None
    group: int | None
    features: list[int]
    unused: dict[int, str]  # column → why it is not a feature
    subjects: np.ndarray | None  # a number for each row's subject, if there is a group
    mismatches: tuple[Caveat, ...] = ()  # between sites

    @property
    def guesses(self) -> list[Guess]:
        """The guesses about the table and the columns in use, and any that could fill a mostly empty column."""
        reasons = {place + 1: reason for place, reason in self.unused.items()}
        return [
            guess
            for guess in self.table.guesses
            if guess.column not in reasons or (reasons[guess.column] == "mostly empty" and not guess.is_done)
        ]


def interpret(file: StoredFile, table: Table | None = None) -> Reading:
    """Decide which column is the label, the owner or a feature. table is the file's, if it has been read already."""
    table = table or file.table()
    site = len(table.own_columns) if table.has_sites else None
    owner = site if file.owner is None else place_of(table, file.owner)
    ignored = {place_of(table, column) for column in file.ignore}
    included = {place_of(table, column) for column in file.include}
    likely_label = guess_label(table, ignored | {-1 if owner is None else owner}, file.all_classes)
    label = likely_label if file.label is None else place_of(table, file.label)
    if label == owner:
        raise InputError("The label and the owner must be different columns.")
    chosen = None if file.features is None else {place_of(table, place) for place in file.features}
    guesses = Guesses(file.overrule, file.accept, list(table.guesses))
    others = [place for place in range(len(table.columns)) if place not in (label, owner)]
    group = None if file.group is None else place_of(table, file.group)
    if group == label:
        raise InputError("The label and the group must be different columns.")
    if group is None and file.keep_together:
        candidates = {place: table.columns[place] for place in others if place != site}
        labels = [table.columns[place] for place in {label, likely_label}]  # subjects stay subjects under another label
        group = guess_group(candidates, chosen or (), labels, guesses)

    columns = list(table.columns)
    columns[label] = without_dashes(columns[label], guesses)
    owners = None if owner is None else columns[owner]
    unused = {}
    for place in others:
        if file.mark_gaps and file.fill_gaps:
            columns[place] = with_marked_gaps(columns[place], guesses)
        role = {site: "names the files", group: "names the groups"}.get(place)
        reason = role or unfitness(columns[place], table.has_header, file.convert, owners)
        wanted = place in included or (not reason if chosen is None else place in chosen)
        if place in ignored or not wanted:
            unused[place] = reason or "not chosen"
    features = [place for place in others if place not in unused]
    subjects = None if group is None else subjects_in(columns[group], owners, columns[label], guesses)

    mismatches: list[Caveat] = []
    if owners and 2 <= len(owners.distinct) <= MAX_FILES and len(columns[label].distinct) <= MAX_VALUES:
        of_row = np.where(np.isnan(owners.values), -1, np.searchsorted(owners.distinct, owners.values))
        numbers = table.file_numbers if owner == site else range(1, len(owners.distinct) + 1)
        sites = Sites(of_row, [*map(owners.spell, owners.distinct)], numbers)
        aligned = Alignment(columns[label], [columns[place] for place in features], sites, subjects, guesses)
        for place, column in zip([label, *features], [aligned.label, *aligned.features], strict=True):
            columns[place] = column
        mismatches = aligned.caveats
    table = replace(table, columns=columns, guesses=tuple(guesses.made))
    return Reading(table, label, owner, group, features, unused, subjects, tuple(mismatches))


def place_of(table: Table, wanted: int | str) -> int:
    """Return the place, from 0, of a column that is given by its name or by its number from 1."""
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
