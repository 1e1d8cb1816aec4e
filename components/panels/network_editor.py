"""The dialog in which assets/js/features/editor lets the user draw a network."""

from dash import html
from dash.development.base_component import Component

from dsvm_core.networks.generators import GENERATORS

from .widgets import button, dialog, select, slot, status_line, switcher

TOOLS = {"link": "One-way", "both": "Two-way", "move": "Move", "delete": "Delete"}
KEYS = (
    "Tab reaches each agent and link. Arrows move an agent. Enter on one agent, then on another, links them. "
    "R reverses a link, Delete removes, and Ctrl+Z undoes."
)


def layout() -> Component:
    starts = {"": "Start from…", "blank": "A blank page", "drawn": "My last drawing"} | {
        name: generator.label for name, generator in GENERATORS.items()
    }
    toolbar = html.Div(
        [
            switcher("editor-tool", "Tool", TOOLS),
            button("Add agent", "editor-add"),
            button("Undo", "editor-undo"),
            button("Redo", "editor-redo"),
            select("editor-start", "Start from", starts),
            button("Import a file", "editor-import"),
        ],
        id="editor-tools",
        className="toolbar",
    )
    side = html.Div(
        [
            html.H3("The paper’s assumption"),
            slot("editor-report", aria_live="polite"),
            html.H3("Selection"),
            slot("editor-selection"),
            html.H3("Networks to loop through"),
            slot("editor-networks", "toolbar"),
            html.H3("Files"),
            html.Div(
                [
                    button("Save edge list", "editor-csv"),
                    button("Save GraphML", "editor-graphml"),
                ],
                className="toolbar",
            ),
            html.Details([html.Summary("Keyboard"), html.P(KEYS, className="help")]),
        ],
        id="editor-side",
        className="editor-side",
    )
    preview = html.Div(
        [html.H3(id="editor-file-name"), slot("editor-file-form", aria_live="polite")],
        id="editor-file",
        className="editor-side",
        hidden=True,
    )
    error = html.P(id="editor-error", className="error", role="alert")
    sheet = html.Div([html.P(id="editor-hint", className="help"), slot("editor-sheet"), error], className="editor-main")
    foot = html.Div(
        [
            status_line("editor-status"),
            button("Done", "editor-done", "primary"),
            button("Cancel", "editor-file-cancel", hidden=True),
            button("Use this network", "editor-file-use", "primary", hidden=True),
        ],
        className="dialog-foot",
    )
    body = html.Div([sheet, side, preview], className="editor-body")
    return dialog("editor", "Draw a network", [toolbar, body, foot])
