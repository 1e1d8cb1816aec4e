"""Finds a small change that makes a run converge, or makes its classifier useful. Whatever it returns, it has run.

It first finds changes that work, however many, and then takes back all that it can.
"""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from ..base.model import Model
from ..base.work import Work
from ..data.dataset import Dataset
from ..events.event import MAX_EVENTS
from ..events.fields import LATEST
from ..methods import METHODS, PAPERS_METHOD
from ..networks.drawing import Drawing
from ..networks.structure import joining_links
from ..runs.convergence import Ending
from ..runs.driver import BUDGET_SECONDS
from ..runs.experiment import prepare
from ..scenario import SETTINGS, Scenario
from .event_effects import healings
from .rival_tuning import tune_rival
from .suspects import CAUSES, Suspect, without
from .trials import TRIAL_SECONDS, Changes, rounded, running_on, try_out
from .tuning import tune
from .usefulness import useful_changes

# What is taken back first. The later ones are the likelier to be what the user would want changed.
RELUCTANCE = ["switch_rate", "switching", "alpha", "link_strength", "method", "scheme", "messages", "delay"]
SLOWER = 4  # a value nearer the user's own may take this many times as long to arrive
RIVAL_SECONDS = 1.0  # of work, for each trial of a rival's own setting


class Trouble(Model):
    """What a run showed. It guides the search, and nothing is taken on its word."""

    ending: Ending = "arrived"
    cause: str | None = None
    events: tuple[int, ...] = Field(default=(), max_length=MAX_EVENTS)  # the places of those that are blamed
    useless: bool = False
    end: float = Field(default=0, ge=0, le=LATEST)  # the run's last time, at which events may be added


def find_remedy(scenario: Scenario, data: Dataset, trouble: Trouble) -> Work[Changes | None]:
    if not trouble.useless:
        return (yield from Search(scenario, data).remedy(trouble))
    for changes in (yield from useful_changes(scenario, data, trouble.end)):
        more = yield from Search(scenario.replace(**changes), data).remedy(Trouble())
        if more is not None:
            return changes | more
    return None


class Search:
    def __init__(self, scenario: Scenario, data: Dataset) -> None:
        self._scenario = scenario
        self._data = data
        self._open = running_on(scenario)
        self._arrivals: dict[Scenario, float | None] = {}

    def _arrival(self, changes: Changes, seconds: float = TRIAL_SECONDS) -> Work[float | None]:
        scenario = self._scenario.replace(**changes)
        if scenario not in self._arrivals:
            trial = yield from try_out(scenario, self._data, seconds)
            self._arrivals[scenario] = trial.arrived_at if trial else None
        return self._arrivals[scenario]

    def _works(self, changes: Changes, seconds: float = TRIAL_SECONDS) -> Work[bool]:
        return (yield from self._arrival(self._open | changes, seconds)) is not None

    def remedy(self, trouble: Trouble) -> Work[Changes | None]:
        if trouble.ending != "arrived" and (trouble.ending != "unfinished" or trouble.cause or not self._open):
            self._arrivals[self._scenario.replace(**self._open)] = None  # more time alone is not the answer
        changes = yield from self._any_that_work(trouble)
        if changes is None:
            return None
        changes = yield from self._fewest(changes)
        for name in list(changes):
            changes = yield from self._mildest(changes, name)
        arrival = yield from self._arrival(self._open | changes)
        if self._open and arrival is not None and arrival < self._scenario.duration:
            return changes if (yield from self._arrival(changes, BUDGET_SECONDS)) is not None else changes | self._open
        return changes | self._open

    def _any_that_work(self, trouble: Trouble) -> Work[Changes | None]:
        blamed = CAUSES[trouble.cause].without if trouble.cause in CAUSES else {}
        if trouble.ending == "arrived" and (yield from self._works({}, BUDGET_SECONDS)):
            return {}
        healed = healings(self._scenario, trouble.end, useless=False)
        for changes in (blamed, {}, *healed, self._without_events(trouble.events)):
            if (yield from self._works(changes)):
                return changes
        # The user's own method comes first, if it can be made to work.
        for method in dict.fromkeys([self._scenario.method, PAPERS_METHOD]):
            repairs = yield from self._repaired(method, trouble)
            if repairs is not None:
                return {name: value for name, value in repairs.items() if value != getattr(self._scenario, name)}
        return None

    def _without_events(self, places: tuple[int, ...]) -> Changes:
        """Return the change that takes these events back, or none if there are none."""
        events = tuple(event for place, event in enumerate(self._scenario.events) if place in places)
        if not events:
            return {}
        left = without(self._scenario, self._data, [Suspect("events", events=events)]).events
        return {"events": [event.model_dump(mode="json") for event in left]}

    def _repaired(self, method: str, trouble: Trouble) -> Work[Changes | None]:
        """Return changes with which this method works: all the repairs, then events that heal, and then tuning."""
        repairs = self._repairs(method)
        healed = healings(self._scenario.replace(**repairs), trouble.end, useless=False)
        for more in ({}, *healed, self._without_events(trouble.events)):
            if (yield from self._works(repairs | more)):
                return repairs | more
        repairs |= healed[-1] if healed else {}
        if not METHODS[method].is_papers:
            tuned, trial = yield from tune_rival(self._scenario.replace(**repairs), self._data, RIVAL_SECONDS)
            is_hopeful = trial is not None and trial.needs < math.inf
            return repairs | tuned if is_hopeful and (yield from self._works(repairs | tuned)) else None
        stirred = {"switching": "reshuffle", "switch_rate": SETTINGS["switch_rate"]["default"]}
        for changes in (repairs, repairs | stirred):
            tuned, _ = yield from tune(self._scenario.replace(**changes), self._data)
            if (yield from self._works(changes | tuned, BUDGET_SECONDS)):
                return changes | tuned
        return None

    def _repairs(self, method: str) -> Changes:
        """Return the changes that make it this method, on ideal links and a sound network."""
        scenario = self._scenario
        repairs: Changes = {} if method == scenario.method else {"method": method}
        experiment = prepare(scenario.replace(**repairs), self._data)
        is_sound = experiment.network.strongly_connected and (experiment.network.balanced or not scenario.balance)
        if not is_sound and scenario.topology == "drawn" and scenario.drawing:
            repairs |= _joined(scenario.drawing)
            experiment = prepare(scenario.replace(**repairs), self._data)
        for cause in CAUSES.values():
            if cause.is_there(experiment):
                repairs |= cause.without
        return repairs

    def _fewest(self, changes: Changes) -> Work[Changes]:
        for name in sorted(changes, key=lambda name: [*RELUCTANCE, name].index(name)):
            rest = {other: value for other, value in changes.items() if other != name}
            if name == "link_strength" and "alpha" in rest:  # the same balance of pulls, on another clock
                rest["alpha"] = rounded("alpha", rest["alpha"] * self._scenario.link_strength / changes[name])
            if (yield from self._works(rest)):
                changes = rest
        return changes

    def _mildest(self, changes: Changes, name: str) -> Work[Changes]:
        """Return the changes with one of them as near the user's own value as still works."""
        rest = {other: value for other, value in changes.items() if other != name}
        allowed = SLOWER * ((yield from self._arrival(self._open | changes)) or 0)
        for milder in _milder(self._scenario, name, changes[name]):
            arrival = yield from self._arrival(self._open | rest | milder)
            if arrival is not None and arrival <= allowed:
                return rest | milder
        return changes


def _milder(scenario: Scenario, name: str, value: object) -> Iterator[Changes]:
    """Yield changes that go only part of the way to this value, the mildest first."""
    factors: tuple[float, ...] = ()
    if name in ("alpha", "link_strength", "gain") and isinstance(value, float) and value and getattr(scenario, name):
        ratio = value / getattr(scenario, name)
        steps = min(4, round(abs(math.log(ratio, 3))))
        factors = tuple(ratio ** (k / steps) for k in range(1, steps))
    elif name == "delay":
        factors = (1 / 2, 1 / 4, 1 / 10, 1 / 30)
    elif name == "scheme":
        name = "step"
        factors = (1 / 2, 1 / 4, 1 / 10, 1 / 30, 1 / 100)
    elif name == "messages" and scenario.messages == "log":
        name = "coarseness"
        factors = (1 / 3, 1 / 10, 1 / 100, 1 / 1000)
    elif name == "messages":
        name = "clip"
        factors = (2, 5, 20, 100)
    for factor in factors:
        yield {name: rounded(name, getattr(scenario, name) * factor)}


def _joined(drawing: Drawing) -> Changes:
    """Return the drawing with the fewest links added that let everyone reach everyone in each of its networks."""
    networks = []
    for links, W in zip(drawing.networks, drawing.matrices(), strict=True):
        weight = float(np.median(W[W > 0])) if links else 0.25
        networks.append([*links, *((source, target, weight) for source, target in joining_links(W))])
    return {"drawing": drawing.replace(networks=networks).model_dump(mode="json")}
