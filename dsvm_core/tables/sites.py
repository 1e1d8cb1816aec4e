"""Joins several sites' files into one table. Each is read by its own format, and columns are matched by name."""

import datetime
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from ..base.wording import listed, quoted
from .cells.categories import MAX_TIDIED
from .cells.column import Column, Context
from .cells.columns import read_column
from .cells.rule import Rule
from .formats.bundle import MARK, Part, parts_in
from .formats.detection import OLD_OFFICE, ZIP
from .guesses import Guess, Guesses
from .layout.finder import distinct_names
from .sheet import check_size, packed
from .table import Table, TableChoices, read_one_file, read_text_table
from .values.numbers import to_number
from .values.spelling import canonical, name_key

OTHER_MARK = str.maketrans(".,", ",.")
ENDINGS = re.compile(r"(\.[a-z]\w{0,4})(\.gz|\.zip)?$", re.IGNORECASE)
EPOCH = datetime.datetime(1970, 1, 1)
LAST_SECOND = (datetime.datetime.max - EPOCH) // datetime.timedelta(seconds=1)


@dataclass
class Site:
    """One file, with its numbers and dates written as all the others write them."""

    number: int  # in the order given, from 1
    part: Part
    table: Table  # with only its own guesses
    cells: dict[str, Sequence[str]]  # by the key of the column's name
    columns: dict[str, Column]  # likewise, as this file alone would be read

    @property
    def file(self) -> str:
        return self.part.name


def read_table(content: bytes, choices: TableChoices) -> Table:
    """Read one file, or a bundle of several."""
    if not content.startswith(MARK):
        return read_one_file(content, choices)
    parts = list(enumerate(parts_in(content), start=1))
    if choices.sort_files:
        parts.sort(key=lambda numbered: _sort_key(numbered[1]))
    sites: list[Site] = []
    for number, part in parts:
        sites.append(_read_site(number, part, choices))
        cells = sum(len(site.table.row_numbers) * len(site.cells) for site in sites)
        check_size(sum(len(site.table.row_numbers) for site in sites), 0, cells, "The table of all these files")
    if choices.header is None:
        sites = [_under_shared_headings(site, sites, choices) for site in sites]
    return _joined(_with_names(sites), choices)


def _sort_key(part: Part) -> tuple[str, str, bytes]:
    """Sort files by name, with “site 2” before “site 10”, and then by content. A browser tells no folder."""
    name = unicodedata.normalize("NFC", part.name.rpartition("/")[2])
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), _stem(name).casefold()), name, part.content


def _stem(file: str) -> str:
    return ENDINGS.sub("", file) or file


def _read_site(number: int, part: Part, choices: TableChoices) -> Site:
    """Read one file. The keys of its own guesses get its number in front, as in 2/totals."""
    prefix = f"{number}/"
    own = Guesses(_own_keys(choices.overruled, prefix), _own_keys(choices.accepted, prefix))
    sheet = choices.sheet if part.content.startswith((ZIP, OLD_OFFICE)) else None
    try:
        text = read_text_table(part.content, choices._replace(sheet=sheet, decimal=None), own)
    except InputError as error:
        raise InputError(f"{quoted(part.name)}: {error}") from None
    context = replace(text.context, likely_mark=text.context.likely_mark or choices.decimal)
    site = Site(number, part, text.table, {}, {})
    keys = distinct_names([name_key(name) for name in text.names])
    for place, (key, name, cells) in enumerate(zip(keys, text.names, text.cells, strict=True), start=1):
        site.columns[key] = read_column(name, place, cells, context)
        site.cells[key] = packed(_in_common_form(cells, site.columns[key]))
    guesses = (
        Guess(prefix + guess.key, f"{quoted(part.name)}: {guess.sentence}", None, guess.is_offer, guess.is_done)
        for guess in own.made
        if guess.column is None or guess.key.startswith("day-first")  # the others are made again, for all files
    )
    return replace(site, table=replace(site.table, guesses=tuple(guesses)))


def _under_shared_headings(site: Site, sites: list[Site], choices: TableChoices) -> Site:
    """Read a file again if another of its first rows has more of the other files' headings than its header has."""
    known = {key for other in sites if other is not site and other.table.has_header for key in other.cells}
    matches = {number: len(known.intersection(map(name_key, cells))) for number, cells in site.table.top}
    best = max(matches, key=matches.__getitem__, default=None)
    if best in (None, site.table.header_row) or matches[best] <= max(1, len(known.intersection(site.cells))):
        return site
    return _read_site(site.number, site.part, choices._replace(header=best))


def _own_keys(keys: tuple[str, ...], prefix: str) -> tuple[str, ...]:
    return tuple(key.removeprefix(prefix) for key in keys if key.startswith(prefix))


def _in_common_form(cells: list[str], column: Column) -> list[str]:
    """Write numbers with a decimal point, and dates with the year first."""
    if column.rule.kind == "number" and column.rule.decimal == ",":
        is_number = ~np.isnan(column.values)
        if column.rule.gap_numbers:  # whether those are gaps is judged again, over all files
            is_number |= [to_number(cell, ",") is not None for cell in cells]
        return [cell.translate(OTHER_MARK) if number else cell for cell, number in zip(cells, is_number, strict=True)]
    if column.rule.kind != "date":
        return cells
    seconds = np.round(86400 * column.values).clip(max=LAST_SECOND)
    return [
        cell if np.isnan(each) else str(EPOCH + datetime.timedelta(seconds=each))
        for cell, each in zip(cells, seconds.tolist(), strict=True)
    ]


def _with_names(sites: list[Site]) -> list[Site]:
    """Give a file with no header the names of the first that has one, if it is as wide."""
    named = next((site for site in sites if site.table.has_header), None)
    for site in sites:
        if named and not site.table.has_header and len(site.cells) == len(named.cells):
            site.cells = dict(zip(named.cells, site.cells.values(), strict=True))
            site.columns = {
                key: replace(own, rule=own.rule.replace(name=theirs.name))
                for (key, theirs), own in zip(named.columns.items(), site.columns.values(), strict=True)
            }
            note = f"No row names the columns, so they are taken in the order of {quoted(named.file)}."
            site.table = replace(site.table, notes=(*site.table.notes, note), header_row=0)
    return sites


def _check_belonging(sites: list[Site], shared: list[str]) -> None:
    """Raise InputError, naming the file that is least like the others, if they have too little in common."""
    holders = Counter(key for site in sites for key in site.cells)
    widths = {len(site.cells) for site in sites}
    is_unmatched = len(widths) > 1 and not all(site.table.has_header for site in sites)
    if len(shared) >= max(2, min(widths) / 2) and not is_unmatched:
        return
    odd = min(reversed(sites), key=lambda site: np.mean([holders[key] for key in site.cells]))
    other = next(site for site in sites if site is not odd)
    own, theirs = (listed([quoted(column.name) for column in each.columns.values()], 8) for each in (odd, other))
    raise InputError(
        f"{quoted(odd.file)} does not belong with the other files: its columns are {own}, "
        f"and those of {quoted(other.file)} are {theirs}."
    )


def _shared_columns(sites: list[Site], by_majority: bool) -> list[str]:
    """Return the keys of the columns that all files have, in the first file's order or in the commonest one."""
    shared = set(sites[0].cells).intersection(*(site.cells for site in sites))
    orders = [tuple(key for key in site.cells if key in shared) for site in sites]
    return list(Counter(orders).most_common(1)[0][0] if by_majority else orders[0])


def _joined(sites: list[Site], choices: TableChoices) -> Table:
    shared = _shared_columns(sites, by_majority=choices.sort_files)
    _check_belonging(sites, shared)
    guesses = Guesses(choices.overruled, choices.accepted, [guess for site in sites for guess in site.table.guesses])
    numbers = np.concatenate([site.table.row_numbers for site in sites])
    has_header = sites[0].table.has_header
    columns = []
    for place, key in enumerate(shared, start=1):
        alone = [site.columns[key] for site in sites]
        are_codes = all(column.categories for column in alone)
        context = Context(numbers, ".", ".", choices.convert, has_header, guesses, are_numbers_codes=are_codes)
        column = read_column(alone[0].name, place, _one_spelling([site.cells[key] for site in sites]), context)
        faults = (f"{quoted(site.file)}: {own.fault}" for site, own in zip(sites, alone, strict=True) if own.fault)
        columns.append(replace(column, fault=next(faults, column.fault)))

    names = {
        key: column.name
        for site in reversed(sites)
        for key, column in site.columns.items()
        if key not in shared and any(site.cells[key])  # an empty margin is no loss
    }
    lacking = {name: [site.file for site in sites if key not in site.cells] for key, name in names.items()}
    said = dict.fromkeys(note for site in sites for note in site.table.notes)
    notes = [f"{_files([site.file for site in sites if note in site.table.notes])}: {note}" for note in said]
    notes += [f"Left out {quoted(name)}, which is not in {_files(files)}." for name, files in lacking.items()][:20]
    if len({tuple(files) for files in lacking.values()}) > 1:
        notes.append("Columns are matched by name. If some of those mean the same, give them the same heading.")
    return Table(
        columns=[*columns, _site_column(sites, columns)],
        row_numbers=numbers,
        header_row=1 if has_header else None,
        top=[],
        notes=tuple(notes),
        guesses=tuple(guesses.made),
        file_numbers=[site.number for site in sites],
        lacking=lacking,
    )


def _files(names: list[str]) -> str:
    return listed([*map(quoted, names)], 4)


def _one_spelling(by_site: list[Sequence[str]]) -> list[str]:
    """Join the cells. Where files differ only in letter case, as with A and a, one spelling is used."""
    distinct = [set(cells) for cells in by_site]
    cells = [cell for own in by_site for cell in own]
    if any(len(own) > MAX_TIDIED or len({canonical(cell) for cell in own}) < len(own) for own in distinct):
        return cells
    words = [cell for own in distinct for cell in sorted(own) if any(map(str.isalpha, cell))]
    first = {canonical(cell): cell for cell in reversed(words)}
    spelling = {cell: first[canonical(cell)] for cell in words}
    return [spelling.get(cell, cell) for cell in cells]


def _site_column(sites: list[Site], others: list[Column]) -> Column:
    name = distinct_names([*(column.name for column in others), "File"])[-1]
    values = np.repeat(np.arange(len(sites), dtype=float), [len(site.table.row_numbers) for site in sites])
    names = tuple(distinct_names([_stem(site.file) for site in sites]))
    first_cells = tuple(names[int(value)] for value in values[: len(others[0].first_cells)])
    return Column(Rule(name=name, place=len(others) + 1, kind="category"), values, names, first_cells)
