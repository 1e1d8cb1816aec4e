"""What the checks of sites work on, and what they find."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...base.wording import joined, listed, quoted
from ..cells.column import Column


@dataclass(frozen=True)
class Sites:
    of_row: np.ndarray  # each row's site, or −1 if it has none
    names: Sequence[str]
    numbers: Sequence[int] = ()  # by which the keys of offers know them

    def rows(self, site: int) -> np.ndarray:
        return self.of_row == site

    def named(self, sites: Sequence[int]) -> str:
        return listed([quoted(self.names[site]) for site in sorted(sites)], 4)


@dataclass(frozen=True)
class Mismatch:
    column: Column
    site: int
    sentence: str
    recoding: dict[float, float] = field(default_factory=dict)  # the site's values and what they mean, if that is clear

    def mend_sentence(self, sites: Sites) -> str:
        spell = self.column.spell
        pairs = [f"{quoted(spell(old))} as {quoted(spell(new))}" for old, new in self.recoding.items()]
        return f"In {quoted(self.column.name)} at {sites.named([self.site])}, read {joined(pairs)}."

    def mended(self, sites: Sites) -> Column:
        """Return the column with the site's values recoded, and without the categories that then have no row."""
        column = self.column
        values = column.values.copy()
        for old, new in self.recoding.items():
            values[sites.rows(self.site) & (column.values == old)] = new
        if column.categories is None:
            return replace(column, values=values)
        known = ~np.isnan(values)
        used, values[known] = np.unique(values[known], return_inverse=True)
        return replace(column, values=values, categories=tuple(map(column.spell, used)))
