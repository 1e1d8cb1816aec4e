"""Checks a teacher's own course, and turns it into files and back. Nothing of it is kept."""

from flask import Blueprint, Response, jsonify, request

from ..lessons.own import Course, as_file, course_in, source_of
from .guards import json_body

routes = Blueprint("courses", __name__, url_prefix="/api/courses")


def _answer(course: Course) -> Response:
    lessons = course.checked()
    source = course.replace(lessons=[source_of(lesson) for lesson in lessons])
    described = [lesson.described(f"own:{number}", "own") for number, lesson in enumerate(lessons, start=1)]
    return jsonify(source=source.model_dump(), lessons=described)


@routes.post("/check")
def check() -> Response:
    return _answer(Course.parse(json_body()))


@routes.post("/read")
def read() -> Response:
    return _answer(course_in(request.get_data(), request.args.get("name", "")[:80]))


@routes.post("/write")
def write() -> Response:
    name, content = as_file(Course.parse(json_body()))
    return jsonify(name=name, content=content.hex())
