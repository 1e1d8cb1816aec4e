"""Turns events into stages."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np

from ..base.errors import InputError
from ..base.wording import quoted
from ..data.dataset import Dataset
from ..data.mapping import FeatureMap
from ..networks.schedule import Schedule
from ..numerics.costs import Costs
from ..numerics.many import AnyCosts, JointCosts
from .event import Event
from .situation import Situation
from .stage import Stage


def with_events(
    plain: list[Stage],
    events: Sequence[Event],
    data: Dataset,
    feature_map: FeatureMap,
    schedule_with: Callable[[dict[str, float]], Schedule],
) -> list[Stage]:
    """Cut the plain stages at each event. schedule_with gives the whole network under changed settings."""
    stages = plain[:1]
    situation = Situation()
    n = plain[0].costs.n
    known = {_what_costs_need(plain[0], situation): plain[0].costs}
    for start in sorted({stage.start for stage in plain[1:]} | {event.at for event in events}):
        own = tuple(event for event in events if event.at == start)
        base = next(stage for stage in reversed(plain) if stage.start <= start)
        before = situation
        for event in own:
            situation = event.applied_to(situation)
        # Between events, points only arrive or move. A class that was missing from the first is no event's fault.
        if own and _missing_class(base.costs, situation, data) and not _missing_class(base.costs, before, data):
            _refuse(base.costs, before, own, data)
        if (key := _what_costs_need(base, situation)) not in known:
            known[key] = _costs(base.costs, situation, data, feature_map)
        schedule = situation.schedule(schedule_with(situation.settings), n)
        stages.append(replace(base, start=start, costs=known[key], schedule=schedule, situation=situation, events=own))
    return stages


def _missing_class(base: AnyCosts, now: Situation, data: Dataset) -> str | None:
    """Return a class of which the agents who are present hold no point, if there is one."""
    count = len(data.classes)
    held = set()
    for agent in set(range(base.n)) - now.absent:
        added = [max(0, int(point[-1])) for holder, point in now.points if holder == agent]
        own = [*np.flatnonzero(np.bincount(data.targets[base.holdings[agent]])), *added]
        held |= {(target + (agent in now.flipped)) % count for target in own}
    return next((name for target, name in enumerate(data.classes) if target not in held), None)


def _refuse(base: AnyCosts, before: Situation, events: Sequence[Event], data: Dataset) -> NoReturn:
    """Name the event from which on a class is missing."""
    blamed = events[0]
    situation = before
    for event in events:
        if _missing_class(base, situation, data) is None:
            blamed = event
        situation = event.applied_to(situation)
    missing = quoted(_missing_class(base, situation, data))
    raise InputError(
        f"After {blamed.title} no agent would hold a point of {missing}, so there would be no best classifier: "
        "remove that event."
    )


def _what_costs_need(base: Stage, now: Situation) -> tuple[object, ...]:
    return base.start, now.absent, now.flipped, len(now.points), now.settings.get("C"), now.settings.get("mu")


def _costs(base: AnyCosts, now: Situation, data: Dataset, feature_map: FeatureMap) -> AnyCosts:
    """Build the agents' costs in this situation.

    The data's rows keep their numbers. Added points follow, and then a mislabelled copy for each flipped agent.
    """
    features = base.features()[:, :-1]
    targets = data.targets
    holdings = list(base.holdings)
    if now.points:
        holders, points = (np.array(each) for each in zip(*now.points, strict=True))
        holdings = [np.append(rows, len(targets) + np.flatnonzero(holders == k)) for k, rows in enumerate(holdings)]
        features = np.vstack([features, feature_map.checked(points[:, :-1])])
        targets = np.append(targets, points[:, -1].clip(min=0).astype(int))
    for agent in sorted(now.flipped - now.absent):
        rows = holdings[agent]
        holdings[agent] = len(targets) + np.arange(len(holdings[agent]))
        features = np.vstack([features, features[rows]])
        targets = np.append(targets, (targets[rows] + 1) % len(data.classes))
    holdings = [rows[:0] if agent in now.absent else rows for agent, rows in enumerate(holdings)]
    parts = [
        Costs(
            features,
            np.where(targets == (1 if data.problems == 1 else target), 1.0, -1.0),
            holdings,
            now.settings.get("C", part.C),
            now.settings.get("mu", part.mu),
            part.class_weights,
            absent=len(now.absent),
        )
        for target, part in enumerate(base.parts)
    ]
    return parts[0] if len(parts) == 1 else JointCosts(parts)
