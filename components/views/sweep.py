"""The Sweep view: its form, its ready-made questions, its chart, and the ways to play or save it."""

import time
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dsvm_core.base.errors import InputError
from dsvm_core.figures.style import Look
from dsvm_core.figures.sweep import SweepDrawing, cell_at, is_heat_map
from dsvm_core.studies.sweep import Plan
from dsvm_core.studies.sweep_wording import MEASURES, cell_words, conclusion_of, table_of, title_of

from ..jobs.service import JobService
from ..panels.widgets import button, card, view
from ..tasks import Request
from ..tasks.compare import MAX_SEEDS
from ..tasks.sweep import Options, cells_in
from ..tasks.wire import Packet
from .bridge import RESTORING, choice_stores, keep_in_link, opening, settings_in
from .parts import graph, in_card, labelled
from .study_job import Drawing, Line, StudyJob, Values
from .sweep_choices import NOTHING, QUESTIONS, SWEPT, Choices, option_label, options_of, usual_values

BOXES = ("x_low", "x_high", "y_low", "y_high", "steps")
IN_STORES = ("x_for", "y_for", "ran")
FIELDS = {
    name: (f"sweep-{name.replace('_', '-')}", "data" if name in IN_STORES else "value") for name in Choices.model_fields
}
READY = Line("ready", "Ready", "Pick a question, or choose what to vary and run the sweep. All else stays as it is.")
OUTDATED = Line("stalled", "Outdated", "The settings have changed since this sweep. Run it again to use them.")
FORM_CHANGED = Line("stalled", "Outdated", "The form has changed since this sweep. Run it again to use it.")


def layout() -> Component:
    first = Choices()
    questions = [html.Button(each.words, id={"question": place}) for place, each in enumerate(QUESTIONS)]
    seeds = dcc.Dropdown(list(range(1, MAX_SEEDS + 1)), 1, id="sweep-seeds", clearable=False, searchable=False)
    size = [
        html.Div(labelled("Steps", _box("sweep-steps", first.steps), "short"), id="sweep-steps-field"),
        labelled("Seeds", seeds, "short"),
        button("Run sweep", "sweep-run", "primary"),
    ]
    form = [_side("x", "Vary", first), _side("y", "and", first), html.Div(size, className="toolbar")]
    measures = {name: measure.label for name, measure in MEASURES.items()}
    measure = dcc.Dropdown(measures, first.measure, id="sweep-measure", clearable=False, searchable=False)
    tools = [
        labelled("Show", measure),
        button("Save as CSV", "sweep-save", disabled=True),
        button("Save figure", "sweep-picture", disabled=True),
    ]
    cells = dcc.Dropdown(id="sweep-cell", clearable=False, placeholder="Choose a cell")
    by_hand = html.Div([labelled("Cell", cells, "long"), button("Play this run", "sweep-play")], className="toolbar")
    stores: list[Component] = [dcc.Store(FIELDS[name][0], data=getattr(first, name)) for name in IN_STORES]
    stores += [dcc.Store("sweep-order"), dcc.Store("sweep-table"), dcc.Download("sweep-file")]
    above = [
        html.Div([html.Span("Ask"), *questions], id="sweep-questions", className="toolbar"),
        html.Div(form, id="sweep-form", className="toolbar form"),
        JOB.status_line(),
        *stores,
        *choice_stores("sweep", FIELDS),
    ]
    return view(
        "sweep",
        above,
        [card("sweep", "Sweep", "Pick a cell to play its run.", [graph("sweep"), by_hand], tools)],
        RESTORING,
    )


def _box(id: str, value: Any) -> Component:
    return dcc.Input(id=id, value=value, type="text", inputMode="numeric", autoComplete="off")


def _side(side: str, label: str, first: Choices) -> Component:
    """Make the choice of one setting, and of its range or its values."""
    names = ({NOTHING: "Nothing else"} if side == "y" else {}) | {name: title_of(name) for name in SWEPT}
    setting = dcc.Dropdown(names, getattr(first, side), id=f"sweep-{side}", clearable=False, maxHeight=320)
    ends = [
        labelled(word, _box(f"sweep-{side}-{end}", getattr(first, f"{side}_{end}")), "short")
        for word, end in (("from", "low"), ("to", "high"))
    ]
    parts = [
        labelled(label, setting),
        html.Div(ends, id=f"sweep-{side}-range", className="toolbar"),
        dcc.Checklist([], [], id=f"sweep-{side}-ticks", inline=True),
    ]
    return html.Div(parts, className="toolbar")


def _order(choices: Values, scenario: Values) -> Values:
    return {"choices": choices, "scenario": scenario, "attempt": time.time()}


def _first_order(choices: Choices, scenario: Values) -> Any:
    """Run a link's sweep at once, and the usual one too if the problem is small."""
    is_small = scenario["agents"] <= 10 and scenario["dataset"] == "circle" and scenario["points"] <= 200
    form = choices.ran if isinstance(choices.ran, dict) else choices.model_dump(mode="json")
    return _order(form, scenario) if choices.ran or is_small else no_update


def _request_for(choices: Values, scenario: Values) -> Request:
    form = Choices.parse(choices)
    return Request(task="sweep", scenario=settings_in(scenario), options={"values": form.values(), "seeds": form.seeds})


def _request(own: Values) -> Request | Line:
    order = own["order"]
    if not order:
        return READY
    try:
        return _request_for(order["choices"], order["scenario"])
    except InputError:
        Choices.parse(own["form"]).values()  # the complaint is of the form as it now stands
        return READY


def _plan(request: Request) -> Plan:
    return Options.parse(request.options).plan(request.scenario)


def _is_asked_for(form: Values, request: Request) -> bool:
    """Return whether the form, as it now stands, asks for this sweep."""
    try:
        choices = Choices.parse(form)
        return {"values": choices.values(), "seeds": choices.seeds} == request.options
    except InputError:
        return False


def _draw(own: Values, request: Request, packets: list[Packet], look: Look) -> Drawing:
    plan = _plan(request)
    cells = cells_in(packets)
    measure = Choices(measure=own["form"]["measure"]).measure
    is_done = len(cells) == len(plan.grid)
    chart = SweepDrawing(plan, cells, measure, look).chart()
    outputs: Values = {
        "figure": in_card(chart, look),
        "title": chart["layout"]["title"]["text"],
        "hint": " ".join(
            ["Pick one to play its run.", *([f"Each is the median of {plan.seeds} seeds."] * (plan.seeds > 1))]
        ),
        "no_table": not is_done,
        "no_picture": not is_done,
    }
    if not is_done:
        return Drawing(outputs)
    outputs["table"] = table_of(plan, cells)
    outputs["cells"] = [{"value": place, "label": cell_words(plan, cell, measure)} for place, cell in enumerate(cells)]
    played = plan.grid[0].keys()  # playing a cell changes these, and leaves the sweep as it is
    now = settings_in(own["scenario"])
    if any(value != getattr(now, name) for name, value in request.scenario if name not in played):
        return Drawing(outputs, OUTDATED)
    if not _is_asked_for(own["form"], request):
        return Drawing(outputs, FORM_CHANGED)
    return Drawing(outputs, Line("converged", "Done", conclusion_of(plan, cells, measure)))


JOB = StudyJob(
    "sweep",
    inputs={
        "scenario": Input("scenario", "data"),
        "order": Input("sweep-order", "data"),
        "form": {name: Input(*place) for name, place in FIELDS.items()},
    },
    outputs={
        "figure": Output("sweep-graph", "figure"),
        "title": Output("sweep-title", "children"),
        "hint": Output("sweep-hint", "children"),
        "cells": Output("sweep-cell", "options"),
        "table": Output("sweep-table", "data"),
        "no_table": Output("sweep-save", "disabled"),
        "no_picture": Output("sweep-picture", "disabled"),
    },
    request=_request,
    draw=_draw,
    runs_unseen=True,
)


def install(app: Dash, service: JobService) -> None:
    JOB.install(app, service)
    keep_in_link(
        app, "sweep", FIELDS, Choices, also=(Output("sweep-order", "data", allow_duplicate=True), _first_order)
    )
    for side in "xy":
        _install_side(app, side)
    picture = Input("sweep-picture", "n_clicks")
    app.clientside_callback(ClientsideFunction("dsvm", "saveSweep"), picture, prevent_initial_call=True)

    @app.callback(Output("sweep-steps-field", "hidden"), Input("sweep-x", "value"), Input("sweep-y", "value"))
    def hide_steps(*names: str) -> bool:
        return all(name == NOTHING or options_of(name) for name in names)

    @app.callback(
        output=Output("sweep-order", "data"),
        inputs={"_": [Input("sweep-run", "n_clicks"), *(Input(FIELDS[name][0], "n_submit") for name in BOXES)]},
        state={
            "choices": {name: State(*place) for name, place in FIELDS.items()},
            "scenario": State("scenario", "data"),
        },
        prevent_initial_call=True,
    )
    def run(_: list[int | None], choices: Values, scenario: Values) -> Values:
        return _order(choices, scenario)

    @app.callback(Output("sweep-ran", "data"), Input("sweep-order", "data"), prevent_initial_call=True)
    def keep_what_was_run(order: Values | None) -> Any:
        return {name: value for name, value in order["choices"].items() if name != "ran"} if order else no_update

    @app.callback(
        Output("open", "data", allow_duplicate=True),
        Output("sweep-order", "data", allow_duplicate=True),
        Input({"question": ALL}, "n_clicks"),
        prevent_initial_call=True,
    )
    def ask(_: list[int | None]) -> tuple[Values, None]:
        question = QUESTIONS[ctx.triggered_id["question"]]
        form = question.form.model_dump(mode="json")
        opened = opening(question.scenario, list(question.settings), "sweep", sweep=form)
        return opened, None  # the order follows once the form has been filled in

    @app.callback(
        Output("open", "data", allow_duplicate=True),
        Output("sweep-graph", "clickData"),
        Input("sweep-graph", "clickData"),
        Input("sweep-play", "n_clicks"),
        State("sweep-cell", "value"),
        State("sweep-order", "data"),
        prevent_initial_call=True,
    )
    def play(click: Any, _: int, place: int | None, order: Values | None) -> tuple[Values, None]:
        if not order:
            raise PreventUpdate
        plan = _plan(_request_for(order["choices"], order["scenario"]))
        if click:
            point = click["points"][0]
            place = cell_at(plan, point["x"], point["y"]) if is_heat_map(plan) else point["customdata"]
        if place not in range(len(plan.grid)):
            raise PreventUpdate
        changes = plan.grid[place or 0]
        return opening(plan.scenario.replace(**changes), list(changes), "watch"), None

    @app.callback(
        Output("sweep-file", "data"),
        Input("sweep-save", "n_clicks"),
        State("sweep-table", "data"),
        prevent_initial_call=True,
    )
    def save(_: int, table: str) -> Values:
        return {"content": table, "filename": "sweep.csv", "type": "text/csv"}


def _install_side(app: Dash, side: str) -> None:
    """Show a range or tick boxes, as suits the setting, and fill them afresh if it is another one."""

    @app.callback(
        Output(f"sweep-{side}-range", "hidden"),
        Output(f"sweep-{side}-ticks", "options"),
        *(Output(*FIELDS[f"{side}_{part}"]) for part in ("for", "low", "high", "ticks")),
        Input(f"sweep-{side}", "value"),
        State(f"sweep-{side}-for", "data"),
        prevent_initial_call=True,
    )
    def offer_values(name: str, filled_for: str) -> list[Any]:
        options = [{"value": option, "label": option_label(name, option)} for option in options_of(name)]
        values = [no_update] * 4 if name == filled_for else [name, *usual_values(name)]
        return [name == NOTHING or bool(options), options, *values]
