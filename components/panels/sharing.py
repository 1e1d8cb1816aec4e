"""The dialogs for links and for files."""

from dash import html
from dash.development.base_component import Component

from .widgets import attributes, button, dialog, select, slot


def _row(title: str, about: str, *tools: Component) -> Component:
    return html.Div(
        [html.Div([html.H3(title), html.P(about, className="help")]), html.Div(list(tools), className="toolbar")],
        className="option",
    )


def share_dialog() -> Component:
    link = html.Textarea(id="share-link", readOnly="readOnly", rows=2, **attributes(aria_label="Link"))
    return dialog(
        "share",
        "Share",
        [
            _row(
                "Link",
                "A link holds the settings, network and data, so it never expires.",
                button("Copy link", "share-copy", "primary"),
            ),
            link,
            html.P(id="share-note", role="status"),
            _row(
                "In your own page", "The link as an HTML frame, to paste there.", button("Copy iframe", "share-frame")
            ),
            html.Details(
                [
                    html.Summary("For teachers: large type, or only some controls"),
                    slot("share-options", "toolbar"),
                    slot("share-controls", "toolbar"),
                ]
            ),
            _row(
                "Scenario file",
                "The experiment with its data. It opens here, and with dsvm run.",
                button("Save", "scenario-save"),
                button("Open", "scenario-open"),
            ),
        ],
    )


def export_dialog() -> Component:
    return dialog(
        "export",
        "Export",
        [
            _row(
                "A report",
                "For a colleague to read or print: data, scores and warnings. It holds no data row.",
                button("Report", "export-report", "primary"),
            ),
            _row(
                "A chart",
                "With the curves as they are at the playhead.",
                select("export-chart", "Chart", {}),
                button("PNG", "export-png"),
                button("SVG", "export-svg"),
            ),
            _row("Trajectories", "Each agent’s ω, ν, gradient and tracker at each time.", button("CSV", "export-csv")),
            _row(
                "The classifier",
                "With its scaling and kernel, for dsvm predict or Python.",
                button("JSON", "export-classifier"),
            ),
            _row(
                "A replay",
                "One file that plays this run, or this lesson, with no server. It includes the points.",
                button("HTML", "export-replay"),
            ),
            html.P(id="export-note", role="status"),
        ],
    )
