"""Finds a small change that makes a run converge, or makes its classifier useful. Whatever it returns, it has run.

It first finds changes that work, however many, and then takes back all that it can.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from ..base.model import Model
from ..base.work import Work
from ..data.dataset import Dataset
from ..events.event import MAX_EVENTS
from ..events.fields import LATEST
from ..methods import METHODS, PAPERS_METHOD
from ..models.unseen_rows import reported_accuracy
from ..networks.drawing import Drawing
from ..networks.structure import joining_links
from ..runs.experiment import prepare
from ..runs.outcome import Ending, Outcome
from ..scenario import SETTINGS, Scenario
from .event_effects import healing_events
from .remedy_wording import cost_sentence, in_words
from .rival_tuning import tune_rival
from .search import rounded
from .suspects import CAUSES, Suspect, scenario_without
from .trials import Allowance, Changes, try_scenario, until_arrival
from .tuning import tune
from .usefulness import useful_changes

# What is taken back first. The later ones are the likelier to be what the user would want changed.
RELUCTANCE = ["switch_rate", "switching", "alpha", "link_strength", "method", "scheme", "messages", "delay"]
SLOWER = 4  # a value nearer the user's own may take this many times as long to arrive
RIVAL_SECONDS = 0.5  # of work, for each trial of a rival's own setting
NOTABLE_LOSS = 0.02  # of accuracy


class Trouble(Model):
    """What a run showed. It guides the search, and no change is offered on its word."""

    ending: Ending = "arrived"
    cause: str | None = None
    events: tuple[int, ...] = Field(default=(), max_length=MAX_EVENTS)  # the places of those that are blamed
    useless: bool = False
    end: float = Field(default=0, ge=0, le=LATEST)  # the run's last time, at which events may be added
    accuracy: float = Field(default=0, ge=0, le=1)  # as reported, to set beside the remedy's


@dataclass(frozen=True)
class Remedy:
    """Changes that were run and found to converge."""

    changes: Changes
    label: str
    cost: str  # a sentence, if the classifier then scores worse


def find_remedy(scenario: Scenario, data: Dataset, trouble: Trouble) -> Work[Remedy | None]:
    """Return a remedy, if one is found. Its accuracy is measured only once it has been chosen."""
    first_steps = (yield from useful_changes(scenario, data, trouble.end)) if trouble.useless else [{}]
    for first in first_steps:
        search = RemedySearch(scenario.replace(**first), data)
        more = yield from search.find(Trouble() if trouble.useless else trouble)
        if more is None or not first | more:
            continue
        changes = first | more
        experiment = prepare(scenario.replace(**changes), data)
        accuracy = yield from reported_accuracy(experiment, search.outcome_with(more).final)
        is_worse = accuracy <= trouble.accuracy - NOTABLE_LOSS
        cost = cost_sentence(trouble.accuracy, accuracy, has_test_rows=len(experiment.test) > 0) if is_worse else ""
        return Remedy(changes, in_words(scenario, changes), cost)
    return None


class RemedySearch:
    """Looks for few and mild changes with which a scenario converges. It runs no scenario twice."""

    def __init__(self, scenario: Scenario, data: Dataset) -> None:
        self._scenario = scenario
        self._data = data
        self._open = until_arrival(scenario)
        self._outcomes: dict[Scenario, Outcome | None] = {}

    def outcome_with(self, changes: Changes) -> Outcome:
        """Return the outcome of changes that this search has found to converge."""
        outcome = self._outcomes[self._scenario.replace(**changes)]
        assert outcome
        return outcome

    def _converged_at(self, changes: Changes, allowance: Allowance = "trial") -> Work[float | None]:
        """Return when the run with these changes converges, or None if it does not within the allowance."""
        scenario = self._scenario.replace(**changes)
        if scenario not in self._outcomes:
            self._outcomes[scenario] = yield from try_scenario(scenario, self._data, allowance)
        outcome = self._outcomes[scenario]
        return outcome.converged_at if outcome else None

    def _converges(self, changes: Changes, allowance: Allowance = "trial") -> Work[bool]:
        """Return whether the run with these changes converges, given all the time that it needs."""
        return (yield from self._converged_at(self._open | changes, allowance)) is not None

    def find(self, trouble: Trouble) -> Work[Changes | None]:
        """Return the changes, or None. They lift a fixed duration only if it is too short."""
        if trouble.ending != "arrived" and (trouble.ending != "unfinished" or trouble.cause or not self._open):
            self._outcomes[self._scenario.replace(**self._open)] = None  # more time alone is not the answer
        changes = yield from self._first_that_converge(trouble)
        if changes is None:
            return None
        changes = yield from self._drop_needless(changes)
        for name in list(changes):
            changes = yield from self._soften(changes, name)
        arrival = yield from self._converged_at(self._open | changes)
        is_in_time = self._open and arrival is not None and arrival < self._scenario.duration
        if is_in_time and (yield from self._converged_at(changes, "run")) is not None:
            return changes
        return changes | self._open

    def _first_that_converge(self, trouble: Trouble) -> Work[Changes | None]:
        """Return any changes that make the run converge, trying the likeliest first."""
        blamed = CAUSES[trouble.cause].without if trouble.cause in CAUSES else {}
        if trouble.ending == "arrived" and (yield from self._converges({}, "run")):
            return {}
        healed = healing_events(self._scenario, trouble.end, useless=False)
        for changes in (blamed, {}, *healed, self._without_events(trouble.events)):
            if (yield from self._converges(changes)):
                return changes
        # The user's own method comes first, if it can be made to work.
        for method in dict.fromkeys([self._scenario.method, PAPERS_METHOD]):
            repairs = yield from self._repair_and_tune(method, trouble)
            if repairs is not None:
                return {name: value for name, value in repairs.items() if value != getattr(self._scenario, name)}
        return None

    def _without_events(self, places: tuple[int, ...]) -> Changes:
        """Return the change that takes these events back, or none if there are none."""
        events = tuple(event for place, event in enumerate(self._scenario.events) if place in places)
        if not events:
            return {}
        left = scenario_without(self._scenario, self._data, [Suspect("events", events=events)]).events
        return {"events": [event.model_dump(mode="json") for event in left]}

    def _repair_and_tune(self, method: str, trouble: Trouble) -> Work[Changes | None]:
        """Return changes with which this method converges: all the repairs, then events that heal, and then tuning."""
        repairs = self._ideal_conditions(method)
        healed = healing_events(self._scenario.replace(**repairs), trouble.end, useless=False)
        for more in ({}, *healed, self._without_events(trouble.events)):
            if (yield from self._converges(repairs | more)):
                return repairs | more
        repairs |= healed[-1] if healed else {}
        if not METHODS[method].is_papers:
            tuned, trial = yield from tune_rival(self._scenario.replace(**repairs), self._data, RIVAL_SECONDS)
            is_hopeful = trial is not None and trial.time_needed < math.inf
            return repairs | tuned if is_hopeful and (yield from self._converges(repairs | tuned)) else None
        reshuffled = {"switching": "reshuffle", "switch_rate": SETTINGS["switch_rate"]["default"]}
        for changes in (repairs, repairs | reshuffled):
            tuned, _ = yield from tune(self._scenario.replace(**changes), self._data)
            if (yield from self._converges(changes | tuned, "run")):
                return changes | tuned
        return None

    def _ideal_conditions(self, method: str) -> Changes:
        """Return the changes that make it this method, on ideal links and a connected, balanced network."""
        scenario = self._scenario
        repairs: Changes = {} if method == scenario.method else {"method": method}
        experiment = prepare(scenario.replace(**repairs), self._data)
        is_sound = experiment.network.strongly_connected and (experiment.network.balanced or not scenario.balance)
        if not is_sound and scenario.topology == "drawn" and scenario.drawing:
            repairs |= _strongly_connected(scenario.drawing)
            experiment = prepare(scenario.replace(**repairs), self._data)
        for cause in CAUSES.values():
            if cause.is_there(experiment):
                repairs |= cause.without
        return repairs

    def _drop_needless(self, changes: Changes) -> Work[Changes]:
        """Return the changes without each one that convergence does not need."""
        for name in sorted(changes, key=lambda name: [*RELUCTANCE, name].index(name)):
            rest = {other: value for other, value in changes.items() if other != name}
            if name == "link_strength" and "alpha" in rest:  # keep α / link strength constant
                rest["alpha"] = rounded("alpha", rest["alpha"] * self._scenario.link_strength / changes[name])
            if (yield from self._converges(rest)):
                changes = rest
        return changes

    def _soften(self, changes: Changes, name: str) -> Work[Changes]:
        """Return the changes with one of them as near the user's own value as still converges."""
        rest = {other: value for other, value in changes.items() if other != name}
        allowed = SLOWER * ((yield from self._converged_at(self._open | changes)) or 0)
        for milder in _milder_values(self._scenario, name, changes[name]):
            arrival = yield from self._converged_at(self._open | rest | milder)
            if arrival is not None and arrival <= allowed:
                return rest | milder
        return changes


def _milder_values(scenario: Scenario, name: str, value: object) -> Iterator[Changes]:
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


def _strongly_connected(drawing: Drawing) -> Changes:
    """Return the drawing with the fewest links added that let everyone reach everyone in each of its networks."""
    networks = []
    for links, W in zip(drawing.networks, drawing.matrices(), strict=True):
        weight = float(np.median(W[W > 0])) if links else 0.25
        networks.append([*links, *((source, target, weight) for source, target in joining_links(W))])
    return {"drawing": drawing.replace(networks=networks).model_dump(mode="json")}
