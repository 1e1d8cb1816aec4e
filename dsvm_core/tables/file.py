"""A user's file, as a scenario holds it."""

import base64
import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_serializer, field_validator

from ..base.arguments import as_path
from ..base.errors import InputError
from ..base.model import Model
from ..base.wording import counted, quoted
from .formats.bundle import Part, bundled
from .sheet import LIMITS, MAX_BYTES, MAX_COLUMNS
from .sites import read_table
from .table import Table, TableChoices
from .values.numbers import Mark

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
Place = Annotated[int, Field(ge=1, le=MAX_COLUMNS)]
Name = Annotated[str, Field(max_length=1000)]
Columns = Annotated[tuple[Place | Name, ...], Field(max_length=MAX_COLUMNS, fail_fast=True)]
Keys = Annotated[tuple[Name, ...], Field(max_length=MAX_COLUMNS, fail_fast=True)]

TOO_LARGE_TOGETHER = f"These files have over {MAX_BYTES // 10**6} MB together, which is the limit: use fewer rows."
# How from_files reads.
THOROUGH = dict.fromkeys(["fill_gaps", "all_classes", "convert", "mark_gaps", "keep_together", "sort_files"], True)


class StoredFile(Model):
    """A file and how to read it. Columns are counted from 1, and None leaves a choice to the reader."""

    name: Name = "data"
    content: bytes | None = Field(default=None, repr=False, max_length=MAX_BYTES)  # base64 in JSON
    sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")] | None = (
        None  # stands in for content that is kept elsewhere
    )
    label: Place | Name | None = None
    features: Annotated[tuple[Place, ...], Field(max_length=MAX_COLUMNS, fail_fast=True)] | None = None
    positive: Name | None = None
    negative: Name | None = None  # None means all other classes
    owner: Place | Name | None = None
    header: bool | None = None
    decimal: Mark | None = None
    header_row: Annotated[int, Field(ge=1)] | None = None  # as the file counts its rows; it overrides header
    ignore: Columns = ()
    include: Columns = ()  # to learn from, although the reader would leave them out
    overrule: Keys = ()  # of guesses to undo
    accept: Keys = ()  # of offered changes to make
    sheet: Name | None = None
    fill_gaps: bool = False
    all_classes: bool = False  # unless positive or negative is given
    convert: bool = False  # whether dates, times, ticks, choices and text with many values become inputs
    mark_gaps: bool = False  # whether frequent blanks among text, and words among numbers, get inputs of their own
    keep_together: bool = False  # whether copies of a row, and rows of one subject, stay on one side of a test split
    group: Place | Name | None = None  # the column that names the subject
    sort_files: bool = False  # whether several files are read in the order of their names

    @field_validator("content", mode="before")
    @classmethod
    def _from_base64(cls, content: Any) -> Any:
        try:
            return base64.b64decode(content, validate=True) if isinstance(content, str) else content
        except ValueError:
            raise ValueError("The data inside this scenario is damaged.") from None

    @field_serializer("content", when_used="json-unless-none")
    def _to_base64(self, content: bytes) -> str:
        return base64.b64encode(content).decode()

    @classmethod
    def of_paths(cls, path: Paths, choices: Mapping[str, Any]) -> Self:
        """Take in the content of a file, or of several as a bundle."""
        parts = []
        paths = [Path(each) for each in _path_list(path)]
        names = Counter(each.name for each in paths)
        for each in paths:
            needs_folder = names[each.name] > 1 and choices.get("sort_files")
            name = f"{each.resolve().parent.name}/{each.name}" if needs_folder else each.name
            parts.append(Part(name.encode(errors="replace").decode(), read_bytes(each, MAX_BYTES)))
            if sum(len(part.content) for part in parts) > MAX_BYTES:
                raise InputError(TOO_LARGE_TOGETHER)
        name, content = parts[0] if len(parts) == 1 else (counted(len(parts), "file"), bundled(parts))
        return cls.parse({"name": name, "content": content, "sha256": hashlib.sha256(content).hexdigest(), **choices})

    def table(self) -> Table:
        if self.content is None:
            raise InputError(
                f"The scenario names the file {quoted(self.name)} but does not hold it: give the file too."
            )
        return _table(self.content, *self.table_choices)

    @property
    def table_choices(self) -> TableChoices:
        """The choices that decide how cells become columns. The others only choose among the columns."""
        header = self.header_row or self.header
        return TableChoices(header, self.decimal, self.convert, self.overrule, self.accept, self.sheet, self.sort_files)


@lru_cache(maxsize=2, typed=True)  # the choices come one by one, since row 1 and True are equal inside a tuple
def _table(content: bytes, *choices: Any) -> Table:
    return read_table(content, TableChoices(*choices))


def _path_list(path: Paths) -> list[str | os.PathLike[str]]:
    paths: list[Any] = list(path) if isinstance(path, Iterable) and not isinstance(path, str | bytes) else [path]
    if not paths:
        raise InputError("Give at least one file.")
    for each in paths:
        if not isinstance(each, str | os.PathLike) or "\0" in str(each):
            raise InputError(f"A file must be given by its path, and not as {quoted(each)}.")
    return paths


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    try:
        with as_path(path).open("rb") as stream:
            content = stream.read(limit + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read {quoted(Path(path).name or path)}: {(error.strerror or 'unknown cause').lower()}."
        ) from None
    if len(content) > limit:
        raise LIMITS.too_large()
    return content
