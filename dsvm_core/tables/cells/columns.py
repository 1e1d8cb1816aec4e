"""Works out what one column holds, and reads it as numbers or as categories."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.wording import counted, listed, quoted
from ..guesses import Guesses
from ..values.dates import to_days, to_seconds
from ..values.numbers import MISSING, MISSING_NUMBER, Mark, evident_mark, is_number, to_number
from ..values.spelling import TICKS, are_choices, canonical, is_yes_and_no, na_is_a_region, synonyms, typos
from .rule import BOUND, Rule

SHOWN_ROWS = 6
MAX_SPELLINGS = 60  # a column with more is not searched for synonyms and slips
NO_TICK = "no tick"


@dataclass(frozen=True)
class Column:
    rule: Rule
    values: np.ndarray  # numbers, or positions in categories; NaN where missing
    categories: tuple[str, ...] | None = None  # None for numbers
    first_cells: tuple[str, ...] = ()
    fault: str | None = None  # why it cannot be used as numbers
    codes: bool = False  # whether it mixes numbers and letters, as a serial number does
    spellings: dict[float, str] | None = None  # of values that are not written as plain numbers

    @property
    def name(self) -> str:
        return self.rule.name

    @cached_property
    def distinct(self) -> np.ndarray:
        return np.unique(self.values[~np.isnan(self.values)])

    def spell(self, value: float) -> str:
        if self.categories is not None:
            return self.categories[int(value)]
        return (self.spellings or {}).get(value, f"{value + 0.0:.15g}")


@dataclass(frozen=True)
class Context:
    """What a column's reading takes from its table."""

    row_numbers: np.ndarray
    decimal: Mark | None  # the user's word
    likely_mark: Mark | None  # by the other cells, or by the format
    convert: bool
    has_header: bool
    guesses: Guesses


def read_column(name: str, place: int, cells: Sequence[str], context: Context) -> Column:
    column = _ColumnReader(Rule(name=name, place=place), cells, context).read()
    return replace(column, first_cells=tuple(cell.strip()[:40] for cell in cells[:SHOWN_ROWS]))


class _ColumnReader:
    def __init__(self, rule: Rule, cells: Sequence[str], context: Context) -> None:
        self.rule = rule
        self.cells = cells
        self.context = context

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(map(str.strip, self.cells))

    @cached_property
    def present(self) -> list[str]:
        return [cell for cell in self.counts if cell.casefold() not in MISSING_NUMBER]

    def assume(self, kind: str, what: str) -> bool:
        return self.context.guesses.assume(kind, f"In {quoted(self.rule.name)}, {what}.", self.rule.place)

    def read(self) -> Column:
        context = self.context
        if plain := self._plain_numbers():
            return plain
        if context.convert and (column := self._ticks() or self._merged_down()):
            return column
        few = len(self.present) <= MAX_SPELLINGS
        if few and not all(map(is_number, self.present)) and is_yes_and_no(set(map(canonical, self.present))):
            return self._categories()
        if choices := self._choices():
            return choices
        unit = _unit(self.cells)
        sample = self.present[:2000]
        if context.convert and not unit and (column := self._dates() or self._durations()):
            return column
        bare = {cell: (BOUND.sub("", cell) if context.convert else cell).removesuffix(unit) for cell in sample}
        numbers = sum(self.counts[cell] for cell in sample if is_number(bare[cell]))
        if numbers <= 0.6 * sum(self.counts[cell] for cell in sample):
            return self._categories()
        return self._numbers(unit)

    def _plain_numbers(self) -> Column | None:
        """Read a column that holds only plain numbers, which is a hundred times faster. Return None for any other."""
        mark = self.context.decimal or self.context.likely_mark
        cells = self.cells
        text = "\n".join(self.cells)
        if mark is None or "_" in text or text.count("\n") >= len(cells):
            return None
        if mark == ",":
            if "." in text or len(set(cells[:5000])) <= 1000:  # a few values such as 1,2 may be lists of choices
                return None
            cells = text.replace(",", ".").split("\n")
        try:
            values = np.array(cells, dtype=float)
        except ValueError:
            return None
        return None if (np.abs(values) > 1e100).any() else Column(self.rule.replace(decimal=mark), values)

    def _ticks(self) -> Column | None:
        marks = [cell for cell in self.counts if cell]
        if not self.counts[""] or not 0 < len(marks) == len(self.present) <= 6:
            return None
        keys = set(map(canonical, marks))
        one_word = len(keys) == 1 and not is_number(marks[0]) and self.counts.total() - self.counts[""] > 2
        if not (keys <= TICKS or one_word) or not self.assume(
            "ticks", f"{quoted(marks[0])} is a tick and a blank is none"
        ):
            return None
        aliases = dict.fromkeys(sorted(TICKS | keys), canonical(marks[0])) | {"": NO_TICK}
        values = np.array([bool(cell.strip()) for cell in self.cells], dtype=float)
        return Column(self.rule.replace(kind="category", aliases=aliases), values, (NO_TICK, marks[0]))

    def _merged_down(self) -> Column | None:
        """Read a column of merged cells, saved in a format that lacks them: a value stands only at
        the top of its rows.
        """
        marks = [cell for cell in self.counts if cell]
        if not (2 <= len(marks) <= 20 and self.cells[0].strip() and self.counts[""] >= 0.7 * len(self.cells)):
            return None
        if any(len(cell.split()) > 3 for cell in marks) or re.search("note|comment", self.rule.name, re.I):
            return None
        starts = [k for k, cell in enumerate(self.cells) if cell.strip()]
        lengths = np.diff([*starts, len(self.cells)])
        tops = [self.cells[k].strip() for k in starts]
        if lengths.min() < 2 or not self.assume("merged", "each value also holds for the blank cells under it"):
            return None
        return _ColumnReader(self.rule, np.repeat(tops, lengths).tolist(), self.context).read()

    def _choices(self) -> Column | None:
        if not 2 < len(self.present) <= 1000 or (self.context.decimal == "," and all(map(is_number, self.present))):
            return None
        numeric = any(map(is_number, self.present))
        if not ((self.context.convert or numeric) and are_choices(Counter(self.present))):
            return None
        example = max(self.present, key=lambda cell: (bool(re.search("[,;|]", cell)), self.counts[cell]))
        if not self.assume("choices", f"a cell such as {quoted(example)} lists several choices"):
            return None
        rule = self.rule.replace(kind="choices")
        categories = tuple(sorted(cell for cell in self.counts if rule.named_in(cell) is not None))
        return Column(rule, self._by_cell({cell: k for k, cell in enumerate(categories)}), categories)

    def _dates(self) -> Column | None:
        if not self._mostly(lambda cell: to_days(cell, True) is not None or to_days(cell, False) is not None):
            return None
        sample = self.present[:5000]
        day_first, month_first = ([to_days(cell, order) for cell in sample] for order in (True, False))
        order = day_first.count(None) <= month_first.count(None)
        if not self.assume("dates", "dates count as numbers of days"):
            return None
        if day_first != month_first and day_first.count(None) == month_first.count(None):
            unclear = next(cell for cell, a, b in zip(sample, day_first, month_first, strict=True) if a != b)
            order = self.assume("day-first", f"the day comes first in a date such as {quoted(unclear)}")
        return self._parsed(self.rule.replace(kind="date", day_first=order))

    def _durations(self) -> Column | None:
        if not self._mostly(lambda cell: to_seconds(cell) is not None) or not self.assume(
            "times", "times count as numbers"
        ):
            return None
        readings = {cell: (to_seconds(cell) or 0, to_seconds(cell, clock=True) or 0) for cell in self.present[:2000]}
        unclear = [cell for cell, (short, long) in readings.items() if short != long]
        if not unclear:
            return self._parsed(self.rule.replace(kind="duration", clock=max(readings.values())[0] > 3 * 3600))
        short, long = np.transpose([readings[cell] for cell in unclear])
        clear = [short for short, long in readings.values() if short == long > 0]
        # By the cells that are clear, or else by whether they could be times of day.
        clock = bool(np.median(clear) ** 2 > np.median(short) * np.median(long) if clear else long.max() <= 24 * 3600)
        if not self.assume(
            "time-parts", f"{quoted(unclear[0])} is {'hours and minutes' if clock else 'minutes and seconds'}"
        ):
            clock = not clock
        return self._parsed(self.rule.replace(kind="duration", clock=clock))

    def _mostly(self, fits: Callable[[str], bool]) -> bool:
        sample = self.present[:100]
        return len(sample) > 2 and sum(map(fits, sample)) >= 0.8 * len(sample)

    def _numbers(self, unit: str) -> Column:
        context = self.context
        bare = [cell.removesuffix(unit) for cell in self.present]
        mark = context.decimal or evident_mark(bare[:2000]) or context.likely_mark
        rule = self.rule.replace(decimal=mark or ".", unit=unit)
        odd = [cell for cell, text in zip(self.present, bare, strict=True) if to_number(text, rule.decimal) is None]
        unread = [cell for cell in odd if rule.number(cell) is None]
        if (unread if context.convert else odd) and len(self.present) <= 3:  # classes such as 0, 1 and "unsure"
            return self._categories()
        if sum(bool(re.search(r"[^\W\d_]", cell) and re.search(r"\d", cell)) for cell in unread) >= max(
            2, len(bare) / 50
        ):
            return replace(self._categories(), codes=True)
        bounds = [cell for cell in odd if BOUND.search(cell) and rule.number(cell) is not None]
        if bounds and not self.assume("bounds", f"{quoted(bounds[0])} counts as {rule.number(bounds[0]):g}"):
            return self._categories()
        column = self._parsed(self._with_percent(rule))
        if mark is None and (unclear := [cell for cell in bare if to_number(cell, ".") != to_number(cell, ",")]):
            cause = "which could be a decimal or a number of thousands: say which mark is the decimal one"
            return replace(column, fault=self._fault(self.present[bare.index(unclear[0])], cause))
        return column

    def _with_percent(self, rule: Rule) -> Rule:
        """Decide what 1% is worth. Beside fractions 73% is 0.73, and beside larger numbers it is 73."""
        marked = [cell for cell in self.present if "%" in cell]
        if not marked:
            return rule
        bare, shares = (
            np.abs([value for cell in cells if (value := rule.number(cell)) is not None])
            for cells in ([cell for cell in self.present if "%" not in cell], marked)
        )
        rule = rule.replace(percent=1, only_percent=not len(bare) and bool(shares.max(initial=0) > 2))
        if not bare.any() or not shares.any() or np.median(shares[shares > 0]) < 10 * np.median(bare[bare > 0]):
            return rule
        scaled = rule.replace(percent=0.01)
        value = scaled.number(marked[0]) or 0
        return scaled if self.assume("percent", f"{quoted(marked[0])} counts as {value:g}, like the others") else rule

    def _parsed(self, rule: Rule) -> Column:
        parsed = {cell: rule.number(cell) for cell in self.present}
        unread = [cell for cell, value in parsed.items() if value is None]
        fault = None
        if unread and self.context.convert:
            count = counted(sum(self.counts[cell] for cell in unread), "cell")
            if not self.assume("strays", f"what cannot be read is a gap: {count}, {listed([*map(quoted, unread)], 3)}"):
                return self._categories()
            rule = rule.replace(gap_words=unread[:100])
        elif unread:
            fault = self._fault(
                unread[0], "which is not a usable number like the others: correct it, or leave the column out"
            )
        few = parsed if len(parsed) <= MAX_SPELLINGS else {}
        worded = {value: cell for cell, value in few.items() if value and not is_number(cell.removesuffix(rule.unit))}
        return Column(rule, self._by_cell(parsed), fault=fault, spellings=worded)

    def _fault(self, cell: str, cause: str) -> str:
        row = self.context.row_numbers[next(k for k, raw in enumerate(self.cells) if raw.strip() == cell)]
        title = f" ({quoted(self.rule.name)})" if self.context.has_header else ""
        return f"Row {row}, column {self.rule.place}{title}, holds {quoted(cell)}, {cause}."

    def _categories(self) -> Column:
        counts = self.counts
        aliases = {}
        cells = [cell for cell in counts if cell.casefold() not in MISSING]
        if "NA" in counts and na_is_a_region(self.rule.name, cells) and self.assume("na", "“NA” is a place, not a gap"):
            cells = [*cells, "NA"]
            aliases = {"na": "na"}
        keys = {cell: canonical(cell) if len(counts) <= 1000 else cell for cell in cells}
        commonest = {keys[cell]: cell for cell, _ in reversed(counts.most_common()) if cell in keys}
        if len(commonest) <= MAX_SPELLINGS:
            aliases |= self._aliases(keys, commonest)
            keys = {cell: aliases.get(key, key) for cell, key in keys.items()}
        position = {key: k for k, key in enumerate(sorted(set(keys.values())))}
        values = self._by_cell({cell: position[key] for cell, key in keys.items()})
        categories = tuple(" ".join(commonest[key].split()) for key in position)
        return Column(self.rule.replace(kind="category", aliases=aliases), values, categories)

    def _aliases(self, keys: dict[str, str], commonest: dict[str, str]) -> dict[str, str]:
        counts: Counter[str] = Counter()
        for cell, key in keys.items():
            counts[key] += self.counts[cell]

        def agreed(kind: str, found: dict[str, str]) -> dict[str, str]:
            pairs = [
                f"{quoted(commonest[key])} as {quoted(commonest[to])}" for key, to in found.items() if key in counts
            ]
            return found if not pairs or self.assume(kind, f"read {listed(pairs, 4)}") else {}

        slips = typos(counts)
        same = synonyms(Counter({key: count for key, count in counts.items() if key not in slips}))
        # Among many categories a near match may be no slip, so there it is mended only on request.
        if not self.context.convert and len(counts.keys() - slips.keys() - same.keys()) > 2:
            slips = {}
        same = agreed("spelling", same)
        return same | {key: same.get(to, to) for key, to in agreed("typo", slips).items()}

    def _by_cell(self, values: Mapping[str, float | None]) -> np.ndarray:
        return np.array([values.get(cell.strip()) for cell in self.cells], dtype=float)


def _unit(cells: Sequence[str]) -> str:
    """Return the unit in cells such as 3.5 kg, if there is just one.

    A few values such as 1A and 2A are names instead.
    """
    quantity = re.compile(r"\s*([-+−]?[\d.,]+) ?([^\W\d_]{1,5}[²³]?|°[CF]?|[a-z]+/[a-z]+)\s*")
    found = [match for cell in cells[:200] if (match := quantity.fullmatch(cell))]
    if len({match[2] for match in found}) != 1 or len({match[1] for match in found}) <= 5:
        return ""
    return found[0][2]
