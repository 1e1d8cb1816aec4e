"""The list of lessons, and the strip that guides one."""

from dash import html
from dash.development.base_component import Component

from ..lessons import Lesson
from .widgets import attributes, button, icon_button, view


def layout(lessons: dict[str, Lesson]) -> Component:
    tiles: list[Component] = [
        html.Button(
            [html.Span(number, className="step"), html.Strong(lesson.title), html.Span(lesson.text, className="help")],
            type="button",
            value=name,
            className="lesson-tile",
        )
        for number, (name, lesson) in enumerate(lessons.items(), start=1)
    ]
    return view("lessons", [html.P("Each lesson sets up an experiment, and gives you one thing to try.")], tiles)


def strip() -> Component:
    return html.Section(
        [
            html.Div([html.H2(id="lesson-title"), html.P(id="lesson-text", **attributes(aria_live="polite"))]),
            html.Div(
                [
                    button("", "lesson-try", "primary"),
                    button("Next", "lesson-next"),
                    icon_button("close", "Leave the lesson", "lesson-close"),
                ],
                className="toolbar",
            ),
        ],
        id="lesson",
        hidden=True,
        disable_n_clicks=True,
        **attributes(aria_label="Lesson"),
    )
