"""The Compare view: its choice of methods, its two charts and its table."""

from typing import Any, Literal

import numpy as np
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from pydantic import Field, field_validator

from dsvm_core import Scenario
from dsvm_core.base.model import Model
from dsvm_core.base.wording import brief
from dsvm_core.figures.plane import Backdrop
from dsvm_core.figures.race import curves_chart, distance_chart, style_of
from dsvm_core.figures.style import Look
from dsvm_core.methods import METHODS
from dsvm_core.studies.entrant import COSTS, Entrant
from dsvm_core.studies.standings import note_on

from ..jobs.service import JobService
from ..panels.widgets import attributes, button, card, slot, view
from ..tasks import Request
from ..tasks.compare import MAX_SEEDS, entrant_in
from ..tasks.wire import Packet, unpacked
from .bridge import RESTORING, choice_stores, keep_in_link, opening, settings_in
from .parts import graph, in_card, labelled, switch, table
from .study_job import Drawing, Line, StudyJob, Values

COST_NAMES = dict(zip(COSTS, ["Rounds", "Numbers sent", "Computation"], strict=True))
FIELDS = {
    "methods": ("entrants", "value"),
    "own_networks": ("own-networks", "value"),
    "seeds": ("compare-seeds", "value"),
    "cost": ("cost", "value"),
    "played": ("compare-played", "data"),
}


class Played(Model):
    """The settings that Play changed, with their values before and after."""

    before: dict[str, Any] = Field(default_factory=dict)
    after: dict[str, Any] = Field(default_factory=dict)


class Choices(Model):
    methods: tuple[str, ...] = ("tracking", "admm", "dgd", "push_pull", "fedavg")
    own_networks: tuple[Literal["yes"], ...] = ()
    seeds: int = Field(default=1, ge=1, le=MAX_SEEDS)
    cost: Literal["rounds", "numbers_sent", "computation"] = "rounds"
    played: Played = Played()

    @field_validator("methods")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in METHODS if name in names)


def layout() -> Component:
    first = Choices()
    seeds = dcc.Dropdown(list(range(1, MAX_SEEDS + 1)), 1, id="compare-seeds", clearable=False, searchable=False)
    form = [
        dcc.Checklist(_method_options({}, Look()), list(first.methods), id="entrants", inline=True),
        dcc.Checklist({"yes": "Give each the network it needs"}, [], id="own-networks", inline=True),
        labelled("Seeds", seeds, "short"),
    ]
    cards = [
        card(
            "compare-cost",
            "Distance against cost",
            "Of the furthest agent from the optimum.",
            [graph("compare-cost")],
            [switch("cost", "Cost", COST_NAMES)],
        ),
        card("compare-curves", "Final curves", "The furthest agent’s.", [graph("compare-curves")]),
        card(
            "compare-table",
            "Results",
            "Open a method’s name to read what it does.",
            [slot("compare-table", "scrolls", tabIndex=0)],
            [button("Save as CSV", "compare-save", disabled=True)],
        ),
    ]
    stores = [dcc.Store("compare-played", data={}), dcc.Store("compare-result"), dcc.Download("compare-file")]
    toolbar = html.Div(
        form, id="compare-form", className="toolbar form", role="group", **attributes(aria_label="Methods")
    )
    return view("compare", [toolbar, JOB.status_line(), *stores, *choice_stores("compare", FIELDS)], cards, RESTORING)


def _key(method: str, look: Look) -> list[Any]:
    """Return a method's name after a sample of its line."""
    colour, _, dash = style_of(method, look)
    style = {"borderColor": colour, "borderTopStyle": "solid" if dash == "solid" else "dashed"}
    return [html.I(className="line-sample", style=style), METHODS[method].label]


def _method_options(obstacles: dict[str, str], look: Look) -> Any:
    """Return the tick boxes. One whose method cannot run says why."""
    options = []
    for name in METHODS:
        reason = [html.Small(f" ({obstacles[name]})")] if obstacles.get(name) else []
        options.append(
            {"value": name, "label": html.Span([*_key(name, look), *reason], className="unable" * len(reason))}
        )
    return options


def _is_as_played(scenario: dict[str, Any], played: Played) -> bool:
    return bool(played.after) and all(scenario.get(name) == value for name, value in played.after.items())


def _request(own: Values) -> Request:
    """Race the page's scenario, without what Play has changed in it. So coming back shows the same race."""
    played = Played.parse(own["played"] or {})
    scenario = own["scenario"] | (played.before if _is_as_played(own["scenario"], played) else {})
    methods = [name for name in METHODS if name in own["methods"]]
    options = {"methods": methods, "own_networks": bool(own["own_networks"]), "seeds": own["seeds"]}
    return Request(task="compare", scenario=settings_in(scenario), options=options)


def _draw(own: Values, request: Request, packets: list[Packet], look: Look) -> Drawing:
    start = packets[0]
    entrants = [entrant_in(packet) for packet in packets if packet["kind"] == "entrant"]
    standings = packets[-1] if packets[-1]["kind"] == "standings" else None
    seeds = request.options["seeds"]
    backdrop = unpacked(Backdrop, start["backdrop"])
    is_any_revealed = any(entrant.points_shared for entrant in entrants)
    has_key = any(entrant.own_network for entrant in entrants)
    distances = in_card(distance_chart(entrants, own["cost"], look), look, legend=has_key)
    hint = [
        "This race is of the settings before Play." * _is_as_played(own["scenario"], Played.parse(own["played"] or {})),
        f"Each gets {start['rounds']:,} rounds, and the same search.",
        f"Medians of {seeds} seeds, over their range. Tuning and Play are the first seed’s." * (seeds > 1),
        f"Always answering “{start['commonest']}” scores {start['baseline']:.1%}.",
        "Sending no points is no guarantee of privacy.",
    ]
    outputs = {
        "options": _method_options(start["obstacles"], look),
        "distances": distances,
        "curves": in_card(curves_chart(backdrop, np.array(start["optimum"]), entrants, look), look, legend=False),
        "table": _results(request.scenario, entrants, look),
        "hint": " ".join(filter(None, hint)),
        "ringed": "The furthest agent’s." + " Ringed points were revealed." * is_any_revealed,
        "no_file": not standings,
        "result": {
            "scenario": request.scenario.model_dump(mode="json", exclude={"file": {"content"}}),
            "runs": {each.method: {"changes": each.changes, "tuned": list(each.tuned)} for each in entrants},
            "csv": standings and standings["csv"],
        },
    }
    return Drawing(outputs, Line("converged", "Done", standings["conclusion"]) if standings else None)


def _results(scenario: Scenario, entrants: list[Entrant], look: Look) -> Component:
    accuracy = "Test accuracy" if scenario.test_share else "Accuracy"
    columns = ["Watch", "Arrived", "Rounds", "Numbers", "Computation", "Points sent", accuracy, "Tuned to"]
    return table(columns, [_row(entrant, look) for entrant in entrants])


def _row(entrant: Entrant, look: Look) -> list[Any]:
    method = METHODS[entrant.method]
    needs = f"Network needed: {', '.join(method.needs)}." if method.needs else ""
    about = f"{method.about} {needs} {'' if entrant.stood_aside else note_on(entrant)}"
    details = html.Details([html.Summary(_key(entrant.method, look)), html.P(about, className="help")])
    remark = entrant.stood_aside or (f"★ On its own {entrant.links:,} links." if entrant.own_network else "")
    name = html.Div([details, html.P(remark, className="help")])
    if entrant.stood_aside:
        return [name, "", "not run", *[""] * 6]
    play = html.Button("Play", id={"play": entrant.method}, **attributes(aria_label=f"Play: {method.label}"))
    tuned = ", ".join(f"{'α' if key == 'alpha' else key}\u00a0{value:g}" for key, value in entrant.tuned.items())
    costs = [_cost(entrant, cost) for cost in COSTS]
    return [
        name,
        play,
        _arrival(entrant),
        *costs,
        _count(entrant.points_shared),
        f"{entrant.accuracy:.1%}",
        tuned or "–",
    ]


def _count(value: int | None) -> str:
    return "–" if value is None else f"{value:,}"


def _arrival(entrant: Entrant) -> str:
    if entrant.arrived:
        return "yes"
    if arrivals := sum(each.arrived for each in entrant.by_seed):
        return f"{arrivals} of {len(entrant.by_seed)} seeds"
    return "diverged" if entrant.diverged else f"no, {brief(entrant.distance or 0)} away"


def _cost(entrant: Entrant, cost: str) -> Any:
    """Return a median, over its range if there are several seeds."""
    least, most = entrant.range_of(cost)
    median = _count(getattr(entrant, cost))
    if least == most:
        return median
    return html.Div([median, html.Small(f"{least:,} at best" if most is None else f"{least:,}–{most:,}")])


JOB = StudyJob(
    "compare",
    inputs={"scenario": Input("scenario", "data"), **{name: Input(*place) for name, place in FIELDS.items()}},
    outputs={
        "options": Output("entrants", "options"),
        "distances": Output("compare-cost-graph", "figure"),
        "curves": Output("compare-curves-graph", "figure"),
        "table": Output("compare-table", "children"),
        "hint": Output("compare-table-hint", "children"),
        "ringed": Output("compare-curves-hint", "children"),
        "no_file": Output("compare-save", "disabled"),
        "result": Output("compare-result", "data"),
    },
    request=_request,
    draw=_draw,
)


def install(app: Dash, service: JobService) -> None:
    JOB.install(app, service)
    keep_in_link(app, "compare", FIELDS, Choices)

    @app.callback(
        Output("open", "data", allow_duplicate=True),
        Input({"play": ALL}, "n_clicks"),
        State("compare-result", "data"),
        prevent_initial_call=True,
    )
    def play(_: list[int | None], result: Values) -> Values:
        if not (ctx.triggered_id and ctx.triggered[0]["value"]):  # the table has only been drawn again
            raise PreventUpdate
        raced = result["scenario"]
        run = result["runs"][ctx.triggered_id["play"]]
        after = {name: value for name, value in run["changes"].items() if value != raced[name]}
        played = {"before": {name: raced[name] for name in after}, "after": after}
        return opening(settings_in(raced | after), run["tuned"], "watch", compare={"played": played})

    @app.callback(
        Output("compare-file", "data"),
        Input("compare-save", "n_clicks"),
        State("compare-result", "data"),
        prevent_initial_call=True,
    )
    def save(_: int, result: Values) -> Values:
        return {"content": result["csv"], "filename": "race.csv", "type": "text/csv"}
