"""Rows to classify: their columns are found by name, and their cells read by the rules of the training file."""

import contextlib
import math
import numbers
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.wording import listed, quoted
from ..base.work import Work
from .cells.rule import Rule
from .features import Source
from .formats.detection import read_sheet
from .guesses import Guesses
from .layout.finder import distinct_names, lay_out
from .sheet import PREAMBLE, Sheet, check_size, columns_of, packed
from .values.numbers import evident_mark
from .values.spelling import canonical


@dataclass(frozen=True)
class NewRows:
    columns: dict[Any, Sequence[Any]]  # by name
    numbers: Sequence[Any]  # how a message names each row
    notes: Sequence[str] = ()
    is_form: bool = False  # one typed row, of which a message names neither the number nor a count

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
    def of_file(cls, content: bytes, rules: Sequence[Rule]) -> "NewRows":
        guesses = Guesses()
        sheet = read_sheet(content, guesses)
        layout = lay_out(sheet, _header_row(sheet, rules), guesses)
        names = layout.names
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
        notes = [*layout.notes, *(guess.sentence for guess in guesses.made)]
        if layout.header_row is None:
            notes.append("No row names the columns, so they were taken in the order of the training file.")
        return cls({**columns}, [number for number, _ in layout.rows], notes)

    def absent(self, rules: Sequence[Rule]) -> list[str]:
        return [rule.name for rule in rules if _match(rule.name, list(self.columns)) is None]

    def read_inputs(self, rules: Sequence[Rule], sources: Sequence[Source], gaps_allowed: bool) -> Work[np.ndarray]:
        """Read the cells as numbers, a column at a time, with NaN for a gap."""
        if absent := [*map(quoted, self.absent(rules))]:
            raise InputError(
                f"These rows have no column {listed(absent, 5)}. They have {listed([*map(quoted, self.columns)], 12)}."
            )
        inputs = np.zeros((len(self.numbers), len(sources)))
        for done, rule in enumerate(rules):
            yield done / len(rules)
            places = [place for place, (name, _) in enumerate(sources) if name == rule.name]
            cells = list(self.columns[_match(rule.name, list(self.columns))])
            if rule.is_text:
                # pandas reads such a category as a gap.
                lost = next((name for name in rule.examples if name in ("NA", "None")), "")
                texts = [_text(cell) or ("" if isinstance(cell, str) else lost) for cell in cells]
                distinct, which = np.unique(np.array(texts, dtype=object), return_inverse=True)
                block = rule.indicators(distinct.tolist(), [sources[place][1] or "" for place in places])[which]
                inputs[:, places] = block if gaps_allowed else np.nan_to_num(block)
            else:
                inputs[:, places] = self._numbers(rule, cells, gaps_allowed)[:, None]
        return inputs

    def remarks(self, rules: Sequence[Rule], sources: Sequence[Source], inputs: np.ndarray) -> list[str]:
        """Say what the classifier had to make do with: gaps, and categories that it has never seen."""
        gaps = []
        unseen = []
        places = {name: place for place, (name, _) in enumerate(sources)}
        for rule in rules:
            if rule.is_text:
                counts = Counter(map(_text, self.columns[_match(rule.name, list(self.columns))]))
                names = [*rule.examples, *(category for name, category in sources if name == rule.name)]
                known = {canonical(name or "") for name in names}
                named = {cell: rule.named_in(cell) for cell in counts}
                unseen += [quoted(cell) for cell, keys in named.items() if rule.examples and keys and not keys <= known]
                missing = sum(counts[cell] for cell, keys in named.items() if keys is None)
            else:
                missing = int(np.isnan(inputs[:, places[rule.name]]).sum())
            if missing:
                gaps.append(quoted(rule.name) if self.is_form else f"{quoted(rule.name)} ({missing:,})")
        found = {"Had to do without values in": gaps, "Never seen in training, so ignored": unseen}
        return [f"{words}: {listed(items, 6)}." for words, items in found.items() if items]

    def _numbers(self, rule: Rule, cells: list[Any], gaps_allowed: bool) -> np.ndarray:
        texts = [cell.strip() for cell in cells[:2000] if isinstance(cell, str)]
        rule = rule.replace(decimal=evident_mark(text.removesuffix(rule.unit) for text in texts) or rule.decimal)
        if (plain := _plain_numbers(rule, cells)) is not None:
            return plain
        read = cache(rule.number)
        values = np.empty(len(cells))
        for k, cell in enumerate(cells):
            value = float(cell) if isinstance(cell, numbers.Real | np.bool_) else read(_text(cell))
            if value is None or abs(value) > 1e100:
                kind = "usable number" if rule.kind == "number" else rule.kind
                raise InputError(f"{self._where(k, rule)} holds {quoted(cell)}, which is not a {kind}.")
            if math.isnan(value) and not gaps_allowed:
                raise InputError(
                    f"{self._where(k, rule)} has no value, and this classifier was not trained to fill gaps."
                )
            values[k] = value
        if rule.only_percent:
            bare = np.array(["%" not in _text(cell) for cell in cells], dtype=bool) & ~np.isnan(values)
            if (np.abs(values[bare]) <= 1).all() and (values[bare] % 1).any():
                values[bare] *= 100  # as a workbook holds them
        return values

    def _where(self, k: int, rule: Rule) -> str:
        """Name a cell, as the subject of a sentence."""
        if self.is_form:
            return f"The column {quoted(rule.name)}"
        return f"Row {self.numbers[k]}, column {quoted(rule.name)},"


def _plain_numbers(rule: Rule, cells: list[Any]) -> np.ndarray | None:
    """Read a column that holds only plain decimals, which is a hundred times faster. None for any other."""
    if rule.kind != "number" or rule.only_percent or rule.gap_words:
        return None
    with contextlib.suppress(TypeError, ValueError):
        text = "\0".join(cells)
        if not re.search(rf"[^-0-9{rule.decimal}\0]", text):
            values = np.array(text.replace(",", ".").split("\0"), dtype=float)
            if len(values) == len(cells) and np.abs(values).max() <= 1e100:
                return values
    return None


def _text(cell: Any) -> str:
    text = "" if cell is None else str(cell).strip()
    return "" if text in ("nan", "NaT", "<NA>") else text


def _match(name: str, names: list[Any]) -> Any:
    """Find a name among names, however it is spelt.

    pandas calls a repeat a.1 where we say a (2), and counts columns from 0.
    """
    if name in names:
        return name
    repeat = re.fullmatch(r"(.*) \((\d+)\)", name)
    unnamed = re.fullmatch(r"Column (\d+)", name)
    wanted = {canonical(name)}
    if repeat:
        wanted.add(canonical(f"{repeat[1]}.{int(repeat[2]) - 1}"))
    if unnamed and int(unnamed[1]) - 1 in names:
        return int(unnamed[1]) - 1
    return next((other for other in names if canonical(str(other)) in wanted), None)


def _header_row(sheet: Sheet, rules: Sequence[Rule]) -> int | bool:
    """Return the row with most of the columns' names, or False if the rows seem to have no header."""
    wanted = {canonical(rule.name) for rule in rules}
    matches = {number: len(wanted & set(map(canonical, cells))) for number, cells in sheet.rows[:PREAMBLE]}
    best = max(matches, key=matches.__getitem__, default=None)
    if best is not None and 2 * matches[best] >= len(wanted):
        return best
    first = sheet.rows[0][1] if sheet.rows else []
    numeric = [rule for rule in rules if not rule.is_text]
    return bool(numeric) and not any(rule.number(cell.strip()) is not None for rule in numeric[:1] for cell in first)
