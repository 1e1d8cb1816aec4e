"""The view in which methods race. assets/js/views/compare.js draws it."""

from dash.development.base_component import Component

from .widgets import card, slot, status_line, view


def layout() -> Component:
    cards = [
        card(
            "race-time",
            "Distance against time",
            "Of the furthest agent from the optimum.",
            [slot("race-time", "chart")],
        ),
        card("race-sent", "Distance against numbers sent", "Summed over all links.", [slot("race-sent", "chart")]),
        card(
            "race-curves",
            "Final curves",
            "The furthest agent’s. Ringed points were revealed.",
            [slot("race-curves", "chart")],
        ),
        card(
            "race-table",
            "Results",
            "Open a method’s name to read what it does.",
            [slot("race-table", "scrolls", tabIndex=0)],
        ),
    ]
    return view(
        "compare",
        [slot("entrants", "toolbar form", role="group", aria_label="Methods"), status_line("compare-status")],
        cards,
    )
