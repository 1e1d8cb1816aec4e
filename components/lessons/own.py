"""A teacher's own course: what its link holds, and its lessons as the TOML files that a host can install."""

import io
import re
import zipfile
from typing import Any, Self

import tomli_w
from pydantic import Field, model_validator

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model
from dsvm_core.base.wording import quoted
from dsvm_core.tables.formats.detection import DAMAGED, ZIP

from . import Lesson, lesson_in

VERSION = 1
MAX_LESSONS = 30
MAX_FILE_BYTES = 3_000_000
# The most characters of each text, and its name in the page.
TEXTS = {
    "title": (120, "title"),
    "asks": (120, "title before the prediction"),
    "text": (1000, "text"),
    "question": (300, "question"),
    "try_this": (120, "words for the Try button"),
    "notice": (1000, "words for what to notice"),
    "group": (120, "group"),
}
NEEDED = ("title", "text", "try_this", "notice")
MAX_CHOICE = 80  # characters


class Course(Model):
    version: int = VERSION
    title: str = Field(default="", max_length=120)
    lessons: list[dict[str, Any]]

    @model_validator(mode="before")
    @classmethod
    def _check_version(cls, values: Any) -> Any:
        version = values.get("version", VERSION) if isinstance(values, dict) else VERSION
        if isinstance(version, int) and version > VERSION:
            raise ValueError(f"This course is from a newer release (format {quoted(version)}): update to open it.")
        if version != VERSION or not isinstance(values, dict) or not isinstance(values.get("lessons"), list):
            raise ValueError("This is not a course, or it is damaged: ask for it again.")
        return values

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if not 1 <= len(self.lessons) <= MAX_LESSONS:
            raise ValueError(f"A course has from 1 to {MAX_LESSONS} lessons, and this has {len(self.lessons):,}.")
        return self

    def checked(self) -> list[Lesson]:
        """Return the lessons. None of them takes the place of another's links."""
        lessons = []
        for number, values in enumerate(self.lessons, start=1):
            try:
                if values.get("answer") == 0:
                    raise InputError("None of its choices is marked as the right one.")
                lesson = Lesson.parse(values | {"replaces": []})
                _check_texts(lesson)
                lessons.append(_shortest(lesson))
            except InputError as error:
                raise InputError(f"Lesson {number} cannot be used. {error}") from None
        return lessons


def _check_texts(lesson: Lesson) -> None:
    for key, (most, name) in TEXTS.items():
        text = getattr(lesson, key)
        if key in NEEDED and not text.strip():
            raise InputError(f"It has no {name}.")
        if len(text) > most:
            raise InputError(f"It has {len(text):,} characters in its {name}, and {most:,} is the most.")
    if any(not choice.strip() or len(choice) > MAX_CHOICE for choice in lesson.choices):
        raise InputError(f"Each of its choices needs from 1 to {MAX_CHOICE} characters.")
    if len(set(lesson.choices)) < len(lesson.choices):
        raise InputError("Two of its choices are the same.")


def _shortest(lesson: Lesson) -> Lesson:
    """Return the lesson with only the settings that differ: from the paper's example, and then from before."""
    usual, before, after = (each.model_dump(mode="json") for each in (Scenario(), *lesson.scenarios()))
    scenario = {name: value for name, value in before.items() if value != usual[name]}
    return lesson.replace(
        scenario=scenario, changes={name: value for name, value in after.items() if value != before[name]}
    )


def source_of(lesson: Lesson) -> dict[str, Any]:
    """Return a lesson as its link and its file have it."""
    return lesson.model_dump(mode="json", exclude_defaults=True)


def _without_nulls(value: Any) -> Any:
    """TOML has no null. Wherever a lesson has one, leaving it out means the same."""
    if isinstance(value, dict):
        return {key: _without_nulls(inner) for key, inner in value.items() if inner is not None}
    return [_without_nulls(inner) for inner in value] if isinstance(value, list) else value


def as_file(course: Course) -> tuple[str, bytes]:
    """Return a file's name and content: one lesson as TOML, or several in a zip, named to stay in order."""
    files = {}
    for number, lesson in enumerate(course.checked(), start=1):
        grouped = source_of(lesson) | ({"group": course.title} if course.title else {})
        stem = "-".join(re.findall(r"[a-z0-9]+", lesson.title.lower())[:6]) or "lesson"
        files[f"own-{number:02}-{stem}.toml"] = tomli_w.dumps(_without_nulls(grouped)).encode()
    if len(files) == 1:
        return files.popitem()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return "lessons.zip", packed.getvalue()


def course_in(content: bytes, name: str) -> Course:
    """Read what as_file writes, or any lesson's file."""
    files = _unzipped(content) if content.startswith(ZIP) else {name: content}
    lessons = [lesson_in(each, own_name) for own_name, each in files.items()]
    title = next((lesson.group for lesson in lessons if "group" in lesson.model_fields_set), "")
    return Course(
        title=title,
        lessons=[source_of(lesson.replace(group=Lesson.model_fields["group"].default)) for lesson in lessons],
    )


def _unzipped(content: bytes) -> dict[str, bytes]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        parts = [part for part in archive.infolist() if re.fullmatch(r"(?!__MACOSX).*\.toml", part.filename)]
        if len(parts) <= MAX_LESSONS and sum(part.file_size for part in parts) <= MAX_FILE_BYTES:
            return {name: archive.read(name) for name in sorted(part.filename for part in parts)}
    except DAMAGED:
        raise InputError("This archive is damaged or locked: save the lessons again.") from None
    raise InputError(f"This archive holds more than {MAX_LESSONS} lessons, or {MAX_FILE_BYTES // 10**6} MB.")
