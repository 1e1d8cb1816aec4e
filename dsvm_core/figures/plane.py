"""Points and classifiers on the plane of the data, and in the space to which the kernel maps them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..models.plane import LANES, plane_of
from ..runs.experiment import Experiment
from .style import SYMBOLS, Look, Trace, axis, dots, label, translucent

MAX_POINTS = 1500
GRID = 60
COARSE_GRID = 40  # for many features
SYMBOLS_IN_3D = ["circle", "diamond", "square", "cross", "x"]


@dataclass(frozen=True)
class Backdrop:
    """All that is needed to draw on a problem's plane, as plain arrays."""

    classes: Sequence[str]
    labels: Sequence[str]  # of the two axes
    ranges: np.ndarray
    is_square: bool
    note: str
    rows: np.ndarray  # of the data, that are shown
    places: np.ndarray  # (rows, 2)
    targets: np.ndarray
    is_tested: np.ndarray
    basis: np.ndarray  # [φ; 1] at each node of a grid


def backdrop_of(experiment: Experiment) -> Backdrop:
    """Return the plane with a sample of its points."""
    data = experiment.data
    plane = plane_of(experiment, experiment.scenario.plot_columns)
    rows = np.sort(np.random.default_rng(0).permutation(len(data))[:MAX_POINTS])
    some = f"Showing {len(rows):,} of {len(data):,} points." if len(data) > len(rows) else ""
    size = GRID if experiment.costs.parts[0].m <= 32 else COARSE_GRID
    with np.errstate(over="ignore"):
        basis = np.column_stack([experiment.feature_map(plane.grid(size)), np.ones(size**2)]).clip(-1e18, 1e18)
    return Backdrop(
        classes=data.classes,
        labels=plane.labels,
        ranges=plane.ranges,
        is_square=data.is_planar,
        note=f"{plane.note} {some}".strip(),
        rows=rows,
        places=plane.coordinates[rows],
        targets=data.targets[rows],
        is_tested=np.isin(rows, experiment.test),
        basis=basis.astype("f4"),
    )


class PlaneDrawing:
    """Makes the traces of one plane."""

    def __init__(self, backdrop: Backdrop, look: Look) -> None:
        self._backdrop = backdrop
        self._look = look
        self._size = math.isqrt(len(backdrop.basis))
        self._grid = dict(
            zip("xy", np.linspace(backdrop.ranges[:, 0], backdrop.ranges[:, 1], self._size).T.copy(), strict=True)
        )
        self._point_size = float(np.clip(110 / np.sqrt(len(backdrop.rows)), 4, 9))

    @property
    def axes(self) -> dict[str, dict]:
        """The layout's two axes."""
        backdrop = self._backdrop
        style = {"constrain": "domain", "mirror": True, "showgrid": False, "nticks": 8}
        across, up = (
            axis(self._look, label(name), range=span.tolist(), **style)
            for name, span in zip(backdrop.labels, backdrop.ranges, strict=True)
        )
        if backdrop.labels[1] == LANES:
            up |= {"dtick": 1 + backdrop.ranges[1, 0] // 13, "showgrid": True}
        return {"xaxis": across, "yaxis": up | {"scaleanchor": "x"} if backdrop.is_square else up}

    def points(self, arrived: np.ndarray | None = None, spread: float = 1) -> list[Trace]:
        """Return a trace for each class, and an open one for its test rows. arrived marks the rows there are so far."""
        backdrop = self._backdrop
        centre = backdrop.places.mean(axis=0)
        places = centre + spread * (backdrop.places - centre)
        is_there = backdrop.is_tested | (True if arrived is None else arrived[backdrop.rows])
        traces = []
        for tested, (place, name) in itertools.product((False, True), enumerate(backdrop.classes)):
            own = (backdrop.targets == place) & (backdrop.is_tested == tested) & is_there
            symbol = SYMBOLS[place % len(SYMBOLS)] + "-open" * tested
            marker = {"symbol": symbol, "color": self._look.of_class(place), "size": self._point_size}
            if own.any():
                traces.append(dots(label(name) + " (test)" * tested, places[own, 0], places[own, 1], marker))
        return traces

    def rings(self, name: str, rows: np.ndarray, colour: str, wider: float = 6) -> Trace:
        """Return a trace that rings these rows."""
        across, up = self._backdrop.places[np.isin(self._backdrop.rows, rows)].T
        return dots(name, across, up, {"symbol": "circle-open", "color": colour, "size": self._point_size + wider})

    def _scores(self, x: np.ndarray) -> np.ndarray:
        """Return each two-class problem's scores on the grid."""
        basis = self._backdrop.basis
        return (x.reshape(-1, basis.shape[1]) @ basis.T).reshape(-1, self._size, self._size)

    def _leads(self, x: np.ndarray) -> np.ndarray:
        """Return by how much each class's score beats the best of the others, on the grid."""
        scores = self._scores(x)
        if len(scores) == 1:
            return np.array([-scores[0], scores[0]])
        return np.array([own - np.delete(scores, place, axis=0).max(axis=0) for place, own in enumerate(scores)])

    def _contour(self, name: str, field: np.ndarray, **more: object) -> Trace:
        return {"type": "contour", "name": name, "z": field.astype("f4"), "hoverinfo": "skip", **self._grid, **more}

    def boundary(
        self, name: str, x: np.ndarray, colour: str, width: float = 2, dash: str = "solid", level: float = 0
    ) -> list[Trace]:
        """Return where a classifier changes from one class to another, or else where a score is at this level."""
        fields = self._scores(x) if level else self._leads(x)[1:]
        return [
            self._contour(
                name,
                field,
                contours={"start": level, "end": level, "size": 1, "coloring": "none"},
                line={"color": colour, "width": width, "dash": dash},
                legendgroup=name,
                showlegend=place == 0,
            )
            for place, field in enumerate(fields)
        ]

    def regions(self, x: np.ndarray) -> list[Trace]:
        """Return a tint for each class, where this classifier names it."""
        return [
            self._contour(
                f"Region of {label(name)}",
                lead,
                contours={"type": "constraint", "operation": "<", "value": 0},  # Plotly shades what fails this
                fillcolor=translucent(self._look.of_class(place), 0.11),
                line={"width": 0},
                showlegend=False,
            )
            for place, (name, lead) in enumerate(zip(self._backdrop.classes, self._leads(x), strict=True))
            if lead.max() > 0
        ]


class SpaceDrawing:
    """Makes the traces of the first three features. The others are held at their means."""

    def __init__(self, experiment: Experiment, look: Look) -> None:
        self._experiment = experiment
        self._look = look
        self._shown = np.random.default_rng(0).permutation(len(experiment.data))[:MAX_POINTS]
        features = experiment.costs.features(self._shown)[:, :-1]
        self._means = features.mean(axis=0)
        self._places = np.pad(features[:, :3], [(0, 0), (0, max(0, 3 - features.shape[1]))])
        margin = np.where(np.ptp(self._places, axis=0) > 0, 0.05 * np.ptp(self._places, axis=0), 1)
        self._box = np.column_stack([self._places.min(axis=0) - margin, self._places.max(axis=0) + margin])

    @property
    def note(self) -> str:
        count = len(self._means)
        if count == 3:
            return "The kernel maps each point to three features, among which the classifier is a plane."
        if count < 3:
            return "This kernel makes fewer than three features, so the points lie flat."
        return f"The first 3 of {count} features, with the others at their means."

    @property
    def scene(self) -> dict:
        """The layout's three axes, and the camera."""
        is_papers = self._experiment.scenario.kernel == "quadratic" and len(self._means) == 3
        names = ["z₁²", "z₂²", "√2 z₁z₂"] if is_papers else ["φ₁", "φ₂", "φ₃"]
        axes = {
            f"{letter}axis": {
                "title": {"text": name},
                "range": span.tolist(),
                "gridcolor": self._look.line,
                "nticks": 5,
            }
            for letter, name, span in zip("xyz", names, self._box, strict=True)
        }
        return axes | {
            "aspectmode": "cube",
            "camera": {"eye": {"x": 1.55, "y": -1.6, "z": 0.65}, "center": {"x": 0, "y": 0, "z": -0.2}},
        }

    def points(self) -> list[Trace]:
        data = self._experiment.data
        traces = []
        for place, name in enumerate(data.classes):
            marker = {"size": 4, "symbol": SYMBOLS_IN_3D[place % 5], "color": self._look.of_class(place)}
            own = dict(zip("xyz", self._places[data.targets[self._shown] == place].T, strict=True))
            traces.append({"type": "scatter3d", "mode": "markers", "name": label(name), "marker": marker, **own})
        return traces

    def _section(self, x: np.ndarray) -> dict[str, np.ndarray]:
        """Return where a two-class classifier's plane meets the box, as a closed line."""
        normal = np.pad(x[:-1][:3], (0, max(0, 4 - len(x))))
        offset = x[-1] + x[3:-1] @ self._means[3:]
        corners = []
        for free in np.flatnonzero(normal):
            others = np.delete(np.arange(3), free)
            for pair in itertools.product(*self._box[others]):
                reached = -(offset + normal[others] @ pair) / normal[free]
                if self._box[free, 0] <= reached <= self._box[free, 1]:
                    corners.append(np.insert(pair, free, reached))
        outline = np.reshape(corners, (-1, 3))
        if len(outline):
            flat = np.delete(outline - outline.mean(axis=0), np.abs(normal).argmax(), axis=1)
            order = np.argsort(np.arctan2(*flat.T))
            outline = outline[[*order, order[0]]]
        return dict(zip("xyz", outline.T, strict=True))

    def sheet(self, name: str, x: np.ndarray, colour: str) -> Trace:
        """Return a classifier's plane, filled."""
        section = self._section(x)
        fan = np.arange(max(0, len(section["x"]) - 3))
        triangles = {"i": 0 * fan, "j": fan + 1, "k": fan + 2}
        style = {"color": colour, "opacity": 0.45, "hoverinfo": "skip", "showlegend": True}
        return {"type": "mesh3d", "name": name, **section, **triangles, **style}

    def outline(self, name: str, x: np.ndarray, colour: str) -> Trace:
        """Return a classifier's plane, as an outline."""
        style = {"color": colour, "width": 4}
        return {"type": "scatter3d", "mode": "lines", "name": name, "line": style, **self._section(x)}
