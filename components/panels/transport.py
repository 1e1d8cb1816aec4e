"""The player's buttons."""

from dash import html
from dash.development.base_component import Component

from .widgets import attributes, button, icon_button, menu, select, slot

SPEEDS = {"0.25": "¼×", "0.5": "½×", "1": "1×", "2": "2×", "4": "4×"}


def layout() -> Component:
    more = [
        button("Restart (Home)", "restart"),
        button("Step back (←)", "step-back"),
        button("Step forward (→)", "step-forward"),
        html.Label("Go to t =", id="go-to"),
        html.Label(["Speed", select("speed", "Speed", SPEEDS)]),
        button("Log time", "log-time", aria_pressed="true", title="Stretch the start of each chart’s time axis"),
        button("Pin this run", "pin", title="Keep this run on the charts, to compare the next with it"),
    ]
    return html.Div(
        [
            icon_button("pause", "Pause (Space)", "play"),
            html.Span(id="method-name", hidden=True),
            html.Span(id="lesson-change", hidden=True),
            slot("timeline"),
            html.Span(id="clock"),
            select("card-choice", "Chart to show", {}, hidden=True),
            button("Undo event", "undo-event", hidden=True, title="Take back the last change to the events (Ctrl+Z)"),
            menu("player-menu", "More for playback", more, icon="more"),
        ],
        id="transport",
        role="group",
        **attributes(aria_label="Player"),
    )


def scoreboard() -> Component:
    """Make the two large numbers. assets/js/features/shell/scoreboard.js fills them."""
    numbers = [
        html.Div([html.Span(name), html.Strong("…", id=f"score-{name.lower()}")]) for name in ("Alone", "Together")
    ]
    about = [html.Span(id="score-basis"), button("Who gains?", "open-together", aria_pressed="false")]
    return html.Div(
        [*numbers, html.Div(about)], id="scoreboard", role="group", **attributes(aria_label="Right answers")
    )


def pinned_line() -> Component:
    return html.Div(
        [html.P(id="pinned-text"), button("Make a lesson", "make-lesson"), button("Unpin", "unpin")],
        id="pinned",
        hidden=True,
    )


def listener_line() -> Component:
    parts = [select("listener-agent", "Whom to listen to", {}), html.P(id="listener-text", role="status")]
    return html.Div(parts, id="listener", hidden=True)
