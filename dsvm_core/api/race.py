"""The race, for a script or a notebook."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..advice.unused import ignored_by_method, unused_sentence, unused_settings
from ..base.arguments import count_of, instance_of
from ..base.cores import MAX_WORKERS, results_of
from ..base.errors import InputError
from ..base.wording import joined, quoted
from ..figures.race import distance_chart
from ..figures.style import Look, as_figure
from ..methods import METHODS
from ..methods.own import STAND_IN, OwnMethod, method_of, name_of
from ..runs.experiment import variant_of
from ..runs.problem import load_data
from ..scenario import SETTINGS, Scenario
from ..studies.entrant import over_seeds
from ..studies.race import ONLY_FOR_TRACKERS, Entry, parts_of, round_limit
from ..studies.seeds import MAX_SEEDS, by_item
from ..studies.standings import Standings

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, repr=False)
class Race(Standings):
    """A finished race."""

    def figure(self, cost: str = "rounds") -> "Figure":
        """Return a Plotly figure of each method's distance against a cost: rounds, numbers_sent or computation."""
        return as_figure(distance_chart(self.entrants, cost, Look()))


def compare(
    scenario: Scenario,
    methods: Iterable[str | OwnMethod] | None = None,
    own_networks: bool = False,
    seeds: int = 1,
    workers: int = 1,
) -> Race:
    """Race methods on the same data, network and conditions, each after the same search for its step size.

    Parameters
    ----------
    scenario : Scenario
        It gives the data, the network, and any delay or events.
    methods : list of str or function, optional
        Built-in methods by name, and your own as generator functions. The default is all the built-in ones.
    own_networks : bool
        Whether a method that cannot use the scenario's network is given one that it can.
    seeds : int
        How often to race, with the scenario's seed and the next ones.
    workers : int
        How many processes share the work. The result is the same for any number.

    Returns
    -------
    Race
        It has ``entrants``, ``conclusion``, ``to_csv()`` and ``figure()``.

    Examples
    --------
    >>> compare(Scenario(), ["push_pull", "extra"])
    <Race of 2 methods. Of the methods that keep their points, only Push-Pull arrived. EXTRA could not run here.>
    """
    instance_of("scenario", scenario, Scenario)
    seeds = count_of("seeds", seeds, MAX_SEEDS)
    workers = count_of("workers", workers, MAX_WORKERS)
    entries = _entries(METHODS if methods is None else methods)
    for sentence in _unused_in_race(scenario, entries):
        warnings.warn(sentence, stacklevel=2)
    data = load_data(scenario)
    results = results_of(parts_of(scenario, data, entries, own_networks, seeds), workers)
    entrants = [over_seeds(each) for each in by_item(results, seeds)]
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
