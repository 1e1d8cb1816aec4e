"""The panel for acting on a running network. assets/js/features/events/act.js runs it."""

from dash import html
from dash.development.base_component import Component

from dsvm_core.events.event import CHANGEABLE
from dsvm_core.events.kinds import KINDS
from dsvm_core.scenario import SETTINGS

from .widgets import attributes, button, dialog, select, slot, switcher


def _actions(*keys: str) -> list[Component]:
    """Return a button for each kind of event that takes just these keys."""
    return [
        html.Div([button(kind.button, f"act-{name}"), html.Span(kind.about, className="help")], className="deed")
        for name, kind in KINDS.items()
        if kind.keys == keys
    ]


def _row(*parts: Component | str) -> Component:
    return html.Div(list(parts), className="toolbar")


def layout() -> Component:
    names = {name: " ".join([SETTINGS[name]["label"], SETTINGS[name].get("symbol", "")]) for name in CHANGEABLE}
    tabs = {
        "agent": _actions("agent"),
        "link": [
            _row("From", select("act-source", "From", {}), "to", select("act-target", "To", {})),
            *_actions("source", "target"),
        ],
        "network": [
            slot("act-side", role="group", **attributes(aria_label="One side")),
            *_actions("agents"),
            *_actions(),
        ],
        "point": [_row(select("act-class", "Class", {}), slot("act-place")), *_actions("agent", "points")],
        "setting": [_row(select("act-name", "Setting", names), slot("act-amount")), *_actions("changes")],
    }
    body = html.Fieldset(
        [
            html.Div(select("act-agent", "Agent", {}), id="act-who"),
            *(html.Div(parts, id=f"act-on-{name}") for name, parts in tabs.items()),
        ],
        id="act-body",
    )
    chooser = switcher("act-tab", "What to act on", {name: name.capitalize() for name in tabs})
    return dialog("act", "Act", [chooser, body, html.P(id="act-message", className="error", role="alert")])
