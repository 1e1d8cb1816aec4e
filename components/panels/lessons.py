"""The gallery of questions, the strip that guides one lesson, and a plan for teachers."""

from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from ..lessons import EXAMPLES, Lesson
from .widgets import attributes, button, dialog, icon_button, menu, slot, view

PLAN_AIM = (
    "By the end, students can say why agents that each hold a part of the data do better together, why averaging is "
    "not enough, and what the tracker learns. They need no mathematics. Before the class, open the page once, since "
    "the first start takes a minute, and choose Large type under More. Take a show of hands on each prediction."
)
# Minutes, a lesson's name or something else to do, and a question for the room.
PLAN = [
    (5, "The tour", "Who might hold data that they may not share, and why?"),
    (4, "00-1-margin", "Which points could be taken away without moving the border?"),
    (3, "00-2-downhill", "Why do the three bowls have different bottoms?"),
    (4, "00-3-averaging", "Why is the mean of three best answers not the best answer?"),
    (5, "00-4-both", "What stops each agent from going further?"),
    (6, "00-5-tracker", "What has each correction learnt, and why must they add up to zero?"),
    (4, "00-6-shape", "What would a star’s hub change? Look in the shape picker."),
    (9, "A live class: switch the tracker off, and on again", "What do you see on your own phone?"),
    (5, "17-listener", "Is “no point is sent” the same as “private”?"),
]
PLAN_COLUMNS = ("Minutes", "Do", "Ask")


def plan_for(course: dict[str, Lesson]) -> list[tuple[int, str, str]]:
    """Return the plan's rows, with each lesson numbered and named as this course has it."""
    titles = dict(zip(course, _numbered_titles(course), strict=True))
    return [(minutes, titles.get(do, do), ask) for minutes, do, ask in PLAN]


def _numbered_titles(course: dict[str, Lesson]) -> list[str]:
    return [f"{number}. {lesson.asks or lesson.title}" for number, lesson in enumerate(course.values(), start=1)]


def _tile(kind: str, name: str, words: str, view: str = "watch") -> Component:
    picture = html.Img(alt="", **attributes(data_src=f"pictures/{kind}/{quote(name)}.svg"))
    return html.Button(
        [picture, html.Span(words)],
        type="button",
        value=name,
        className=f"tile {kind}-tile",
        **attributes(data_view=view),
    )


def layout(lessons: dict[str, Lesson]) -> Component:
    examples = [_tile("example", name, example.asks, example.view) for name, example in EXAMPLES.items()]
    parts = {"Start here": examples}
    for (name, lesson), title in zip(lessons.items(), _numbered_titles(lessons), strict=True):
        parts.setdefault(lesson.group, []).append(_tile("lesson", name, title))
    for_teachers = [
        button("A plan for 45 minutes", "open-plan"),
        button("Your own lessons", "open-maker"),
        button("Count the class’s predictions", "open-tally"),
        button("Save the built-in course for offline use", "offline-course"),
        button("Save the tour for offline use", "offline-tour"),
    ]
    head = [
        html.P("Each question is one experiment, which plays at a click. Predict, try it, and see."),
        html.Progress(id="course-progress", max=str(len(lessons)), **attributes(aria_labelledby="course-count")),
        html.Span(id="course-count"),
        button("Start", "course-continue", "primary"),
        button("Take the tour", "course-tour"),
        button("Hand in predictions", "open-answers"),
        menu("teacher-menu", "For teachers", for_teachers),
    ]
    cards: list[Component] = [
        html.Section([html.H2(part), html.Div(tiles)], className="part") for part, tiles in parts.items()
    ]
    own = html.Section([html.H2(id="own-title"), slot("own-tiles")], id="own-course", className="part", hidden=True)
    note = html.P(id="offline-note", role="status")
    return view("lessons", [html.Div(head, className="toolbar form"), note], [own, *cards])


def plan(course: dict[str, Lesson]) -> Component:
    table = html.Table(
        [
            html.Thead(html.Tr([html.Th(heading) for heading in PLAN_COLUMNS])),
            html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in plan_for(course)]),
        ]
    )
    return dialog("plan", "A plan for 45 minutes", [html.P(PLAN_AIM), table, html.Div(button("Print", "plan-print"))])


def strip() -> Component:
    own = html.Span("Somebody’s own lesson", id="lesson-own", title="Its words are its author’s, and are not checked")
    words = [
        html.Div([html.H2(id="lesson-title"), own, button("", "lesson-edit", "quiet")], id="lesson-head"),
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
