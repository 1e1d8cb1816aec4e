"""One thing that is done to a running network."""

from collections.abc import Sequence
from typing import Any, Self

from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from ..base.wording import brief, joined, listed, numbered, quoted
from .fields import EventFields
from .kinds import KINDS
from .situation import Situation

MAX_EVENTS = 100
CHANGEABLE = {"alpha": "α", "mu": "μ", "C": "C", "link_strength": "link strength", "switch_rate": "switching rate"}


class Event(EventFields):
    """Agents are counted from 0 here, and from 1 in every sentence.

    >>> Event(at=0.5, kind="leave", agent=2).words
    'agent 3 leaves'
    """

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.kind not in KINDS:
            raise ValueError(f"An event’s kind must be one of {', '.join(KINDS)}, not {quoted(self.kind)}.")
        wanted = KINDS[self.kind].keys
        given = {name for name, value in self if value not in (None, (), {})}
        if not given <= {"at", "kind", *wanted}:
            raise ValueError(
                f"An event of the kind {quoted(self.kind)} takes {', '.join(['at', *wanted])} and no more."
            )
        if missing := [name for name in wanted if name not in given]:
            raise ValueError(f"An event of the kind {quoted(self.kind)} needs {joined(missing)}.")
        if unknown := [name for name in self.changes or {} if name not in CHANGEABLE]:
            raise ValueError(f"Only {', '.join(CHANGEABLE)} can change during a run, not {quoted(unknown[0])}.")
        return self

    @model_serializer(mode="wrap")
    def _own_keys(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in serialize(self).items() if value is not None}

    def __hash__(self) -> int:
        return hash((self.at, self.kind, self.agent))

    def applied_to(self, situation: Situation) -> Situation:
        """Return the situation after this event."""
        return KINDS[self.kind].lasts(situation, self)

    @property
    def words(self) -> str:
        return self.words_with(())

    def words_with(self, agent_names: Sequence[str]) -> str:
        numbers = {name: numbered(getattr(self, name) or 0, agent_names) for name in ("agent", "source", "target")}
        changes = [f"{CHANGEABLE[name]} = {value:g}" for name, value in (self.changes or {}).items()]
        agents = joined([numbered(agent, agent_names) for agent in self.agents]) if self.agents else ""
        return KINDS[self.kind].words.format(**numbers, agents=agents, changes=listed(changes, len(CHANGEABLE)))

    @property
    def title(self) -> str:
        return self.title_with(())

    def title_with(self, agent_names: Sequence[str]) -> str:
        return f"“{self.words_with(agent_names)}” at t = {brief(self.at, 3)}"


def in_order(events: tuple[Event, ...]) -> list[Event]:
    """Sort events by time. Those at one time keep the order in which they were given."""
    return sorted(events, key=lambda event: event.at)


def situation_after(events: tuple[Event, ...]) -> Situation:
    """Return what all these events together make of a network."""
    situation = Situation()
    for event in in_order(events):
        situation = event.applied_to(situation)
    return situation


def last_time(events: tuple[Event, ...]) -> float:
    return max((event.at for event in events), default=0.0)
