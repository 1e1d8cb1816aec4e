"""The charts of one run."""

from collections.abc import Callable

import numpy as np

from ..models.plane import plane_of
from ..models.scores import baseline
from ..numerics.many import by_part
from ..numerics.scores import learn_alone
from ..runs.frames import Frames
from ..runs.rates import CLOSE
from .picture import MOST_DRAWN, MOST_NAMED, Picture, against_time, one_problem
from .plane import PlaneDrawing, SpaceDrawing, backdrop_of
from .style import Chart, Trace, chart, dots, label, line
from .why import hinge_chart, landscape_chart, trackers_chart

MOST_PARAMETERS = 6
MOST_SCORED = 2000  # rows
DASHES = ["solid", "dot", "dash", "dashdot", "longdash", "longdashdot"]


def _decision(picture: Picture) -> Chart:
    experiment = picture.experiment
    look = picture.look
    stage = picture.stage
    backdrop = backdrop_of(experiment)
    drawing = PlaneDrawing(backdrop, look)
    data = drawing.points(stage.arrived, stage.spread)
    notes = [backdrop.note]
    for agent, point in stage.situation.points:
        marker = {"symbol": "star", "size": 12, "color": look.of_class(max(0, int(point[-1])))}
        u, v = plane_of(experiment, experiment.scenario.plot_columns).shadow(point[:-1], agent)
        data.append(dots("Added point", [u], [v], marker, showlegend=(agent, point) == stage.situation.points[0]))
    if experiment.method.message:  # the mean of agents who never talk means nothing
        data += drawing.regions(picture.mean_x)
        notes.append("Each tint is where the agents’ mean classifier names that class.")
    if picture.beside:
        name, other = picture.beside
        theirs = backdrop_of(other.experiment)
        if theirs.labels == backdrop.labels and np.array_equal(theirs.ranges, backdrop.ranges):
            data += PlaneDrawing(theirs, look).boundary(label(name), other.mean_x, look.pinned, width=5)
    width = 2.4 if len(picture.agents) <= MOST_NAMED else 1
    for agent in (agent for agent in picture.agents if stage.present[agent]):
        entry = picture.legend_entry(agent)
        first, *rest = drawing.boundary(str(entry["name"]), picture.x[agent], look.agent(agent), width)
        data += [first | entry, *(each | entry | {"showlegend": False} for each in rest)]
    data += drawing.boundary("Optimum", stage.costs.optimum, look.ink, 1.8, "dash")
    if picture.alone:
        data += _lone_curves(picture, drawing)
    if picture.margins:
        data += _margins(picture, drawing)
    if experiment.data.problems > 1:
        notes.append(f"Each curve is a border between two of the {experiment.data.problems} classes.")
    return chart(look, f"Decision curves at t = {picture.t:.3g}", " ".join(notes).strip(), data, **drawing.axes)


def _lone_curves(picture: Picture, drawing: PlaneDrawing) -> list[Trace]:
    traces: list[Trace] = []
    for agent in picture.agents[:MOST_NAMED]:
        if (own := learn_alone(picture.experiment.costs, agent)) is not None:
            curves = drawing.boundary("Learning alone", own, picture.look.agent(agent), 1.8, "dot")
            traces += [each | {"showlegend": not traces and each["showlegend"]} for each in curves]
    return traces


def _margins(picture: Picture, drawing: PlaneDrawing) -> list[Trace]:
    costs = picture.stage.costs
    look = picture.look
    upper, lower = (drawing.boundary("Margin", costs.optimum, look.ink, 1.5, "dot", level) for level in (1, -1))
    inside = np.any([(part.signed @ part.optimum <= 1) & (part.holder_counts > 0) for part in costs.parts], axis=0)
    rings = drawing.rings("Support vectors", np.flatnonzero(inside), look.soft)
    return [*upper, *(each | {"showlegend": False} for each in lower), rings]


def _mapped(picture: Picture) -> Chart:
    look = picture.look
    costs = picture.stage.costs
    drawing = SpaceDrawing(picture.experiment, look)
    _, mean = by_part(costs, picture.mean_x)[picture.problem]
    data = [
        *drawing.points(),
        drawing.sheet("The agents’ mean", mean, look.accent),
        drawing.outline("Optimum", costs.parts[picture.problem].optimum, look.ink),
    ]
    note = f"{drawing.note} {one_problem(picture)}".strip()
    return chart(look, f"Mapped points in 3-D at t = {picture.t:.3g}", note, data, scene=drawing.scene)


def _with_other(picture: Picture, name: str, values: Callable[[Frames], np.ndarray]) -> list[Trace]:
    """Return a line of this run, over the same line of the run beside it."""
    traces = [line(name, picture.frames.times, values(picture.frames), picture.look.ink)]
    if picture.beside:
        other_name, other = picture.beside
        traces.insert(0, line(label(other_name), other.frames.times, values(other.frames), picture.look.pinned, 4))
    return traces


def _all_classes(picture: Picture, verb: str) -> str:
    problems = picture.experiment.data.problems
    return f"It is {verb} over all {problems} classes, each against the rest." if problems > 1 else ""


def _distance(picture: Picture) -> Chart:
    frames = picture.frames
    data = [
        *_with_other(picture, "Furthest agent", lambda each: each.distance),
        line("Disagreement", frames.times, frames.disagreement, picture.look.soft, dash="dot"),
        line("Arrived", frames.times, np.full(len(frames), CLOSE), picture.look.good, 1, "dash"),
    ]
    note = _all_classes(picture, "measured")
    return against_time(picture, "Distance to the optimum", "distance", data, note, type="log")


def _disagreement(picture: Picture) -> Chart:
    data = _with_other(picture, "Disagreement", lambda each: each.disagreement)
    note = _all_classes(picture, "measured")
    return against_time(picture, "Disagreement", "distance from the agents’ mean", data, note, type="log")


def _loss(picture: Picture) -> Chart:
    frames = picture.frames
    best = picture.over_stages(lambda stage: sum(part.total(part.optimum) for part in stage.costs.parts))
    data = _with_other(picture, "Loss", lambda each: each.loss)
    data.append(line("Optimal value", frames.times, best, picture.look.good, 1.5, "dash"))
    scale = "log" if frames.loss.max() > 100 * best.max() else "linear"
    return against_time(picture, "Loss F", "loss F", data, _all_classes(picture, "summed"), type=scale)


def _gradient(picture: Picture) -> Chart:
    data = _with_other(picture, "Gradient sum", lambda each: np.linalg.norm(each.gradient_sum, axis=1))
    note = _all_classes(picture, "measured")
    return against_time(picture, "Size of the gradient sum", "length of Σ∇f", data, note, type="log")


def _bias(picture: Picture) -> Chart:
    data = _with_other(picture, "Length of Σq", lambda each: np.linalg.norm(each.q_sum, axis=1).round(9))
    note = _all_classes(picture, "measured")
    return against_time(picture, "Tracker bias Σq", "length of Σq", data, note, rangemode="nonnegative")


def _lyapunov(picture: Picture) -> Chart:
    data = _with_other(picture, "V", lambda each: each.lyapunov)
    return against_time(picture, "Lyapunov function V", "V", data, _all_classes(picture, "summed"), type="log")


def _each_agent(picture: Picture, values: Callable[[Picture], np.ndarray]) -> list[Trace]:
    """Return the lines of values (frames, agents, series), over those of the run beside this one."""
    traces: list[Trace] = []
    if picture.beside:
        name, other = picture.beside
        for each in values(other)[:, :MOST_NAMED].reshape(len(other.frames), -1).T:
            style = {"legendgroup": "beside", "showlegend": not traces}
            traces.append(line(label(name), other.frames.times, each, picture.look.pinned, 3) | style)
    own = values(picture)
    for agent in picture.agents:
        for place, each in enumerate(own[:, agent].T):
            entry = picture.legend_entry(agent) | ({"showlegend": False} if place else {})
            traces.append(line("", picture.frames.times, each, picture.look.agent(agent), 1.5) | entry)
    return traces


def _parameters(picture: Picture) -> Chart:
    experiment = picture.experiment
    part = experiment.costs.parts[picture.problem]
    largest = np.argsort(-np.abs(part.optimum[:-1]), kind="stable")[: MOST_PARAMETERS - 1]
    shown = np.append(np.sort(largest), part.m - 1)
    places = picture.problem * part.m + shown

    def values(each: Picture) -> np.ndarray:
        fits = each.experiment.costs.m == experiment.costs.m
        return each.frames.x[..., places if fits else []]

    data = _each_agent(picture, values)
    is_named = experiment.scenario.kernel == "linear" and experiment.data.measured
    is_named = is_named and experiment.feature_map.projection is None
    for k, place, dash in zip(shown, places, DASHES, strict=False):
        name = "ν" if k == part.m - 1 else label(experiment.data.names[k]) if is_named else f"ω<sub>{k + 1}</sub>"
        level = picture.over_stages(lambda stage, place=place: stage.costs.optimum[place])  # type: ignore[misc]
        data.append(line(f"Optimal {name}", picture.frames.times, level, picture.look.ink, 1, dash))
    some = f"These are ν and the {len(largest)} largest of {part.m - 1} weights." if len(shown) < part.m else ""
    return against_time(picture, "Weights ω and offset ν", "value", data, f"{some} {one_problem(picture)}".strip())


def _accuracy(picture: Picture) -> Chart:
    def values(each: Picture) -> np.ndarray:
        rows = np.random.default_rng(0).permutation(each.experiment.scored_rows)[:MOST_SCORED]
        return each.experiment.accuracy(each.frames.x[:, :MOST_DRAWN], rows)[..., None]

    experiment = picture.experiment
    rows = experiment.scored_rows
    level = np.full(len(picture.frames), baseline(experiment, rows))
    data = _each_agent(picture, values)
    data.append(line("Commonest class", picture.frames.times, level, picture.look.bad, 1.5, "dash"))
    up = "share of test rows right" if len(experiment.test) else "share of training rows right"
    note = f"It is measured on {MOST_SCORED:,} of the {len(rows):,} rows." if len(rows) > MOST_SCORED else ""
    return against_time(picture, "Accuracy", up, data, note, tickformat=".0%")


CHARTS: dict[str, Callable[[Picture], Chart]] = {
    "decision": _decision,
    "distance": _distance,
    "disagreement": _disagreement,
    "parameters": _parameters,
    "loss": _loss,
    "gradient": _gradient,
    "accuracy": _accuracy,
    "bias": _bias,
    "lyapunov": _lyapunov,
    "mapped": _mapped,
    "landscape": landscape_chart,
    "trackers": trackers_chart,
    "hinge": hinge_chart,
}
