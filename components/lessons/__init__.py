"""Lessons are TOML files: those in this folder, and those in the folder that DSVM_LESSONS_DIR names."""

import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, Self, get_args

from pydantic import Field, model_validator

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model

HERE = Path(__file__).parent
Measure = Literal["loss", "distance", "accuracy", "scores", "bias"]  # these share one card
Chart = Measure | Literal["network", "decision", "parameters", "gradient"]


class Lesson(Model):
    title: str
    text: str
    try_this: str
    notice: str
    scenario: dict[str, Any]  # where it differs from the paper's example
    changes: dict[str, Any]  # what try_this does
    group: str = "More lessons"  # of the course
    question: str = "What do you expect to happen?"
    choices: list[str] = Field(default=[], max_length=4)
    answer: int = 1  # the right choice, counted from 1
    charts: list[Chart] = Field(default=[], max_length=2)  # the only ones shown
    charts_after: list[Chart] = Field(default=[], max_length=2)  # others, once the change is made
    chart: Measure = "distance"  # if all charts are shown
    curves: bool = True
    margins: bool = False
    alone: bool = False  # whether to add the curves that the agents would learn alone
    ghost: bool = True  # whether the earlier run stays on the charts
    plain: bool = False  # whether to hide the settings and the verdict
    listen: bool = False  # whether to show what a listener makes of an agent's messages

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.answer <= max(1, len(self.choices)):
            raise ValueError("Its answer must be the number of one of its choices, counted from 1.")
        if any(len(set(charts) & set(get_args(Measure))) > 1 for charts in (self.charts, self.charts_after)):
            raise ValueError(f"It can show only one of {', '.join(get_args(Measure))} at a time.")
        return self

    def scenarios(self) -> tuple[Scenario, Scenario]:
        """Return the scenarios before and after the change."""
        return Scenario.parse(self.scenario), Scenario.parse(self.scenario | self.changes)


def load_lessons(extra: Path | None = None) -> dict[str, Lesson]:
    """Load the lessons by file name, in order. A teacher's file replaces a built-in one of the same name."""
    if extra and not extra.is_dir():
        raise InputError(f"DSVM_LESSONS_DIR names {extra}, which is not a folder.")
    return _load(folder for folder in (HERE, extra) if folder)


def load_tour() -> dict[str, Lesson]:
    return _load([HERE / "tour"])


def _load(folders: Iterable[Path]) -> dict[str, Lesson]:
    paths = {path.stem: path for folder in folders for path in folder.glob("*.toml")}
    lessons = {}
    for name, path in sorted(paths.items()):
        try:
            lessons[name] = Lesson.parse(tomllib.loads(path.read_text(encoding="utf-8-sig")))
            lessons[name].scenarios()
        except (OSError, ValueError) as error:
            raise InputError(f"The lesson {path.name} cannot be used. {error}") from None
    return lessons
