"""The charts that show why the method works: the landscape, the trackers, and the loss of one point."""

import numpy as np

from ..base.work import to_the_end
from ..methods.terms import TERMS
from ..studies.landscape import BOWL_LEVELS, GRID, MOST_AGENTS, Landscape, hinge_of, landscape_of, trackers_of
from .picture import Picture, against_time, one_problem
from .style import Chart, Look, Trace, axis, chart, dots, label, line, translucent


def _term_colour(name: str, look: Look) -> str:
    return {"slope": look.bad, "links": look.ink, "correction": look.of_class(3)}[name]


def landscape_chart(picture: Picture) -> Chart:
    """Draw each agent at the last frame up to the picture's time, with its path, its bowl and its arrows."""
    look = picture.look
    found = to_the_end(landscape_of(picture.experiment, picture.frames, picture.problem))
    frame = int(np.searchsorted(picture.frames.times, picture.t, "right")) - 1
    data = _bowls(found, frame, look)
    for agent in np.flatnonzero(found.present[frame]).tolist():
        sizes = 13 * (np.arange(frame + 1) == frame)
        style = {"mode": "lines+markers", "marker": {"size": sizes, "opacity": 1, "line": {"width": 0}}}
        x, y = found.paths[: frame + 1, agent].T
        data.append(line("", x, y, look.agent(agent)) | style | picture.legend_entry(agent, MOST_AGENTS))
    data += [_arrows(found, frame, place, look) for place in range(len(found.terms))]
    x, y = found.optimum[frame, :, None]
    data.append(dots("Optimum", x, y, {"symbol": "star", "size": 14, "color": look.ink}))
    across, up = (
        axis(look, title, range=span.tolist(), showgrid=False, mirror=True)
        for title, span in zip(found.labels, found.ranges, strict=True)
    )
    notes = [
        "Each point is an agent’s classifier.",
        "Rings are the bowl of its own cost." * bool(len(found.bowls)),
        "Its arrows add up to its velocity." * bool(found.terms),
        found.note,
    ]
    title = f"The landscape at t = {picture.frames.times[frame]:.3g}"
    return chart(look, title, " ".join(filter(None, notes)), data, xaxis=across, yaxis=up)


def _bowls(found: Landscape, frame: int, look: Look) -> list[Trace]:
    across, up = (np.linspace(low, high, GRID) for low, high in found.ranges)
    agents = np.flatnonzero(found.present[frame]).tolist() if len(found.bowls) else []
    return [
        {
            "type": "contour",
            "name": f"Bowl {agent + 1}",
            **{"x": across, "y": up, "z": found.bowls[found.bowls_at[frame], agent].astype("f4")},
            "contours": {"start": level, "end": level, "size": 1, "coloring": "none"},
            "line": {"color": translucent(look.agent(agent), 0.5), "width": 1.3},
            **{"hoverinfo": "skip", "showlegend": False},
        }
        for agent in agents
        for level in BOWL_LEVELS
    ]


def _arrows(found: Landscape, frame: int, place: int, look: Look) -> Trace:
    """Return one term's arrows as one trace: a tail, a tip and a gap for each agent."""
    tails = found.paths[frame, found.present[frame]]
    moves = found.arrow_times[frame] * found.arrows[frame, found.present[frame], place]
    x, y = np.stack([tails, tails + moves, np.nan * tails], axis=1).reshape(-1, 2).T
    is_seen = np.linalg.norm(moves / np.ptp(found.ranges, axis=1), axis=1) > 0.01
    heads = {"symbol": "arrow", "angleref": "previous", "size": np.outer(is_seen, [0, 12, 0]).ravel(), "opacity": 1}
    name = found.terms[place]
    return line(TERMS[name].label, x, y, _term_colour(name, look)) | {"mode": "lines+markers", "marker": heads}


def trackers_chart(picture: Picture) -> Chart:
    """Draw one number of each agent's own gradient, and of its tracker."""
    experiment = picture.experiment
    found = trackers_of(experiment, picture.frames, picture.problem)
    times = picture.frames.times
    kinds = [("Own gradient", found.gradients, "dot")]
    if found.trackers is not None:
        kinds.append(("Tracker", found.trackers, "solid"))
    data = []
    for agent in range(found.gradients.shape[1]):
        name = label(experiment.agent_name(agent))
        for kind, values, dash in kinds:
            trace = line(f"{name}: {kind.lower()}", times, values[:, agent], picture.look.agent(agent), dash=dash)
            data.append(trace | {"showlegend": False})
    data += [line(kind, [None], [None], picture.look.soft, dash=dash) for kind, _, dash in kinds]
    is_offset = found.parameter == experiment.costs.parts[0].m - 1
    up = "slope along " + ("ν" if is_offset else f"ω<sub>{found.parameter + 1}</sub>")
    shown = found.gradients.shape[1]
    notes = [
        "Each agent has its own colour.",
        "Trackers are drawn only for gradient tracking." * (found.trackers is None),
        f"It shows {shown} of {experiment.costs.n} agents." * (shown < experiment.costs.n),
        one_problem(picture),
    ]
    note = " ".join(filter(None, notes))
    return against_time(picture, found.title, up, data, note, range=[-found.reach, found.reach])


def hinge_chart(picture: Picture) -> Chart:
    """Draw what one point pays against its margin, with the training points on that curve."""
    look = picture.look
    found = hinge_of(picture.experiment, picture.problem)
    data = [
        line("A true SVM", found.margins, found.exact, look.soft, 1.5, "dash"),
        line(f"μ = {found.mu:g}", found.margins, found.losses, look.accent, 2.5),
        dots("Points", found.point_margins, found.point_losses, {"color": look.ink, "size": 6}),
    ]
    band = {"type": "rect", "layer": "below", "x0": -1, "x1": 1, "yref": "y domain", "y0": 0, "y1": 1}
    return chart(
        look,
        "The loss of one point",
        f"The shaded band is the margin. The points are where the optimum puts them. {one_problem(picture)}".strip(),
        data,
        xaxis=axis(look, "how far it lies on its own side of the border"),
        yaxis=axis(look, "loss, in units of C", rangemode="tozero"),
        shapes=[band | {"line": {"width": 0}, "fillcolor": translucent(look.ink, 0.1)}],
    )
