"""What the Sweep view's form holds, the values that follow from it, and four sweeps that are ready made."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model
from dsvm_core.scenario import SETTINGS
from dsvm_core.studies.sweep_wording import title_of, value_words

from ..tasks.compare import MAX_SEEDS
from ..tasks.sweep import MAX_STEPS

NOTHING = "nothing"
SWEPT = [name for name in SETTINGS if name not in ("finish", "seed")]
NEED_MORE = ("painted", "file", "drawn", "loop", "column")  # than a setting, so they are not ticked at first
# The range that is offered first. Any other is ten times each way from the default, or the whole.
RANGES = {
    "alpha": (0.1, 30),
    "link_strength": (10, 300),
    "mu": (0.5, 50),
    "C": (0.1, 100),
    "switch_rate": (1, 300),
    "agents": (2, 30),
    "delay": (0.001, 0.1),
    "gain": (0.1, 100),
    "tracker_noise": (0.1, 100),
    "components": (1, 4),
}
Typed = int | float | str | None  # what is in a box


def options_of(name: str) -> list[str]:
    """Return the values that can be ticked for a setting. A number has none."""
    about = SETTINGS.get(name, {"minimum": 0})
    return [] if "minimum" in about else list(about.get("choices", ["off", "on"]))


def option_label(name: str, option: str) -> str:
    return value_words(name, option) if "choices" in SETTINGS[name] else option


def usual_values(name: str) -> tuple[Typed, Typed, list[str]]:
    """Return the range, or the ticks, that a setting starts with."""
    if name == NOTHING or options_of(name):
        return None, None, [option for option in options_of(name) if option not in NEED_MORE]
    about = SETTINGS[name]
    low, high = about["minimum"], about["maximum"]
    if about.get("log"):
        low, high = max(low, about["default"] / 10), min(high, about["default"] * 10)
    low, high = RANGES.get(name, (round(low), round(high)) if about["whole"] else (low, high))
    return low, high, []


class Choices(Model):
    """The form. x is the first setting and y the second. x_for names the setting that x's values were chosen for."""

    x: str = "alpha"
    x_for: str = "alpha"
    x_low: Typed = RANGES["alpha"][0]
    x_high: Typed = RANGES["alpha"][1]
    x_ticks: tuple[str, ...] = ()
    y: str = "link_strength"
    y_for: str = "link_strength"
    y_low: Typed = RANGES["link_strength"][0]
    y_high: Typed = RANGES["link_strength"][1]
    y_ticks: tuple[str, ...] = ()
    steps: Typed = 14
    seeds: int = Field(default=1, ge=1, le=MAX_SEEDS)
    measure: Literal["converged_at", "agreed_at", "distance", "accuracy"] = "converged_at"
    ran: bool | dict[str, Any] = False  # whether a link should run this form at once, or else the form to run

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if self.x not in SWEPT or self.y not in (*SWEPT, NOTHING):
            raise ValueError("Choose one setting to sweep, or two different ones.")
        return self

    def values(self) -> dict[str, list[Any]]:
        """Return each setting's values. Raises InputError, in the form's own words, if something is amiss."""
        if self.x == self.y:
            raise InputError("Choose one setting to sweep, or two different ones.")
        sides = [(self.x, self.x_low, self.x_high, self.x_ticks), (self.y, self.y_low, self.y_high, self.y_ticks)]
        return {
            name: _ticked(name, ticks) if options_of(name) else _spaced(name, low, high, self.steps)
            for name, low, high, ticks in sides
            if name != NOTHING
        }


def _ticked(name: str, ticks: tuple[str, ...]) -> list[Any]:
    chosen = [option for option in options_of(name) if option in ticks]
    if not chosen:
        raise InputError(f"Tick at least one value of {title_of(name)}.")
    return chosen if "choices" in SETTINGS[name] else [option == "on" for option in chosen]


def _number(typed: Typed) -> float:
    """Read a box, in which a comma may be the decimal mark or part thousands. NaN if it holds no number."""
    text = str(typed).strip()
    is_grouped = len(text.rpartition(",")[2]) == 3 and not text.startswith("0")
    try:
        return float(text.replace(",", "" if is_grouped else "."))
    except ValueError:
        return np.nan


def _spaced(name: str, low: Typed, high: Typed, steps: Typed) -> list[Any]:
    """Space the values as the setting's slider does, or evenly if they start at 0. Each can be typed."""
    about = SETTINGS[name]
    first, last, count = map(_number, (low, high, steps))
    if not about["minimum"] <= first < last <= about["maximum"]:
        limits = f"{about['minimum']:,g} and {about['maximum']:,}"
        raise InputError(f"{title_of(name)} must run from a lower number to a higher one, between {limits}.")
    if count not in range(2, MAX_STEPS + 1):
        raise InputError(f"Steps must be a whole number from 2 to {MAX_STEPS}.")
    spaced = (np.geomspace if about.get("log") and first else np.linspace)(first, last, int(count))[1:-1].tolist()
    digits = next((k for k in range(2, 9) if len({f"{value:.{k}g}" for value in (first, *spaced, last)}) == count), 9)
    values = [first, *(float(f"{value:.{digits}g}") for value in spaced), last]
    return sorted({round(value) if about["whole"] else value for value in values if first <= value <= last})


@dataclass(frozen=True)
class Question:
    """A sweep that is ready made, on the paper's example with these settings."""

    words: str
    settings: dict[str, Any]
    choices: dict[str, Any]

    @property
    def scenario(self) -> Scenario:
        return Scenario(finish="arrival", **self.settings)

    @property
    def form(self) -> Choices:
        choices = {"y": NOTHING, "seeds": 3, "ran": True} | self.choices
        return Choices(**choices, x_for=choices["x"], y_for=choices["y"])


QUESTIONS = [
    Question(
        "Which shape is quickest for 20 agents?",
        {"agents": 20, "switching": "fixed", "alpha": 1},
        {"x": "topology", "x_ticks": ["two_way_ring", "complete", "star", "grid"]},
    ),
    Question(
        "How does the time grow with a ring’s size?",
        {"topology": "two_way_ring", "switching": "fixed", "alpha": 1, "split": "equal", "points": 200},
        {"x": "agents", "x_low": 8, "x_high": 40, "steps": 7},
    ),
    Question(
        "What is the best α for each C?",
        {},
        {"x": "alpha", "x_low": 0.1, "x_high": 100, "y": "C", "y_low": 0.1, "y_high": 100, "steps": 10},
    ),
    Question(
        "Which kernel suits the moons?",
        {"dataset": "moons", "points": 200, "C": 10, "alpha": 1},
        {"x": "kernel", "x_ticks": options_of("kernel"), "measure": "accuracy"},
    ),
]
