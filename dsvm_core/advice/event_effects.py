"""What a run's events have made of its optimum, and further events that might heal it."""

from typing import Any

from ..events.event import MAX_EVENTS, last_time, situation_after
from ..events.situation import Situation
from ..methods import METHODS
from ..scenario import Scenario
from . import findings as found
from .trials import Changes


def optimum_notes(situation: Situation) -> tuple[found.OtherOptimum, ...]:
    """Return a note if events have changed whose optimum it is."""
    absent = tuple(sorted(situation.absent))
    flipped = tuple(sorted(situation.flipped - situation.absent))
    return (found.OtherOptimum(absent, flipped),) if absent or flipped else ()


def healing_events(scenario: Scenario, end: float, useless: bool) -> list[Changes]:
    """Return the events with more added at the end of the run, in several ways. Those that add fewest come first.

    useless says that the agents arrive, but at a poor optimum.
    """
    events = scenario.events
    if not events:
        return []
    situation = situation_after(events)
    links: list[dict[str, Any]] = [{"kind": "rejoin"}] if situation.side else []
    links += [{"kind": "mend", "source": source, "target": target} for source, target in sorted(situation.cuts)]
    restart = [{"kind": "restart_trackers"}] if METHODS[scenario.method].has_tracker else []
    back = {name: getattr(scenario, name) for name in situation.settings}
    settings = [{"kind": "set", "changes": back}] if back else []
    flips = [{"kind": "flip", "agent": agent} for agent in sorted(situation.flipped - situation.absent)]
    additions: list[list[dict[str, Any]]] = [links, restart, settings, links + restart, links + restart + settings]
    if useless:
        additions = [flips, settings]

    given = [event.model_dump(mode="json") for event in events]
    at = max(end, last_time(events))
    return [
        {"events": [*given, *({"at": at, **event} for event in added)]}
        for place, added in enumerate(additions)
        if added and added not in additions[:place] and len(given) + len(added) <= MAX_EVENTS
    ]
