"""Reads a column as categories: plain ones, ticks, or lists of choices."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...base.wording import listed, quoted
from ..values import spelling
from ..values.codes import code_among
from ..values.numbers import MISSING, is_number, to_number
from ..values.spelling import TICKS, canonical, tidied
from .column import MAX_SPELLINGS, Cells, Column

NO_TICK = "no tick"
DECLARED_GAPS = {"", "?"}
MAX_TIDIED = 1000  # a column with more values is free text, which is kept as it stands


def read_ticks(text: Cells) -> Column | None:
    marks = [cell for cell in text.counts if cell]
    if not text.counts[""] or not 0 < len(marks) == len(text.present) <= 6:
        return None
    keys = set(map(canonical, marks))
    one_word = len(keys) == 1 and not is_number(marks[0]) and text.counts.total() - text.counts[""] > 2
    if not (keys <= TICKS or (one_word and not spelling.case_twins(marks))):
        return None
    if not text.assume("ticks", f"{quoted(marks[0])} is a tick and a blank is none"):
        return None
    aliases = dict.fromkeys(sorted(TICKS | keys), canonical(marks[0])) | {"": NO_TICK}
    values = np.array([bool(cell.strip()) for cell in text.cells], dtype=float)
    return Column(text.rule.replace(kind="category", aliases=aliases), values, (NO_TICK, marks[0]))


def read_choices(text: Cells) -> Column | None:
    present = text.present
    if not 2 < len(present) <= MAX_TIDIED or (text.context.decimal == "," and all(map(is_number, present))):
        return None
    if not ((text.context.convert or any(map(is_number, present))) and spelling.are_choices(Counter(present))):
        return None
    example = max(present, key=lambda cell: (bool(re.search("[,;|]", cell)), text.counts[cell]))
    if not text.assume("choices", f"a cell such as {quoted(example)} lists several choices"):
        return None
    rule = text.rule.replace(kind="choices")
    categories = tuple(sorted(cell for cell in text.counts if rule.named_in(cell) is not None))
    return Column(rule, text.values({cell: k for k, cell in enumerate(categories)}), categories)


def read_categories(text: Cells) -> Column:
    if text.is_declared:
        return _read_declared(text)
    counts = text.counts
    aliases = {}
    cells = [cell for cell in counts if cell.casefold() not in MISSING]
    is_region = "NA" in counts and spelling.na_is_a_region(text.rule.name, cells)
    is_among_codes = "NA" in counts and len(cells) > 1 and all(len(cell) == 2 and cell.isupper() for cell in cells)
    if (is_region or is_among_codes) and text.assume("na", "“NA” is a place, not a gap", is_region):
        cells = [*cells, "NA"]
        aliases = {"na": "na"}
    is_tidied = len(counts) <= MAX_TIDIED
    rule = text.rule.replace(kind="category", exact=_exact(text, cells) if is_tidied else ())
    keys = {cell: rule.key(cell) if is_tidied else cell for cell in cells}
    commonest = {keys[cell]: cell for cell, _ in reversed(counts.most_common()) if cell in keys}
    if len(commonest) <= MAX_SPELLINGS and not rule.exact:
        aliases |= _aliases(text, keys, commonest)
        keys = {cell: aliases.get(key, key) for cell, key in keys.items()}
    position = {key: k for k, key in enumerate(_in_order(set(keys.values()), commonest))}
    values = text.values({cell: position[key] for cell, key in keys.items()})
    categories = tuple(" ".join(commonest[key].split()) for key in position)
    return Column(rule.replace(aliases=aliases), values, categories)


def _read_declared(text: Cells) -> Column:
    """Read categories that the file lists itself, each as it is written."""
    cells = [cell for cell in text.counts if cell not in DECLARED_GAPS]
    sharing = Counter(map(canonical, cells))
    rule = text.rule.replace(kind="category", exact=[tidied(cell) for cell in cells if sharing[canonical(cell)] > 1])
    spelt = {rule.key(cell): cell for cell in cells}
    position = {key: k for k, key in enumerate(_in_order(spelt, spelt))}
    like_gaps = {key: key for key, cell in spelt.items() if cell.casefold() in MISSING}
    values = text.values({cell: position[rule.key(cell)] for cell in cells})
    return Column(rule.replace(aliases=like_gaps), values, tuple(spelt[key] for key in position))


def _in_order(keys: Iterable[str], commonest: dict[str, str]) -> list[str]:
    """Sort by spelling, or by value if all are numbers."""
    values = {key: to_number(commonest[key], ".") for key in keys}
    if None in values.values():
        return sorted(values)
    return sorted(values, key=lambda key: (values[key], key))


def _exact(text: Cells, cells: list[str]) -> list[str]:
    """Return the cells that are to be told apart by their letter case or their zeros."""
    numbers = Counter({cell: text.counts[cell] for cell in cells if is_number(cell)})
    twins = []
    if code_among(numbers, text.context.decimal or text.context.likely_mark or "."):
        sharing = Counter(map(canonical, numbers))
        twins = [tidied(cell) for cell in numbers if sharing[canonical(cell)] > 1]
    cased = spelling.case_twins(cells)
    if cased and text.assume("case", f"letter case makes no difference to {listed([*map(quoted, cased)], 4)}", False):
        return twins
    return [*twins, *cased]


def _aliases(text: Cells, keys: dict[str, str], commonest: dict[str, str]) -> dict[str, str]:
    """Return the keys that are other spellings or slips, each with the key that it stands for."""
    counts: Counter[str] = Counter()
    for cell, key in keys.items():
        counts[key] += text.counts[cell]

    def agreed(kind: str, found: dict[str, str], is_clear: bool) -> dict[str, str]:
        pairs = [f"{quoted(commonest[key])} as {quoted(commonest[to])}" for key, to in found.items() if key in counts]
        return found if not pairs or text.assume(kind, f"read {listed(pairs, 4)}", is_clear) else {}

    slips = spelling.typos(counts)
    same = spelling.synonyms(Counter({key: count for key, count in counts.items() if key not in slips}))
    same = agreed("spelling", same, spelling.are_clear_synonyms(same))
    merged = Counter({key: count for key, count in counts.items() if key not in same})
    are_words = not any(commonest[key].isupper() for key in slips)
    slips = agreed("typo", slips, are_words and spelling.are_clear_typos(slips, merged))
    return same | {key: same.get(to, to) for key, to in slips.items()}
