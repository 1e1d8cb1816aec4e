"""Finds the events that cannot happen, and says why."""

from collections.abc import Sequence

from ..base.errors import InputError
from ..base.wording import counted
from .event import Event
from .kinds import KINDS, RunFacts
from .situation import Situation

NAMED = 3


class ImpossibleEvents(InputError):
    """Says how many events cannot happen, and holds the others, so that the page can offer to keep just those."""

    def __init__(self, sentence: str, count: int, possible: list[Event]) -> None:
        super().__init__(sentence)
        self.count = count
        self.possible = possible


def check(events: Sequence[Event], facts: RunFacts) -> None:
    """Raise ImpossibleEvents if any of the events cannot happen after those before it."""
    situation = Situation()
    faults = []
    possible = []
    for event in events:
        if reason := _objection(event, situation, facts):
            faults.append((event, reason))
        else:
            situation = event.applied_to(situation)
            possible.append(event)
    if faults:
        reasons = "; ".join(f"{event.title}, as {reason}" for event, reason in faults[:NAMED])
        more = f"; and {len(faults) - NAMED} more" if len(faults) > NAMED else ""
        sentence = f"{counted(len(faults), 'event')} cannot happen: {reasons}{more}."
        raise ImpossibleEvents(sentence, len(faults), possible)


def _objection(event: Event, now: Situation, facts: RunFacts) -> str:
    n = len(facts.links)
    kind = KINDS[event.kind]
    if event.at >= facts.end:
        return f"the run ends at t = {facts.end:g}"
    if max(event.named_agents, default=0) >= n:
        return f"there are only {n} agents"
    if event.agent is not None and (event.agent in now.absent) != kind.for_absent:
        return "that agent is not away" if kind.for_absent else "that agent is away"
    if reason := kind.objection(event, now, facts):
        return reason
    return "the last agent has to stay" if len(event.applied_to(now).absent) == n else ""
