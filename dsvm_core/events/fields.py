"""The values that an event can have. Which of them it must have depends on its kind."""

from typing import Annotated

from pydantic import Field

from ..base.model import Model

MAX_POINTS = 100
LATEST = 1e7

Agent = Annotated[int, Field(ge=0, strict=True)]
# Its inputs, and then its class: −1 for the first, then 1, 2, …
Point = Annotated[tuple[Annotated[float, Field(ge=-1e12, le=1e12)], ...], Field(fail_fast=True)]


class EventFields(Model):
    at: float = Field(ge=0, le=LATEST)
    kind: str
    agent: Agent | None = None
    source: Agent | None = None
    target: Agent | None = None
    agents: Annotated[tuple[Agent, ...], Field(fail_fast=True)] | None = None
    points: Annotated[tuple[Point, ...], Field(max_length=MAX_POINTS, fail_fast=True)] | None = None
    changes: dict[str, float] | None = None

    @property
    def who(self) -> int:
        """The agent, for a kind that has one."""
        return self.agent or 0

    @property
    def link(self) -> tuple[int, int]:
        """The source and target, for a kind that has them."""
        return self.source or 0, self.target or 0

    @property
    def named_agents(self) -> list[int]:
        return [agent for agent in (self.agent, self.source, self.target, *(self.agents or ())) if agent is not None]
