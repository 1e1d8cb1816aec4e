"""The race, for a script or a notebook."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..advice.unused import ignored_by_method, unused_sentence, unused_settings
from ..base.arguments import instance_of
from ..base.errors import InputError
from ..base.wording import joined, quoted
from ..base.work import to_the_end
from ..methods import METHODS
from ..methods.own import STAND_IN, OwnMethod, method_of, name_of
from ..runs.experiment import variant_of
from ..runs.problem import load_data
from ..scenario import SETTINGS, Scenario
from ..studies.race import ONLY_FOR_TRACKERS, Entry, enter, round_limit
from ..studies.standings import Standings

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MAX_SEEDS = 1000


@dataclass(frozen=True, repr=False)
class Race(Standings):
    def figure(self, cost: str = "rounds") -> "Figure":
        """Return a Plotly figure of each method's distance against a cost: rounds, numbers_sent or computation."""
        from .figures import race_figure  # Plotly is slow to import

        return race_figure(self.entrants, cost)


def compare(
    scenario: Scenario,
    methods: Iterable[str | OwnMethod] | None = None,
    own_networks: bool = False,
    seeds: int = 1,
) -> Race:
    """Race these methods, or all, on the scenario. A method is a built-in one's name, or a generator function.

    own_networks gives a method the network that it needs. seeds repeats the race with the seeds after the scenario's.

    >>> compare(Scenario(), ["push_pull", "extra"])
    <Race of 2 methods. Of the methods that keep their points, only Push-Pull arrived. EXTRA could not run here.>
    """
    instance_of("scenario", scenario, Scenario)
    if isinstance(seeds, bool) or not isinstance(seeds, int | np.integer) or not 1 <= int(seeds) <= MAX_SEEDS:
        raise InputError(f"seeds must be a whole number from 1 to {MAX_SEEDS:,}, not {quoted(seeds)}.")
    entries = _entries(METHODS if methods is None else methods)
    for sentence in _unused_in_race(scenario, entries):
        warnings.warn(sentence, stacklevel=2)
    data = load_data(scenario)
    entrants = [to_the_end(enter(scenario, data, entry, own_networks, int(seeds))) for entry in entries]
    return Race(entrants, round_limit(scenario, data), scenario.events)


def _unused_in_race(scenario: Scenario, entries: list[Entry]) -> Iterator[str]:
    """Yield a sentence for each setting that the race, or one of its methods, does not use."""
    for deciding, names in unused_settings(scenario).items():
        if deciding != "method":
            yield unused_sentence(scenario, deciding, names)
        elif conditions := [name for name in names if name in ("delay", "messages", "online")]:
            yield unused_sentence(scenario, deciding, conditions)
    if (scheme := variant_of(scenario).scheme) != "continuous":
        yield f"scheme={scheme!r} and its step have no effect in a race, which goes in rounds."
    for name in ("mixing", "gain"):
        if getattr(scenario, name) != SETTINGS[name]["default"]:
            yield f"{name}={getattr(scenario, name)!r} has no effect in a race, which searches for its own."
    for entry in entries:
        own = scenario.replace(method=STAND_IN if entry.is_users else entry.name)
        ignored = [name for name in ONLY_FOR_TRACKERS if getattr(scenario, name) != SETTINGS[name]["default"]]
        if names := [name for name in ignored if entry.is_users or name in ignored_by_method(own)]:
            yield f"{entry.name!r} ignores {joined(names)}."


def _entries(methods: Iterable[str | OwnMethod]) -> list[Entry]:
    """Return an entry for each method, once. A function whose name is taken gets a number after it."""
    given = [methods] if isinstance(methods, str) or not isinstance(methods, Iterable) else list(methods)
    taken = {each for each in given if isinstance(each, str)}
    entries = []
    for place, each in enumerate(given):
        if not callable(each) and not (isinstance(each, str) and each in METHODS):
            raise InputError(f"A method must be one of {', '.join(METHODS)}, or a function, not {quoted(each)}.")
        if each in given[:place]:
            continue
        if isinstance(each, str):
            entries.append(Entry(each, METHODS[each]))
            continue
        name = name_of(each)
        number = 1
        while name in taken:
            number += 1
            name = f"{name_of(each)} {number}"
        taken.add(name)
        entries.append(Entry(name, method_of(each, name), is_users=True))
    return entries
