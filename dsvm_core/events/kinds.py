"""Each kind of event: its words, what it does, and when it cannot happen. To add one, add it to KINDS."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..base.wording import counted
from .fields import EventFields
from .situation import Situation


@dataclass(frozen=True)
class RunFacts:
    """What an event must fit: the facts of a run that no event changes."""

    links: np.ndarray  # (n, n), positive where there ever is a link
    inputs: int
    classes: int
    end: float
    switches: bool
    has_tracker: bool


@dataclass(frozen=True)
class Instant:
    """The agents at the moment of an event. A jump changes x and q in place."""

    x: np.ndarray  # (n, m)
    q: np.ndarray
    weights: np.ndarray  # of the network just before
    present: np.ndarray  # which agents take part just after
    random: np.random.Generator


@dataclass(frozen=True)
class Kind:
    keys: tuple[str, ...]  # its fields besides at and kind. They also decide on which tab of Act its button goes.
    words: str  # how a sentence names it
    button: str
    about: str  # the text beside its button
    lasts: Callable[[Situation, EventFields], Situation] = lambda now, _: now  # gives the situation after it
    jump: Callable[[Instant, EventFields], None] = lambda *_: None  # changes the state
    objection: Callable[[EventFields, Situation, RunFacts], str] = lambda *_: ""  # says why it cannot happen, if so
    undone_by: str = ""  # the kind that ends it, and that cannot happen without it
    for_absent: bool = False  # whether its agent must be away, rather than there
    changes_costs: bool = False  # whether the costs must be built again, which the estimate of a run counts


# What lasts


def _leave(now: Situation, event: EventFields) -> Situation:
    return replace(now, absent=now.absent | {event.who})


def _crash(now: Situation, event: EventFields) -> Situation:
    return replace(now, absent=now.absent | {event.who}, crashed=now.crashed | {event.who})


def _return(now: Situation, event: EventFields) -> Situation:
    return replace(now, absent=now.absent - {event.who}, crashed=now.crashed - {event.who})


def _split(now: Situation, event: EventFields) -> Situation:
    return replace(now, side=frozenset(event.agents or ()))


def _add_points(now: Situation, event: EventFields) -> Situation:
    added = [(event.who, point) for point in event.points or ()]
    return replace(now, points=(*now.points, *added))


# Jumps


def _hand_over(now: Instant, event: EventFields) -> None:
    """Give the agent's q to the neighbour who hears it best, or to anyone if none does. Either way Σq is kept."""
    agent = event.who
    heard = now.weights[:, agent]
    if others := [other for other in np.flatnonzero(now.present) if other != agent]:
        now.q[max(others, key=heard.__getitem__)] += now.q[agent]
        now.q[agent] = 0


def _kick(now: Instant, event: EventFields) -> None:
    """Move the agent's classifier in a random direction, by one more than its size."""
    agent = event.who
    direction = now.random.normal(size=now.x.shape[1])
    now.x[agent] += (1 + np.linalg.norm(now.x[agent])) * direction / np.linalg.norm(direction)


# Objections


def _why_not_cut(event: EventFields, now: Situation, facts: RunFacts) -> str:
    source, target = event.link
    if now.rewired(facts.links)[target, source]:
        return ""
    return "it is cut already" if event.link in now.cuts else "there is no such link"


def _why_not_split(event: EventFields, now: Situation, facts: RunFacts) -> str:
    if now.side:
        return "it is split already"
    return "each side needs an agent" if len(_split(now, event).sides(len(facts.links))) < 2 else ""


def _why_not_add(event: EventFields, _: Situation, facts: RunFacts) -> str:
    if any(len(point) != facts.inputs + 1 for point in event.points or ()):
        return f"a point needs {counted(facts.inputs, 'input')} and a class"
    if any(point[-1] not in range(-1, facts.classes) for point in event.points or ()):
        return f"a point’s class must be {' or '.join(map(str, [-1, *range(1, facts.classes)]))}"
    return ""


def _why_not_set(event: EventFields, _: Situation, facts: RunFacts) -> str:
    if "switch_rate" in (event.changes or {}) and not facts.switches:
        return "a fixed network has no switching rate"
    return ""


AGENT = ("agent",)
LINK = ("source", "target")
KINDS = {
    "leave": Kind(
        keys=AGENT,
        words="agent {agent} leaves",
        button="Leave",
        about="It hands over to a neighbour, and goes.",
        lasts=_leave,
        jump=_hand_over,
        undone_by="return",
        changes_costs=True,
    ),
    "crash": Kind(
        keys=AGENT,
        words="agent {agent} crashes",
        button="Crash",
        about="It stops without a word.",
        lasts=_crash,
        undone_by="return",
        changes_costs=True,
    ),
    "return": Kind(
        keys=AGENT,
        words="agent {agent} returns",
        button="Return",
        about="It goes on from where it stopped.",
        lasts=_return,
        for_absent=True,
        changes_costs=True,
    ),
    "kick": Kind(
        keys=AGENT,
        words="agent {agent} is kicked",
        button="Kick",
        about="Its classifier jumps at random.",
        jump=_kick,
    ),
    "flip": Kind(
        keys=AGENT,
        words="agent {agent}’s labels are flipped",
        button="Flip labels",
        about="It takes each point for another class.",
        lasts=lambda now, event: replace(now, flipped=now.flipped ^ {event.who}),
        changes_costs=True,
    ),
    "cut": Kind(
        keys=LINK,
        words="link {source} → {target} is cut",
        button="Cut",
        about="Only in this direction.",
        lasts=lambda now, event: replace(now, cuts=now.cuts | {event.link}),
        objection=_why_not_cut,
        undone_by="mend",
    ),
    "mend": Kind(
        keys=LINK,
        words="link {source} → {target} is mended",
        button="Mend",
        about="Messages flow again.",
        lasts=lambda now, event: replace(now, cuts=now.cuts - {event.link}),
        objection=lambda event, now, _: "" if event.link in now.cuts else "it is not cut",
    ),
    "split": Kind(
        keys=("agents",),
        words="the network splits",
        button="Split",
        about="The ticked agents form one side.",
        lasts=_split,
        objection=_why_not_split,
        undone_by="rejoin",
    ),
    "rejoin": Kind(
        keys=(),
        words="the network is joined again",
        button="Join again",
        about="The two sides hear each other.",
        lasts=lambda now, _: replace(now, side=frozenset()),
        objection=lambda _, now, __: "" if now.side else "it is not split",
    ),
    "restart_trackers": Kind(
        keys=(),
        words="the trackers restart",
        button="Restart trackers",
        about="Each forgets all but its own gradient.",
        jump=lambda now, _: now.q.fill(0),
        objection=lambda _, __, facts: "" if facts.has_tracker else "this method has no trackers",
    ),
    "add_points": Kind(
        keys=("agent", "points"),
        words="agent {agent} gets new data",
        button="Add the point",
        about="Or click where it goes on the plot.",
        lasts=_add_points,
        objection=_why_not_add,
        changes_costs=True,
    ),
    "set": Kind(
        keys=("changes",),
        words="{changes} from now on",
        button="From now on",
        about="The sliders change the whole run.",
        lasts=lambda now, event: replace(now, settings=now.settings | (event.changes or {})),
        objection=_why_not_set,
        changes_costs=True,
    ),
}
