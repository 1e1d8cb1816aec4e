"""A finished run, or a race, as Plotly figures, for a notebook."""

import html
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from plotly import graph_objects as go
from plotly.colors import qualitative
from plotly.subplots import make_subplots

from ..base.errors import InputError
from ..base.wording import quoted
from ..models.plane import plane_of
from ..numerics.many import by_part
from ..runs.convergence import CLOSE
from ..runs.experiment import Experiment
from ..runs.frames import Frames
from ..studies.entrant import COSTS, Entrant

MAX_POINTS = 1500
MAX_AGENTS = 10
MAX_PARAMETERS = 6
GRID = 60
SYMBOLS = ["circle", "triangle-up", "square", "diamond", "cross", "x", "star"]
COST_TITLES = ["rounds of messages", "numbers sent, over all links", "computation, in gradients of one point"]
LEAST_DISTANCE = 1e-8  # the centre's is zero, which a logarithmic axis cannot show
INK = "#18222f"
Traces = list[go.Scatter | go.Contour]


def _text(name: str) -> str:
    """Escape a name for a label, in which Plotly would read a little HTML, %{…} and $…$."""
    return html.escape(name).replace("%", "&#37;").replace("$", "&#36;")


def _name(experiment: Experiment, agent: int) -> str:
    return _text(experiment.agent_name(agent))


def _agent_colour(agent: int) -> str:
    return qualitative.Safe[agent % len(qualitative.Safe)]


def _decision(experiment: Experiment, frames: Frames) -> Traces:
    data = experiment.data
    plane = plane_of(experiment, experiment.scenario.plot_columns)
    shown = np.random.default_rng(0).permutation(len(data))[:MAX_POINTS]
    traces: Traces = []
    for k, name in enumerate(data.classes):
        u, v = plane.coordinates[shown[data.targets[shown] == k]].T
        marker = {"symbol": SYMBOLS[k % len(SYMBOLS)], "color": qualitative.Dark24[k]}
        traces.append(go.Scatter(x=u, y=v, mode="markers", name=_text(name), marker=marker))
    features = experiment.feature_map(plane.grid(GRID))
    u, v = (np.linspace(low, high, GRID) for low, high in plane.ranges)
    curves = [(_name(experiment, k), x, {"color": _agent_colour(k)}) for k, x in enumerate(frames.x[-1, :MAX_AGENTS])]
    for name, x, line in [*curves, ("Optimum", experiment.costs.optimum, {"color": INK, "dash": "dash"})]:
        for k, (_, own) in enumerate(by_part(experiment.costs, x)):
            z = (features @ own[:-1] + own[-1]).reshape(GRID, GRID)
            zero = {"start": 0, "end": 0, "size": 1, "coloring": "none"}
            style = {"line": {"width": 2, **line}, "showlegend": k == 0, "legendgroup": name, "hoverinfo": "skip"}
            traces.append(go.Contour(x=u, y=v, z=z, contours=zero, name=name, **style))
    return traces


def _line(frames: Frames, values: np.ndarray, name: str, **style: object) -> go.Scatter:
    return go.Scatter(x=frames.times, y=values, mode="lines", name=name, line={"color": INK} | style, showlegend=False)


def _largest(experiment: Experiment) -> list[int]:
    return np.argsort(-np.abs(experiment.costs.optimum))[:MAX_PARAMETERS].tolist()


def _parameters(experiment: Experiment, frames: Frames) -> Traces:
    return [
        _line(
            frames, frames.x[:, agent, k], f"{_name(experiment, agent)}, parameter {k + 1}", color=_agent_colour(agent)
        )
        for agent in range(min(experiment.costs.n, MAX_AGENTS))
        for k in _largest(experiment)
    ]


def _gradient_sum(experiment: Experiment, frames: Frames) -> Traces:
    return [_line(frames, np.linalg.norm(frames.gradient_sum, axis=1), "Gradient sum")]


@dataclass(frozen=True)
class Chart:
    title: str
    traces: Callable[[Experiment, Frames], Traces]
    scale: str = "linear"


CHARTS = {
    "decision": Chart("Decision curves at the end", _decision),
    "distance": Chart("Distance to the optimum", lambda _, run: [_line(run, run.distance, "Furthest agent")], "log"),
    "parameters": Chart("Weights ω and offset ν", _parameters),
    "loss": Chart("Loss F", lambda _, run: [_line(run, run.loss, "Loss")]),
    "gradient": Chart("Size of the gradient sum", _gradient_sum, "log"),
}


def figure_of(experiment: Experiment, frames: Frames, chart: str | None) -> go.Figure:
    if chart is not None and chart not in list(CHARTS):
        raise InputError(f"chart must be one of {', '.join(CHARTS)}, not {quoted(chart)}.")
    names, side = (["decision", "distance", "parameters", "loss"], 2) if chart is None else ([chart], 1)
    figure = make_subplots(side, side, subplot_titles=[CHARTS[name].title for name in names], vertical_spacing=0.16)
    for place, name in enumerate(names):
        cell = {"row": place // side + 1, "col": place % side + 1}
        for trace in CHARTS[name].traces(experiment, frames):
            figure.add_trace(trace, **cell)
        if name == "decision":
            across, up = map(_text, plane_of(experiment, experiment.scenario.plot_columns).labels)
            figure.update_xaxes(title=across, **cell).update_yaxes(title=up, **cell)
        else:
            figure.update_xaxes(title="time t", type="log", **cell)
            figure.update_yaxes(type=CHARTS[name].scale, exponentformat="power", **cell)
    return figure.update_layout(template="simple_white", height=250 + 250 * side)


def race_figure(entrants: list[Entrant], cost: str) -> go.Figure:
    """Draw each method's distance against a cost. With several seeds that is the median, in a band of their range."""
    if cost not in COSTS:
        raise InputError(f"cost must be one of {', '.join(COSTS)}, not {quoted(cost)}.")
    figure = go.Figure()
    for place, entrant in enumerate(each for each in entrants if not each.stood_aside):
        spent, *distances = entrant.band(cost)
        low, median, high = np.clip(distances, LEAST_DISTANCE, None)
        colour = qualitative.Dark24[place % len(qualitative.Dark24)]
        name = _text(entrant.label)
        if entrant.parts:
            outline = {"x": np.append(spent, spent[::-1]), "y": np.append(high, low[::-1])}
            style = {"fill": "toself", "fillcolor": colour, "opacity": 0.18, "hoverinfo": "skip"}
            figure.add_scatter(**outline, **style, mode="none", legendgroup=name, showlegend=False)
        mode = "lines" if len(spent) > 1 else "markers"
        figure.add_scatter(x=spent, y=median, mode=mode, name=name, legendgroup=name, line={"color": colour})
    line = {"color": INK, "dash": "dash", "width": 1}
    figure.add_hline(CLOSE, line=line, label={"text": "arrived", "textposition": "start"})
    figure.update_xaxes(title=COST_TITLES[COSTS.index(cost)], type="log", dtick="D2", tickformat="~s")
    figure.update_yaxes(
        title="distance of the furthest agent from the optimum", type="log", dtick=1, exponentformat="power"
    )
    seeds = max((len(entrant.parts) for entrant in entrants), default=0)
    about = f"Median and range<br>of {seeds} seeds" if seeds else None
    return figure.update_layout(template="simple_white", height=500, showlegend=True, legend_title_text=about)
