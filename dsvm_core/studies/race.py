"""Enters methods in a race: on the same data, start, network and conditions, each after the same search."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..advice.findings import IgnoredSettings
from ..advice.trials import Changes
from ..advice.unused import ignored_by_method
from ..advice.verdict_wording import note_sentence
from ..base.cores import Part
from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..methods import METHODS, own
from ..methods.effort import gradient_seconds
from ..methods.method import Method
from ..networks.switching import NetworkSettings, build_network
from ..runs.driver import RunDriver
from ..runs.experiment import online_of, variant_of
from ..runs.problem import data_after_change
from ..runs.trial import run_trial
from ..runs.workload import Workload, estimate, size_of
from ..scenario import Scenario
from .entrant import Entrant
from .race_search import USUAL_TRIALS, RaceSearch
from .race_trial import entrant_of, run_race_trial
from .seeds import with_later_seed

MOST_ROUNDS = 2000
LEAST_ROUNDS = 200
TRIAL_SECONDS = 0.5
ONLY_FOR_TRACKERS = ("tracker_start", "tracker_noise", "separate_weights")


@dataclass(frozen=True)
class Entry:
    """A method that is to race, under this name."""

    name: str
    method: Method
    is_users: bool = False


def round_limit(scenario: Scenario, data: Dataset) -> int:
    """Return the rounds that every method gets. Large data gets fewer, since it would otherwise take hours."""
    affordable = TRIAL_SECONDS / (data.problems * gradient_seconds(size_of(scenario, data)))
    return int(np.clip(round(affordable, -2), LEAST_ROUNDS, MOST_ROUNDS))


def race_workload(scenario: Scenario, data: Dataset, methods: tuple[str, ...], seeds: int) -> Workload:
    each = [estimate(scenario.replace(method=name), data) for name in methods]
    trial = data.problems * round_limit(scenario, data) * gradient_seconds(size_of(scenario, data))
    runs = seeds * len(methods)
    return Workload(runs * USUAL_TRIALS * trial, max(run.megabytes for run in each), least_seconds=runs * trial)


def obstacle(scenario: Scenario, method: Method, own_networks: bool) -> str:
    """Return what the scenario has that keeps this method out, as a phrase to follow "It", or "" if nothing does."""
    variant = variant_of(scenario)
    if method.message and not method.takes_variants:
        if variant.delay:
            return "cannot take a delay"
        if variant.messages != "exact":
            return "cannot take coarse messages"
    if online_of(scenario) != "none" and not method.takes_online_data:
        return "cannot take data that changes"
    if scenario.events and not method.takes_events:
        return "cannot take events"
    if method.may_get_other_network and not (own_networks or method.can_try_any_network):
        schedule = build_network(scenario.part(NetworkSettings)).schedule
        if method.network(schedule, scenario.agents):
            return f"needs a {' '.join(method.needs)} network"
    return ""


def parts_of(
    scenario: Scenario, data: Dataset, entries: Sequence[Entry], own_networks: bool, seeds: int
) -> list[Part[Entrant]]:
    """Return the work on each method with each seed. data is that of the first seed."""
    return [partial(_enter, scenario, later, data, entry, own_networks) for entry in entries for later in range(seeds)]


def _enter(first: Scenario, later: int, data: Dataset, entry: Entry, own_networks: bool) -> Work[Entrant]:
    scenario = with_later_seed(first, later)
    try:
        return (yield from _best_of(scenario, data_after_change(first, scenario, data), entry, own_networks))
    except InputError as error:
        where = f"With seed {scenario.seed}: " if later else ""
        return Entrant(entry.name, stood_aside=f"{where}{error}", is_users=entry.is_users)


def _conditions(scenario: Scenario, name: str, own_networks: bool) -> Changes:
    """Return the changes that give a method the scenario's conditions, and none of the chosen method's own settings."""
    variant = variant_of(scenario)
    changes: Changes = {"method": name, "own_network": own_networks, "finish": "arrival", "gain": 0.0, "mixing": 1.0}
    changes |= {"online": online_of(scenario), "scheme": "continuous"}
    if not METHODS[scenario.method].takes_variants:
        changes |= {"delay": variant.delay, "messages": variant.messages}
    return changes


def _best_of(scenario: Scenario, data: Dataset, entry: Entry, own_networks: bool) -> Work[Entrant]:
    """Search for a method's best settings on one seed, and describe its run with them."""
    if reason := obstacle(scenario, entry.method, own_networks):
        raise InputError(f"It {reason}.")
    conditions = _conditions(scenario, own.STAND_IN if entry.is_users else entry.name, own_networks)
    search = RaceSearch(scenario.replace(**conditions), data, entry.method, round_limit(scenario, data))
    best, limit = yield from search.best()
    trial = best.trial
    if (closer_times := trial.closer_times) is not None:
        trial = yield from run_race_trial(best.experiment, search.round_limit, closer_times)
    entrant = replace(entrant_of(entry.name, trial), search_limit=limit)
    if trial.outcome.ending == "unfinished":  # whether it diverges is for its whole run to say, as when it is played
        whole = yield from run_trial(RunDriver(best.experiment))
        entrant = replace(entrant, diverged=whole.diverged)
    if entrant.diverged:
        entrant = replace(entrant, search_limit="")
    if ignored := [name for name in ignored_by_method(best.experiment.scenario) if name in ONLY_FOR_TRACKERS]:
        entrant = replace(entrant, note=f"{entrant.note} {note_sentence(IgnoredSettings(tuple(ignored)))}".strip())
    if not entry.is_users:
        return replace(entrant, changes=conditions | best.changes, tuned=best.tuned)
    tuned = {"step": own.step_of(best.tuned["alpha"], search.round_time), "mixing": best.tuned["mixing"]}
    return replace(entrant, tuned=tuned, is_users=True)
