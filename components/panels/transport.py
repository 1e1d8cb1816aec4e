"""The player's buttons, and the line that says how the run is going."""

from dash import html
from dash.development.base_component import Component

from .widgets import attributes, button, icon_button, select, slot

SPEEDS = {"0.25": "¼×", "0.5": "½×", "1": "1×", "2": "2×", "4": "4×"}


def layout() -> Component:
    return html.Div(
        [
            icon_button("pause", "Pause (Space)", "play"),
            icon_button("restart", "Restart (Home)", "restart"),
            icon_button("back", "Step back (←)", "step-back"),
            icon_button("forward", "Step forward (→)", "step-forward"),
            slot("timeline"),
            html.Span(id="clock"),
            select("speed", "Speed", SPEEDS),
            button("Log time", "log-time", aria_pressed="true", title="Stretch the start of each chart’s time axis"),
        ],
        id="transport",
        role="group",
        disable_n_clicks=True,
        **attributes(aria_label="Player"),
    )


def status_line() -> Component:
    return html.Div(
        [
            html.Span("Starting", id="status-badge"),
            html.P(id="status-text", role="status"),
            html.Progress(id="status-progress", max="1", hidden=True, **attributes(aria_label="Progress")),
            button("", "status-action", hidden=True),
        ],
        id="status",
        className="status",
        disable_n_clicks=True,
    )
