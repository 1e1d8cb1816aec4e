"""Assembles the panels, and tells the scripts what they need to know of the settings and limits."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dsvm_core import Scenario
from dsvm_core.advice.rival_tuning import has_own_step
from dsvm_core.data.builtin import DATASETS, PAINTED_CLASSES, SYNTHETIC
from dsvm_core.events.event import MAX_EVENTS
from dsvm_core.events.kinds import KINDS
from dsvm_core.figures.run import CHARTS
from dsvm_core.methods import METHODS, refusal_of_events
from dsvm_core.networks.drawing import MAX_AGENTS, MAX_NAME, MAX_NETWORKS, MAX_WEIGHT, MIN_WEIGHT
from dsvm_core.scenario import MAX_PAINTED, PAINT_REACH
from dsvm_core.tables.sheet import LIMITS

from ..lessons import EXAMPLES, Lesson, load_tour
from . import (
    act,
    classify,
    controls,
    header,
    help,
    lessons,
    network_editor,
    sharing,
    teaching,
    transport,
    watch,
)
from .header import TITLE
from .widgets import status_line

__all__ = ["TITLE", "configuration", "layout"]


def configuration(course: dict[str, Lesson]) -> dict[str, Any]:
    return {
        "defaults": Scenario(finish="arrival").model_dump(mode="json"),
        "settings": controls.descriptions(),
        "examples": {name: example.settings for name, example in EXAMPLES.items()},
        "suits": {name: source.suits for name, source in DATASETS.items()} | {"painted": {"kernel": "rbf", "C": 10}},
        "lessons": [
            *(lesson.described(name, "tour") for name, lesson in load_tour().items() if name not in course),
            *(lesson.described(name, "course") for name, lesson in course.items()),
        ],
        "figures": list(CHARTS),
        "methods": {
            name: {
                "label": method.label,
                "about": method.about,
                "terms": method.terms,
                "equations": method.equations,
                "papers": method.is_papers,
                "silent": not method.message,
                "noEvents": refusal_of_events(method),
                "tracker": method.has_tracker,
                "ownStep": has_own_step(method),
            }
            for name, method in METHODS.items()
        },
        "eventKinds": {name: {"keys": kind.keys, "forAbsent": kind.for_absent} for name, kind in KINDS.items()},
        "generated": SYNTHETIC,
        "brushes": list(PAINTED_CLASSES.items()),
        "limits": {
            "bytes": LIMITS.bytes,
            "agents": MAX_AGENTS,
            "networks": MAX_NETWORKS,
            "name": MAX_NAME,
            "weight": [MIN_WEIGHT, MAX_WEIGHT],
            "painted": MAX_PAINTED,
            "events": MAX_EVENTS,
            "paintReach": PAINT_REACH,
        },
    }


def layout(course: dict[str, Lesson], class_link: str | None, own_views: dict[str, str]) -> Component:
    """Return the page as it is sent. Dash draws the rest into it later."""
    player = html.Div(
        [
            transport.layout(),
            status_line("status"),
            transport.scoreboard(),
            transport.pinned_line(),
            transport.listener_line(),
        ],
        id="player",
    )
    loading = html.Div(status_line("loading"), id="view-loading", hidden=True)
    views = [watch.layout(), lessons.layout(course), loading, html.Div(id="react-entry-point")]
    return html.Div(
        [
            header.layout(class_link, own_views),
            controls.layout(),
            html.Main([help.welcome(), lessons.strip(), player, *views]),
            controls.picker(),
            sharing.share_dialog(),
            sharing.export_dialog(),
            network_editor.layout(),
            classify.layout(),
            act.layout(),
            help.layout(),
            lessons.plan(course),
            teaching.maker(),
            teaching.answers(),
        ],
        className="page",
    )
