"""Pieces that several Dash views use."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dsvm_core.figures.style import Chart, Look

from ..panels.widgets import attributes

GRAPH_CONFIG: Any = {"displayModeBar": False, "showTips": False, "doubleClick": "reset"}
CLEAR = "rgba(0,0,0,0)"
HIDDEN_AXIS = {"visible": False}
BLANK = {
    "data": [],
    "layout": {
        "template": {},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "xaxis": HIDDEN_AXIS,
        "yaxis": HIDDEN_AXIS,
    },
}


def graph(name: str) -> Component:
    """Make a chart that fills its card. Its figure's id is the name with "-graph" after it."""
    drawing = dcc.Graph(f"{name}-graph", figure=BLANK, config=GRAPH_CONFIG, responsive=True, className="graph")
    return html.Div(drawing, id=name, className="chart")


def in_card(chart: Chart, look: Look, legend: bool = True) -> Chart:
    """Fit a figure to a card, which has its own title. The whole layout stays in meta, for export."""
    whole = chart["layout"]
    layout = {name: value for name, value in whole.items() if name not in ("title", "height")}
    key = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11.5 * look.scale}}
    layout |= {
        "font": whole["font"] | {"size": 11.5 * look.scale},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {side: size * look.scale for side, size in {"l": 46, "r": 12, "t": 8, "b": 38}.items()},
        "showlegend": legend,
        "legend": whole.get("legend", {}) | key,
        "dragmode": False,  # a drag scrolls a phone's page, and a click plays a run
        "meta": {"whole": whole},
    }
    for name in ("xaxis", "yaxis"):
        layout[name] = whole[name] | {"title": whole[name]["title"] | {"font": {"size": 12 * look.scale}}}
    return {"data": chart["data"], "layout": layout}


def switch(id: str, label: str, options: Mapping[str, str]) -> Component:
    """Make joined buttons of which one is chosen, at first the first."""
    choices = dcc.RadioItems(dict(options), next(iter(options)), id=id, className="switch", inline=True)
    return html.Div(choices, role="group", **attributes(aria_label=label))


def labelled(label: str, control: Any, kind: str = "") -> Component:
    """Put a label before a control."""
    words = html.Label(label, htmlFor=control.id, id=f"{control.id}-label")
    return html.Div(
        [words, control], className=f"field {kind}", role="group", **attributes(aria_labelledby=f"{control.id}-label")
    )


def table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> Component:
    """Make a table in which each row starts with its heading."""
    head = html.Tr([html.Td(), *(html.Th(text, scope="col") for text in columns)])
    body = []
    for name, *cells in rows:
        headed = zip(cells, columns or [""] * len(cells), strict=True)
        own = [html.Td(cell, **attributes(data_heading=heading)) for cell, heading in headed]
        body.append(html.Tr([html.Th(name, scope="row"), *own]))
    return html.Table([html.Thead(head), html.Tbody(body)])
