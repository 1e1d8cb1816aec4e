"""The flat cut through the inputs on which points and decision curves are drawn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..data.mapping import principal_axes
from ..runs.problem import Problem
from ..scenario import PAINT_REACH

FITTED_ROWS = 2000
LANES = "held by agent"


@dataclass(frozen=True)
class Plane:
    """The point (u, v) stands for the input origin + u·axes[0] + v·axes[1]."""

    origin: np.ndarray
    axes: np.ndarray
    coordinates: np.ndarray  # (rows, 2), each row's shadow on the plane
    labels: tuple[str, str]
    ranges: np.ndarray  # [[left, right], [bottom, top]]
    note: str

    @property
    def has_lanes(self) -> bool:
        """Whether the upright axis counts agents."""
        return self.labels[1] == LANES

    def shadow(self, inputs: tuple[float, ...], holder: int = -1) -> list[float]:
        """Return the nearest point of the plane."""
        if self.has_lanes:
            return [float(inputs[0]), holder + 1]
        return ((inputs - self.origin) @ self._inverse).tolist()

    @cached_property
    def _inverse(self) -> np.ndarray:
        return np.linalg.pinv(self.axes)

    def grid(self, size: int) -> np.ndarray:
        """Return the inputs at size × size nodes, row by row from the bottom left."""
        u, v = np.meshgrid(*(np.linspace(low, high, size) for low, high in self.ranges))
        return self.origin + np.column_stack([u.ravel(), v.ravel()]) @ self.axes


def plane_of(problem: Problem, chosen: tuple[int, int] | None = None) -> Plane:
    """Choose the plane to draw. chosen is the pair of inputs that the user wants on the axes, if any."""
    data = problem.data
    inputs = data.inputs
    d = data.inputs.shape[1]
    origin = inputs.mean(axis=0)
    axes = np.zeros((2, d))
    if d == 1 and not data.measured and max(part.holder_counts.max() for part in problem.first_costs.parts) == 1:
        return _lanes(problem)
    if data.is_planar:
        reach = 1.06 * max(PAINT_REACH, np.abs(inputs).max())
        return Plane(
            np.zeros(2), np.eye(2), inputs, (data.names[0], data.names[1]), np.array([[-reach, reach]] * 2), ""
        )
    if d == 1:
        origin[0] = 0
        axes[0, 0] = 1
        coordinates = np.column_stack([inputs, np.arange(1, len(inputs) + 1)])
        labels = (data.names[0], "Row")
        note = "There is one input, so the rows are spread upwards."
    elif d == 2 or (chosen and max(chosen) < d and chosen[0] != chosen[1]):
        pair = list(chosen) if chosen and d > 2 else [0, 1]
        origin[pair] = 0
        axes[[0, 1], pair] = 1
        coordinates = inputs[:, pair]
        labels = (data.names[pair[0]], data.names[pair[1]])
        note = (
            ""
            if d == 2
            else f"A slice of {d} inputs, with the others at their means. Points lie off it, so go by Scores."
        )
    else:
        scale = problem.feature_map.scale
        z = (inputs - origin) / scale
        directions, labels, note = _telling_directions(problem, z, origin)
        axes = directions.T * scale
        coordinates = z @ directions
    low = coordinates.min(axis=0)
    high = coordinates.max(axis=0)
    margin = np.where(high > low, 0.06 * (high - low), 1)
    return Plane(origin, axes, coordinates, labels, np.column_stack([low - margin, high + margin]), note)


def _lanes(problem: Problem) -> Plane:
    """Give each agent a line of its own, from the top down. Points that nobody holds lie on line 0."""
    inputs = problem.data.inputs
    holders = np.zeros(len(inputs))
    for agent, rows in enumerate(problem.first_costs.holdings):
        holders[rows] = agent + 1
    reach = 1.06 * np.abs(inputs).max()
    ranges = np.array([[-reach, reach], [problem.first_costs.n + 0.6, holders.min() - 0.6]])
    note = "" if holders.all() else "No agent holds the points on line 0."
    coordinates = np.column_stack([inputs, holders])
    return Plane(np.zeros(1), np.array([[1.0], [0]]), coordinates, (problem.data.names[0], LANES), ranges, note)


def _telling_directions(problem: Problem, z: np.ndarray, origin: np.ndarray) -> tuple[np.ndarray, tuple[str, str], str]:
    """Choose the directions in which the optimum's scores change, if those are about linear, or else those of widest
    spread.
    """
    d = z.shape[1]
    linear = problem.feature_map.kernel == "linear"
    projection = problem.feature_map.projection
    has_two_components = projection is not None and projection.shape[1] == 2
    slopes = None if has_two_components and not linear else _slopes(problem, z, origin)
    off_it = "Points lie off it, so go by Scores."
    if slopes is None:
        note = f"A slice of {d} inputs, along their widest spread. {off_it}"
        return principal_axes(z, 2), ("Principal component 1", "Principal component 2"), note
    if slopes.shape[1] > 1:
        directions = np.linalg.svd(slopes - slopes.mean(axis=1, keepdims=True), full_matrices=False)[0][:, :2]
        labels = ("Classifier’s first direction", "Its second direction")
    else:
        along = slopes / np.linalg.norm(slopes)
        across = principal_axes(z - z @ along @ along.T, 1)
        directions = np.linalg.qr(np.hstack([along, across]))[0]
        labels = ("Classifier’s direction", "Spread across it")
        directions[:, :1] = along
    exact = linear and slopes.shape[1] <= 3
    claim = "Each point lies in the region that the optimum gives it." if exact else off_it
    return directions, labels, f"A view of {d} inputs, along the classifier. {claim}"


def _slopes(problem: Problem, z: np.ndarray, origin: np.ndarray) -> np.ndarray | None:
    """Fit the slopes (d, problems) of the scores in z. Return None if the scores are too far from linear."""
    mapped = problem.feature_map
    weights = np.array([part.optimum[:-1] for part in problem.first_costs.parts]).T
    if problem.feature_map.kernel == "linear":
        slopes = weights if mapped.projection is None else mapped.projection @ weights
        return slopes if np.abs(slopes).max() > 1e-9 else None
    some = z[:: 1 + len(z) // FITTED_ROWS]
    scores = mapped(origin + some * mapped.scale) @ weights
    some = some - some.mean(axis=0)
    scores = scores - scores.mean(axis=0)
    slopes = np.linalg.lstsq(some, scores, rcond=1e-8)[0]
    return slopes if np.square(scores - some @ slopes).sum() < np.square(scores).sum() / 2 else None
