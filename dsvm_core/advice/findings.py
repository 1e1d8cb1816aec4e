"""What a verdict can find, as values. verdict.py and causes.py choose among them, and verdict_wording.py words them.

A gap is the distance of the furthest agent from the optimum.
"""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class SettingCause:
    name: str  # in causes.CAUSES


@dataclass(frozen=True)
class SeparateGroups:
    count: int


@dataclass(frozen=True)
class NeverHeard:
    pass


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
    settings_add_bias: bool = False


@dataclass(frozen=True)
class CutBias:
    still_cut: bool
    is_only_reason: bool


Reason = SettingCause | SeparateGroups | NeverHeard | CannotBalance | MethodShortfall | Split | Crashed | CutBias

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


Note = OtherOptimum | OtherNetwork | EulerLimit


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    reasons: tuple[Reason, ...] = ()
    notes: tuple[Note, ...] = ()
