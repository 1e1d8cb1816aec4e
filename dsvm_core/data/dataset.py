"""Labelled points, whatever their origin."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Dataset:
    inputs: np.ndarray  # (rows, d), in their own units
    labels: np.ndarray  # ±1
    # For each input, its column, and the category if it is the 0/1 indicator of one.
    sources: tuple[tuple[str, str | None], ...] = (("z₁", None), ("z₂", None))
    classes: tuple[str, str] = ("Class A", "Class B")  # of the labels −1 and +1
    measured: bool = False  # whether the units are arbitrary, so that scaling and PCA apply
    source_columns: int | None = None  # if fewer than d, because a text column became several inputs
    owners: np.ndarray | None = None  # a whole number per row
    notes: tuple[str, ...] = ()  # what was guessed or left out

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column if category is None else f"{column} = {category}" for column, category in self.sources)

    @property
    def class_counts(self) -> dict[str, int]:
        return {name: int((self.labels == sign).sum()) for name, sign in zip(self.classes, (-1, 1), strict=True)}
