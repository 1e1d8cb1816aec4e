"""What a verdict can find, as values. verdict.py and causes.py choose among them, and verdict_wording.py words them.

A gap is the distance of the furthest agent from the optimum.
"""

from dataclasses import dataclass
from typing import Literal

from ..events.event import Event

# How the run ended


@dataclass(frozen=True)
class Arrived:
    at: float
    gap: float
    agents: int  # who are there at the end
    some_are_gone: bool


@dataclass(frozen=True)
class WillArrive:
    gap: float
    at: float


@dataclass(frozen=True)
class WillComeBack:
    """They end at the optimum, but have yet to feel something that moves them off it for a while."""

    at: float


@dataclass(frozen=True)
class WillNotStay:
    """They end at the optimum, but it is unstable."""


@dataclass(frozen=True)
class FlewApart:
    at: float


@dataclass(frozen=True)
class WillFlyApart:
    gap: float


@dataclass(frozen=True)
class Swinging:
    gap: float


@dataclass(frozen=True)
class LevelledOff:
    gap: float


@dataclass(frozen=True)
class WillLevelOff:
    gap: float
    later_gap: float


@dataclass(frozen=True)
class Unfinished:
    gap: float
    disagree: bool  # with each other, rather than all being short of the optimum together
    later: tuple[float, float] | None  # a later time and the gap then, if the run was followed that far


@dataclass(frozen=True)
class OutOfWork:
    at: float
    gap: float
    disagree: bool


@dataclass(frozen=True)
class OutOfWorkBeforeEvent:
    at: float


Outcome = (
    Arrived
    | WillArrive
    | WillComeBack
    | WillNotStay
    | FlewApart
    | WillFlyApart
    | Swinging
    | LevelledOff
    | WillLevelOff
    | Unfinished
    | OutOfWork
    | OutOfWorkBeforeEvent
)

# Why it fell short

Harm = Literal["unsettles", "misleads", "slows"]


@dataclass(frozen=True)
class SettingCause:
    name: str  # in suspects.CAUSES, or "step"


@dataclass(frozen=True)
class SeparateGroups:
    count: int
    by_cuts: bool = False


@dataclass(frozen=True)
class NeverHeard:
    by_cuts: bool = False


@dataclass(frozen=True)
class CannotBalance:
    pass


@dataclass(frozen=True)
class MethodShortfall:
    method: str


@dataclass(frozen=True)
class Split:
    pass


@dataclass(frozen=True)
class Crashed:
    agents: tuple[int, ...]


@dataclass(frozen=True)
class CutBias:
    still_cut: bool


@dataclass(frozen=True)
class EventCause:
    """Events whose harm has no closer description."""

    events: tuple[Event, ...]
    harm: Harm


Reason = (
    SettingCause
    | SeparateGroups
    | NeverHeard
    | CannotBalance
    | MethodShortfall
    | Split
    | Crashed
    | CutBias
    | EventCause
)

# What else the reader should know


@dataclass(frozen=True)
class OtherOptimum:
    absent: tuple[int, ...]
    flipped: tuple[int, ...]


@dataclass(frozen=True)
class OtherNetwork:
    sentence: str  # the method's own


@dataclass(frozen=True)
class EulerLimit:
    period: float
    network_is_fixed: bool


@dataclass(frozen=True)
class IgnoredSettings:
    names: tuple[str, ...]


Note = OtherOptimum | OtherNetwork | EulerLimit | IgnoredSettings


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    reasons: tuple[Reason, ...] = ()
    notes: tuple[Note, ...] = ()
    site_names: tuple[str, ...] = ()  # by agent, if they have any
