"""Excel and OpenDocument workbooks."""

import bisect
import contextlib
import json
import re
import subprocess
import sys
from collections.abc import Generator, Iterable
from dataclasses import replace
from typing import NamedTuple

from ...base.errors import InputError
from ...base.wording import counted, listed, quoted
from ..guesses import Guesses
from ..sheet import LIMITS, Row, Sheet, collect, filled
from ..values.numbers import is_number
from ..values.spelling import canonical, words_of
from . import workbook_reader

ENOUGH_ROWS = 10  # a sheet with fewer may be a cover
SheetRow = tuple[int, list[str]]
Merged = tuple[int, int, int, int]  # the numbers of its first and last row, and the slice of its columns
LOCKED = "This workbook is protected by a password: save it without one."
# An encrypted xlsx is a stream of this name. An encrypted xls has a FILEPASS record after its first BOF record.
ENCRYPTED = re.compile(
    re.escape("EncryptedPackage".encode("utf-16-le")) + rb"|\x09\x08\x10\x00.{16}(\x86\x00\x00\x00)?\x2f\x00", re.DOTALL
)
CODEBOOK_WORDS = {*"codebook dictionary readme legend metadata glossary variables codebuch legende".split()}
NAME_TITLES = {*"variable field column attribute feature".split()}
MEANING_TITLES = {*"description meaning definition explanation label beschreibung bedeutung".split()}


class WorkbookSheet(NamedTuple):
    """What workbook_reader prints for one sheet."""

    name: str
    rows: list[SheetRow]
    merged: list[Merged]
    hidden: list[int]  # the numbers of the hidden rows that hold anything
    names: list[str]  # of all visible sheets


def read_workbook(content: bytes, guesses: Guesses, name: str | None = None) -> Sheet:
    """Read the sheet of this name, or else the first visible one that holds a table of data."""
    if not content.startswith(b"PK") and ENCRYPTED.search(content):
        raise InputError(LOCKED)
    with contextlib.closing(_sheets(content)) as sheets:
        return _first_table(sheets, guesses) if name is None else _named(sheets, name)


def _named(sheets: Iterable[WorkbookSheet], name: str) -> Sheet:
    names: list[str] = []
    for sheet in sheets:
        names = sheet.names
        if sheet.name == name or (name not in names and canonical(sheet.name) == canonical(name)):
            return _as_sheet(sheet)
    raise InputError(f"There is no sheet {quoted(name)}: this workbook has {_listed(names)}.")


def _listed(names: list[str]) -> str:
    return listed([*map(quoted, names)], 12)


def _first_table(sheets: Iterable[WorkbookSheet], guesses: Guesses) -> Sheet:
    best = Sheet([], [])
    best_rank = (False, 0)
    for number, each in enumerate(sheets, start=1):
        sheet = _as_sheet(each)
        size = _table_rows(sheet.rows)
        rank = (size > 2 and not _is_codebook(each.name, sheet.rows), size)
        if rank <= best_rank:
            continue
        if each.name == each.names[-1] or size < ENOUGH_ROWS or not rank[0]:
            best = sheet
            best_rank = rank
        elif guesses.assume(f"sheet-{number}", f"Read the sheet {quoted(each.name)}, of {_listed(each.names)}."):
            return replace(sheet, notes=sheet.notes[1:])
    if not best.rows and guesses.overruled:
        raise InputError("No other visible sheet of this workbook holds a table.")
    return best


def _as_sheet(sheet: WorkbookSheet) -> Sheet:
    _spread_merged(sheet.rows, sheet.merged)
    notes = [f"Read the sheet {quoted(sheet.name)} of a workbook."]
    if sheet.hidden:
        count = counted(len(sheet.hidden), "hidden row")
        notes.append(f"The sheet has {count}, from row {sheet.hidden[0]} on. Hidden rows are read like the others.")
    return Sheet(collect(sheet.rows), notes, name=sheet.name, names=tuple(sheet.names))


def _is_codebook(name: str, rows: list[Row]) -> bool:
    """Return whether a sheet describes data: by its name, by its titles, or by having no number and few repeats."""
    titles = [{word for cell in cells for word in words_of(cell)} for _, cells in rows[:3]]
    if CODEBOOK_WORDS.intersection(words_of(name)):
        return True
    if any(words & NAME_TITLES and words & MEANING_TITLES for words in titles) and len(rows[2][1]) <= 8:
        return not any(sum(is_number(cell.strip()) for cell in cells) > len(cells) / 2 for _, cells in rows[:50])
    cells = [cell.strip() for _, cells in rows[:200] for cell in cells if cell.strip()]
    return not any(map(is_number, cells)) and len(set(cells)) > 0.9 * len(cells)


def _table_rows(rows: list[Row]) -> int:
    return sum(len(cells) > 1 for _, cells in rows)


def _spread_merged(rows: list[SheetRow], merged: list[Merged]) -> None:
    """Copy a merged cell's value into each row that it spans. It spreads sideways only among data, unlike a title."""
    numbers = [number for number, _ in rows]
    work = 0
    for top, bottom, left, right in merged:
        spanned = rows[bisect.bisect_left(numbers, top) : bisect.bisect_right(numbers, bottom)]
        if not spanned or spanned[0][0] != top or left >= right:
            continue
        first = spanned[0][1]
        work += len(first) + len(spanned) * (right - left)
        if work > 2 * LIMITS.cells:  # only ranges that overlap can come to this
            return
        if right - left > 1 and filled(first) == 1:
            continue
        is_heading = not any(cell[:1].isdigit() for cell in first)
        copies = [first[left]] * (1 if is_heading else right - left)
        for _, cells in spanned:
            cells[left : left + len(copies)] = copies


def _sheets(content: bytes) -> Generator[WorkbookSheet, None, None]:
    """Yield what workbook_reader prints for each sheet."""
    command = [sys.executable, "-P", workbook_reader.__file__, str(2 * LIMITS.cells), str(LIMITS.workbook_memory)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdin
        assert reader.stdout
        try:
            with contextlib.suppress(BrokenPipeError), reader.stdin:
                reader.stdin.write(content)
            for line in reader.stdout:
                if line.endswith(b"\n"):
                    yield WorkbookSheet(*json.loads(line))
            code = reader.wait()
        finally:
            reader.kill()
    if code == workbook_reader.LOCKED:
        raise InputError(LOCKED)
    if code == workbook_reader.TOO_MANY_CELLS or code < 0:
        raise InputError(
            f"A sheet of this workbook spans more than {LIMITS.cells:,} cells, which is the limit: "
            "copy the table alone into a new one."
        )
    if code:
        raise InputError("This file is not a workbook that can be read: save it again as xlsx or CSV.")
