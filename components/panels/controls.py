"""The settings, built from what each field of Scenario says about itself."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from dsvm_core.scenario import SETTINGS

from ..pictures import PICTURED
from .widgets import attributes, button, dialog, slot

GROUPS = {"data": "Data", "network": "Network", "learning": "Learning", "variants": "Other methods and conditions"}
STEPS_IN_A_DECADE = [1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9]


def stops(about: dict[str, Any]) -> list[float]:
    """Return the round values that a slider rests on. Any other value in range can be typed."""
    low = about["minimum"]
    high = about["maximum"]
    if about.get("log"):
        values = np.outer(10.0 ** np.arange(-5, 6), STEPS_IN_A_DECADE).round(8)
        values = values[values >= (low or about.get("finest", 0.1))]
    else:
        values = np.arange(low, high) if about["whole"] else np.arange(0, high, 0.05).round(2)
    values = np.unique(np.append(values.round() if about["whole"] else values, [low, high]))
    return values[(values >= low) & (values <= high)].tolist()


def descriptions() -> dict[str, dict[str, Any]]:
    """Describe each setting for the scripts, which keep the controls and the scenario in step."""
    described = {name: about | {"pictured": name in PICTURED} for name, about in SETTINGS.items()}
    return {name: about | ({"stops": stops(about)} if _has_slider(about) else {}) for name, about in described.items()}


def _has_slider(about: dict[str, Any]) -> bool:
    return "minimum" in about and about.get("slider", True)


def _control(name: str) -> Component:
    """Make the place for a setting's control.

    controls.js puts the browser's own inputs in here.
    """
    about = SETTINGS[name]
    symbol: list[Any] = [" ", html.Var(about["symbol"])] if "symbol" in about else []
    kind = (
        "pictured"
        if name in PICTURED
        else "choice"
        if "choices" in about
        else "flag"
        if isinstance(about["default"], bool)
        else "number"
    )
    parts = [
        html.Label([about["label"], *symbol], htmlFor=f"set-{name}"),
        html.P(about["help"], id=f"help-{name}", className="help"),
    ]
    return html.Div(parts, id=f"control-{name}", className=f"control {kind}")


def _actions() -> dict[str, list[Component]]:
    return {
        "data": [button("Paint", "open-painter"), button("Use my file", "open-file")],
        "network": [button("Draw", "open-editor")],
        "learning": [button("Suggest settings", "suggest")],
    }


def layout() -> Component:
    def controls(group: str, advanced: bool) -> list[Component]:
        return [
            _control(name)
            for name, about in SETTINGS.items()
            if about["group"] == group and about.get("advanced", False) == advanced
        ]

    sections = []
    folded = []
    actions = _actions()
    for number, (group, title) in enumerate(GROUPS.items(), start=1):
        if group in actions:
            head = html.Div(
                [html.H2([html.Span(number, className="step"), title]), *actions[group]], className="group-head"
            )
            sections.append(html.Section([head, *controls(group, False)], className="group"))
        folded.append(html.Section([html.H3(title), *controls(group, True)], className="group"))
    advanced = html.Details(
        [html.Summary(["Advanced", html.Span(id="advanced-count")]), slot("finder"), *folded],
        id="advanced",
    )
    parts = [*sections, advanced, slot("setting-help", "help")]
    return html.Aside(parts, id="controls", **attributes(aria_label="Settings"))


def picker() -> Component:
    """Make the dialog in which a data set or a network is chosen by its picture."""
    return dialog("picker", "", [html.P(id="picker-note", className="help"), slot("picker-choices")])
