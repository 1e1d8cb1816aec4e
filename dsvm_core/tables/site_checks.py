"""Finds a site whose table does not fit the others': another unit, zeros for “not measured”, or other classes."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from ..base.wording import listed, quoted
from .cells.column import Column
from .cells.rule import BLANK

LEAST_ROWS = 5
FEW_VALUES = 5
OTHER_SIZE = 2  # times the others' median, as with pounds beside kilograms
OTHER_SPREAD = 10
BY_CHANCE = 1e-4


def odd_columns(columns: list[Column], rows: np.ndarray, owners: np.ndarray, names: Sequence[str]) -> Iterator[str]:
    """Yield a sentence for each column that is plainly different at some site."""
    members = [np.flatnonzero(rows)[owners == owner] for owner in range(len(names))]
    for column in (column for column in columns if column.rule.kind == "category"):
        known = {name: column.values[own] for name, own in zip(names, members, strict=True)}
        yield from _other_words(column, known)
    for column in (column for column in columns if column.rule.kind == "number"):
        known = {name: column.values[own] for name, own in zip(names, members, strict=True)}
        blank = [name for name, values in known.items() if len(values) >= LEAST_ROWS and np.isnan(values).all()]
        if blank:
            yield f"{quoted(column.name)} is empty in every row of {listed([*map(quoted, blank)], 4)}."
        known = {name: kept for name, values in known.items() if len(kept := values[~np.isnan(values)]) >= LEAST_ROWS}
        zeros = [name for name, values in known.items() if not values.any()]
        varying = {name: values for name, values in known.items() if np.ptp(values)}
        if not varying:
            continue
        share_of_zeros = np.mean(np.concatenate([*varying.values()]) == 0)
        if suspect := [name for name in zeros if share_of_zeros ** len(known[name]) < BY_CHANCE]:
            yield (
                f"{quoted(column.name)} is 0 in every row of {listed([*map(quoted, suspect)], 4)}, "
                "but varies elsewhere: it may not have been measured there."
            )
        yield from (_other_scales if len(column.distinct) > FEW_VALUES else _other_codes)(column.name, varying)


def _other_words(column: Column, by_site: dict[str, np.ndarray]) -> Iterator[str]:
    """Name two sites that have two values each and none in common, such as male and female beside 1 and 2."""
    words = {
        name: {column.spell(value) for value in set(own[~np.isnan(own)])} - {BLANK} for name, own in by_site.items()
    }
    if any(len(own) > 2 for own in words.values()):
        return
    for (here, first), (there, second) in combinations(words.items(), 2):
        if len(first | second) == 4:
            ours, theirs = (" and ".join(map(quoted, sorted(each))) for each in (first, second))
            yield _check_the_codes(column.name, {here: ours, there: theirs})
            return


def _other_codes(column: str, by_site: dict[str, np.ndarray]) -> Iterator[str]:
    """Name two sites that write a yes or no with different numbers, such as 0 and 1 beside 1 and 2."""
    pairs = {" and ".join(f"{value:g}" for value in np.unique(values)): name for name, values in by_site.items()}
    if len(pairs) > 1 and all(len(np.unique(values)) == 2 and len(values) >= 20 for values in by_site.values()):
        (first, here), (second, there), *_ = pairs.items()
        yield _check_the_codes(column, {here: first, there: second})


def _check_the_codes(column: str, by_site: dict[str, str]) -> str:
    first, second = (f"{codes} at {quoted(site)}" for site, codes in by_site.items())
    return f"{quoted(column)} is {first}, but {second}: check the codes."


def _other_scales(column: str, by_site: dict[str, np.ndarray]) -> Iterator[str]:
    """Name a site that is on another scale than most others. Of two sites, name both."""
    ranges = {name: np.quantile(values, [0.1, 0.5, 0.9]) for name, values in by_site.items()}
    for name, own in reversed(ranges.items()):
        unlike = [other for other, theirs in ranges.items() if _is_other_scale(own, theirs)]
        if 2 * len(unlike) >= len(ranges):
            yield (
                f"{quoted(column)} is typically {_span(own)} at {quoted(name)}, but {_span(ranges[unlike[0]])} "
                f"at {quoted(unlike[0])}: check that they use the same unit."
            )
            return


def _span(quantiles: np.ndarray) -> str:
    low, _, high = (f"{float(f'{value:.3g}'):,g}" for value in quantiles)
    return f"{low} to {high}"


def _is_other_scale(first: np.ndarray, second: np.ndarray) -> bool:
    """Compare two sites by the 10th, 50th and 90th percentile of a column."""
    small, large = sorted((first, second), key=lambda each: np.abs(each).max())
    if small[0] > 0 and small[2] < large[0] and large[1] > OTHER_SIZE * small[1]:
        return True
    return bool(np.ptp(large) > OTHER_SPREAD * np.ptp(small) > 0)


def odd_classes(targets: np.ndarray, owners: np.ndarray, names: Sequence[str], classes: Sequence[str]) -> Iterator[str]:
    """Yield a sentence if a site has several classes and shares none, so that its names may mean the others'."""
    for owner, name in reversed(list(enumerate(names))):
        own = np.unique(targets[owners == owner])
        others = np.unique(targets[owners != owner])
        if len(own) > 1 and len(others) > 1 and not np.isin(own, others).any():
            here, there = (listed([quoted(classes[k]) for k in each], 4) for each in (own, others))
            yield f"{quoted(name)} has the classes {here}, and the others have {there}: name the same classes alike."
            return
