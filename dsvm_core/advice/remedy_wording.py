"""All the words of a remedy, which is a set of changes to a scenario."""

from typing import Any

from ..base.wording import counted, joined
from ..events.event import Event
from ..methods import PAPERS_METHOD
from ..scenario import SETTINGS, Scenario
from .trials import Changes

PHRASES = {
    ("finish", "arrival"): "run until they arrive",
    ("method", PAPERS_METHOD): "use the paper’s method",
    ("tracker_start", "gradient"): "start each tracker at its gradient",
    ("balance", True): "balance the weights",
    ("class_weights", True): "weigh the classes equally",
    ("standardise", True): "standardise the columns",
    ("messages", "exact"): "send exact messages",
    ("scheme", "continuous"): "use continuous time",
    ("switching", "reshuffle"): "reshuffle the network",
    ("delay", 0): "remove the delay",
    ("gain", 0): "use the usual gain",
    ("own_network", True): "give it the network it needs",
}
HEALING = {
    "rejoin": "join the network again",
    "restart_trackers": "restart the trackers",
    "set": "go back to the first settings",
    "flip": "flip the labels back",
}


def in_words(scenario: Scenario, changes: Changes) -> str:
    """Word the changes as the label of a button.

    >>> in_words(Scenario(), {"alpha": 0.3, "kernel": "rbf", "finish": "arrival"})
    'Lower step size α to 0.3, use the kernel “RBF” and run until they arrive'
    """
    text = joined([_phrase(scenario, name, value) for name, value in changes.items()])
    return text[0].upper() + text[1:]


def cost_sentence(before: float, after: float, has_test_rows: bool) -> str:
    """Say that a remedy lowers the accuracy.

    >>> cost_sentence(0.91, 0.84, has_test_rows=True)
    'The remedy has a cost: test accuracy falls from 91% to 84%.'
    """
    measure = "test accuracy" if has_test_rows else "accuracy on unseen rows"
    return f"The remedy has a cost: {measure} falls from {before:.0%} to {after:.0%}."


def _taken_back(scenario: Scenario, events: list[dict[str, Any]]) -> list[Event]:
    """Return the scenario's events that are not among these."""
    gone = list(scenario.events)
    for event in map(Event.parse, events):
        if event in gone:
            gone.remove(event)
    return gone


def _phrase(scenario: Scenario, name: str, value: Any) -> str:
    """Word one change as a command, in lower case."""
    if name == "drawing":
        before = sum(map(len, scenario.drawing.networks)) if scenario.drawing else 0
        return f"add {counted(sum(map(len, value['networks'])) - before, 'link')}"
    if name == "events" and (gone := _taken_back(scenario, value)):
        return f"take back {gone[0].title}" if len(gone) == 1 else f"take back {len(gone)} events"
    if name == "events":
        added = [event["kind"] for event in value[len(scenario.events) :]]
        mend = "mend the links" if added.count("mend") > 1 else "mend the link"
        return ", then ".join(dict.fromkeys(mend if kind == "mend" else HEALING[kind] for kind in added))
    if (name, value) in PHRASES:
        return PHRASES[name, value]
    about = SETTINGS[name]
    label = "the clip" if name == "clip" else about["label"].lower()
    if "choices" in about:
        return f"use the {label} “{about['choices'][value].partition(' (')[0]}”"
    if name == "components":
        return f"use {value} {label}"
    direction = "raise" if value > getattr(scenario, name) else "lower"
    symbol = f" {about['symbol']}" if "symbol" in about else ""
    number = f"{value:,.5f}".rstrip("0").rstrip(".")
    return f"{direction} {label}{symbol} to {number}"
