"""Finds rows that are copies of earlier ones. Where columns have few values, rows that are equal by chance are not."""

import numpy as np

CHANCE = 0.25  # the most twins that a row may be expected to have by luck, for one to count as a copy
# Rows that differ in one column count as copies only if there are so many, and so many of them have one class.
LEAST_NEAR_COPIES = 20
LEAST_SHARE = 0.05
SAME_CLASS = 0.95
MOST_NEAR_COPIES = 10  # of one row, on average


def originals_of(features: list[np.ndarray], targets: np.ndarray) -> np.ndarray:
    """Return the first row of which each row is a copy, or else the row itself.

    One column may differ, as when the same subjects were entered twice and one thing was measured again.
    """
    rows = np.arange(len(targets))
    if _differ_in_two_places(features):
        return rows
    codes = [np.unique(values, return_inverse=True)[1].astype(np.uint32) for values in features]
    # A row's hash is a sum over its columns, so one column is left out by a subtraction.
    salts = np.random.default_rng(0).integers(2**63, size=(2, max(len(rows), len(codes))), dtype=np.uint64)

    def term(place: int) -> np.ndarray:
        return (salts[0, codes[place]] ^ salts[1, place]) * (salts[1, place] | np.uint64(1))

    hashes = sum(map(term, range(len(codes))), np.zeros(len(rows), dtype=np.uint64))
    exact = _first_equal(hashes, codes)
    distinct = np.count_nonzero(exact == rows)
    least = max(LEAST_NEAR_COPIES, LEAST_SHARE * distinct)
    patterns = _count_distinct(hashes)
    for place in range(len(codes)) if len(codes) > 2 else ():
        without = hashes - term(place)
        if patterns - _count_distinct(without) < least:
            continue
        near = _first_equal(without, codes[:place] + codes[place + 1 :])
        added = (near != rows) & (exact == rows)
        is_common = least <= added.sum() <= MOST_NEAR_COPIES * len(np.unique(near[added]))
        if is_common and np.mean(targets[near[added]] == targets[added]) >= SAME_CLASS:
            return near[exact]
    return exact


def _differ_in_two_places(features: list[np.ndarray]) -> bool:
    """Return whether two separate runs of columns each tell all rows apart, which most tables soon show."""
    count = len(features[0])
    patterns = np.zeros(count, dtype=np.int64)
    runs = 0
    for values in features:
        codes = np.unique(values, return_inverse=True)[1]
        patterns = np.unique(patterns * count + codes, return_inverse=True)[1]
        if patterns.max() == count - 1:
            runs += 1
            patterns[:] = 0
        if runs == 2:
            return True
    return False


def _count_distinct(hashes: np.ndarray) -> int:
    return 1 + int(np.count_nonzero(np.diff(np.sort(hashes))))


def _first_equal(hashes: np.ndarray, codes: list[np.ndarray]) -> np.ndarray:
    """Return the first row that equals each row in these columns, unless chance would explain that."""
    _, first, patterns = np.unique(hashes, return_index=True, return_inverse=True)
    if len(first) == len(hashes):
        return first[patterns]
    expected = np.full(len(first), float(len(first)))
    for column in codes:
        expected *= np.bincount(column[first])[column[first]] / len(first)
    return np.where(expected[patterns] < CHANCE, first[patterns], np.arange(len(hashes)))
