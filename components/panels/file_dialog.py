"""The dialog that shows how an uploaded file was read, and lets the user change that before it is used."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from dsvm_core import DataFile
from dsvm_core.base.errors import InputError
from dsvm_core.tables.sheet import MAX_BYTES, MAX_ROWS

from ..jobs.lanes import Busy
from ..jobs.service import JobService, NoWorker
from ..storage.store import StoreError
from .file_form import FileForm, choices_in
from .widgets import attributes, button, dialog, table_source

DROPDOWNS = {
    "sheet": "Sheet",
    "label": "Label column",
    "positive": "Class to find",
    "negative": "Against",
    "header": "Row that names the columns",
    "gaps": "Gaps",
    "decimal": "Decimal mark",
    "owner": "Deal rows to agents by",
    "group": "Test on whole groups of",
}
FIELDS = [*DROPDOWNS, "features", "guesses"]


def layout() -> Component:
    source = table_source(
        "file",
        "Choose files",
        "or drop them here. Several files get an agent each. They go to the server, which simulates the sites. "
        "A spreadsheet (xlsx, xls, ods, fods), CSV or other text, JSON records, LIBSVM or ARFF, "
        f"also zipped, with one row per point. Up to {MAX_BYTES // 10**6} MB and {MAX_ROWS:,} rows in all.",
    )
    foot = html.Div(
        [
            html.P(id="file-message", className="error", role="status"),
            button("Use this data", "file-use", "primary", disabled=True),
        ],
        className="dialog-foot",
    )
    return dialog("file-dialog", "Use my file", [source, html.Div(id="react-entry-point"), foot])


def _form() -> Component:
    """Make the part that Dash draws, in the element that it looks for."""
    choices = [
        html.Div(
            [
                html.Label(label, htmlFor=f"file-{name}"),
                dcc.Dropdown(id=f"file-{name}", clearable=False, searchable=False),
            ],
            id=f"file-{name}-choice",
        )
        for name, label in DROPDOWNS.items()
    ]
    chooser = dcc.Dropdown(id="file-features", multi=True, clearable=False, closeOnSelect=False)
    features = html.Div(
        [html.Label("Learn from these columns", htmlFor="file-features"), chooser], className="file-features"
    )
    heading = html.H3("How it is read. Tick what is right, and untick what is not.")
    guesses = html.Div([heading, dcc.Checklist(id="file-guesses")], id="file-assumed")
    fields = [html.Div(id="file-preview"), guesses, html.Div([*choices, features], className="file-choices")]
    progress = html.Progress(id="file-progress", hidden=True, **attributes(aria_label="Reading the file"))
    outcome = html.Div([html.P(id="file-outcome", role="status"), progress], id="file-result")
    stores = [dcc.Store(name) for name in ("file-draft", "file-ready", "file-ticks")]
    return html.Div([html.Div(fields, id="file-form", hidden=True), outcome, *stores])


def install(app: Dash, service: JobService) -> None:
    app.layout = _form()

    @app.callback(
        output={
            "values": {name: Output(f"file-{name}", "value") for name in FIELDS},
            "options": {name: Output(f"file-{name}", "options") for name in FIELDS},
            "preview": Output("file-preview", "children"),
            "outcome": Output("file-outcome", "children"),
            "hidden": Output("file-form", "hidden"),
            "one_sheet": Output("file-sheet-choice", "hidden"),
            "ready": Output("file-ready", "data"),
            "ticks": Output("file-ticks", "data"),
        },
        inputs={
            "draft": Input("file-draft", "data"),
            "values": {name: Input(f"file-{name}", "value") for name in FIELDS},
        },
        state={"ticks": State("file-ticks", "data"), "guesses": State("file-guesses", "options")},
        running=[(Output("file-progress", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def preview(draft: dict[str, Any], values: dict[str, Any], ticks: Any, guesses: Any) -> dict[str, Any]:
        changed = str(ctx.triggered_id).removeprefix("file-")
        shown = FileForm(None if changed == "draft" else ticks)
        outcome: Any = None
        try:
            if draft:
                choices = {} if changed == "draft" else choices_in(values, [each["value"] for each in guesses], changed)
                file = DataFile.parse(draft["file"] | choices)
                outcome = shown.fill(file, service.table(draft["secret"], file))
        except (InputError, NoWorker) as error:
            outcome = html.Span(str(error), className="error")
        except (StoreError, Busy):
            outcome = html.Span(
                "The server is busy, or its store is out of reach: try again in a moment.", className="error"
            )
        # After a choice that fails, the rest of the form stays, so that the user can take it back.
        fresh = changed == "draft"
        return {
            "values": {name: shown.values.get(name, _blank(name) if fresh else no_update) for name in FIELDS},
            "options": {name: shown.options.get(name, [] if fresh else no_update) for name in FIELDS},
            "preview": shown.preview,
            "outcome": outcome,
            "hidden": fresh and not shown.options,
            "one_sheet": len(shown.options["sheet"]) < 2 if "sheet" in shown.options else no_update,
            "ready": shown.ready,
            "ticks": shown.ticks,
        }

    # Its first call tells assets/js/features/data/dash.js that the form is there.
    app.clientside_callback(ClientsideFunction("dsvm", "fileReady"), Input("file-ready", "data"))


def _blank(name: str) -> Any:
    return None if name in DROPDOWNS else []
