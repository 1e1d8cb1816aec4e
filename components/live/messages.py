"""What browsers may send. Nothing here has a place for a point."""

import unicodedata
from functools import cache
from typing import Annotated, Any, Literal

import regex
from pydantic import Field, field_validator

from dsvm_core.base.model import Model
from dsvm_core.data.kernels import KERNELS, KernelSettings

SEATS = 300
MAX_LISTENED = 12
LARGEST = 1e6
NAME_LETTERS = 24
NAME_LENGTH = 200  # as typed. One emoji can take a dozen characters.
# By name: its label, and the dashboard's kernel and degree.
CLASS_KERNELS = {
    "lines": ("Straight lines", "polynomial", 1),
    "ovals": ("Ovals", "polynomial", 2),
    "bends": ("More bends", "polynomial", 3),
    "smooth": ("Any smooth shape", "rbf", 0),
}
FOURIER_FEATURES = 24

Seat = Annotated[int, Field(ge=0, lt=SEATS)]
Vector = Annotated[list[Annotated[float, Field(ge=-LARGEST, le=LARGEST)]], Field(max_length=FOURIER_FEATURES + 1)]
Token = Annotated[str, Field(pattern="^[0-9a-f]{8,16}$")]
Round = Annotated[int, Field(ge=0, le=1_000_000)]


@cache
def kernels() -> dict[str, dict[str, Any]]:
    """Return the numbers that fix each feature map, for the browsers to apply."""
    described = {}
    for name, (label, kind, degree) in CLASS_KERNELS.items():
        settings = KernelSettings(degree, gamma=1.5, fourier_features=FOURIER_FEATURES, seed=0)
        numbers = {key: values.tolist() for key, values in KERNELS[kind].draw(2, settings).items()}
        described[name] = {"label": label, "size": KERNELS[kind].size(2, settings) + 1, **numbers}
    return described


def _belongs_in_a_name(character: str) -> bool:
    """Return whether a character is printed, or joins others as in an emoji, a flag or a Persian word."""
    is_joiner = character in "\u200c\u200d" or "\U000e0020" <= character <= "\U000e007f"
    return is_joiner or unicodedata.category(character) not in ("Cc", "Cf", "Cs")


class Plan(Model):
    """All that the teacher decides. Their browser holds it and sends it whole, so the server may forget it."""

    phase: Literal["waiting", "learning", "paused", "closed"]
    round: Round  # a new one starts every agent afresh
    kernel: Literal["lines", "ovals", "bends", "smooth"]
    network: Literal["exponential", "grid", "two_way_ring"]
    rate: float = Field(ge=1, le=16)  # ticks a second
    loss: float = Field(ge=0, le=0.9)
    split: bool
    locked: bool
    revealed: bool
    tracker: bool = True
    shape: Vector = Field(min_length=5, max_length=5)
    removed: list[Token] = Field(max_length=500)
    muted: list[Token] = Field(default=[], max_length=SEATS)  # they keep their seats, and nobody hears them
    readmitted: list[Token] = Field(default=[], max_length=SEATS)  # a locked door opens to them


class Steering(Model):
    tab: Token
    plan: Plan


class Opening(Steering):
    address: str = Field(pattern=r"^https?://[^\s]+/$", max_length=200)  # of the dashboard, as phones reach it


class FromStudent(Model):
    code: str = Field(max_length=20)
    tab: Token


class Joining(FromStudent):
    name: str = Field(max_length=NAME_LENGTH)
    seat: Seat | None = None  # the one that they had

    @field_validator("name")
    @classmethod
    def _tidy(cls, name: str) -> str:
        """Drop control characters, and cut the name between letters as people see them, so that no emoji breaks."""
        visible = "".join(filter(_belongs_in_a_name, " ".join(name.split())))
        return "".join(regex.findall(r"\X", visible)[:NAME_LETTERS])


class Message(FromStudent):
    seat: Seat
    round: Round
    x: Vector
    pull: float = Field(ge=0, le=LARGEST)  # the size of the tracker
    push: Vector = Field(default=[])  # which way the student's points push the curve
    wrong: int = Field(default=0, ge=0, le=1000)  # how many of those contradict the hidden shape, if many do
    uses_shape: bool = False  # whether any came from the hidden shape
    totals: dict[Seat, Vector]  # by receiver
    listen: list[Seat] = Field(max_length=MAX_LISTENED)
