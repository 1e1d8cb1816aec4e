"""One thing that is done to a running network."""

from typing import Annotated, Any, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from ..base.model import Model
from ..base.wording import brief, listed, quoted
from .kinds import KINDS

MAX_EVENTS, MAX_POINTS, LATEST = 100, 100, 1e7
CHANGEABLE = {"alpha": "α", "mu": "μ", "C": "C", "link_strength": "link strength", "switch_rate": "switching rate"}

Agent = Annotated[int, Field(ge=0, strict=True)]
# Its inputs, and then its class: −1 for the first, then 1, 2, …
Point = Annotated[tuple[Annotated[float, Field(ge=-1e12, le=1e12)], ...], Field(fail_fast=True)]


class Event(Model):
    """Agents are counted from 0 here, and from 1 in every sentence.

    >>> Event(at=0.5, kind="leave", agent=2).words
    'agent 3 leaves'
    """

    at: float = Field(ge=0, le=LATEST)
    kind: str
    agent: Agent | None = None
    source: Agent | None = None
    target: Agent | None = None
    agents: Annotated[tuple[Agent, ...], Field(fail_fast=True)] | None = None
    points: Annotated[tuple[Point, ...], Field(max_length=MAX_POINTS, fail_fast=True)] | None = None
    changes: dict[str, float] | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.kind not in KINDS:
            raise ValueError(f"An event’s kind must be one of {', '.join(KINDS)}, not {quoted(self.kind)}.")
        wanted = KINDS[self.kind].keys
        if {name for name, value in self if value not in (None, (), {})} != {"at", "kind", *wanted}:
            raise ValueError(
                f"An event of the kind {quoted(self.kind)} takes {', '.join(['at', *wanted])} and no more."
            )
        if unknown := [name for name in self.changes or {} if name not in CHANGEABLE]:
            raise ValueError(f"Only {', '.join(CHANGEABLE)} can change during a run, not {quoted(unknown[0])}.")
        return self

    @model_serializer(mode="wrap")
    def _own_keys(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in serialize(self).items() if value is not None}

    def __hash__(self) -> int:
        return hash((self.at, self.kind, self.agent))

    @property
    def who(self) -> int:
        return self.agent or 0

    @property
    def link(self) -> tuple[int, int]:
        return self.source or 0, self.target or 0

    @property
    def named_agents(self) -> list[int]:
        return [agent for agent in (self.agent, self.source, self.target, *(self.agents or ())) if agent is not None]

    @property
    def words(self) -> str:
        numbers = {name: (getattr(self, name) or 0) + 1 for name in ("agent", "source", "target")}
        changes = [f"{CHANGEABLE[name]} = {value:g}" for name, value in (self.changes or {}).items()]
        return KINDS[self.kind].words.format(**numbers, changes=listed(changes, len(CHANGEABLE)))

    @property
    def title(self) -> str:
        return f"“{self.words}” at t = {brief(self.at) if self.at else 0}"


def in_order(events: tuple[Event, ...]) -> list[Event]:
    """Those at one time keep the order in which they were given."""
    return sorted(events, key=lambda event: event.at)


def last_time(events: tuple[Event, ...]) -> float:
    return max((event.at for event in events), default=0.0)
