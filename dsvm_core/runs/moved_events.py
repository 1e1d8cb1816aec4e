"""What becomes of a run's events when its network is replaced."""

from collections.abc import Sequence
from typing import Any

from ..events.event import Event
from ..networks.drawing import Drawing
from .seats import name_key


def events_on(drawing: Drawing, events: Sequence[Event], names: Sequence[str]) -> list[dict[str, Any]]:
    """Return the events on a new network. names are the agents' in the old one, if they had any.

    An event stays with the agent of its name, or of its number if it has none. If there is no such agent, it goes.
    """
    places = {name_key(name): agent for agent, name in enumerate(drawing.shown_names)}
    places |= {name: agent for agent, name in enumerate(drawing.shown_names)}

    def moved(agent: int) -> int | None:
        name = names[agent] if agent < len(names) else ""
        if not name:
            return agent if agent < len(drawing.positions) else None
        return places.get(name, places.get(name_key(name)))

    kept = []
    for event in events:
        values = event.model_dump(mode="json")
        values |= {role: moved(values[role]) for role in ("agent", "source", "target") if role in values}
        if "agents" in values:
            values["agents"] = [agent for agent in map(moved, values["agents"]) if agent is not None] or None
        if None not in values.values():
            kept.append(values)
    return kept
