"""A network as its file lists it, whatever the format, and the user's choices of how to read that."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...base.errors import InputError
from ...base.model import Model
from ...base.wording import joined, listed, quoted
from ...tables.guesses import Guesses
from ...tables.values.spelling import words_of
from ..drawing import MAX_AGENTS

MAX_LISTED_AGENTS = 25 * MAX_AGENTS  # of which one part may fit
MAX_LISTED_LINKS = 100_000
# From the likeliest down.
WEIGHT_WORDS = "weight weights gewicht poids peso strength value w count counts frequency freq flow n".split()


class NetworkChoices(Model):
    """Columns are given by name, or by number from 1. A weight of 0 asks for no weights."""

    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None
    sheet: str | None = None
    overrule: tuple[str, ...] = ()
    accept: tuple[str, ...] = ()


@dataclass
class Reading:
    """What has been said and decided about a file so far. After a refusal it shows what could be chosen otherwise."""

    choices: NetworkChoices
    guesses: Guesses = field(init=False)
    notes: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)  # a list's headings, or the attributes of a graph's links
    roles: dict[str, int] = field(default_factory=dict)  # the column of source, target and weight, from 1, or 0
    sheets: tuple[str, ...] = ()
    sheet: str | None = None

    def __post_init__(self) -> None:
        self.guesses = Guesses(self.choices.overrule, self.choices.accept)

    def chosen_column(self, role: str) -> int | None:
        """Return the number of the column that the user chose for a role, if any."""
        choice = getattr(self.choices, role)
        if choice is None:
            return None
        names = [name.casefold() for name in self.columns]
        if isinstance(choice, str) and choice.casefold() in names:
            return names.index(choice.casefold()) + 1
        if re.fullmatch(r"\d{1,6}", str(choice)) and (role != "weight") <= int(choice) <= len(names):
            return int(choice)
        known = f"the columns are {listed([*map(quoted, self.columns)], 12)}" if names else "this file has none"
        raise InputError(f"There is no column {quoted(choice)} for the {role}: {known}.")


class Link(NamedTuple):
    source: str
    target: str
    weight: float | None = None
    is_two_way: bool | None = None  # None if the file does not say


@dataclass
class Listing:
    agents: list[str]  # their keys, in order
    links: list[Link]
    labels: dict[str, str] = field(default_factory=dict)  # names that differ from the keys
    places: dict[str, tuple[float, float]] = field(default_factory=dict)  # with y downwards
    is_on_earth: bool = False  # whether the places are longitudes and latitudes


def check_size(agents: int, links: int) -> None:
    for count, limit, what in ((agents, MAX_LISTED_AGENTS, "agents"), (links, MAX_LISTED_LINKS, "links")):
        if count > limit:
            raise InputError(
                f"This file lists {count:,} {what}, and a network may have {MAX_AGENTS} agents: use a part."
            )


def likeliest_weight(headings: Sequence[str]) -> list[int]:
    """Return the places of the headings that may mean a weight, from the likeliest down."""
    words = [set(words_of(heading)) - {"edge", "link", "tie", "total"} for heading in headings]
    return [place for word in WEIGHT_WORDS for place, own in enumerate(words) if own == {word}]


def some(names: Sequence[str]) -> str:
    """Quote the first few names, and count the rest."""
    shown = [*map(quoted, names[:3])]
    return joined([*shown, f"{len(names) - 3:,} more"] if len(names) > 3 else shown or ["none"])


def refuse_weight(where: str, value: object) -> InputError:
    return InputError(
        f"{where} has the weight {quoted(value)}, but a weight must be a number, and not negative: "
        "correct it, or read the file with no weights."
    )
