"""Labelled points, whatever their origin."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

MAX_CLASSES = 20


class Caveat(NamedTuple):
    """A reason not to take a score at its face value."""

    kind: Literal["leak", "amount", "sites", "agents", "lost rows", "too few", "useless", "misses"]
    sentence: str
    columns: tuple[str, ...] = ()  # whose removal would answer it
    offer: str = ""  # the key of an offered change that would answer it better


@dataclass(frozen=True, eq=False)
class Dataset:
    inputs: np.ndarray  # (rows, d), in their own units; NaN for a gap
    targets: np.ndarray  # each row's place in classes
    # For each input, its column, and the category if it is the 0/1 indicator of one.
    sources: tuple[tuple[str, str | None], ...] = (("z₁", None), ("z₂", None))
    classes: tuple[str, ...] = ("Class A", "Class B")
    measured: bool = False  # whether the units are arbitrary, so that scaling and PCA apply
    owners: np.ndarray | None = None  # each row's place among the owners
    owner_names: tuple[str, ...] = ()
    seats: tuple[int, ...] = ()  # each owner's agent, once the data is part of a problem
    tests_each_owner: bool = False  # whether each owner gives its share of the test rows
    groups: np.ndarray | None = None  # the same number for rows that must not be split between training and test
    weights: np.ndarray | None = None  # a positive factor on each row's cost
    multiple_choice: frozenset[str] = frozenset()  # columns whose inputs do not exclude each other
    fills_gaps: bool = False
    notes: tuple[str, ...] = ()  # what was guessed or left out
    caveats: tuple[Caveat, ...] = ()

    def __len__(self) -> int:
        return len(self.targets)

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        return self.inputs.nbytes + 32 * len(self)

    @property
    def is_planar(self) -> bool:
        """Whether its points are places in a plane, with the same unit both ways."""
        return not self.measured and self.inputs.shape[1] == 2

    @property
    def holders(self) -> np.ndarray | None:
        """Each row's agent, if the rows are dealt by their owners."""
        return None if self.owners is None else np.array(self.seats)[self.owners]

    @property
    def strata(self) -> np.ndarray:
        """A number for each row. The test rows take the same share of each number."""
        if self.owners is None or not self.tests_each_owner:
            return self.targets
        return np.unique(self.owners * len(self.classes) + self.targets, return_inverse=True)[1]

    @property
    def labels(self) -> np.ndarray:
        """+1 for the second class, and −1 for any other."""
        return np.where(self.targets == 1, 1.0, -1.0)

    @property
    def problems(self) -> int:
        """How many two-class problems it makes: one, or one for each class against the rest."""
        return 1 if len(self.classes) == 2 else len(self.classes)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column if category is None else f"{column} = {category}" for column, category in self.sources)

    @property
    def columns(self) -> dict[str, list[int]]:
        """The inputs that each column makes."""
        columns: dict[str, list[int]] = {}
        for place, (name, _) in enumerate(self.sources):
            columns.setdefault(name, []).append(place)
        return columns

    @property
    def class_counts(self) -> dict[str, int]:
        return dict(zip(self.classes, np.bincount(self.targets, minlength=len(self.classes)).tolist(), strict=True))
