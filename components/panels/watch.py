"""The main view: the cards that assets/js/charts draws in. It adds those that hold only a chart against time."""

from dash import html
from dash.development.base_component import Component

from dsvm_core.data.builtin import PAINTED_CLASSES

from . import why
from .widgets import attributes, button, card, menu, select, slot, switcher, view

MEASURES = {
    "loss": "Loss",
    "distance": "Distance",
    "disagreement": "Disagreement",
    "bias": "Bias",
    "accuracy": "Accuracy",
    "scores": "Scores",
}


def _decision() -> Component:
    brushes = {
        str(brush): f"{glyph} {name[-1]}" for (brush, name), glyph in zip(PAINTED_CLASSES.items(), "●▲■◆✚", strict=True)
    }
    painter = html.Div(
        [
            switcher("brush", "Brush", brushes | {"erase": "Erase", "none": "Point"}),
            button("Undo", "paint-undo"),
            button("Clear", "paint-clear"),
            html.Span(id="paint-count", className="help"),
        ],
        id="painter",
        className="toolbar",
        hidden=True,
    )
    axes = html.Div(
        [html.Span("Across"), select("plot-x", "Across", {}), html.Span("Up"), select("plot-y", "Up", {})],
        id="plot-axes",
        hidden=True,
    )
    plots = html.Div(
        [slot("decision", "chart"), slot("space", "chart", hidden=True), slot("key")], className="with-key"
    )
    layers = [
        switcher("dimension", "View", {"flat": "2-D", "space": "3-D"}),
        axes,
        slot("layers"),
        slot("agents", role="group", **attributes(aria_label="Highlight an agent")),
    ]
    return card(
        "decision",
        "Decision curves",
        "Each agent’s border.",
        [painter, plots, html.P(id="decision-note", className="help")],
        [button("Classify rows", "open-classify", hidden=True), menu("decision-menu", "Show", layers)],
    )


def _progress() -> Component:
    return card(
        "progress",
        "Loss",
        "",
        [
            slot("loss", "chart"),
            slot("distance", "chart", hidden=True),
            slot("disagreement", "chart", hidden=True),
            slot("accuracy", "chart", hidden=True),
            slot("bias", "chart", hidden=True),
            slot("scores", hidden=True, tabIndex=0),
        ],
        [
            select("measure", "Measure", MEASURES),
            select("accuracy-part", "Rows to score", {"test": "Test", "train": "Training"}, hidden=True),
        ],
    )


def layout() -> Component:
    cards = [
        card(
            "network",
            "The agents",
            "",
            [slot("network", "chart"), html.P(id="network-speed"), html.P(id="network-note", className="help")],
            [button("Act", "open-act", title="Act on an agent, a link or a setting, at this moment")],
        ),
        _decision(),
        card(
            "parameters",
            "Trajectories",
            "",
            [slot("parameters", "chart"), slot("importance", "chart", hidden=True)],
            [select("parameter", "What to show", {}, hidden=True)],
        ),
        _progress(),
        card("together", "Alone or together?", "", [slot("together", "chart")]),
        *why.cards(),
    ]
    blank = html.Div(card("blank", "", "", [slot("blank", "chart")]), hidden=True)
    return view("watch", [blank, why.equations()], cards)
