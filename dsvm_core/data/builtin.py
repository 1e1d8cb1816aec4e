"""The data sets that need no file. To add one, add it to DATASETS."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .dataset import Dataset

Points = tuple[np.ndarray, np.ndarray]  # positions, and whether each is of the class +1


@dataclass(frozen=True)
class Source:
    label: str
    load: Callable[[int, float, np.random.Generator], Dataset]  # from the number of points and the noise
    suits: dict[str, Any]  # settings under which it shows well, for those who have not chosen their own
    synthetic: bool = True


def _shape(
    label: str, draw: Callable[[np.ndarray], Points], suits: dict[str, Any], classes: tuple[str, ...] = Dataset.classes
) -> Source:
    """Define a generated data set.

    draw turns uniform numbers (points, 2) into points, so that asking for more points keeps the earlier ones.
    """

    def load(points: int, noise: float, random: np.random.Generator) -> Dataset:
        shake = random.spawn(1)[0].normal(size=(points, 2))
        inputs, positive = draw(random.random((points, 2)))
        return Dataset(inputs + 0.5 * noise * shake, positive.astype(int), classes=classes)

    return Source(label, load, suits)


def _circle(uniform: np.ndarray) -> Points:
    z = 3 * uniform - 1.5
    return z, (z**2).sum(axis=1) > 1


def _ellipse(uniform: np.ndarray) -> Points:
    z = 3 * uniform - 1.5
    along_axes = (z - [0.3, -0.2]) @ np.array([[0.8, -0.6], [0.6, 0.8]])
    return z, ((along_axes / [1.25, 0.7]) ** 2).sum(axis=1) > 1


def _xor(uniform: np.ndarray) -> Points:
    z = 2.8 * uniform - 1.4
    return z + 0.1 * np.sign(z), z.prod(axis=1) > 0


def _twins(arm: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable[[np.ndarray], Points]:
    """Make a shape in which one class is arm(u, v) in the complex plane, and the other is that
    turned by half a circle.
    """

    def draw(uniform: np.ndarray) -> Points:
        positive = np.arange(len(uniform)) % 2 == 0
        z = arm(*uniform.T) * np.where(positive, 1, -1)
        return np.column_stack([z.real, z.imag]), positive

    return draw


_blobs = _twins(lambda u, v: 0.6 + 0.5j + 0.35 * np.sqrt(-2 * np.log1p(-u)) * np.exp(2j * np.pi * v))
_moons = _twins(lambda u, v: (0.8 + 0.25 * v) * np.exp(1j * np.pi * u) - 0.46 - 0.2j)
_spirals = _twins(lambda u, v: (0.1 + 1.25 * np.sqrt(u) + 0.15 * v) * np.exp(2.5j * np.pi * np.sqrt(u)))


# For each of three stretches of a line, where its two classes lie. They are uneven, so that the mean of the three
# best classifiers is a poor one.
STRETCHES = np.array([[-1.9, -1], [-0.5, 0.3], [0.8, 2.5]])
SECOND_CLASS = 0.38  # of the points


def _line(points: int, noise: float, random: np.random.Generator) -> Dataset:
    """Deal points in turn to three stretches of a line. The classes meet once in each, so no threshold suits all."""
    shake = random.spawn(1)[0].normal(size=points)
    number = np.arange(points)
    # The golden ratio spreads a class evenly, so that every stretch has about the same share of it.
    targets = ((number // 3 * 0.618034 + 0.3) % 1 < SECOND_CLASS).astype(int)
    inputs = STRETCHES[number % 3, targets] + 0.4 * (random.random(points) - 0.5) + 0.5 * noise * shake
    return Dataset(inputs[:, None], targets, sources=(("z", None),))


def _classic(label: str, loader: str, classes: dict[str, list[int]], **suits: Any) -> Source:
    """Define a data set from one of scikit-learn's. Each class is made of some of its classes."""

    @cache
    def load() -> Dataset:
        from sklearn import datasets  # slow to import, and the first view does without it

        bunch = getattr(datasets, loader)()
        member = np.array([np.isin(bunch.target, theirs) for theirs in classes.values()])
        rows = member.any(axis=0)
        sources = tuple((str(name), None) for name in bunch.feature_names)
        return Dataset(bunch.data[rows], member.argmax(axis=0)[rows], sources, tuple(classes), measured=True)

    return Source(label, lambda *_: load(), {"kernel": "linear"} | suits, synthetic=False)


DATASETS = {
    "circle": _shape("Circle (the paper)", _circle, {}, ("Inside", "Outside")),
    "ellipse": _shape("Tilted ellipse", _ellipse, {"kernel": "polynomial", "points": 200}, ("Inside", "Outside")),
    "blobs": _shape("Blobs", _blobs, {"kernel": "linear"}),
    "moons": _shape("Moons", _moons, {"kernel": "rbf", "points": 200, "C": 10}),
    "xor": _shape("XOR", _xor, {"points": 100}),
    "spirals": _shape("Spirals", _spirals, {"kernel": "rbf", "points": 300, "gamma": 5, "C": 10}),
    "line": Source("A line", _line, {"kernel": "linear", "points": 48}),
    "iris": _classic("Iris, two kinds", "load_iris", {"Versicolor": [1], "Virginica": [2]}),
    "iris3": _classic("Iris, all three", "load_iris", {"Setosa": [0], "Versicolor": [1], "Virginica": [2]}, C=30),
    "wine": _classic("Wine, one against two", "load_wine", {"Other cultivars": [0, 2], "Second cultivar": [1]}),
    "wine3": _classic("Wine, all three", "load_wine", {f"Cultivar {k + 1}": [k] for k in range(3)}),
    "cancer": _classic("Breast cancer", "load_breast_cancer", {"Benign": [1], "Malignant": [0]}),
}
SYNTHETIC = [name for name, source in DATASETS.items() if source.synthetic]
# Every training row is dealt out once, and C = 10 over five agents is scikit-learn's C = 1.
SUITS_A_FILE = {"kernel": "linear", "split": "equal", "test_share": 0.25, "C": 10, "gamma": 0, "fourier_features": 256}
PAINTED_CLASSES = {-1: "Class A", 1: "Class B", 2: "Class C", 3: "Class D", 4: "Class E"}
