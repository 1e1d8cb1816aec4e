"""The title bar."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from .widgets import icon_button, select

TITLE = "Distributed SVM Playground"
PRESETS: dict[str, tuple[str, dict[str, Any]]] = {
    "paper": ("The paper’s example", {}),
    "printed": ("As printed: k = 1, y(0) = 0", {"link_strength": 1, "tracker_start": "zero"}),
}


def layout() -> Component:
    presets = {name: label for name, (label, _) in PRESETS.items()} | {"": "Your own settings"}
    return html.Header(
        [
            html.H1(TITLE),
            select("presets", "Preset", presets),
            html.P("Agents learn one classifier together, and never share their data.", className="tagline"),
            html.Div([icon_button("theme", "Switch between light and dark", "theme")], className="header-tools"),
        ]
    )
