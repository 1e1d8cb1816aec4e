"""A file's cells as text, whatever its format, and the limits on their number."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any

from ..base.errors import InputError
from .values.numbers import Mark

MAX_BYTES = 20_000_000
MAX_ROWS = 100_000
MAX_COLUMNS = 2000
MAX_CELLS = 10_000_000
MAX_WORKBOOK_MEMORY = 1_500_000_000  # bytes, for the process that opens one
PREAMBLE = 50  # rows that may stand above the table
LOOSE_ROWS = 2500  # those by which patterns are judged; later ones are packed
JOINT = "\0"  # no text holds it

Row = tuple[int, Sequence[str]]  # its number in the file, and its cells


@dataclass
class Limits:
    """How much this process reads. A host with little memory lowers these."""

    bytes: int = MAX_BYTES
    workbook_memory: int = MAX_WORKBOOK_MEMORY

    @property
    def cells(self) -> int:
        return MAX_CELLS * self.bytes // MAX_BYTES

    def too_large(self, when: str = "") -> InputError:
        """Return the refusal of a file that has too many bytes."""
        return InputError(
            f"This file is larger than {self.bytes // 10**6} MB{when}, which is the limit: use fewer rows or columns."
        )


LIMITS = Limits()


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    notes: list[str]
    usual_mark: Mark | None = "."  # the decimal mark that the format implies
    tidy: bool = False  # whether the format itself says that the first row is the header, and all others are data
    rectangular: bool = True  # whether all rows are equally long, so that no separator is astray
    unlisted: str | None = None  # the value in a column that a sparse format does not list at all
    declared: frozenset[int] = frozenset()  # the columns, from 1, whose categories the format lists
    name: str | None = None  # in its workbook
    names: tuple[str, ...] = ()  # of all that workbook's visible sheets


class Packed(Sequence[str]):
    """Cells in one string, which takes a fifth of the memory of a list of them."""

    __slots__ = ("_count", "_text")

    def __init__(self, text: str, count: int) -> None:
        self._text = text
        self._count = count

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        return iter(self._text.split(JOINT))

    def __getitem__(self, place: Any) -> Any:
        last = place.stop if isinstance(place, slice) else place
        return self._text.split(JOINT, -1 if last is None or last < 0 else last + 1)[place]


def packed(cells: Sequence[str]) -> Sequence[str]:
    text = JOINT.join(cells)
    return Packed(text, len(cells)) if text.count(JOINT) == len(cells) - 1 else cells


def columns_of(rows: list[Row], width: int) -> Iterator[list[str]]:
    """Yield the columns one at a time, so that only one is ever unpacked."""
    pieces: list[list[Sequence[str]]] = [[] for _ in range(width)]
    for start in range(0, len(rows), 500):
        block = [cells for _, cells in rows[start : start + 500]]
        for own, (_, *cells) in zip(pieces, zip_longest([""] * width, *block, fillvalue=""), strict=True):
            own.append(packed(cells))
    return (list(chain.from_iterable(pieces.pop(0))) for _ in range(width))


def collect(rows: Iterable[Row]) -> list[Row]:
    """Return the rows that hold anything, without their trailing empty cells. Stop as soon as a limit is passed."""
    kept: list[Row] = []
    cells_so_far = 0
    for number, cells in rows:
        end = len(cells)
        while end and not cells[end - 1].strip():
            end -= 1
        if end:
            kept.append((number, cells[:end] if len(kept) < LOOSE_ROWS else packed(cells[:end])))
            cells_so_far += end
            check_size(len(kept) - PREAMBLE, end, cells_so_far)
    return kept


def check_size(rows: int, columns: int, cells: int, subject: str = "This file") -> None:
    if rows <= MAX_ROWS and columns <= MAX_COLUMNS and cells <= LIMITS.cells:
        return
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, LIMITS.cells, "cells"),
    ):
        if count > limit:
            raise InputError(f"{subject} has more than {limit:,} {what}, which is the limit: use a part of it.")


def filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def cell_at(cells: Sequence[str], place: int) -> str:
    return cells[place].strip() if place < len(cells) else ""
