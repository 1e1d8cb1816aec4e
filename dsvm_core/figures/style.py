"""What all figures share: colours, axes, a title with its note, and labels that stay text."""

import html
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from ..base.model import Model

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Chart = dict[str, Any]  # data and layout
Trace = dict[str, Any]
Colour = Annotated[str, Field(pattern=r"^rgb\(\d{1,3}, \d{1,3}, \d{1,3}\)$")]

SYMBOLS = ["circle", "triangle-up", "square", "diamond", "cross", "x", "star"]
LONGEST_LABEL = 48
NOTE_WIDTH = 105  # letters
HOVER_TEXT = "%{text}<extra></extra>"


def _rgb(*codes: str) -> tuple[str, ...]:
    return tuple("rgb({}, {}, {})".format(*bytes.fromhex(code)) for code in codes)


class Look(Model):
    """Colours and type. The defaults are the page's light theme, and the page sends its own."""

    ink: Colour = "rgb(24, 34, 47)"
    soft: Colour = "rgb(85, 98, 116)"
    line: Colour = "rgb(195, 203, 214)"
    faint: Colour = "rgb(233, 237, 242)"
    card: Colour = "rgb(255, 255, 255)"
    accent: Colour = "rgb(31, 95, 191)"
    good: Colour = "rgb(20, 113, 61)"
    bad: Colour = "rgb(179, 38, 30)"
    pinned: Colour = "rgb(185, 166, 227)"
    agents: tuple[Colour, ...] = Field(
        default=_rgb(
            "0072b2", "e69f00", "009e73", "cc79a7", "56b4e9", "d55e00", "5d48b5", "999933", "882255", "7d8a96"
        ),
        min_length=1,
        max_length=200,
    )
    classes: tuple[Colour, ...] = Field(
        default=_rgb("2f4a7c", "a8572c", "2d7a45", "8a3d9c", "8f7d00", "0f8794", "c22f5a", "565b61"),
        min_length=1,
        max_length=50,
    )
    font: str = Field(default='Inter, system-ui, "Segoe UI", sans-serif', max_length=200)
    scale: float = Field(default=1, ge=0.2, le=10)

    def agent(self, number: int) -> str:
        return self.agents[number % len(self.agents)]

    def of_class(self, number: int) -> str:
        return self.classes[number % len(self.classes)]


def translucent(colour: str, alpha: float) -> str:
    return colour.replace("rgb(", "rgba(").replace(")", f", {alpha})")


def escaped(text: str) -> str:
    """Escape text for Plotly, which would read a little HTML, %{…} and $…$."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def label(name: str) -> str:
    """Shorten and escape a user's name for a legend or an axis."""
    return escaped(name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…")


def line(name: str, x: Any, y: Any, colour: str, width: float = 2, dash: str = "solid", **more: Any) -> Trace:
    """Return a trace that is a plain line."""
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style, **more}


def dots(name: str, x: Any, y: Any, marker: dict[str, Any], **more: Any) -> Trace:
    """Return a trace of markers."""
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker, **more}


def axis(look: Look, title: str, **more: Any) -> dict[str, Any]:
    """Return an axis in the product's style."""
    return {
        "title": {"text": title, "standoff": 6},
        "gridcolor": look.faint,
        "linecolor": look.line,
        "showline": True,
        "zeroline": False,
        "ticks": "",
        "automargin": True,
        "exponentformat": "power",
        **more,
    }


def log_ticks(low: float, high: float, slack: float = 1.3) -> dict[str, Any]:
    """Return round ticks for a logarithmic axis, with plain numbers as their labels."""
    decades = np.log10(high / low)
    leads = [1] if decades > 3 else [1, 2, 5] if decades > 0.9 else [1, 1.5, 2, 3, 5, 7]
    every = 1 + int(decades // 8)
    ticks = [float(f"{lead}e{power}") for power in range(-24, 24, every) for lead in leads]
    shown = [tick for tick in ticks if low / slack <= tick <= slack * high]
    if len(shown) < 2:
        shown = sorted({float(f"{value:.3g}") for value in np.geomspace(low, high, 7)[1::2]})
    return {"tickvals": shown, "ticktext": [f"{tick:,g}" for tick in shown]}


def chart(look: Look, title: str, note: str, data: list[Trace], **layout: Any) -> Chart:
    """Return a figure that stands by itself, with a title, a note under that, and a legend."""
    lines = [escaped(each) for each in textwrap.wrap(note, NOTE_WIDTH)]
    heading = {
        "text": escaped(title),
        "font": {"color": look.ink, "size": 17},
        "subtitle": {"text": "<br>".join(lines), "font": {"color": look.soft, "size": 12}},
        **{"x": 0.02, "y": 1, "yanchor": "top", "pad": {"t": 22}},
    }
    usual = {
        "template": {},
        "title": heading,
        "font": {"family": look.font, "size": 13, "color": look.soft},
        "paper_bgcolor": look.card,
        "plot_bgcolor": look.card,
        "margin": {"l": 70, "r": 30, "t": 68 + 16 * len(lines), "b": 55},
        "showlegend": True,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": look.card, "bordercolor": look.line, "font": {"color": look.ink}},
        "height": 520,
    }
    return {"data": data, "layout": usual | layout}


def as_figure(*charts: Chart) -> "Figure":
    """Return a chart as Plotly's own object, or several in a grid of two columns."""
    from plotly import graph_objects, subplots  # Plotly is slow to import

    if len(charts) == 1:
        return graph_objects.Figure(charts[0])
    rows = (len(charts) + 1) // 2
    titles = [each["layout"]["title"]["text"] for each in charts]
    figure = subplots.make_subplots(rows, 2, subplot_titles=titles, vertical_spacing=0.16, horizontal_spacing=0.14)
    named: set[str] = set()
    for place, each in enumerate(charts):
        cell = {"row": place // 2 + 1, "col": place % 2 + 1}
        for trace in each["data"]:
            is_new = trace.get("showlegend", True) and trace["name"] not in named
            named |= {trace["name"]} if is_new else set()
            figure.add_trace(trace | {"showlegend": is_new}, **cell)
        for shape in each["layout"].get("shapes", []):
            figure.add_shape(shape, **cell)
        figure.update_xaxes(each["layout"]["xaxis"], **cell)
        figure.update_yaxes(each["layout"]["yaxis"], **cell)
    shared = ("template", "font", "paper_bgcolor", "plot_bgcolor", "hoverlabel")
    return figure.update_layout({name: charts[0]["layout"][name] for name in shared}, height=250 + 270 * rows)
