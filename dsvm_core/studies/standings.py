"""A race's result: who won, and its table."""

from dataclasses import dataclass

from ..base.spreadsheets import as_csv
from ..base.wording import counted
from ..events.event import Event
from ..methods import METHODS
from .entrant import COSTS, Entrant
from .race_conclusion import words_for

COLUMNS = ["arrived", "distance", "accuracy", *COSTS, "points_shared", "links", "own_network"]


@dataclass(frozen=True, repr=False)
class Standings:
    entrants: list[Entrant]
    round_limit: int
    events: tuple[Event, ...] = ()

    @property
    def conclusion(self) -> str:
        """Who won, who could not run, and any limit that a search met."""
        return words_for(self.entrants, self.round_limit, self.events)

    def __repr__(self) -> str:
        return f"<Race of {counted(len(self.entrants), 'method')}. {self.conclusion}>"

    def to_csv(self) -> str:
        """Return the table, with a row for each method."""
        header = ["method", *COLUMNS, "needs", "alpha", "gain", "note", "mixing", "step", "seeds", "seeds_arrived"]
        header += [f"{cost}_{end}" for cost in COSTS for end in ("min", "max")]
        rows = [["" if cell is None else str(cell) for cell in _row(entrant)] for entrant in self.entrants]
        return as_csv([header, *rows], "\r\n")


def _row(entrant: Entrant) -> list[object]:
    tuned = entrant.tuned
    results = entrant.by_seed
    return [
        entrant.method,
        *(getattr(entrant, name) for name in COLUMNS),
        "" if entrant.is_users else ", ".join(METHODS[entrant.method].needs),
        tuned.get("alpha"),
        tuned.get("gain"),
        note_on(entrant),
        tuned.get("mixing"),
        tuned.get("step"),
        len(results),
        sum(each.arrived for each in results),
        *(end for cost in COSTS for end in entrant.range_of(cost)),
    ]


def note_on(entrant: Entrant) -> str:
    """Say what else there is to know of an entrant."""
    if entrant.stood_aside:
        return entrant.stood_aside
    results = entrant.by_seed
    sentences = []
    if diverged := sum(each.diverged for each in results):
        sentences.append(f"It diverged with {diverged} of {len(results)} seeds." if entrant.parts else "It diverged.")
    if entrant.search_limit:
        sentences.append(f"The search stopped at {entrant.search_limit} allowed.")
    return " ".join([*sentences, entrant.note]).strip()
