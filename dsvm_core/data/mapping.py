"""From a row in its own units to the features φ: scaling, then PCA, then the kernel's map."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import InputError
from .dataset import Dataset
from .kernels import KERNELS, MAX_FEATURES, KernelSettings, Parameters


class TooManyFeatures(InputError):
    """Holds a number of principal components that would fit, so that a caller can offer it."""

    def __init__(self, features: int, components: int) -> None:
        self.features = features
        self.components = components
        super().__init__(self.sentence())

    def sentence(self, how: str = "PCA") -> str:
        """Word the error. how says by what means this user can reduce the columns."""
        return (
            f"This kernel would make {self.features:,} features and the limit is {MAX_FEATURES}: "
            f"reduce the columns to {self.components} principal components ({how}), or choose a simpler kernel."
        )


@dataclass(frozen=True)
class MapSettings(KernelSettings):
    kernel: str
    standardise: bool
    components: int


@dataclass(frozen=True)
class FeatureMap:
    centre: np.ndarray
    scale: np.ndarray
    projection: np.ndarray | None  # (d, components)
    kernel: str
    parameters: Parameters

    def checked(self, inputs: np.ndarray) -> np.ndarray:
        """Map inputs that are to be learnt from, and raise InputError if their features are too large."""
        with np.errstate(over="ignore", invalid="ignore"):
            features = self(inputs)
        if not max(features.max(), -features.min()) < 1e12:
            raise InputError(
                "The features are too large to work with: turn on “Standardise columns”, or choose a simpler kernel."
            )
        return features

    def __call__(self, inputs: np.ndarray) -> np.ndarray:
        z = (inputs - self.centre) / self.scale
        return KERNELS[self.kernel].apply(self.parameters, z if self.projection is None else z @ self.projection)


def kernel_inputs(data: Dataset, settings: MapSettings) -> int:
    """Return how many numbers per row reach the kernel."""
    rows, d = data.inputs.shape
    return min(d, settings.components, rows) if data.measured and settings.components else d


def feature_count(data: Dataset, settings: MapSettings) -> int:
    size = KERNELS[settings.kernel].size
    d = kernel_inputs(data, settings)
    if size(d, settings) > MAX_FEATURES:
        # Offer well under the limit: the work per step grows with the square of the features.
        raise TooManyFeatures(size(d, settings), max(k for k in range(1, 65) if size(k, settings) <= 64))
    return size(d, settings)


def principal_axes(z: np.ndarray, count: int) -> np.ndarray:
    """Return the directions of most spread, as columns. There are fewer than count if z has too few rows."""
    from sklearn.decomposition import PCA  # slow to import, and the first view does without it

    with np.errstate(invalid="ignore", divide="ignore"):  # its share of the variance is 0/0 if all rows are equal
        return PCA(min(count, *z.shape), svd_solver="covariance_eigh").fit(z).components_.T


def fit_map(data: Dataset, train: np.ndarray, settings: MapSettings) -> FeatureMap:
    """Fit the scaling, the PCA and the kernel's map. The statistics are pooled over all training rows."""
    feature_count(data, settings)
    inputs = data.inputs[train]
    weights = None if data.weights is None else data.weights[train]
    d = data.inputs.shape[1]
    reduce = kernel_inputs(data, settings) < d
    centre = np.zeros(d)
    scale = np.ones(d)
    projection = None
    if data.measured and (settings.standardise or reduce):
        centre = np.average(inputs, axis=0, weights=weights)
    if data.measured and settings.standardise:
        spread = np.sqrt(np.average((inputs - centre) ** 2, axis=0, weights=weights))
        scale = np.where(spread > 1e-14 * np.abs(centre), spread, 1.0)
    if reduce:
        z = (inputs - centre) / scale
        projection = principal_axes(z, settings.components)
        if settings.standardise:  # back to a mean variance of 1, which the kernels expect
            projection = projection / (np.sqrt((z @ projection).var(axis=0).mean()) or 1.0)
        d = projection.shape[1]
    if not settings.gamma and "gamma" in KERNELS[settings.kernel].uses:  # as scikit-learn's "scale"
        z = (inputs - centre) / scale
        z = z if projection is None else z @ projection
        mean = np.average(z.mean(axis=1), weights=weights)
        variance = np.average(((z - mean) ** 2).mean(axis=1), weights=weights)
        settings = replace(settings, gamma=1 / (variance or 1.0))
    return FeatureMap(centre, scale, projection, settings.kernel, KERNELS[settings.kernel].draw(d, settings))


def gap_values(data: Dataset, train: np.ndarray) -> np.ndarray:
    """Return what stands in for a gap in each input: the training rows' median, or their commonest category."""
    values = np.zeros(data.inputs.shape[1])
    for name, places in data.columns.items():
        known = data.inputs[:, places][train]
        known = known[~np.isnan(known[:, 0])]
        if not len(known):
            continue
        if len(places) > 1 and name not in data.multiple_choice:
            values[places[known.sum(axis=0).argmax()]] = 1
        else:
            values[places] = np.median(known, axis=0)
    return values


def filled(inputs: np.ndarray, values: np.ndarray | None) -> np.ndarray:
    return inputs if values is None else np.where(np.isnan(inputs), values, inputs)
