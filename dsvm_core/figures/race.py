"""The charts of a race."""

from collections.abc import Sequence

import numpy as np

from ..base.errors import InputError
from ..base.wording import quoted
from ..methods import METHODS
from ..runs.rates import CLOSE
from ..studies.entrant import COSTS, Entrant
from .plane import Backdrop, PlaneDrawing
from .style import Chart, Look, axis, chart, label, line, translucent

COST_TITLES = ["rounds of messages", "numbers sent, over all links", "computation, in gradients of one point"]
LEAST_DISTANCE = 1e-8  # the centre's is zero, which a logarithmic axis cannot show
COLOURS = 10


def style_of(method: str, look: Look, place: int = 0) -> tuple[str, float, str]:
    """Return a method's colour, width and dash. A user's own takes them from its place in the race."""
    number = list(METHODS).index(method) if method in METHODS else len(METHODS) + place
    if not number:
        return look.ink, 2.8, "solid"
    return look.agent(number - 1), 1.8, "7px,2px" if number > COLOURS else "solid"


def distance_chart(entrants: Sequence[Entrant], cost: str, look: Look) -> Chart:
    """Draw each method's distance against a cost. With several seeds that is the median, in a band of their range."""
    if cost not in COSTS:
        raise InputError(f"cost must be one of {', '.join(COSTS)}, not {quoted(cost)}.")
    data = []
    for place, entrant in enumerate(each for each in entrants if not each.stood_aside):
        spent, *distances = entrant.band(cost)
        low, median, high = np.clip(distances, LEAST_DISTANCE, None)
        colour, width, dash = style_of("" if entrant.is_users else entrant.method, look, place)
        name = label(entrant.label) + (f" ★ on its own {entrant.links:,} links" if entrant.own_network else "")
        if entrant.parts:
            outline = np.append(spent, spent[::-1]), np.append(high, low[::-1])
            fill = {"fill": "toself", "fillcolor": translucent(colour, 0.16), "hoverinfo": "skip"}
            data.append(line(f"Range: {name}", *outline, colour, 0, legendgroup=name, showlegend=False, **fill))
        # A method that has stopped spending has no line to show, so its end gets a mark.
        sizes = 9 * (np.arange(len(spent)) == len(spent) - 1)
        marker = {
            "size": sizes,
            "opacity": 1,
            "line": {"width": 0},
            "symbol": "star" if entrant.own_network else "circle",
        }
        hover = "%{fullData.name}<br>%{x:.3~s}: %{y:.2~g}<extra></extra>"
        style = {"mode": "lines+markers", "marker": marker, "hovertemplate": hover, "legendgroup": name}
        data.append(line(name, spent, median, colour, width, dash) | style)
    level = {"type": "line", "xref": "x domain", "x0": 0, "x1": 1, "y0": CLOSE, "y1": CLOSE}
    level |= {"line": {"color": look.good, "width": 1, "dash": "dash"}}
    level |= {"label": {"text": "arrived", "textposition": "start", "font": {"color": look.good}}}
    seeds = max((len(entrant.parts) for entrant in entrants), default=0)
    return chart(
        look,
        "Distance against cost",
        "The distance is that of the furthest agent from the optimum.",
        data,
        xaxis=axis(look, COST_TITLES[COSTS.index(cost)], type="log", dtick=1, tickformat="~s"),
        yaxis=axis(look, "distance", type="log", dtick=1, autorangeoptions={"include": [CLOSE]}),
        shapes=[level],
        legend={"title": {"text": f"Median and range<br>of {seeds} seeds" if seeds else ""}},
    )


def curves_chart(backdrop: Backdrop, optimum: np.ndarray, entrants: Sequence[Entrant], look: Look) -> Chart:
    """Draw the last classifier of each method's furthest agent, and ring the points that it gave away."""
    drawing = PlaneDrawing(backdrop, look)
    ran = [each for each in entrants if not each.stood_aside]
    data = drawing.points()
    for place, entrant in enumerate(each for each in ran if each.points_shared):
        colour = style_of(entrant.method, look)[0]
        data.append(drawing.rings(f"Revealed: {entrant.label}", entrant.revealed, colour, wider=5 + 4 * place))
    for entrant in reversed(ran):
        data += drawing.boundary(label(entrant.label), entrant.furthest, style_of(entrant.method, look)[0])
    data += drawing.boundary("Optimum", optimum, look.soft, 1.5, "dash")
    note = f"Each is the furthest agent’s, with the first seed. {backdrop.note}".strip()
    return chart(look, "Final curves", note, data, **drawing.axes)
