"""Tells rows of headings from rows of data, by how they differ from what stands under them."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import Literal

import numpy as np

from ..sheet import Row, cell_at
from ..values.numbers import MISSING_NUMBER, is_number, to_number
from ..values.spelling import canonical

Sign = Literal["word over numbers", "far number", "number", "new word", "rare word", "known word", "like name"]
OFTEN_NEW = 0.05  # the share of a column's cells that stand only once, from which one more is no surprise
WHOLE_ANSWERS = ("", "Response", "Open-Ended Response")  # what stands under a survey's question that has no parts


def _signs(top: Sequence[str], rows: list[Row]) -> list[Sign]:
    """Say how each cell of the top row differs from those under it, for the columns that have a pattern."""
    signs: list[Sign] = []
    others = [cells for _, cells in rows if cells != top]
    for place, cell in enumerate(map(str.strip, top)):
        below = [text for cells in others if (text := cell_at(cells, place)).casefold() not in MISSING_NUMBER]
        if cell.casefold() in MISSING_NUMBER or not below:
            continue
        if sum(map(is_number, below[:20])) > len(below[:20]) / 2:
            signs.append(
                "word over numbers" if not is_number(cell) else "far number" if _is_far(cell, below) else "number"
            )
        elif sign := _word_sign(cell, below):
            signs.append(sign)
    return signs


def _word_sign(cell: str, below: list[str]) -> Sign | None:
    """Compare a word with those under it, as a category if they repeat, or else as a name."""
    counts: Counter[str] = Counter()
    for text, count in Counter(below).items():
        counts[canonical(text)] += count
    if len(counts) > len(below) / 2:
        shapes = Counter(map(_shape, below))
        return "like name" if " " in cell and shapes[_shape(cell)] > len(below) / 2 else None
    if canonical(cell) in counts:
        return "known word"
    singles = sum(count == 1 for count in counts.values())
    return "rare word" if singles > OFTEN_NEW * len(below) else "new word"


def _shape(text: str) -> tuple[bool, ...]:
    """Return which of a text's words start with a capital."""
    return tuple(word[0].isupper() for word in text.split())


def _value(cell: str) -> float:
    value = to_number(cell, ".")
    return (to_number(cell, ",") or 0) if value is None else value


def _is_far(cell: str, below: list[str]) -> bool:
    values = [_value(text) for text in below[:50] if is_number(text)]
    return not 2 * min(values) - max(values) <= _value(cell) <= 2 * max(values) - min(values)


def _is_scale(top: Sequence[str]) -> bool:
    """Return whether the cells are numbers in even steps, as years and wavelengths are."""
    steps = np.diff([_value(cell.strip()) for cell in top if is_number(cell.strip())])
    return len(steps) > 1 and steps[0] != 0 and bool(np.allclose(steps, steps[0], rtol=0.02))


def is_header(rows: list[Row]) -> bool:
    top = [cell.strip() for cell in rows[0][1]]
    default_names = ([str(k) for k in range(size)] for size in (len(top), len(top) - 1))
    if len(top) > 2 and [cell for cell in top if cell] in default_names:
        return True  # as pandas writes them
    count = _signs(rows[0][1], rows).count
    words = count("word over numbers") + count("new word")
    numbers = count("number") + count("far number")
    if count("known word"):  # a heading may equal one of its column's values
        return not count("number") and (
            count("word over numbers") > 0 or words + count("far number") > count("known word") + count("like name")
        )
    words += count("rare word")
    if not words:
        return count("far number") >= max(3, 3 * count("number")) and (_is_scale(top[:-1]) or _is_scale(top[1:-1]))
    whole_and_distinct = len(set(top)) == len(top) and all("." not in cell for cell in top)
    return words + count("far number") >= count("number") or whole_and_distinct or (numbers > 2 and _is_scale(top))


def is_plain_header(rows: list[Row]) -> bool:
    """Return whether the first row has a word over numbers. Among words alone, a row of data can pass for a header."""
    return "word over numbers" in _signs(rows[0][1], rows)


def is_subheading(cells: Sequence[str], below: list[Row]) -> bool:
    """Return whether a row holds units, a survey's questions in full, or its codes for them."""
    if any(is_number(cell.strip()) for cell in cells):
        return False
    signs = [sign for sign in _signs(cells, below) if sign != "like name"]
    strangers = len(signs) - signs.count("known word")
    return signs == ["word over numbers"] or (
        strangers > 1 and ("word over numbers" in signs or not cells[0].strip() or strangers == len(signs))
    )


def short_titles(titles: Sequence[str], parts: Sequence[str]) -> list[str]:
    """Give each column its title, or else what the second row of headings has there."""
    return [title if title.strip() else part for title, part in zip_longest(titles, parts, fillvalue="")]


def full_titles(titles: Sequence[str], parts: Sequence[str]) -> list[str]:
    """Name each part of a title that spans several columns, as a survey's grid does.

    >>> full_titles(["Age", "Rate", "", "Again?"], ["years", "Roads", "Parks", "Response"])
    ['Age', 'Rate: Roads', 'Rate: Parks', 'Again?']
    """
    names = short_titles(titles, parts)
    starts = [place for place, title in enumerate(titles) if title.strip()]
    for start, end in pairwise([*starts, len(names)]):
        spanned = {place: cell_at(parts, place) for place in range(start, end)}
        if len(set(spanned.values()) - {""}) < 2:
            continue
        for place, part in spanned.items():
            if part not in WHOLE_ANSWERS:
                names[place] = f"{titles[start].strip()}: {part}"
    return names
