"""The settings and events that might keep a run from the optimum, and how to run without each."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ..data.dataset import Dataset
from ..events.checks import ImpossibleEvents
from ..events.event import Event, in_order
from ..events.kinds import KINDS
from ..methods import PAPERS_METHOD
from ..runs.experiment import Experiment, check_events
from ..runs.outcome import Ending
from ..scenario import Scenario
from .trials import Changes

MOST_EVENT_SUSPECTS = 8  # with more, all events of a kind count as one


@dataclass(frozen=True)
class Cause:
    """A setting that can keep a run from the optimum. verdict_wording.py has the words for it."""

    is_there: Callable[[Experiment], bool]
    without: Changes  # the changes that remove it
    can_slow: bool = True  # whether it can explain a run that is merely slow


CAUSES = {
    "tracker": Cause(
        lambda run: run.starts_biased,
        {"tracker_start": "gradient"},
    ),
    "balance": Cause(
        lambda run: run.method.needs_balance and not run.network.balanced and not run.scenario.balance,
        {"balance": True},
    ),
    "scales": Cause(
        lambda run: run.data.measured and not run.scenario.standardise,
        {"standardise": True},
    ),
    "levels": Cause(
        lambda run: run.variant.messages == "log",
        {"messages": "exact"},
    ),
    "clipping": Cause(
        lambda run: run.variant.messages == "clip",
        {"messages": "exact"},
    ),
    "delay": Cause(lambda run: run.variant.delay > 0, {"delay": 0.0}, can_slow=False),
    "sampling": Cause(
        lambda run: run.variant.scheme != "continuous",
        {"scheme": "continuous"},
        can_slow=False,
    ),
    "gain": Cause(lambda run: run.method.takes_gain and run.scenario.gain > 0, {"gain": 0.0}),
    "switching": Cause(
        lambda run: "fixed" in run.method.needs and math.isfinite(run.network.schedule.period),
        {"own_network": True},
    ),
}


@dataclass(frozen=True, eq=False)
class Suspect:
    """A setting, or one or more events of a kind."""

    name: str  # a key of CAUSES, "step", "method", or a kind of event
    changes: Changes = field(default_factory=dict)  # that remove a setting
    events: tuple[Event, ...] = ()
    as_leave: bool = True  # whether a crash is replaced by an orderly leave, or just taken out


def suspects_in(experiment: Experiment, ending: Ending) -> list[Suspect]:
    """Return the run's suspect settings, and then its events."""
    settings = [
        Suspect(name, cause.without)
        for name, cause in CAUSES.items()
        if cause.is_there(experiment) and (cause.can_slow or ending != "unfinished")
    ]
    # The same flow with a tracker shows what other harm there is, under the flow's own shortfall.
    method = experiment.method
    if ending == "levelled" and method.terms == ("slope", "links") and (settings or experiment.events):
        settings.append(Suspect("method", {"method": PAPERS_METHOD, "tracker_start": "gradient"}))
    # An event that undoes another goes with that one.
    undoing = {kind.undone_by for kind in KINDS.values()}
    events = [event for event in in_order(experiment.events) if event.kind not in undoing]
    if len(events) <= MOST_EVENT_SUSPECTS:
        return [*settings, *(Suspect(event.kind, events=(event,)) for event in events)]
    kinds = dict.fromkeys(event.kind for event in events)
    return [*settings, *(Suspect(kind, events=tuple(each for each in events if each.kind == kind)) for kind in kinds)]


def scenario_without(scenario: Scenario, data: Dataset, suspects: Iterable[Suspect]) -> Scenario:
    """Return the scenario without these suspects, run until it ends by itself.

    A crash becomes an orderly leave, which has the same optimum. An event that can then no longer happen goes too.
    """
    changes: Changes = {"finish": "arrival"}
    removed: dict[int, Suspect] = {}
    for suspect in suspects:
        changes |= suspect.changes
        removed |= {id(event): suspect for event in suspect.events}  # two events can be equal
    events = []
    for event in scenario.events:
        if id(event) not in removed:
            events.append(event)
        elif event.kind == "crash" and removed[id(event)].as_leave:
            events.append(event.replace(kind="leave"))
    scenario = scenario.replace(**changes, events=events)
    try:
        if events:
            check_events(scenario, data)
    except ImpossibleEvents as error:
        return scenario.replace(events=error.possible)
    return scenario
