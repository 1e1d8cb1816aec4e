"""Compares the values that sites have in a column.

A site may lack a value, or have one of its own. One that does both seems to write the same thing in another way.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...base.wording import listed, quoted
from ..cells.column import Column
from ..cells.rule import BLANK
from ..features import MAX_CATEGORIES
from .mismatch import Mismatch, Sites

LEAST_ROWS = 5
FEW_VALUES = 5
MOST_VALUES = 200
LARGEST_CODE = 999  # larger numbers, such as years, are amounts
BY_CHANCE = 1e-3
FAIR_PART = 0.15  # of the rows must be concerned, or half if there are many values
OTHER_SIZE = 2  # times the others' median, as with pounds beside kilograms
OTHER_SPREAD = 10
ZERO = "0"
NUMBERS = "numbers"

# From a site, its own values and the values that it lacks: what each of its own means. None if they are other things.
Matcher = Callable[[int, list[float], list[float]], dict[float, float] | None]


@dataclass(frozen=True)
class Tally:
    """How often each value stands at each site. All amounts but zero count as one value."""

    names: list[str]
    values: list[float]  # in the column, or NaN for what is no single value there
    counts: np.ndarray  # (sites, values)
    is_amount: bool

    def words(self, which: np.ndarray) -> str:
        names = [name for name, wanted in zip(self.names, which, strict=True) if wanted and name != BLANK]
        return listed([name if self.is_amount and name == NUMBERS else quoted(name) for name in names], 4)


def _tally(column: Column, sites: Sites, are_classes: bool) -> Tally:
    are_codes = len(column.distinct) <= MAX_CATEGORIES and np.abs(column.distinct).max(initial=0) <= LARGEST_CODE
    is_amount = column.categories is None and not are_codes and not are_classes
    if is_amount:
        names = [ZERO, NUMBERS]
        values = [np.nan, np.nan]
        places = (column.values != 0).astype(int)
    else:
        names = [*map(column.spell, column.distinct)]
        values = column.distinct.tolist()
        places = np.searchsorted(column.distinct, column.values)
    if BLANK not in names:
        names.append(BLANK)
    places[np.isnan(column.values)] = names.index(BLANK)
    for word, rows in column.word_rows.items():
        places[rows] = len(names)
        names.append(word)
    counts = np.zeros((len(sites.names), len(names)))
    placed = sites.of_row >= 0
    np.add.at(counts, (sites.of_row[placed], places[placed]), 1)
    return Tally(names, values + [np.nan] * (len(names) - len(values)), counts, is_amount)


def odd_values(column: Column, sites: Sites, match_classes: Matcher | None = None) -> Iterator[Mismatch]:
    """Yield each site whose values are not those of most others. match_classes is given for the label."""
    if column.categories is not None and len(column.distinct) > MOST_VALUES:
        return
    tally = _tally(column, sites, are_classes=match_classes is not None)
    sizes = tally.counts.sum(axis=1)
    usual = np.flatnonzero(sizes >= LEAST_ROWS).tolist()
    # Blank sites go first, so that of two sites it is not the filled one that is named.
    is_blank = _placeholder_shares(tally) == 1
    for site in sorted(usual, key=lambda site: (is_blank[site], site), reverse=True):
        others = [other for other in usual if other != site]
        if not others:
            return
        if is_blank[site]:
            found = _not_measured(column, tally, sites, site, others)
        else:
            found = _other_values(column, tally, sites, site, others, match_classes)
        if found:
            usual.remove(site)
            yield found
    if column.rule.kind == "number" and len(column.distinct) > FEW_VALUES and not match_classes:
        yield from _other_scale(column, sites, usual)


def _placeholder_shares(tally: Tally) -> np.ndarray:
    """Return the share of each site's rows that are blank, or are a zero among amounts."""
    places = [tally.names.index(BLANK), *([0] if tally.is_amount else [])]
    return tally.counts[:, places].sum(axis=1) / np.maximum(1, tally.counts.sum(axis=1))


def _not_measured(column: Column, tally: Tally, sites: Sites, site: int, others: list[int]) -> Mismatch | None:
    size = tally.counts[site].sum()
    if np.mean(_placeholder_shares(tally)[others]) ** size > BY_CHANCE / len(sites.names):
        return None
    name = quoted(column.name)
    if tally.counts[site, tally.names.index(BLANK)] == size:
        return Mismatch(column, site, f"{name} is empty in every row of {sites.named([site])}.")
    doubt = "it may not have been measured there"
    return Mismatch(column, site, f"{name} is 0 in every row of {sites.named([site])}, but varies elsewhere: {doubt}.")


def _other_values(
    column: Column, tally: Tally, sites: Sites, site: int, others: list[int], match_classes: Matcher | None
) -> Mismatch | None:
    counts = tally.counts * (np.array(tally.names) != BLANK)
    sizes = np.maximum(1, counts.sum(axis=1))
    own = counts[site] / sizes[site]
    typical = np.median(counts[others] / sizes[others, None], axis=0)
    is_usual = (counts[others] > 0).mean(axis=0) > 1 / 2
    lacking = is_usual & (own == 0)
    foreign = (own > 0) & (typical == 0)
    shares = min(1, typical[lacking].sum()), min(1, own[foreign].sum())
    chances = (1 - shares[0]) ** sizes[site], (1 - shares[1]) ** sizes[others].sum()
    # Among many categories, a few that are swapped for others are just another mix of subjects.
    is_renamed = foreign.sum() == lacking.sum() == 1 and max(shares) < 2 * min(shares)
    is_few = is_usual.sum() <= FEW_VALUES or column.categories is None or is_renamed
    is_much = max(shares) >= FAIR_PART if is_few else min(shares) >= 1 / 2
    others_agree = np.median((counts[others] @ is_usual) / sizes[others]) >= 1 - FAIR_PART
    # A column with one value at each site only names the site.
    has_choice = is_usual.sum() > 1 or (tally.is_amount and is_usual.any())
    if not (has_choice and others_agree and is_much and max(chances) < BY_CHANCE):
        return None

    values = np.array(tally.values)
    recoding: dict[float, float] | None = {}
    if not np.isnan(values[foreign | lacking]).any():
        recoding = _shift(column, values[own > 0], values[is_usual])
        if not recoding and match_classes:
            recoding = match_classes(site, values[foreign].tolist(), values[lacking].tolist())
        elif not recoding and foreign.sum() == lacking.sum() == 1:
            recoding = {values[foreign].item(): values[lacking].item()}
    if recoding is None:
        return None
    whole = (own > 0).sum() <= 4 and is_usual.sum() <= 4
    here, there = (tally.words(own > 0), tally.words(is_usual)) if whole else map(tally.words, (foreign, lacking))
    elsewhere = f"at {sites.named(others)}" if len(others) == 1 else "at most other sites"
    where = f"at {sites.named([site])}" if whole else f"only at {sites.named([site])}"
    contrast = f"but {there} {elsewhere}" if whole else f"which lacks the usual {there}"
    sentence = f"{quoted(column.name)} has {here} {where}, {contrast}: check the codes."
    return Mismatch(column, site, sentence, recoding)


def _shift(column: Column, own: np.ndarray, usual: np.ndarray) -> dict[float, float]:
    """Return the recoding, if a site only counts from 0 where the others count from 1, or the reverse."""
    if column.categories is None and len(own) == len(usual) and set(usual - own) in ({1}, {-1}):
        return dict(zip(own.tolist(), usual.tolist(), strict=True))
    return {}


def _other_scale(column: Column, sites: Sites, among: list[int]) -> Iterator[Mismatch]:
    """Yield each site at which an amount is on another scale than at most others."""
    by_site = {site: column.values[sites.rows(site) & ~np.isnan(column.values)] for site in among}
    varying = {site: values for site, values in by_site.items() if len(values) >= LEAST_ROWS and np.ptp(values)}
    ranges = {site: np.quantile(values, [0.1, 0.5, 0.9]) for site, values in varying.items()}
    by_size = sorted(ranges, key=lambda site: np.abs(ranges[site]).max())
    for site in reversed(varying):
        others = [other for other in by_size if other != site]
        middle = others[(len(others) - 1) // 2 : len(others) // 2 + 1]
        is_unlike = bool(middle) and all(_is_other_scale(ranges[site], ranges[other]) for other in middle)
        if is_unlike and _is_beyond_chance(varying[site], varying[middle[0]]):
            plainest = max(middle, key=lambda other: ranges[other][0])  # its range has no placeholder zeros
            here, there = (f"{_span(ranges[each])} at {sites.named([each])}" for each in (site, plainest))
            sentence = f"{quoted(column.name)} is typically {here}, but {there}: check that they use the same unit."
            by_size.remove(site)
            yield Mismatch(column, site, sentence)


def _span(quantiles: np.ndarray) -> str:
    low, _, high = (f"{float(f'{value:.3g}'):,g}" for value in quantiles)
    return f"{low} to {high}"


def _is_other_scale(first: np.ndarray, second: np.ndarray) -> bool:
    """Compare two sites by the 10th, 50th and 90th percentile of a column."""
    small, large = sorted((first, second), key=lambda each: np.abs(each).max())
    if small[0] > 0 and small[2] < large[0] and large[1] > OTHER_SIZE * small[1]:
        return True
    return bool(np.ptp(large) > OTHER_SPREAD * np.ptp(small) > 0)


def _is_beyond_chance(first: np.ndarray, second: np.ndarray) -> bool:
    """Return whether two samples differ in size by more than small ones often do, by Kolmogorov and Smirnov's test."""
    first, second = np.sort(np.abs(first)), np.sort(np.abs(second))
    both = np.concatenate([first, second])
    gap = np.abs(first.searchsorted(both, "right") / len(first) - second.searchsorted(both, "right") / len(second))
    return bool(2 * np.exp(-2 * gap.max() ** 2 * len(first) * len(second) / len(both)) < BY_CHANCE)
