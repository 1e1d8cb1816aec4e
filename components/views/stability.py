"""The Stability view: the eigenvalues of M, the slowest rate against α, and the paper's bound beside the real one."""

import math
from typing import Any, Literal

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dsvm_core.base.model import Model
from dsvm_core.figures.stability import rates_chart, spectrum_chart
from dsvm_core.figures.style import Look
from dsvm_core.studies.stability import Scan, Spectrum

from ..jobs.service import JobService
from ..panels.widgets import card, slot, view
from ..tasks import Request
from ..tasks.wire import Packet, unpacked
from .bridge import RESTORING, choice_stores, keep_in_link, settings_in
from .parts import graph, in_card, switch, table
from .study_job import Drawing, Line, StudyJob, Values

CAVEAT = (
    "A frozen spectrum does not decide a switching run. A network that is unstable when held fixed can converge "
    "when it switches, so trust the measured rate."
)
FIELDS = {"frozen_at": ("frozen-at", "value")}
SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
WAITING = "…"


class Choices(Model):
    frozen_at: Literal["optimum", "playhead"] = "optimum"


def layout() -> Component:
    where = switch("frozen-at", "Freeze M at", {"optimum": "At the optimum", "playhead": "At the playhead"})
    figures = html.Div(
        [slot("figures"), html.P(CAVEAT, id="frozen-caveat", className="caveat")], className="scrolls", tabIndex=0
    )
    cards = [
        card("spectrum", "Eigenvalues of M", "Left of zero, an error fades.", [graph("spectrum")], [where]),
        card("rates", "Slowest rate against α", "Higher is faster. Pick a point to use its α.", [graph("rates")]),
        card(
            "lyapunov",
            "Lyapunov function V",
            "Half the squared error in x and y. It need not fall at every instant.",
            [slot("lyapunov", "chart")],  # it follows the playhead, so a script draws it
        ),
        card("figures", "In figures", "At rate r, errors halve every 0.69/r of time.", [figures]),
    ]
    return view(
        "stability", [JOB.status_line(), dcc.Store("playhead"), *choice_stores("stability", FIELDS)], cards, RESTORING
    )


def _request(own: Values) -> Request:
    options = own["playhead"] if own["frozen_at"] == "playhead" else None
    return Request(task="stability", scenario=settings_in(own["scenario"]), options=options or {})


def _draw(_: Values, request: Request, packets: list[Packet], look: Look) -> Drawing:
    spectrum = unpacked(Spectrum, packets[0])
    scan = unpacked(Scan, packets[1]) if len(packets) > 1 else None
    conclusion = packets[2] if len(packets) > 2 else None
    outputs: Values = {
        "spectrum": in_card(spectrum_chart(spectrum, scan, look), look),
        "is_fixed": request.scenario.switching == "fixed" or not request.scenario.switch_rate,
        "figures": table([], _in_figures(spectrum, scan, conclusion)),
    }
    if scan:
        outputs["rates"] = in_card(rates_chart(spectrum, scan, look), look)
    return Drawing(
        outputs, Line(conclusion["tone"], conclusion["badge"], conclusion["sentence"]) if conclusion else None
    )


def _rate(value: float | None) -> str:
    return "–" if value is None else f"grows at {-value:.3g}" if value < 0 else f"{abs(value):.3g}"


def _in_figures(spectrum: Spectrum, scan: Scan | None, conclusion: Packet | None) -> list[list[str]]:
    best = lost = WAITING
    if scan:
        best = "none makes every error fade"
        if scan.best_alpha:
            best = f"{scan.best_alpha:.2g}, with rate {-scan.best_growth_rate:.3g}"
        lost = f"{scan.unstable_from:.3g}" if scan.unstable_from else "none up to 10,000"
        if scan.unstable_from == scan.alphas[0]:
            lost = f"even {scan.unstable_from:g} is unstable"
    bound = "needs a connected network"
    if spectrum.log10_bound is not None:
        power = math.floor(spectrum.log10_bound)
        bound = f"{10 ** (spectrum.log10_bound - power):.2g} × 10{str(power).translate(SUPERSCRIPT)}"
    return [
        ["Slowest rate of the frozen M", _rate(-spectrum.growth_rate)],
        ["Rate measured late in the run", _rate(conclusion["rate"]) if conclusion else WAITING],
        ["Best α", best],
        ["Errors start to grow at α", lost],
        ["The paper’s proof (Lemma 7) covers α below", bound],
        ["Forward Euler is stable below T", f"{spectrum.euler_limit:.3g}" if spectrum.euler_limit else "none"],
    ]


JOB = StudyJob(
    "stability",
    inputs={
        "scenario": Input("scenario", "data"),
        "frozen_at": Input("frozen-at", "value"),
        "playhead": Input("playhead", "data"),
    },
    outputs={
        "spectrum": Output("spectrum-graph", "figure"),
        "rates": Output("rates-graph", "figure"),
        "is_fixed": Output("frozen-caveat", "hidden"),
        "figures": Output("figures", "children"),
    },
    request=_request,
    draw=_draw,
)


def install(app: Dash, service: JobService) -> None:
    JOB.install(app, service)
    keep_in_link(app, "stability", FIELDS, Choices)

    @app.callback(
        Output("scenario", "data", allow_duplicate=True),
        Output("rates-graph", "clickData"),
        Input("rates-graph", "clickData"),
        State("scenario", "data"),
        prevent_initial_call=True,
    )
    def use_alpha(click: Any, scenario: dict[str, Any]) -> tuple[dict[str, Any], None]:
        if not click:
            raise PreventUpdate
        return scenario | {"alpha": float(f"{click['points'][0]['x']:.2g}")}, None
