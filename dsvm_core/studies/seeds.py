"""Repeats each item of a study with several seeds. In the list of its parts, the seed varies fastest."""

from collections.abc import Sequence
from typing import TypeVar

from ..scenario import SETTINGS, Scenario

MAX_SEEDS = 1000
T = TypeVar("T")


def with_later_seed(scenario: Scenario, later: int) -> Scenario:
    """Return the scenario with a seed that is so much later. After the largest seed comes 0."""
    return scenario.replace(seed=(scenario.seed + later) % (SETTINGS["seed"]["maximum"] + 1))


def by_item(parts: Sequence[T], seeds: int) -> list[Sequence[T]]:
    """Group a study's parts, or their results, by the cell or method that they repeat.

    >>> by_item("aabbcc", seeds=2)
    ['aa', 'bb', 'cc']
    """
    return [parts[first : first + seeds] for first in range(0, len(parts), seeds)]
