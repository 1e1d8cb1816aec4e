"""From a row in its own units to the features φ: scaling, then PCA, then the kernel's map."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError
from .dataset import Dataset
from .kernels import KERNELS, MAX_FEATURES, Parameters

if TYPE_CHECKING:
    from ..scenario import Scenario


class TooManyFeatures(InputError):
    def __init__(self, features: int, components: int) -> None:
        super().__init__(
            f"This kernel would make {features:,} features and the limit is {MAX_FEATURES}: "
            f"reduce the columns to {components} principal components (PCA), or choose a simpler kernel."
        )
        self.components = components


@dataclass(frozen=True)
class FeatureMap:
    centre: np.ndarray
    scale: np.ndarray
    projection: np.ndarray | None  # (d, components)
    kernel: str
    parameters: Parameters

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        z = (inputs - self.centre) / self.scale
        return KERNELS[self.kernel].apply(self.parameters, z if self.projection is None else z @ self.projection)


def kernel_inputs(data: Dataset, scenario: Scenario) -> int:
    """How many numbers per row reach the kernel."""
    rows, d = data.inputs.shape
    return min(d, scenario.components, rows) if data.measured and scenario.components else d


def feature_count(data: Dataset, scenario: Scenario) -> int:
    size, d = KERNELS[scenario.kernel].size, kernel_inputs(data, scenario)
    if size(d, scenario) > MAX_FEATURES:
        # Offer well under the limit: the work per step grows with the square of the features.
        raise TooManyFeatures(size(d, scenario), max(k for k in range(1, 65) if size(k, scenario) <= 64))
    return size(d, scenario)


def principal_axes(z: np.ndarray, count: int) -> np.ndarray:
    """The directions of most spread, as columns. There are fewer than count if z has too few rows."""
    from sklearn.decomposition import PCA  # slow to import, and the first view does without it

    with np.errstate(invalid="ignore", divide="ignore"):  # its share of the variance is 0/0 if all rows are equal
        return PCA(min(count, *z.shape), svd_solver="covariance_eigh").fit(z).components_.T


def fit_map(data: Dataset, train: np.ndarray, scenario: Scenario) -> FeatureMap:
    """The statistics are pooled over all training rows."""
    feature_count(data, scenario)
    inputs, d = data.inputs[train], data.inputs.shape[1]
    reduce = kernel_inputs(data, scenario) < d
    centre, scale, projection = np.zeros(d), np.ones(d), None
    if data.measured and (scenario.standardise or reduce):
        centre = inputs.mean(axis=0)
    if data.measured and scenario.standardise:
        spread = inputs.std(axis=0)
        scale = np.where(spread > 1e-14 * np.abs(centre), spread, 1.0)
    if reduce:
        z = (inputs - centre) / scale
        projection = principal_axes(z, scenario.components)
        if scenario.standardise:  # back to a mean variance of 1, which the kernels expect
            projection = projection / (np.sqrt((z @ projection).var(axis=0).mean()) or 1.0)
        d = projection.shape[1]
    return FeatureMap(centre, scale, projection, scenario.kernel, KERNELS[scenario.kernel].draw(d, scenario))
