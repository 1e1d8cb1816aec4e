"""Recognises a file by its content, and reads its cells."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from ...base.errors import InputError
from ...base.wording import quoted
from ..guesses import Guesses
from ..sheet import LIMITS, Sheet
from .delimited import read_delimited
from .records import read_arff, read_json, read_libsvm
from .text import decode
from .workbook import read_workbook

ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
FLAT_ODS = re.compile(rb"<office:document\s[^>]*" + re.escape(ODS_TYPE))
WORKBOOK_PARTS = {"content.xml", "encrypted-package", "[Content_Types].xml"}
TABLE_ENDINGS = {".csv", ".tsv", ".data", ".dat", ".xlsx", ".xls", ".ods", ".fods", ".json", ".jsonl", ".arff"}
DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError, OverflowError)


class Text(NamedTuple):
    text: str
    notes: list[str]


def read_sheet(content: bytes, guesses: Guesses, name: str | None = None) -> Sheet:
    """Read a file's cells. name chooses among the sheets of a workbook."""
    found = opened(content, guesses, name)
    if isinstance(found, Sheet):
        return found
    sheet = _read_text(found.text)
    return replace(sheet, notes=[*sheet.notes, *found.notes])


def opened(
    content: bytes,
    guesses: Guesses,
    name: str | None = None,
    telling: re.Pattern[str] | None = None,
    unpacked: bool = False,
) -> Sheet | Text:
    """Return a workbook's cells, or else the file's text. In an archive, a file with a telling name goes first."""
    if len(content) > LIMITS.bytes:
        raise LIMITS.too_large(" when unpacked" if unpacked else "")
    if content.startswith(OLD_OFFICE):
        return read_workbook(content, guesses, name)
    if FLAT_ODS.search(content, 0, 10_000):
        return read_workbook(_as_ods(content), guesses, name)
    if content.startswith((ZIP, GZIP)):
        inner = _unpack(content, guesses, telling)
        if inner is None:
            return read_workbook(content, guesses, name)
        if unpacked:
            raise InputError("This is an archive within an archive: unpack it first.")
        return opened(inner, guesses, name, unpacked=True)
    if name is not None:
        raise InputError(f"There is no sheet {quoted(name)}, since this file is not a workbook.")

    text, guessed = decode(content)
    note = f"The encoding was guessed ({guessed}): if names look wrong, save the file as UTF-8."
    return Text(text, [note] if guessed else [])


def _as_ods(flat: bytes) -> bytes:
    """Pack a flat OpenDocument file as an ordinary one. Its indentation goes, since calamine allows none in a row."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("mimetype", ODS_TYPE)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", re.sub(rb">\s+<(?=/?table:|text:p)", b"><", flat))
    return packed.getvalue()


def _read_text(text: str) -> Sheet:
    if re.match(r"\s*<(\?xml|!doctype|html)\b", text[:1000], re.IGNORECASE):
        raise InputError("This is an XML or HTML file, which cannot be read: save its table as CSV or xlsx.")
    head = [line for line in text[:200_000].split("\n") if line.strip() and line.lstrip()[0] not in "#%"][:200]
    if head and head[0].lstrip().lower().startswith("@relation"):
        return read_arff(text)
    if re.match(r'\s*(\[\s*[{\[\]]|\{\s*")', text[:1000]):
        return read_json(text)
    libsvm = re.compile(r"\s*[+-]?[\d.]+\s+(qid:\d+\s+)?\d+:[-+.\deE]+(\s+\d+:|\s*$|\s+#)")
    if sum(bool(libsvm.match(line)) for line in head) > len(head) / 2:
        return read_libsvm(text)
    return read_delimited(text)


def _unpack(content: bytes, guesses: Guesses, telling: re.Pattern[str] | None) -> bytes | None:
    """Return the table in an archive, cut off just past the limit. None if the archive is itself a workbook."""
    try:
        if content.startswith(GZIP):
            return gzip.GzipFile(fileobj=io.BytesIO(content)).read(LIMITS.bytes + 1)
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not any(name.startswith("xl/") or name in WORKBOOK_PARTS for name in archive.namelist()):
            return archive.open(_table_in(archive, guesses, telling)).read(LIMITS.bytes + 1)
    except InputError:
        raise
    except DAMAGED:
        raise InputError("This archive or workbook is damaged or locked: save it again as xlsx or CSV.") from None
    most = LIMITS.workbook_memory // 3  # its reader holds the sheet more than once
    if sum(part.file_size for part in archive.infolist()) > most:
        raise InputError(f"This workbook unpacks to over {most // 10**6} MB: save its table as CSV.")
    return None


def _table_in(archive: zipfile.ZipFile, guesses: Guesses, telling: re.Pattern[str] | None) -> zipfile.ZipInfo:
    def rank(part: zipfile.ZipInfo) -> tuple[bool, bool, int]:
        path = PurePosixPath(part.filename)
        return bool(telling and telling.search(path.name)), path.suffix.lower() in TABLE_ENDINGS, part.file_size

    hidden = re.compile(r"(^|/)(\.|__MACOSX)")
    parts = [part for part in archive.infolist() if not part.is_dir() and not hidden.search(part.filename)]
    for number, part in enumerate(sorted(parts, key=rank, reverse=True), start=1):
        if len(parts) == 1 or guesses.assume(f"member-{number}", f"Read {quoted(part.filename)} from the archive."):
            return part
    raise InputError("There is no file left to read in this archive.")
