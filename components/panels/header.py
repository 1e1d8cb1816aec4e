"""The title bar."""

from dash import html
from dash.development.base_component import Component

from .widgets import button, menu, switcher

TITLE = "Distributed SVM Playground"
VIEWS = {
    "watch": "Watch",
    "why": "Why",
    "lessons": "Questions",
    "compare": "Compare",
    "stability": "Stability",
    "sweep": "Sweep",
}


def layout(class_link: str | None, own_views: dict[str, str]) -> Component:
    live = [html.A("Live class", href=class_link, id="open-class")] if class_link else []
    more = [
        *live,
        button("The paper’s example", "open-paper"),
        button("Export", "open-export"),
        button("Large type, for a projector", "projector", aria_pressed="false"),
        button("Light or dark", "theme"),
    ]
    tools = [
        html.A("Open in full", id="leave-embed", target="_blank"),
        button("Settings", "sheet-toggle", aria_expanded="false", aria_controls="controls"),
        button("Help", "open-help"),
        button("Share", "open-share"),
        menu("page-menu", "More", more),
    ]
    return html.Header(
        [
            button("Skip to the charts", "skip"),
            html.H1(TITLE),
            html.Nav(switcher("views", "View", VIEWS | own_views)),
            html.Div(tools, className="header-tools"),
        ]
    )
