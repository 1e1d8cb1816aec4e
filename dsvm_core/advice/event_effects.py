"""What a run's events have left behind, and further events that might heal it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..events.event import MAX_EVENTS, Event, last_time, situation_after
from ..events.situation import Situation
from ..runs.experiment import Experiment
from . import findings as found
from .trials import Changes

NOTABLE = 0.2  # of the whole bias


def optimum_notes(situation: Situation) -> tuple[found.OtherOptimum, ...]:
    """Return a note if events have changed whose optimum it is."""
    absent = tuple(sorted(situation.absent))
    flipped = tuple(sorted(situation.flipped - situation.absent))
    return (found.OtherOptimum(absent, flipped),) if absent or flipped else ()


def event_causes(experiment: Experiment, q: np.ndarray, gap: float) -> tuple[found.Reason, ...]:
    """Return the events that keep the agents from the optimum. A bias is read off Σq, which is what decides it."""
    last = experiment.stages[-1]
    situation = last.situation
    if len(situation.sides(len(q))) > 1:
        return (found.Split(),)
    bias = float(np.linalg.norm(q[last.present].sum(axis=0)))
    if bias < NOTABLE * gap * last.present.sum() * last.costs.curvature_range[0]:  # too small to explain the gap
        return ()

    # A crash only takes some of q away. If the sum over all agents is off too, something else has changed it.
    sum_has_drifted = bool(np.linalg.norm(q.sum(axis=0)) >= NOTABLE * bias)
    settings_are_biased = not experiment.network.balanced or experiment.starts_biased
    reasons: list[found.Reason] = []
    if np.linalg.norm(q[~last.present].sum(axis=0)) > NOTABLE * bias:
        crashed = tuple(agent for agent in sorted(situation.absent) if q[agent].any())  # gone with no hand-over
        reasons.append(found.Crashed(crashed, settings_add_bias=sum_has_drifted and settings_are_biased))
    was_cut = any(stage.situation.cuts for stage in experiment.stages)
    if sum_has_drifted and was_cut and not settings_are_biased:
        reasons.append(found.CutBias(still_cut=bool(situation.live_cuts), is_only_reason=not reasons))
    return tuple(reasons)


def healings(events: tuple[Event, ...], first_settings: Mapping[str, Any], end: float, useless: bool) -> list[Changes]:
    """Return the events with more added at the end of the run, in several ways. Those that add fewest come first.

    useless says that the agents arrive, but at a poor optimum.
    """
    if not events:
        return []
    situation = situation_after(events)
    links: list[dict[str, Any]] = [{"kind": "rejoin"}] if situation.side else []
    links += [{"kind": "mend", "source": source, "target": target} for source, target in sorted(situation.cuts)]
    restart = [{"kind": "restart_trackers"}]
    back = {name: first_settings[name] for name in situation.settings}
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
