"""The gallery of questions, the strip that guides one lesson, and a plan for teachers."""

from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from ..lessons import EXAMPLES, Lesson
from .widgets import attributes, button, dialog, icon_button, slot, view

PLAN_AIM = (
    "By the end, students can say why agents that each hold a part of the data do better together, what they send each "
    "other, and one way in which it fails. They need no mathematics. Before the class, open the page once, since the "
    "first start takes a minute, and choose Large type under More. Take a show of hands on each prediction."
)
PLAN = [
    (5, "The tour", "Who might hold data that they may not share, and why?"),
    (6, "1. What if each agent sees only one class?", "How can an agent that has seen only one class learn a border?"),
    (4, "2. Does more data mean larger messages?", "What would it cost to send the points instead?"),
    (5, "4. What if they take far larger steps?", "What are the two pulls on each agent?"),
    (5, "5. What if a ring keeps being reshuffled?", "Where else does old news cause swings?"),
    (5, "12. What if one of them crashes?", "What do the others still remember?"),
    (10, "In pairs: draw a network that fails, and then mend it", "What did the verdict name as the cause?"),
    (5, "17. Can a neighbour work out your points?", "Is “no point is sent” the same as “private”?"),
]
PLAN_COLUMNS = ("Minutes", "Do", "Ask")


def _tile(kind: str, name: str, words: str) -> Component:
    picture = html.Img(alt="", **attributes(data_src=f"pictures/{kind}/{quote(name)}.svg"))
    return html.Button([picture, html.Span(words)], type="button", value=name, className=f"tile {kind}-tile")


def layout(lessons: dict[str, Lesson]) -> Component:
    examples = [_tile("example", name, example.asks) for name, example in EXAMPLES.items()]
    parts = {"Start here": examples}
    for number, (name, lesson) in enumerate(lessons.items(), start=1):
        parts.setdefault(lesson.group, []).append(_tile("lesson", name, f"{number}. {lesson.asks or lesson.title}"))
    head = [
        html.P("Each question is one experiment, which plays at a click. Predict, try it, and see."),
        html.Progress(id="course-progress", max=str(len(lessons)), **attributes(aria_labelledby="course-count")),
        html.Span(id="course-count"),
        button("Start", "course-continue", "primary"),
        button("Take the tour", "course-tour"),
        button("A plan for 45 minutes", "open-plan"),
    ]
    cards: list[Component] = [
        html.Section([html.H2(part), html.Div(tiles)], className="part") for part, tiles in parts.items()
    ]
    return view("lessons", [html.Div(head, className="toolbar form")], cards)


def plan() -> Component:
    table = html.Table(
        [
            html.Thead(html.Tr([html.Th(heading) for heading in PLAN_COLUMNS])),
            html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in PLAN]),
        ]
    )
    return dialog("plan", "A plan for 45 minutes", [html.P(PLAN_AIM), table, html.Div(button("Print", "plan-print"))])


def strip() -> Component:
    words = [
        html.H2(id="lesson-title"),
        html.P(id="lesson-text", **attributes(aria_live="polite")),
    ]
    actions = [
        html.P(id="lesson-question"),
        slot("lesson-choices", "toolbar", role="group", aria_labelledby="lesson-question"),
        button("", "lesson-try"),
        html.Div([button("Back", "lesson-back"), button("Next", "lesson-next")], id="lesson-steps"),
    ]
    return html.Section(
        [
            html.Div(words),
            icon_button("close", "Leave the lesson", "lesson-close"),
            html.Div(actions, className="toolbar"),
        ],
        id="lesson",
        hidden=True,
        **attributes(aria_label="Lesson"),
    )
