"""Finds a column that gives the label away, because one of them was worked out from the other.

A measurement that tells the classes apart well is no leak. Then the classes lie in clusters, with few rows between.
"""

import numpy as np

from .cells.column import Column

LEAST_ROWS = 20
MOST_ROWS = 5000  # that are looked at
SLIPS = 0.02  # the share of rows that may be exceptions
NEIGHBOURS = 5  # rows on each side of a cut, by which its crowding is judged


def gives_away(column: Column, rows: np.ndarray, targets: np.ndarray) -> bool:
    """Return whether the column restates the classes of these rows, which are given as a mask."""
    sample = np.random.default_rng(0).permutation(len(targets))[:MOST_ROWS]
    values = column.values[rows][sample]
    targets = targets[sample]
    is_filled = values != len(column.distinct) - 1 if column.rule.has_blank else ~np.isnan(values)
    if 0.5 <= is_filled.mean() < 1 and _restates(column, values[is_filled], targets[is_filled]):
        return True
    return _restates(column, values, targets)


def _restates(column: Column, values: np.ndarray, targets: np.ndarray) -> bool:
    names, targets = np.unique(targets, return_inverse=True)
    classes = len(names)
    if len(targets) < LEAST_ROWS or classes < 2:
        return False
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    is_few = len(counts) <= classes + 1
    if is_few or column.categories is not None:
        return len(counts) <= len(targets) / 4 and _decides(codes, targets, SLIPS if is_few else 0)
    if classes == 2 and _decides((codes == counts.argmax()).astype(int), targets, SLIPS):  # 0 or blank for one class
        return True
    return not np.isnan(values).any() and _is_cut_from(values, targets)


def _decides(codes: np.ndarray, targets: np.ndarray, slips: float) -> bool:
    """Return whether each code stands for one class, and nearly all of every class is found in that way."""
    table = np.zeros((codes.max() + 1, targets.max() + 1))
    np.add.at(table, (codes, targets), 1)
    is_right = table.argmax(axis=1)[codes] == targets
    found = np.bincount(targets, is_right) / np.bincount(targets)
    return bool(is_right.mean() >= 1 - slips and found.min() >= 1 - 5 * slips and np.bincount(targets).min() > 2)


def _is_cut_from(values: np.ndarray, targets: np.ndarray) -> bool:
    """Return whether the classes are ranges of these values, which meet where the rows lie close together."""
    sizes = np.bincount(targets)
    means = np.bincount(targets, values) / np.maximum(sizes, 1)
    order = np.lexsort((means[targets], values))
    values = values[order]
    cuts = np.flatnonzero(np.diff(targets[order])) + 1
    if not 0 < len(cuts) < len(sizes) or len(values) <= 2 * NEIGHBOURS:
        return False
    ties = values[cuts][values[cuts] == values[cuts - 1]]
    if np.isin(values, ties).mean() > SLIPS:
        return False
    step = np.diff(np.unique(values)).min()
    widths = values[2 * NEIGHBOURS - 1 :] - values[: 1 - 2 * NEIGHBOURS] + step
    width = widths[np.clip(cuts - NEIGHBOURS, 0, len(widths) - 1)]
    gap = values[cuts] - values[cuts - 1]
    # The more rows there are, the less likely it is that two clusters touch and yet do not overlap.
    is_crowded = width <= np.clip(len(values) / 60, 1.3, 20) * np.median(widths)
    is_seamless = gap <= np.maximum(1.01 * step, width / 2)
    return bool(np.mean(is_crowded & is_seamless) >= 0.5)
