"""Labelled points, whatever their origin."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Dataset:
    inputs: np.ndarray  # (rows, d), in their own units
    labels: np.ndarray  # ±1
    names: tuple[str, ...] = ("z₁", "z₂")  # of the d inputs
    classes: tuple[str, str] = ("Class A", "Class B")  # of the labels −1 and +1
    measured: bool = False  # whether the units are arbitrary, so that scaling and PCA apply
    source_columns: int | None = None  # if fewer than d, because a text column became several inputs
    owners: np.ndarray | None = None  # a whole number per row
    notes: tuple[str, ...] = ()  # what was guessed or left out

    @property
    def class_counts(self) -> dict[str, int]:
        return {name: int((self.labels == sign).sum()) for name, sign in zip(self.classes, (-1, 1), strict=True)}
