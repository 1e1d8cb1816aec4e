"""Lessons are TOML files: those in this folder, and those in the folder that DSVM_LESSONS_DIR names."""

import hashlib
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model

HERE = Path(__file__).parent
Measure = Literal["loss", "distance", "disagreement", "accuracy", "scores", "bias"]  # these share one card
Chart = Measure | Literal["network", "decision", "parameters", "gradient", "together", "landscape", "trackers", "hinge"]


class Label(Model):
    """Words on a chart, with an arrow to the thing to notice."""

    chart: Chart
    text: str = Field(max_length=80)
    x: float  # on a chart against time, the time
    y: float
    side: Literal["left", "right", "above", "below"] = "above"  # on which the words stand
    before: bool = False  # whether it shows before the change, and not after it


def _as_sent(scenario: Scenario) -> dict[str, Any]:
    """Return a scenario as JSON, with any table named by its hash, as the page names an upload."""
    settings = scenario.model_dump(mode="json")
    if scenario.file and scenario.file.content is not None:
        settings["file"]["sha256"] = hashlib.sha256(scenario.file.content).hexdigest()
    return settings


class Lesson(Model):
    title: str
    asks: str = ""  # a question that stands in for the title until the student has predicted
    text: str
    try_this: str
    notice: str
    scenario: dict[str, Any]  # where it differs from the paper's example
    changes: dict[str, Any]  # what try_this does
    group: str = "More lessons"  # of the course
    question: str = "What do you expect to happen?"
    choices: list[str] = Field(default=[], max_length=4)
    answer: int = 1  # the right choice, counted from 1
    charts: list[Chart] = Field(default=[], max_length=3)  # the only ones shown
    charts_after: list[Chart] = Field(default=[], max_length=3)  # others, once the change is made
    chart: Measure = "distance"  # if all charts are shown
    ranges: dict[Chart, tuple[float, float]] = Field(default={})  # of the upright axes
    labels: list[Label] = Field(default=[], max_length=8)
    log_time: bool = True
    curves: bool = True
    margins: bool = False
    alone: bool = False  # whether to add the curves that the agents would learn alone
    ghost: bool = True  # whether the earlier run stays on the charts
    plain: bool = False  # whether to hide the settings and the verdict
    verdict: bool = True  # whether to show the verdict and its remedy
    replaces: list[str] = Field(default=[])  # the names of lessons whose links lead here
    listen: bool = False  # whether to show what a listener makes of an agent's messages

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.answer <= max(1, len(self.choices)):
            raise ValueError("Its answer must be the number of one of its choices, counted from 1.")
        if any(low >= high for low, high in self.ranges.values()):
            raise ValueError("Each of its ranges must go from a low value to a higher one.")
        return self

    def scenarios(self) -> tuple[Scenario, Scenario]:
        """Return the scenarios before and after the change."""
        return Scenario.parse(self.scenario), Scenario.parse(self.scenario | self.changes)

    def described(self, name: str, kind: str) -> dict[str, Any]:
        """Return the lesson as the scripts take it. kind is the sequence that it is in: tour, course or own."""
        before, after = map(_as_sent, self.scenarios())
        changes = {setting: after[setting] for setting in self.changes}
        return self.model_dump() | {
            "name": name,
            "kind": kind,
            "tour": kind == "tour",
            "scenario": before,
            "changes": changes,
        }


class Example(NamedTuple):
    """A run to start from, which asks for no prediction."""

    asks: str
    settings: dict[str, Any]  # where it differs from the paper's example
    view: str = "watch"


OPENING = {
    "kernel": "polynomial",
    "degree": 2,
    "points": 120,
    "split": "region",
    "C": 10,
    "alpha": 1,
    "link_strength": 5,
    "seed": 1,
    "start": "alone",
}
LINE = {
    "dataset": "line",
    "kernel": "linear",
    "points": 48,
    "split": "region",
    "agents": 3,
    "topology": "two_way_ring",
    "switching": "fixed",
    "link_strength": 30,
    "start": "alone",
}
EXAMPLES = {
    "opening": Example("Can five corners make one whole picture?", OPENING),
    "line": Example("Why does it work? Three agents on a line", LINE, "why"),
    "paper": Example("What is the paper’s own example?", {}),
    "printed": Example(
        "What if it is run exactly as printed?", {"link_strength": 1, "tracker_start": "zero", "finish": "duration"}
    ),
}


def load_lessons(extra: Path | None = None) -> dict[str, Lesson]:
    """Load the lessons by file name, in order. A teacher's file replaces a built-in one of the same name."""
    if extra and not extra.is_dir():
        raise InputError(f"DSVM_LESSONS_DIR names {extra}, which is not a folder.")
    return _load(folder for folder in (HERE, extra) if folder)


def pictured_runs(course: dict[str, Lesson]) -> dict[tuple[str, str], tuple[Scenario, list[Chart]]]:
    """Return the run and the charts that stand for each question in the gallery, by its kind and name."""
    runs = {("lesson", name): (lesson.scenarios()[0], lesson.charts) for name, lesson in course.items()}
    pictured: dict[str, list[Chart]] = {"printed": ["parameters"], "line": ["landscape"]}
    for name, example in EXAMPLES.items():
        runs["example", name] = Scenario.parse(example.settings), pictured.get(name, [])
    return runs


def load_tour() -> dict[str, Lesson]:
    return _load([HERE / "tour"])


def _load(folders: Iterable[Path]) -> dict[str, Lesson]:
    paths = {path.stem: path for folder in folders for path in folder.glob("*.toml")}
    lessons = {}
    for name, path in sorted(paths.items()):
        try:
            lessons[name] = lesson_in(path.read_bytes(), path.name)
        except OSError as error:
            raise InputError(f"The lesson {path.name} cannot be used. {error}") from None
    return lessons


def lesson_in(content: bytes, name: str) -> Lesson:
    """Read and check a lesson's file."""
    try:
        lesson = Lesson.parse(tomllib.loads(content.decode("utf-8-sig")))
        lesson.scenarios()
    except (ValueError, RecursionError) as error:
        raise InputError(f"The lesson {name} cannot be used. {error}") from None
    return lesson
