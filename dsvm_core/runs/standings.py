"""A race's result: who won, and its table."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from ..base.errors import InputError
from ..base.wording import brief, quoted
from ..base.work import to_the_end
from ..methods import METHODS
from ..scenario import Scenario
from .experiment import load_data
from .race import Entrant, enter, round_limit

COLUMNS = ["arrived", "distance", "accuracy", "rounds", "numbers_sent", "computation", "points_shared", "links"]
COSTS = {"numbers_sent": "numbers sent", "rounds": "rounds", "computation": "computation"}


@dataclass(frozen=True)
class Race:
    entrants: list[Entrant]
    round_limit: int

    @property
    def conclusion(self) -> str:
        """Methods that pass raw points on are in the table, but do not compete."""
        ran = [each for each in self.entrants if not each.stood_aside and not METHODS[each.method].sends_points]
        arrived, steady = [each for each in ran if each.arrived], [each for each in ran if not each.diverged]
        if not ran:
            return "No method that keeps its points has run."
        if not arrived:
            none = f"No method that keeps its points arrived within {self.round_limit:,} rounds"
            best = min(steady, key=lambda each: each.distance or 0, default=None)
            return f"{none}: {_name(best)} came closest, {brief(best.distance or 0)} away." if best else f"{none}."
        if len(arrived) == 1:
            return f"Of the methods that keep their points, only {_name(arrived[0])} arrived."
        wins: dict[str, list[str]] = {}
        for cost, words in COSTS.items():
            least = min(getattr(each, cost) for each in arrived)
            names = " tied with ".join(_name(each) for each in arrived if getattr(each, cost) == least)
            wins.setdefault(names, []).append(words)
        verdicts = [f"{names} won on {' and '.join(', '.join(costs).rsplit(', ', 1))}" for names, costs in wins.items()]
        return f"Of the {len(arrived)} that arrived and kept their points, {'; '.join(verdicts)}."

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(["method", *COLUMNS, "own_network", "needs", "alpha", "gain", "note"])
        for each in self.entrants:
            about = [each.own_network, METHODS[each.method].needs, each.tuned.get("alpha"), each.tuned.get("gain")]
            note = each.stood_aside or ("It diverged. " * each.diverged + each.note).strip()
            writer.writerow([each.method, *(getattr(each, name) for name in COLUMNS), *about, note])
        return text.getvalue()


def _name(entrant: Entrant) -> str:
    label = METHODS[entrant.method].label
    return f"{label} (on its own network of {entrant.links:,} links)" if entrant.own_network else label


def compare(scenario: Scenario, methods: Sequence[str] | None = None, own_networks: bool = False) -> Race:
    """Race these methods, or all, on the scenario. own_networks gives a method the network that it needs.

    >>> compare(Scenario(), ["tracking", "extra"]).conclusion
    'Of the methods that keep their points, only Gradient tracking (the paper) arrived.'
    """
    names = list(METHODS) if methods is None else [methods] if isinstance(methods, str) else list(methods)
    if unknown := [name for name in names if name not in METHODS]:
        raise InputError(f"A method must be one of {', '.join(METHODS)}, not {quoted(unknown[0])}.")
    data = load_data(scenario)
    entrants = [to_the_end(enter(scenario, data, name, own_networks)) for name in dict.fromkeys(names)]
    return Race(entrants, round_limit(scenario, data))
