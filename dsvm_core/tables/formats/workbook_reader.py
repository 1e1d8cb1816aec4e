"""Prints each visible sheet of the workbook on standard input as a line of JSON. It runs as a program of its own.

calamine lays a sheet out whole, from its first cell to its last. So where cells lie far apart, it is given a copy of
the workbook without the empty rows between them. If it still asks for too much memory, that ends only this process.
"""

import bisect
import contextlib
import io
import itertools
import json
import re
import sys
import zipfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

PROCESSOR_SECONDS = 60
# Exit codes
UNREADABLE = 3
LOCKED = 4
TOO_MANY_CELLS = 5
SMALL_AREA = 200_000  # cells, which are quickly laid out however few are filled
LONG_GAP = 100  # empty columns. A longer run of them counts as one.

XLSX_COLUMN = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})\d')
XLSX_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\br=")([A-Z]{1,3})(\d+)("[^>]*?(/?)>)')
XLSX_ROW = re.compile(rb'(<(?:\w+:)?row\s[^>]*?\br=")(\d+)')
XLSX_UNPLACED = re.compile(rb"<(?:\w+:)?(?:c|row)(?=[\s/>])(?![^>]*\sr=)")
XLSX_TAG = re.compile(rb'(<(?:\w+:)?(c|row)(?=[\s/>]))(?=[^>]*?\sr=["\']([A-Z]{0,3})(\d+)|)')
ODS_PART = re.compile(
    rb"<table:table[\s>]|<table:table-row(?=[\s/>])([^>]*?)(?:/>|>(.*?)</table:table-row>)", re.DOTALL
)
ODS_REPEAT = re.compile(rb'table:number-rows-repeated="(\d+)"')
ODS_VALUE = re.compile(rb"office:value-type|<text:p")
ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b[^>]*>(?:\s*<text:p>(0\d+)</text:p>)?")
ODS_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?row\s(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)')
XLSX_STYLED = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\bs="(\d+)")[^>]*?\br="([A-Z]{1,3})(\d+)"')

Span = tuple[tuple[int, int], tuple[int, int]]  # the row and column of its first and last cell, from 0
Digits = dict[tuple[int, int], int]  # by row and column from 0: to how many digits a cell's format fills it with zeros


class Compacted(NamedTuple):
    """A workbook, and where each of its rows and columns stood in the original, counted from 0."""

    content: bytes
    rows: Sequence[int] = range(2**31)
    columns: Sequence[int] = range(2**31)


def spell(value: object) -> str:
    """Return a cell as text. A true number 1.234 gets a fourth decimal, so that it can never be read as thousands."""
    text = str(value)
    if not isinstance(value, float):
        return text
    return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text.removesuffix(".0")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _column_letters(number: int) -> bytes:
    first = _column_letters(number // 26 - 1) if number >= 26 else b""
    return first + bytes([ord("A") + number % 26])


def _xlsx_sheet(archive: zipfile.ZipFile, name: str) -> bytes:
    """Return a sheet in which every row and cell says where it is. One that does not, follows the one before it."""
    sheet = archive.read(name)
    if not XLSX_UNPLACED.search(sheet):
        return sheet
    row = 0
    column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        start, kind, letters, digits = tag.groups()
        if kind == b"row":
            row = int(digits or row + 1)
            column = -1
            place = b"%d" % row
        else:
            column = _column_number(letters) if letters else column + 1
            place = b"%b%d" % (_column_letters(column), row)
        return start if digits else b'%b r="%b"' % (start, place)

    return XLSX_TAG.sub(placed, sheet)


def _is_sparse(sheet: bytes) -> bool:
    """Return whether the area that an xlsx sheet spans is far larger than the number of its cells."""
    columns = XLSX_COLUMN.findall(sheet)
    height = max((int(number) for _, number in XLSX_ROW.findall(sheet)), default=0)
    width = 1 + max(map(_column_number, set(columns)), default=0)
    return height * width > SMALL_AREA + 2 * len(columns)


def _compact_xlsx(archive: zipfile.ZipFile, names: list[str]) -> Compacted:
    """Renumber the cells of all sheets, so that no row or column is empty in every sheet."""
    used_rows = set()
    used_letters = set()
    for name in names:
        for cell in XLSX_CELL.finditer(_xlsx_sheet(archive, name)):
            if not cell[5]:
                used_letters.add(cell[2])
                used_rows.add(int(cell[3]) - 1)
    rows = sorted(used_rows)
    columns = sorted(map(_column_number, used_letters))
    new_letters = {_column_letters(column): _column_letters(place) for place, column in enumerate(columns)}

    def new_row(digits: bytes) -> bytes:
        return b"%d" % (bisect.bisect_left(rows, int(digits) - 1) + 1)

    def moved(cell: re.Match[bytes]) -> bytes:
        return b"" if cell[5] else cell[1] + new_letters[cell[2]] + new_row(cell[3]) + cell[4]

    def compacted(sheet: bytes) -> bytes:
        return XLSX_ROW.sub(lambda row: row[1] + new_row(row[2]), XLSX_CELL.sub(moved, sheet))

    sheets = {name: compacted(_xlsx_sheet(archive, name)) for name in names}
    return Compacted(_with_parts(archive, sheets), rows, columns)


def _ods_rows(content: bytes) -> Iterator[tuple[re.Match[bytes], range, bool]]:
    """Yield each row element of an ods file, the rows of its sheet that it stands for, and whether they are empty."""
    top = 0
    for part in ODS_PART.finditer(content):
        if part[1] is None:  # a new sheet
            top = 0
            continue
        repeat = ODS_REPEAT.search(part[1])
        span = range(top, top + (int(repeat[1]) if repeat else 1))
        yield part, span, not ODS_VALUE.search(part[2] or b"")
        top = span.stop


def _compact_ods(archive: zipfile.ZipFile, original: bytes, most_cells: int) -> Compacted:
    """Shorten the runs of empty rows, so that no row is empty in every sheet."""
    content = archive.read("content.xml")
    if all(int(count) < 1000 for count in ODS_REPEAT.findall(content)):
        return Compacted(original)
    spans = [span for _, span, is_empty in _ods_rows(content) if not is_empty]
    if sum(map(len, spans)) > most_cells:
        raise MemoryError
    rows = sorted({row for span in spans for row in span})
    pieces = []
    copied = 0
    for part, span, is_empty in _ods_rows(content):
        if is_empty:
            kept = bisect.bisect_left(rows, span.stop) - bisect.bisect_left(rows, span.start)
            blank = b'<table:table-row table:number-rows-repeated="%d"><table:table-cell/></table:table-row>' % kept
            pieces += [content[copied : part.start()], blank if kept else b""]
            copied = part.end()
    return Compacted(_with_parts(archive, {"content.xml": b"".join([*pieces, content[copied:]])}), rows)


def _with_parts(archive: zipfile.ZipFile, parts: dict[str, bytes]) -> bytes:
    """Return a copy of the archive in which these parts are replaced."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, parts[name] if name in parts else archive.read(name))
    return out.getvalue()


def _is_encrypted_ods(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return False
    manifest = zipfile.Path(zipfile.ZipFile(io.BytesIO(content)), "META-INF/manifest.xml")
    return manifest.exists() and b"encryption-data" in manifest.read_bytes()


def _compact(content: bytes, most_cells: int) -> Compacted:
    if not content.startswith(b"PK"):
        return Compacted(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _compact_ods(archive, content, most_cells)
    sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
    if any(_is_sparse(_xlsx_sheet(archive, name)) for name in sheets):
        return _compact_xlsx(archive, sheets)
    return Compacted(content)


def _filled_rows(
    sheet: CalamineSheet, book: Compacted, digits: Digits
) -> tuple[list[tuple[int, list[str]]], list[int]]:
    """Return the number and cells of each row that holds anything, and the original column of each place in a row."""
    if sheet.start is None:
        return [], []
    rows = [(book.rows[place], row) for place, row in enumerate(sheet.iter_rows()) if row.count("") < len(row)]
    by_column = zip(*(row for _, row in rows), strict=True)
    used = [place for place, column in enumerate(by_column) if column.count("") < len(rows)]
    first_column = sheet.start[1]  # iter_rows gives the empty rows above the first cell, but not the columns before it
    columns: list[int] = []
    targets = {}
    for place in used:
        gap = range(columns[-1] + 1 if columns else 0, book.columns[first_column + place] + 1)
        columns += gap if len(gap) <= LONG_GAP else [gap[0], gap[-1]]
        targets[place] = len(columns) - 1
    filled = []
    for number, row in rows:
        cells = [""] * len(columns)
        for place, value in enumerate(row):
            if value != "":
                text = spell(value)
                target = targets[place]
                cells[target] = (
                    text.zfill(digits.get((number, columns[target]), 0)) if digits and text.isdigit() else text
                )
        filled.append((number + 1, cells))
    return filled, columns


class Formatting(NamedTuple):
    """What calamine does not tell of a sheet."""

    hidden: set[int]  # row numbers
    merged: list[Span]
    digits: Digits


def _formatting(content: bytes, place: int) -> Formatting:
    """Find it for the sheet at this place in the workbook. An xls file gives none."""
    if not content.startswith(b"PK"):
        return Formatting(set(), [], {})
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _ods_formatting(re.split(rb"<table:table[\s>]", archive.read("content.xml"))[place + 1])
    try:
        sheet = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet")[place]
        link = next(value for name, value in sheet.items() if name.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(each.get("Target", "") for each in links if each.get("Id") == link)
        cells = _xlsx_sheet(archive, target[1:] if target.startswith("/") else f"xl/{target}")
    except (LookupError, StopIteration, ElementTree.ParseError):  # it is laid out in another way, as xlsb is
        return Formatting(set(), [], {})
    hidden = set(map(int, XLSX_HIDDEN.findall(cells))) if b"hidden=" in cells else set()
    return Formatting(hidden, [], _xlsx_digits(archive, cells))


def _xlsx_digits(archive: zipfile.ZipFile, cells: bytes) -> Digits:
    """Find the cells with a format such as 000, which shows 7 as 007."""
    try:
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ElementTree.ParseError):
        return {}
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.findall("{*}numFmts/{*}numFmt")}
    formats = [codes.get(style.get("numFmtId"), "") for style in styles.findall("{*}cellXfs/{*}xf")]
    widths = {b"%d" % style: len(code) for style, code in enumerate(formats) if re.fullmatch("0{2,20}", code)}
    if not widths:
        return {}
    styled = (cell.groups() for cell in XLSX_STYLED.finditer(cells))
    return {(int(row) - 1, _column_number(letters)): widths[style] for style, letters, row in styled if style in widths}


def _ods_formatting(sheet: bytes) -> Formatting:
    def count(name: bytes, cell: bytes) -> int:
        found = re.search(rb'table:number-%b="(\d+)"' % name, cell)
        return int(found[1]) if found else 1

    found = Formatting(set(), [], {})
    for part, span, is_empty in _ods_rows(sheet):
        if not is_empty and ODS_HIDDEN.search(part[1]):
            found.hidden.update(row + 1 for row in span)
        if is_empty or not (b"-spanned=" in part[2] or b"<text:p>0" in part[2]):
            continue
        left = 0
        for cell in ODS_CELL.finditer(part[2]):
            last = (span.start + count(b"rows-spanned", cell[0]) - 1, left + count(b"columns-spanned", cell[0]) - 1)
            if last != (span.start, left):
                found.merged.append(((span.start, left), last))
            right = left + count(b"columns-repeated", cell[0])
            if cell[1]:
                found.digits.update(dict.fromkeys(itertools.product(span, range(left, right)), len(cell[1])))
            left = right
    return found


def print_sheets(content: bytes, most_cells: int) -> int:
    """Print each sheet's name, rows, merged ranges and hidden rows, and all sheets' names. Return the exit code."""
    if _is_encrypted_ods(content):
        return LOCKED
    compacted = _compact(content, most_cells)
    book = CalamineWorkbook.from_filelike(io.BytesIO(compacted.content))
    shown = (SheetVisibleEnum.Visible, SheetTypeEnum.WorkSheet)
    names = {place: each.name for place, each in enumerate(book.sheets_metadata) if (each.visible, each.typ) == shown}
    for place, name in names.items():
        sheet = book.get_sheet_by_name(name)
        if (sheet.total_height + 1) * (sheet.total_width + 1) > most_cells:
            return TOO_MANY_CELLS
        formatting = _formatting(content, place)
        rows, columns = _filled_rows(sheet, compacted, formatting.digits)
        hidden = [number for number, _ in rows if number in formatting.hidden]
        merged = [
            (top + 1, bottom + 1, bisect.bisect_left(columns, left), bisect.bisect_right(columns, right))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or formatting.merged
        ]
        print(json.dumps([name, rows, merged, hidden, [*names.values()]]), flush=True)
    return 0


if __name__ == "__main__":
    most_cells, memory_bytes = map(int, sys.argv[1:])
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    try:
        sys.exit(print_sheets(sys.stdin.buffer.read(), most_cells))
    except PasswordError:
        sys.exit(LOCKED)
    except MemoryError:
        sys.exit(TOO_MANY_CELLS)
    except Exception as error:
        sys.exit(TOO_MANY_CELLS if "limit exceeded" in str(error) else UNREADABLE)
