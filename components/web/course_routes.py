"""Checks a teacher's own course, and turns it into files and back. Nothing of it is kept."""

from typing import Any

from flask import Blueprint, Response, jsonify, request

from dsvm_core import DataFile

from ..lessons.own import Course, as_file, course_in, source_of
from ..storage.uploads import Uploads
from .guards import json_body
from .job_routes import secret


def course_routes(uploads: Uploads) -> Blueprint:
    routes = Blueprint("courses", __name__, url_prefix="/api/courses")

    def shown(lesson: dict[str, Any]) -> dict[str, Any]:
        """Take any table out of a lesson's settings, and hold it as an upload, as for a shared run."""
        for settings in (lesson["scenario"], lesson["changes"]):
            file = DataFile.parse(settings["file"]) if settings.get("file") else None
            if file and file.content is not None:
                digest = uploads.put(secret(), file.content)
                settings["file"] = file.model_dump(mode="json", exclude={"content"}) | {"sha256": digest}
        return lesson

    def answer(course: Course) -> Response:
        lessons = course.checked()
        source = course.replace(lessons=[source_of(lesson) for lesson in lessons])
        described = [shown(lesson.described(f"own:{k}", "own")) for k, lesson in enumerate(lessons, start=1)]
        return jsonify(source=source.model_dump(), lessons=described)

    @routes.post("/check")
    def check() -> Response:
        return answer(Course.parse(json_body()))

    @routes.post("/read")
    def read() -> Response:
        return answer(course_in(request.get_data(), request.args.get("name", "")[:80]))

    @routes.post("/write")
    def write() -> Response:
        name, content = as_file(Course.parse(json_body()))
        return jsonify(name=name, content=content.hex())

    return routes
