"""Runs the checks of sites over a table's columns, and makes the mends that the user has accepted."""

from collections import Counter
from functools import partial

import numpy as np

from ...data.dataset import Caveat
from ..cells.column import Column
from ..guesses import Guesses
from .classes import matching_classes, swapped_classes
from .fit import Sample, sample_of, swap_of, worst_misfit
from .mismatch import Mismatch, Sites
from .value_sets import odd_values

MOST_CAVEATS = 8


class Alignment:
    """The label and the features, as they stand after the accepted mends, and a caveat for each other mismatch."""

    def __init__(
        self, label: Column, features: list[Column], sites: Sites, subjects: np.ndarray | None, guesses: Guesses
    ) -> None:
        self.label = label
        self.features = list(features)
        self._sites = sites
        self._subjects = subjects
        self._guesses = guesses
        self._unmended: list[Mismatch] = []
        self._caveats: list[Caveat] = []
        self._offered: set[str] = set()
        for place in range(len(features)):
            self._compare_values(place)
        self._compare_values(None)
        for each in (None, *range(len(features))):
            self._keep_accepted_swaps(each)
        self._test_fit()

    @property
    def caveats(self) -> list[Caveat]:
        """Those about the label come first, since they matter most, and then those with a mend."""
        return sorted(self._caveats, key=lambda caveat: (bool(caveat.columns), not caveat.offer))[:MOST_CAVEATS]

    def _column_at(self, place: int | None) -> Column:
        return self.label if place is None else self.features[place]

    def _is_accepted(self, column: Column, site: int, kind: str) -> bool:
        """Return whether the user has accepted a mend that has yet to be made."""
        key = f"{self._sites.numbers[site]}/{kind}:{column.rule.place}"
        return key in self._guesses.accepted and key not in self._guesses.overruled and key not in self._offered

    def _sample(self, label: Column) -> Sample:
        """Draw the rows for a model of this column, without the columns that are known to differ."""
        odd = {label.name, *(each.column.name for each in self._unmended)}
        sound = [column for column in (*self.features, self.label) if column.name not in odd]
        return sample_of(label, sound, self._sites, self._subjects)

    def _compare_values(self, place: int | None) -> None:
        """Check the feature at this place, or the label. A mend changes the column, so the check then starts again."""
        while True:
            column = self._column_at(place)
            found = [] if place is None else list(odd_values(column, self._sites))
            # A mend that was accepted while this column was the label holds under any other.
            unclear = [each.site for each in found if not each.recoding]
            if place is None or any(self._is_accepted(column, site, "recode") for site in unclear):
                found = list(odd_values(column, self._sites, partial(matching_classes, self._sample(column))))
            seen = {(each.column.name, each.site) for each in self._unmended}
            if not any(self._mend(each, "recode") for each in found if (each.column.name, each.site) not in seen):
                return

    def _keep_accepted_swaps(self, place: int | None) -> None:
        """Make the swaps that the user has accepted, since the evidence for them may have gone with another label."""
        everyone = list(range(len(self._sites.names)))
        for site in everyone:
            column = self._column_at(place)
            if not self._is_accepted(column, site, "swap"):
                continue
            if swap := swap_of(column):
                self._mend(Mismatch(column, site, "", swap), "swap")
            elif place is not None and (found := swapped_classes(self._sample(column), column, self._sites, everyone)):
                self._mend(found, "swap")

    def _test_fit(self) -> None:
        """Take the worst misfit first, since it spoils the model by which the other sites are judged."""
        other_classes = {each.site for each in self._unmended if each.column.name == self.label.name}
        among = [site for site in range(len(self._sites.names)) if site not in other_classes]
        while len(self._caveats) < MOST_CAVEATS:
            evidence = self._sample(self.label), self.label, self._sites, among
            found = swapped_classes(*evidence) or worst_misfit(*evidence)
            if not found:
                return
            if not self._mend(found, "swap") and found.column.name == self.label.name:
                among.remove(found.site)

    def _mend(self, found: Mismatch, kind: str) -> bool:
        """Offer the mend if there is one, and return whether it was made. Otherwise record a caveat."""
        column = found.column
        is_label = column.name == self.label.name
        kind = f"{self._sites.numbers[found.site]}/{kind}"
        key = f"{kind}:{column.rule.place}"
        if not found.recoding or key in self._offered:
            key = ""
        elif self._guesses.offer(kind, found.mend_sentence(self._sites), column.rule.place):
            self._offered.add(key)
            mended = found.mended(self._sites)
            self.label = mended if is_label else self.label
            self.features = [mended if each.name == column.name else each for each in self.features]
            return True
        self._unmended.append(found)
        self._caveats.append(Caveat("sites", found.sentence, () if is_label else (column.name,), key))
        return False


def repeated_sites(originals: np.ndarray, inputs: np.ndarray, sites: Sites) -> list[Caveat]:
    """Name each site most of whose rows are copies of another's, as when one file is given twice."""
    caveats = []
    first_with: dict[bytes, int] = {}
    for site in range(len(sites.names)):
        own = sites.rows(site)
        sources = Counter(sites.of_row[originals[own]].tolist())
        sources.pop(site, None)
        # Equal tables are no chance, even if single rows could be.
        if (twin := first_with.setdefault(np.sort(inputs[own], axis=0).tobytes(), site)) != site and own.sum() >= 20:
            sources = Counter({twin: int(own.sum())})
        for other, count in sources.most_common(1):
            if count > own.sum() / 2 and count >= 5:
                rows = f"{count:,} of the {own.sum():,} rows of {sites.named([site])}"
                sentence = f"{rows} repeat rows of {sites.named([other])}, so they count twice: check the files."
                caveats.append(Caveat("sites", sentence))
    return caveats[:MOST_CAVEATS]
