"""Thumbnails of data sets, networks and lessons, as SVG. They are drawn from the real data, generators and runs."""

from collections.abc import Collection, Sequence

import numpy as np

from dsvm_core import Scenario
from dsvm_core.api.simulation import Simulation
from dsvm_core.data.builtin import DATASETS
from dsvm_core.models.plane import plane_of
from dsvm_core.networks.generators import GENERATORS
from dsvm_core.numerics.many import called
from dsvm_core.runs.experiment import Experiment, prepare
from dsvm_core.runs.workload import estimate

PICTURED: dict[str, Collection[str]] = {"dataset": DATASETS, "topology": GENERATORS}
SIDE = 100
CLASS_COLOURS = ["#4a6fb5", "#c9733f", "#3c9a5b", "#a356b5", "#a39000"]  # these show on a light page and a dark one
AGENT_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7d68d5", "#999933"]
GREY = "#8794a5"
RED = "#d9453c"
MOST_POINTS = 150
MOST_SECONDS = 0.5  # for a run that is only to be pictured
CELLS = 25


def setting_picture(setting: str, choice: str) -> str:
    if setting == "topology":
        scenario = Scenario(topology=choice, agents=9 if choice == "grid" else 8, switching="fixed")
        return _svg([_network(prepare(scenario))])
    return _svg([_data(prepare(Scenario(dataset=choice, points=MOST_POINTS, kernel="linear")), shaded=False)])


def run_picture(scenario: Scenario, charts: Sequence[str]) -> str:
    """Draw the network, and beside it the data or the agents' paths, whichever the charts are about."""
    experiment = prepare(scenario)
    is_about_time = bool({"parameters", "distance", "disagreement", "loss", "gradient", "bias"}.intersection(charts))
    is_quick = estimate(scenario, experiment.data).seconds < MOST_SECONDS
    if "landscape" in charts and is_quick:
        return _svg([_data(experiment, shaded=True), _paths(experiment, against_time=False)])
    second = _paths(experiment) if is_about_time and is_quick else _data(experiment, shaded=is_quick)
    return _svg([_network(experiment), second])


def _svg(panels: list[str]) -> str:
    placed = "".join(f'<g transform="translate({k * SIDE})">{panel}</g>' for k, panel in enumerate(panels))
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {len(panels) * SIDE} {SIDE}">{placed}</svg>'


def _fitted(points: np.ndarray, low: np.ndarray, high: np.ndarray, margin: float) -> np.ndarray:
    share = np.divide(points - low, high - low, out=np.full(points.shape, 0.5), where=high > low)
    return (margin + share * (SIDE - 2 * margin)).round(1)


def _data(experiment: Experiment, shaded: bool) -> str:
    """Draw the points, and perhaps the optimum's regions under them."""
    plane = plane_of(experiment, None)
    low, high = plane.ranges.T
    shapes = []
    if shaded:
        features = np.column_stack([experiment.feature_map(plane.grid(CELLS)), np.ones(CELLS**2)])
        regions = called(experiment.costs, experiment.costs.optimum[None], features)[0].reshape(CELLS, CELLS)
        size = (SIDE - 8) / CELLS
        for target in np.unique(regions):
            corners = 4 + size * np.argwhere(regions[::-1] == target)
            cells = "".join(f"M{x:.2f} {y:.2f}h{size}v{size}h-{size}z" for y, x in corners)
            shapes.append(f'<path d="{cells}" fill="{_class_colour(target)}" opacity=".22"/>')
    shown = np.random.default_rng(0).permutation(len(experiment.data))[:MOST_POINTS]
    places = _fitted(plane.coordinates[shown], low, high, 4)
    for (x, y), target in zip(places, experiment.data.targets[shown], strict=True):
        shape = "m0-2.6l2.4 4.2h-4.8z" if target % 2 else "m-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0"
        shapes.append(f'<path d="M{x} {SIDE - y:.1f}{shape}" fill="{_class_colour(target)}"/>')
    return "".join(shapes)


def _class_colour(target: int) -> str:
    return CLASS_COLOURS[int(target) % len(CLASS_COLOURS)]


def _network(experiment: Experiment) -> str:
    """Draw the first network. An agent or a link that an event acts on is red."""
    positions = experiment.network.positions
    places = _fitted(positions, positions.min(axis=0), positions.max(axis=0), 13)
    sources, targets, *_ = experiment.network.schedule.links_in(0)
    cut = {(event.source, event.target) for event in experiment.events}
    shapes = []
    for source, target in list(zip(sources.tolist(), targets.tolist(), strict=True))[:200]:
        start, end = (complex(*places[agent]) for agent in (source, target))
        along = (end - start) / (abs(end - start) or 1)
        tip = end - 7 * along
        corners = [start, tip, tip - along * (5 + 2.5j), tip, tip - along * (5 - 2.5j)]
        line = "L".join(f"{corner.real:.1f} {corner.imag:.1f}" for corner in corners)
        shapes.append(f'<path d="M{line}" fill="none" stroke="{RED if (source, target) in cut else GREY}"/>')
    for agent, (x, y) in enumerate(places):
        shapes.append(f'<circle cx="{x}" cy="{y}" r="6" fill="{AGENT_COLOURS[agent % len(AGENT_COLOURS)]}"/>')
    for x, y in (places[event.agent] for event in experiment.events if event.agent is not None):
        shapes.append(f'<path d="M{x} {y}m-8-8l16 16m0-16l-16 16" stroke="{RED}" stroke-width="3"/>')
    return "".join(shapes)


def _paths(experiment: Experiment, against_time: bool = True) -> str:
    """Draw two parameters of each agent against the frames, or else against each other."""
    simulation = Simulation(experiment, frames=120)
    for _ in simulation.progress():
        pass
    x = simulation.frames.x[:, : len(AGENT_COLOURS), [0, -1]]
    if not against_time:
        return _plane_paths(x, experiment.costs.optimum[[0, -1]])
    heights = SIDE - _fitted(x, x.min(), x.max(), 10)
    across = np.linspace(6, SIDE - 4, len(x))
    shapes = []
    for agent, parameter in np.ndindex(x.shape[1:]):
        line = "L".join(f"{u:.1f} {v:.1f}" for u, v in zip(across, heights[:, agent, parameter], strict=True))
        shapes.append(f'<path d="M{line}" fill="none" stroke="{AGENT_COLOURS[agent]}" stroke-width="1.2"/>')
    return "".join(shapes)


def _plane_paths(x: np.ndarray, optimum: np.ndarray) -> str:
    """Draw each agent's way through the plane, with a dot at its end, and a ring round the optimum."""
    everything = np.vstack([x.reshape(-1, 2), optimum])
    places = _fitted(everything * [1, -1], (everything * [1, -1]).min(axis=0), (everything * [1, -1]).max(axis=0), 14)
    shapes = ['<circle cx="{}" cy="{}" r="8" fill="none" stroke="{}"/>'.format(*places[-1], GREY)]
    for colour, path in zip(AGENT_COLOURS, places[:-1].reshape(x.shape).swapaxes(0, 1), strict=False):
        line = "L".join(f"{u} {v}" for u, v in path)
        shapes.append(f'<path d="M{line}" fill="none" stroke="{colour}" stroke-width="1.6"/>')
        shapes.append('<circle cx="{}" cy="{}" r="4" fill="{}"/>'.format(*path[-1], colour))
    return "".join(shapes)
