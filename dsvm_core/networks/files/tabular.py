"""Finds what kind of table a network's cells make: a list of links, a matrix, or lists of neighbours."""

import re
from collections import Counter

from ...base.errors import InputError
from ...base.wording import quoted
from ...tables.sheet import Sheet
from ...tables.values.numbers import is_number
from .link_list import Rows, named_ends, read_link_list
from .listing import Link, Listing, Reading
from .matrix import read_matrix

MOST_TITLES = 50  # rows
ORDINAL = re.compile(r"(?i)\d+(st|nd|rd|th)?|\b(first|second|third|fourth|fifth)\b")
NEIGHBOURS = "Each row is an agent, and then the agents that it sends to."


def read_table(sheet: Sheet, reading: Reading, has_neighbours: bool = False) -> Listing:
    rows: Rows = [(number, [_tidied(cell) for cell in cells]) for number, cells in sheet.rows]
    if not rows:
        raise InputError("This file is empty, so it has no links.")
    indent = min(next((place for place, cell in enumerate(cells) if cell), 0) for _, cells in rows)
    rows = [(number, cells[indent:]) for number, cells in rows]
    if sheet.tidy:
        return read_link_list(rows[1:], rows[0][1], sheet.usual_mark, reading)
    if has_neighbours and reading.guesses.assume("neighbours", NEIGHBOURS):
        return _as_neighbours(rows)
    for place, (_, cells) in enumerate(rows[:MOST_TITLES]):
        if named_ends(cells) and _are_headings(rows[place], reading):
            _note_titles(rows[:place], reading)
            return _under_headings(rows[place + 1 :], cells, sheet, reading)
    if reading.choices.source is None and (matrix := read_matrix(rows, sheet.usual_mark, reading)):
        return matrix

    above = _rows_above(rows)
    width = Counter(len(cells) for _, cells in rows[above:]).most_common(1)[0][0]
    last = rows[max(0, above - 1)]
    is_doubted = not above and "headings" not in reading.choices.overrule
    if (len(last[1]) == width or _are_numbered(last[1])) and not is_doubted and _are_headings(last, reading):
        _note_titles(rows[: above - 1], reading)
        return _under_headings(rows[above:], last[1], sheet, reading)
    if not above and _are_headings(rows[0], reading, is_clear=False):
        return read_link_list(rows[1:], rows[0][1], sheet.usual_mark, reading)
    above -= bool(above and len(last[1]) == width)
    _note_titles(rows[:above], reading)
    neighbours = None if has_neighbours else _neighbour_lists(rows[above:], reading)
    return neighbours or read_link_list(rows[above:], [], sheet.usual_mark, reading)


def _under_headings(rows: Rows, headings: list[str], sheet: Sheet, reading: Reading) -> Listing:
    has_lists = _are_numbered(headings) and reading.choices.source is None
    if has_lists and _cells_are_agents(rows) and reading.guesses.assume("neighbours", NEIGHBOURS):
        return _as_neighbours(rows)
    return read_link_list(rows, headings, sheet.usual_mark, reading)


def _are_numbered(headings: list[str]) -> bool:
    """Return whether all headings but the first differ only in a number, as “Friend 1” and “Friend 2” do."""
    first, *stems = (ORDINAL.sub("", heading).strip() for heading in headings)
    return len(stems) > 1 and len(set(stems)) == 1 and stems[0] not in ("", first)


def _cells_are_agents(rows: Rows) -> bool:
    """Return whether most cells after the first name an agent that has a row."""
    heads = {cells[0] for _, cells in rows}
    later = [cell for _, cells in rows for cell in cells[1:] if cell]
    return 2 * sum(cell in heads for cell in later) > len(later)


def _tidied(cell: str) -> str:
    """Drop spare spaces, and the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", " ".join(cell.split()))


def _are_headings(row: tuple[int, list[str]], reading: Reading, is_clear: bool = True) -> bool:
    if any(guess.key == "headings" for guess in reading.guesses.made):  # and the user has overruled it
        return False
    sentence = f"Row {row[0]} names the columns, and is no link."
    return reading.guesses.decide("headings", sentence, None, is_clear)


def _note_titles(rows: Rows, reading: Reading) -> None:
    if rows:
        first = quoted(rows[0][1][0] + "…" * (len(rows[0][1]) > 1))
        reading.notes.append(f"Left out {first}{' and what follows it' * (len(rows) > 1)} above the links.")


def _rows_above(rows: Rows) -> int:
    """Return how many rows at the top are titles or headings: they name no agent that the others have."""
    mentions = Counter(cell for _, cells in rows for cell in set(cells))
    if max(mentions.values()) < 2:
        return 0
    for place, (_, cells) in enumerate(rows[:MOST_TITLES]):
        below = [each for _, each in rows[place + 1 :]]
        if not below:
            break
        widths = {len(each) for each in below[-10:]}
        is_odd = len(widths) == 1 and len(cells) not in widths
        known = [mentions[cell] > 1 for cell in cells if cell]
        has_known = any(known[:1] if is_odd else known) or 2 * sum(known) > len(known)
        if _counts_the_rest(cells, below):
            continue
        if has_known or all(map(is_number, cells)):
            return place
    return 0


def _counts_the_rest(cells: list[str], below: list[list[str]]) -> bool:
    """Return whether a row holds the numbers of the agents and of the links below it."""
    if len(cells) != 2 or cells[1] != str(len(below)) or len(below) < 5:
        return False
    return cells[0] == str(len({cell for each in below for cell in each[:2]}))


def _neighbour_lists(rows: Rows, reading: Reading) -> Listing | None:
    """Read each row as an agent and then those that it sends to, if the rows look like that."""
    heads = [cells[0] for _, cells in rows]
    later = [cell for _, cells in rows for cell in cells[2:] if cell]
    if not later or len(set(heads)) < len(heads) or reading.choices.source is not None:
        return None
    if all(map(is_number, heads)) != all(map(is_number, later)):
        return None
    known = {*heads, *(cells[1] for _, cells in rows if len(cells) > 1)}
    if sum(cell in known for cell in later) < len(later) / 2 or any(
        re.fullmatch(r"\d*[.,]\d+", cell) for cell in later
    ):
        return None
    seconds = [cells[1] for _, cells in rows if len(cells) > 1]
    if 2 * len({*heads, *later}.intersection(seconds)) < len(set(seconds)):  # they are words such as "knows"
        is_ragged = len({len(cells) for _, cells in rows} - {1}) > 1 and 2 * len(set(seconds)) <= len(rows) + 1
        if not is_ragged or not reading.guesses.assume("neighbours", f"{NEIGHBOURS[:-1]}, after a kind of link."):
            return None
        return _as_neighbours([(number, [cells[0], *cells[2:]]) for number, cells in rows])
    # Three whole numbers to a row are far more often links with weights.
    is_clear = len({len(cells) for _, cells in rows} - {1}) > 1 or not any(map(is_number, later))
    is_clear |= min(len(cells) for _, cells in rows) > 4
    is_clear |= 2 * sum(len(cells) == 1 for _, cells in rows) > len(rows)  # the leaves of a tree
    return _as_neighbours(rows) if reading.guesses.decide("neighbours", NEIGHBOURS, None, is_clear) else None


def _as_neighbours(rows: Rows) -> Listing:
    heads = [cells[0] for _, cells in rows if cells[0]]
    links = [Link(cells[0], cell) for _, cells in rows for cell in cells[1:] if cell and cells[0]]
    return Listing(list(dict.fromkeys([*heads, *(link.target for link in links)])), links)
