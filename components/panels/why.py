"""The cards that show why the method works. assets/js/features/views/why.js runs them."""

from dash import html
from dash.development.base_component import Component

from dsvm_core.methods.terms import TERMS, TRACKER

from .widgets import attributes, button, card, slot


def _term(name: str) -> Component:
    term = TERMS[name]
    parts = [
        html.I(className="knob"),
        html.Strong(term.label),
        html.I(className="arrow"),
        html.Span(term.about, className="words"),
        html.Span(term.symbols, className="symbols"),
    ]
    return html.Button(
        parts, type="button", value=name, className="term", role="switch", **attributes(aria_checked="false")
    )


def equations() -> Component:
    """Make the equations, in which each term is a switch."""
    slope, links, correction = map(_term, TERMS)
    velocity = html.H2(
        [html.Span("Each agent moves by", className="words"), html.Span("ẋᵢ =", className="symbols")],
        id="equations-title",
    )
    terms = [velocity, slope, html.B("+"), links, html.B("+"), correction]
    tracker = [
        html.Span([html.Strong(TRACKER.label), f" {TRACKER.about}"], className="words"),
        html.Span(TRACKER.symbols, className="symbols"),
    ]
    below = [
        html.P(tracker, id="tracker-equation"),
        html.P([html.Span(className="words"), html.Span(className="symbols")], id="other-equation"),
        button("Symbols", "symbols", aria_pressed="false"),
    ]
    return html.Section(
        [html.Div(terms, id="terms"), html.Div(below, id="equations-foot")],
        id="equations",
        hidden=True,
        **attributes(aria_label="The equations"),
    )


def cards() -> list[Component]:
    exact = button("See it exactly, with one input", "open-line", "quiet", hidden=True)
    return [
        card(
            "landscape",
            "The landscape",
            "Each dot is an agent’s classifier.",
            [slot("landscape", "chart"), html.P([html.Span(id="landscape-note"), exact], className="help")],
        ),
        card("trackers", "Trackers", "", [slot("trackers", "chart")]),
        card(
            "hinge",
            "The loss of one point",
            "Each dot is a point. The shaded band is the margin.",
            [slot("hinge", "chart")],
        ),
    ]
