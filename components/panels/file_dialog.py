"""The dialog that shows how an uploaded file was read, and lets the user change that before it is used."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dsvm_core import DataFile
from dsvm_core.base.errors import InputError
from dsvm_core.tables.file import THOROUGH
from dsvm_core.tables.sheet import LIMITS, MAX_ROWS
from dsvm_core.tables.table import Table

from ..jobs.lanes import Busy
from ..jobs.service import JobService, NoWorker
from ..storage.store import StoreError
from .file_choices import with_changes
from .file_form import FileForm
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
TableOf = Callable[[DataFile], AbstractContextManager[Table]]
BUSY = "The server is busy, or its store is out of reach: try again in a moment."


def layout() -> Component:
    source = table_source(
        "file",
        "Choose files",
        "or drop them here. Several files get an agent each. They go to the server, which simulates the sites. "
        "A spreadsheet (xlsx, xls, ods, fods), CSV or other text, JSON records, LIBSVM or ARFF, "
        f"also zipped, with one row per point. Up to {LIMITS.bytes // 10**6} MB and {MAX_ROWS:,} rows in all.",
    )
    foot = html.Div(
        [
            html.P(id="file-message", className="error", role="status"),
            button("Use this data", "file-use", "primary", disabled=True),
        ],
        className="dialog-foot",
    )
    return dialog("file-dialog", "Use my file", [source, html.Div(_form(), id="file-body"), foot])


def _form() -> Component:
    """Make the preview, and the choices under it."""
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
    outcome = html.Div([html.Div(id="file-outcome", role="status"), progress], id="file-result")
    stores = [dcc.Store(name) for name in ("file-given", "file-settings", "file-shown", "file-ready")]
    return html.Div([html.Div(fields, id="file-form", hidden=True), outcome, *stores], id="file-whole")


def install(app: Dash, service: JobService) -> None:
    @app.callback(
        output={
            "values": {name: Output(f"file-{name}", "value") for name in FIELDS},
            "options": {name: Output(f"file-{name}", "options") for name in FIELDS},
            "preview": Output("file-preview", "children"),
            "outcome": Output("file-outcome", "children"),
            "hidden": Output("file-form", "hidden"),
            "one_sheet": Output("file-sheet-choice", "hidden"),
            "shown": Output("file-shown", "data"),
            "ready": Output("file-ready", "data"),
        },
        inputs={
            "given": Input("file-given", "data"),
            "own": Input("file-settings", "data"),
            "values": {name: Input(f"file-{name}", "value") for name in FIELDS},
        },
        state={"shown": State("file-shown", "data")},
        running=[(Output("file-progress", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def preview(given: Any, own: Any, values: dict[str, Any], shown: Any) -> dict[str, Any]:
        if not given:
            raise PreventUpdate
        return respond(partial(service.table, given["secret"]), given, own or {}, values, shown)

    app.clientside_callback(
        ClientsideFunction("dsvm", "fileReady"), Input("file-ready", "data"), prevent_initial_call=True
    )


def respond(
    table_of: TableOf,
    given: dict[str, Any],
    own: dict[str, Any],
    values: dict[str, Any],
    shown: dict[str, Any] | None,
) -> dict[str, Any]:
    """Answer a new file, or a change in the form.

    given is the latest file from the browser, and own the user's settings. shown is what this function last gave
    for that name: the file with the user's choices, and the values that the form then had.
    """
    refusal = []
    if shown is None or shown["attempt"] != given["attempt"]:
        file = DataFile.parse(THOROUGH | given["file"])
        form, outcome = _filled(table_of, file, own)
        if form.options or not (shown and shown["values"]):
            return _outputs(form, outcome, given, earlier=None)
        # The earlier file stays, with its corrections.
        refusal = [_error("That could not be opened, so this is still the earlier preview."), *outcome]
    file = with_changes(DataFile.parse(shown["file"]), shown["values"], values)
    form, outcome = _filled(table_of, file, own)
    return _outputs(form, [*refusal, *outcome], given, earlier=values if shown["values"] else None)


def _filled(table_of: TableOf, file: DataFile, own: dict[str, Any]) -> tuple[FileForm, list]:
    form = FileForm(file)
    try:
        with table_of(file) as table:
            return form, form.fill(table, own)
    except (InputError, NoWorker) as error:
        return form, [_error(str(error))]
    except (StoreError, Busy):
        return form, [_error(BUSY)]


def _error(sentence: str) -> Component:
    return html.Span(sentence, className="error")


def _outputs(form: FileForm, outcome: list, given: dict[str, Any], earlier: dict[str, Any] | None) -> dict[str, Any]:
    """After a choice that fails, the earlier values and options stay, so that the user can take it back."""
    values = (earlier or {name: _blank(name) for name in FIELDS}) | form.values
    has_form = bool(earlier or form.options)
    ready = None
    if form.draft:
        scenario = form.draft.scenario.model_dump(mode="json", exclude={"file": {"content"}})
        ready = {"scenario": scenario, "kept": form.draft.kept}
    return {
        "values": values,
        "options": {name: form.options.get(name, no_update if earlier else []) for name in FIELDS},
        "preview": form.preview,
        "outcome": outcome,
        "hidden": not has_form,
        "one_sheet": len(form.options["sheet"]) < 2 if "sheet" in form.options else no_update,
        "shown": {
            "attempt": given["attempt"],
            "file": form.file.model_dump(mode="json", exclude={"content"}),
            "values": values if has_form else {},
        },
        "ready": ready,
    }


def _blank(name: str) -> Any:
    return None if name in DROPDOWNS else []
