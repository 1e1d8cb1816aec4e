"""The dialog in which assets/js/features/data/classify.js applies the classifier to new rows."""

from dash import html
from dash.development.base_component import Component

from .widgets import attributes, button, dialog, slot, table_source


def layout() -> Component:
    one = html.Form(
        [
            slot("classify-fields"),
            html.Div(
                [html.Button("Classify this row", type="submit"), html.Strong(id="classify-answer", role="status")],
                className="toolbar",
            ),
        ],
        id="classify-form",
    )
    foot = html.Div(
        [
            html.P(id="classify-note", role="status"),
            html.Progress(id="classify-progress", max="1", hidden=True, **attributes(aria_label="Progress")),
            button("Stop", "classify-stop", hidden=True),
            button("Download", "classify-save", "primary", disabled=True),
        ],
        className="dialog-foot",
    )
    many = table_source("classify", "Choose a file", "or drop it here. Columns are matched by name, in any order.")
    result = slot(
        "classify-table", "table-scroll", tabIndex=0, role="region", aria_label="Classified rows", hidden=True
    )
    return dialog(
        "classify",
        "Classify new rows",
        [html.H3("Type one"), one, slot("classify-score", "help"), html.H3("Or bring many"), many, result, foot],
    )
