"""A teacher's own course, as it is checked, saved and opened again."""

import pytest

from components.lessons import load_lessons
from components.lessons.own import Course, as_file, course_in, source_of

LESSON = {"title": "T", "text": "a", "try_this": "b", "notice": "c", "scenario": {"mu": 3}, "changes": {"alpha": 2}}


def test_every_built_in_lesson_can_be_copied_saved_and_opened_again():
    lessons = list(load_lessons().values())
    course = Course(title="All of it", lessons=[source_of(each.replace(group="More lessons")) for each in lessons])
    again = course_in(as_file(course)[1], "lessons.zip")
    assert (again.title, again.checked()) == (course.title, course.checked())
    assert [each.scenarios() for each in again.checked()] == [each.scenarios() for each in lessons]
    assert not any(each.replaces for each in again.checked())


def test_a_lesson_keeps_only_what_differs_and_one_is_saved_as_plain_toml():
    drawing = {"positions": [[0, 0], [1, 1]], "networks": [[[0, 1, 1], [1, 0, 1]]]}
    lesson = LESSON | {"scenario": {"topology": "drawn", "drawing": drawing, "mu": 3}}
    lesson["changes"] = {"topology": "star", "drawing": None, "C": 1.5}
    (checked,) = Course(lessons=[lesson]).checked()
    assert (list(checked.scenario), list(checked.changes)) == (
        ["topology", "agents", "drawing"],
        ["topology", "agents", "drawing"],
    )
    name, content = as_file(Course(lessons=[lesson]))
    assert (name, course_in(content, name).checked()[0].scenarios()[1].topology) == ("own-01-t.toml", "star")


@pytest.mark.parametrize(
    ("course", "message"),
    [
        ({"version": 2, "units": []}, "from a newer release"),
        ([], "not a course"),
        ({"lessons": [LESSON] * 31}, "from 1 to 30 lessons"),
        (
            {"lessons": [LESSON, LESSON | {"notice": " "}]},
            "Lesson 2 cannot be used. It has no words for what to notice",
        ),
        ({"lessons": [LESSON | {"text": "x" * 1001}]}, "1,001 characters in its text"),
        ({"lessons": [LESSON | {"choices": ["a", "a"]}]}, "the same"),
        ({"lessons": [LESSON | {"choices": ["a", "b"], "answer": 0}]}, "None of its choices is marked"),
        ({"lessons": [LESSON | {"changes": {"alpha": -1}}]}, "Step size"),
    ],
)
def test_a_course_that_cannot_be_used_says_why(course, message):
    with pytest.raises(ValueError, match=message):
        Course.parse(course).checked()


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut", b"\xff\xfe", b"title ="])
def test_a_damaged_file_says_so(content):
    with pytest.raises(ValueError, match=r"damaged|mine.toml cannot be used"):
        course_in(content, "mine.toml")
