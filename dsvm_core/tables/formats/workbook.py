"""Excel and OpenDocument workbooks."""

import bisect
import contextlib
import json
import subprocess
import sys
from collections.abc import Generator

from ...base.errors import InputError
from ...base.wording import quoted
from ..guesses import Guesses
from ..sheet import MAX_CELLS, Row, Sheet, collect, filled
from . import workbook_reader

ENOUGH_ROWS = 10  # a sheet with fewer may be a cover
SheetRow = tuple[int, list[str]]
Merged = tuple[int, int, int, int]  # the numbers of its first and last row, and the slice of its columns


def read_workbook(content: bytes, guesses: Guesses) -> Sheet:
    """Read the first visible sheet that holds a table."""
    best: list[Row] = []
    notes = []
    with contextlib.closing(_sheets(content)) as sheets:
        for number, (name, all_rows, merged, is_last) in enumerate(sheets, start=1):
            _spread_merged(all_rows, merged)
            rows = collect(all_rows)
            if _table_rows(rows) <= _table_rows(best):
                continue
            if is_last or _table_rows(rows) < ENOUGH_ROWS:
                best = rows
                notes = [f"Read the sheet {quoted(name)} of a workbook."]
            elif guesses.assume(f"sheet-{number}", f"Read the sheet {quoted(name)}, and no later one."):
                return Sheet(rows, [])
    if not best and guesses.overruled:
        raise InputError("No other visible sheet of this workbook holds a table.")
    return Sheet(best, notes)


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
        if work > 2 * MAX_CELLS:  # only ranges that overlap can come to this
            return
        if right - left > 1 and filled(first) == 1:
            continue
        is_heading = not any(cell[:1].isdigit() for cell in first)
        copies = [first[left]] * (1 if is_heading else right - left)
        for _, cells in spanned:
            cells[left : left + len(copies)] = copies


def _sheets(content: bytes) -> Generator[tuple[str, list[SheetRow], list[Merged], bool], None, None]:
    """Yield what workbook_reader prints for each sheet."""
    command = [sys.executable, "-P", workbook_reader.__file__, str(2 * MAX_CELLS)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdin
        assert reader.stdout
        try:
            with contextlib.suppress(BrokenPipeError), reader.stdin:
                reader.stdin.write(content)
            for line in reader.stdout:
                if line.endswith(b"\n"):
                    yield json.loads(line)
            code = reader.wait()
        finally:
            reader.kill()
    if code == workbook_reader.LOCKED:
        raise InputError("This workbook is protected by a password: save it without one.")
    if code == workbook_reader.TOO_MANY_CELLS or code < 0:
        raise InputError(
            f"A sheet of this workbook spans more than {MAX_CELLS:,} cells, which is the limit: "
            "copy the table alone into a new one."
        )
    if code:
        raise InputError("This file is not a workbook that can be read: save it again as xlsx or CSV.")
