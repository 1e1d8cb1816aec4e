"""Rows to classify: their columns are found by name, and their cells read by the rules of the training file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from ..base.errors import InputError
from ..base.wording import listed, quoted
from ..base.work import Work
from .cells.rule import Rule
from .features import Source
from .formats.detection import read_sheet
from .guesses import Guesses
from .layout.finder import distinct_names, lay_out
from .layout.headers import full_titles, short_titles
from .new_cells import NewColumn, mark_in, read_quantities, read_text
from .sheet import PREAMBLE, Sheet, check_size, columns_of, packed
from .values.numbers import Mark
from .values.spelling import name_key


@dataclass(frozen=True)
class NewRows:
    columns: dict[Any, Sequence[Any]]  # by name
    numbers: Sequence[Any]  # how a message names each row
    notes: Sequence[str] = ()
    is_form: bool = False  # one typed row, of which a message names neither the number nor a count
    overlong: frozenset[int] = frozenset()  # the numbers of the rows whose cells cannot be matched to columns

    @classmethod
    def of_form(cls, cells: Mapping[str, str]) -> "NewRows":
        return cls({name: [cell] for name, cell in cells.items()}, [1], is_form=True)

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, Any]], rules: Sequence[Rule]) -> "NewRows":
        columns: dict[Any, Sequence[Any]] = {rule.name: [] for rule in rules}
        for number, record in enumerate(records, start=1):
            for rule in rules:
                name = rule.name if rule.name in record else _match(rule.name, list(record))
                if name is None:
                    raise InputError(f"Row {number} has no value for the column {quoted(rule.name)}.")
                columns[rule.name].append(record[name])  # type: ignore[attr-defined]
        return cls(columns, range(1, len(records) + 1))

    @classmethod
    def of_file(cls, content: bytes, rules: Sequence[Rule], sheet_name: str | None = None) -> "NewRows":
        guesses = Guesses()
        sheet = read_sheet(content, guesses, sheet_name)
        layout = lay_out(sheet, _header_row(sheet, rules), guesses, is_new=True)
        names = max(layout.names, [*layout.short_names], key=lambda names: sum(rule.name in names for rule in rules))
        check_size(len(layout.rows), len(names), len(layout.rows) * len(names))
        # A table much wider than the training file is some other table, and its order means nothing.
        if layout.header_row is None and len(names) <= max(rule.place for rule in rules) + 2:
            places = range(1, len(names) + 1) if len(names) == len(rules) else [rule.place for rule in rules]
            known = dict(zip(places, (rule.name for rule in rules), strict=True))
            names = distinct_names([known.get(place, name) for place, name in enumerate(names, start=1)])
        by_column = columns_of(layout.rows, len(names))
        columns = {name: packed(list(map(str.strip, cells))) for name, cells in zip(names, by_column, strict=True)}
        if sheet.unlisted:
            columns |= {rule.name: [sheet.unlisted] * len(layout.rows) for rule in rules if rule.name not in columns}
        notes = [*sheet.notes[1:], *layout.notes, *(guess.sentence for guess in guesses.made)]
        if layout.header_row is None:
            notes.append("No row names the columns, so they were taken in the order of the training file.")
        return cls({**columns}, [number for number, _ in layout.rows], notes, overlong=layout.overlong)

    def absent(self, rules: Sequence[Rule]) -> list[str]:
        return [rule.name for rule in rules if _match(rule.name, list(self.columns)) is None]

    def read_columns(self, rules: Sequence[Rule], sources: Sequence[Source]) -> Work[list[NewColumn]]:
        """Read the cells as inputs, a column at a time."""
        if absent := [*map(quoted, self.absent(rules))]:
            raise InputError(
                f"These rows have no column {listed(absent, 5)}. They have {listed([*map(quoted, self.columns)], 12)}."
            )
        mark = self._decimal_mark(rules)
        columns = []
        for done, rule in enumerate(rules):
            yield done / len(rules)
            cells = list(self._cells(rule))
            categories = [category or "" for name, category in sources if name == rule.name]
            columns.append(read_text(rule, cells, categories) if rule.is_text else read_quantities(rule, cells, mark))
        return columns

    def _cells(self, rule: Rule) -> Sequence[Any]:
        return self.columns[_match(rule.name, list(self.columns))]

    def _decimal_mark(self, rules: Sequence[Rule]) -> Mark | None:
        """Return the mark that the columns of numbers insist on, unless they disagree."""
        marks = {mark_in(self._cells(rule)[:200], rule) for rule in rules[:100] if rule.kind == "number"} - {None}
        return marks.pop() if len(marks) == 1 else None

    def where(self, row: int, rule: Rule) -> str:
        """Name a cell, as the subject of a sentence."""
        if self.is_form:
            return f"The column {quoted(rule.name)}"
        return f"Row {self.numbers[row]}, column {quoted(rule.name)},"


def _match(name: str, names: list[Any]) -> Any:
    """Find a name among names, however it is spelt.

    pandas calls a repeat a.1 where we say a (2), and counts columns from 0.
    """
    if name in names:
        return name
    repeat = re.fullmatch(r"(.*) \((\d+)\)", name)
    unnamed = re.fullmatch(r"Column (\d+)", name)
    wanted = {name_key(name)}
    if repeat:
        wanted.add(name_key(f"{repeat[1]}.{int(repeat[2]) - 1}"))
    if unnamed and int(unnamed[1]) - 1 in names:
        return int(unnamed[1]) - 1
    return next((other for other in names if name_key(str(other)) in wanted), None)


def _header_row(sheet: Sheet, rules: Sequence[Rule]) -> int | bool:
    """Return the row with most of the columns' names, or False if the rows seem to have no header."""
    wanted = {name_key(rule.name) for rule in rules}
    top = sheet.rows[:PREAMBLE]
    matches = {}
    for (number, own), (_, below) in zip_longest(top, top[1:], fillvalue=(0, list[str]())):
        if count := len(wanted.intersection(map(name_key, own))):
            joined = map(name_key, [*full_titles(own, below), *short_titles(own, below)])
            matches[number] = len(wanted.intersection(joined)), count
    best = max(matches, key=matches.__getitem__, default=None)
    if best is not None and 2 * matches[best][0] >= len(wanted):
        return best
    first = sheet.rows[0][1] if sheet.rows else []
    numeric = [rule for rule in rules if not rule.is_text]
    return bool(numeric) and not any(rule.number(cell.strip()) is not None for rule in numeric[:1] for cell in first)
