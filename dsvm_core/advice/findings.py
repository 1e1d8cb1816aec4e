"""What a verdict can find beside the outcome, as values. causes.py chooses them, and verdict_wording.py words them."""

from dataclasses import dataclass

from ..events.event import Event
from ..runs.outcome import Ending, Outcome

# Why it fell short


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
    ending: Ending


@dataclass(frozen=True)
class HarmUnderTracking:
    """Events that add little to a method's own shortfall, but would keep the paper's method from the optimum."""

    events: tuple[Event, ...]


@dataclass(frozen=True)
class UnstableWithout:
    """Without its other causes, the run would diverge."""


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
    | HarmUnderTracking
    | UnstableWithout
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
    arrival_may_not_last: bool = False  # they arrived, but the step is too long for some of the networks


@dataclass(frozen=True)
class IgnoredSettings:
    names: tuple[str, ...]


Note = OtherOptimum | OtherNetwork | EulerLimit | IgnoredSettings


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    reasons: tuple[Reason, ...] = ()
    notes: tuple[Note, ...] = ()
    agent_names: tuple[str, ...] = ()  # by agent, if they have any
