"""A race's result: who won, and its table."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from ..base.errors import InputError
from ..base.wording import quoted
from ..base.work import to_the_end
from ..methods import METHODS
from ..runs.problem import load_data
from ..scenario import Scenario
from .race import Entrant, enter, round_limit
from .race_conclusion import conclude, sentence_for

COLUMNS = ["arrived", "distance", "accuracy", "rounds", "numbers_sent", "computation", "points_shared", "links"]


@dataclass(frozen=True)
class Race:
    entrants: list[Entrant]
    round_limit: int

    @property
    def conclusion(self) -> str:
        """One sentence that says who won."""
        return sentence_for(conclude(self.entrants, self.round_limit))

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(["method", *COLUMNS, "own_network", "needs", "alpha", "gain", "note"])
        for each in self.entrants:
            needs = ", ".join(METHODS[each.method].needs)
            about = [each.own_network, needs, each.tuned.get("alpha"), each.tuned.get("gain")]
            note = f"It diverged. {each.note}".strip() if each.diverged else each.stood_aside or each.note
            writer.writerow([each.method, *(getattr(each, name) for name in COLUMNS), *about, note])
        return text.getvalue()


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
