"""The dialogs in which a teacher makes lessons, and in which predictions are handed in and counted."""

from typing import cast

from dash import html
from dash.development.base_component import Component

from ..lessons.own import MAX_CHOICE, TEXTS
from .markup import Input
from .widgets import attributes, button, dialog, select, slot

FIELDS = {
    "title": "Title",
    "asks": "Title until they have predicted, if the other gives it away",
    "text": "Text",
    "question": "Question",
    "try_this": "The Try button says",
    "notice": "What to notice afterwards",
}
CHARTS = {
    "network": "The agents",
    "decision": "Decision curves",
    "parameters": "Trajectories",
    "gradient": "Gradient sum",
    "loss": "Loss",
    "distance": "Distance",
    "disagreement": "Disagreement",
    "accuracy": "Accuracy",
    "scores": "Scores",
    "bias": "Bias",
    "together": "Alone or together?",
    "landscape": "The landscape",
    "trackers": "Trackers",
    "hinge": "The loss of one point",
}
FLAGS = {"ghost": "The earlier run, in purple", "verdict": "The verdict", "margins": "Margins", "alone": "Lone curves"}
NOT_FOR_MARKS = "This is for learning, and not for marks: the right answers are in the page and in each lesson’s link."


def _input(**properties: object) -> Component:
    return cast(Component, Input(attributes(autoComplete="off", **properties)))


def _field(key: str) -> Component:
    most = TEXTS[key][0]
    box = html.Textarea(name=key, rows=3, maxLength=most) if most > 500 else _input(name=key, maxLength=most)
    return html.Label([FIELDS[key], box], className="field")


def _choice(number: int) -> Component:
    is_right = _input(type="radio", name="answer", value=number, aria_label=f"Choice {number} is right")
    words = _input(name="choices", maxLength=MAX_CHOICE, aria_label=f"Choice {number}", placeholder=f"Choice {number}")
    return html.Div([is_right, words], className="choice")


def _group(legend: str, parts: list[Component]) -> Component:
    return html.Fieldset([html.Legend(legend), html.Div(parts, className="toolbar")])


def maker() -> Component:
    order = [
        select("maker-list", "Lesson", {}),
        button("Earlier", "maker-earlier"),
        button("Later", "maker-later"),
        button("Remove", "maker-remove"),
    ]
    words = [
        *map(_field, ("title", "asks", "text", "question")),
        _group("Its choices. Mark the right one.", [_choice(number) for number in range(1, 5)]),
    ]
    change = [
        html.Div([html.P(id="maker-change"), button("Use the pinned and the present run", "maker-runs")]),
        *map(_field, ("try_this", "notice")),
        _group(
            "Up to three charts. With none, the usual ones show.",
            [html.Label([_input(type="checkbox", name="charts", value=name), label]) for name, label in CHARTS.items()],
        ),
        _group("Also show", [html.Label([_input(type="checkbox", name=name), label]) for name, label in FLAGS.items()]),
    ]
    foot = [
        button("See it as a student", "maker-preview", "primary"),
        button("Copy link", "maker-link"),
        button("Save as TOML", "maker-save"),
        button("Open TOML", "maker-open"),
        button("Save for offline use", "maker-offline"),
    ]
    return dialog(
        "maker",
        "Your lessons",
        [
            html.P(
                "To make one: set up a run, choose “Pin this run” beside the timeline, change something, and press "
                "“Make a lesson”. Or open any lesson, and press “Edit a copy”.",
                id="maker-how",
            ),
            html.Form(
                [
                    html.Label(["Course title", _input(id="maker-course", maxLength=120, placeholder="Optional")]),
                    html.Div(order, className="toolbar"),
                    html.Div(words, className="column"),
                    html.Div(change, className="column"),
                ],
                id="maker-form",
            ),
            html.Textarea(
                id="maker-address", readOnly="readOnly", rows=1, hidden=True, **attributes(aria_label="Link")
            ),
            html.P(id="maker-note", role="status"),
            html.Div(foot, className="toolbar"),
        ],
    )


def answers() -> Component:
    student = [
        html.Label(["Name", _input(id="answers-name", maxLength=60, placeholder="Optional")]),
        button("Save my predictions", "answers-save", "primary"),
        button("Forget them", "answers-forget"),
    ]
    teacher = [
        html.H3("For the teacher"),
        html.P("Drop the students’ files here. They are counted in this browser, and sent nowhere.", className="help"),
        html.Div([button("Choose files", "answers-choose"), button("Clear", "answers-clear")], className="toolbar"),
        html.P(id="answers-note", role="status"),
        slot("answers-tally"),
    ]
    return dialog(
        "answers",
        "Predictions",
        [
            html.P(NOT_FOR_MARKS),
            html.H3("For a student"),
            html.P(id="answers-own", className="help"),
            html.Div(student, className="toolbar"),
            *teacher,
        ],
    )
