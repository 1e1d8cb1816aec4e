"""A user's own network, from a file or from networkx."""

import os
from dataclasses import dataclass
from typing import Any

import networkx as nx

from ..base.errors import InputError
from ..base.wording import listed, quoted
from ..networks.drawing import Drawing
from ..networks.files.listing import NetworkChoices, Reading
from ..networks.files.reading import read_drawing
from ..tables.file import read_bytes
from ..tables.sheet import MAX_BYTES


@dataclass(frozen=True)
class FoundNetwork:
    """A network, and what was guessed about it."""

    drawing: Drawing
    notes: list[str]
    guesses: dict[str, str]  # those of the notes that can be overruled, by their keys
    offers: dict[str, str]  # the changes that were not made, by their keys


def read_network(network: str | os.PathLike[str] | nx.Graph, **choices: Any) -> FoundNetwork:
    """Read a network, with its agents' names and positions, as the page and ``--network`` do.

    Parameters
    ----------
    network : path or networkx graph
        A list of links or a matrix in any format of table, lists of neighbours, GraphML, GML or GEXF.
    **choices
        ``source``, ``target`` and ``weight`` are columns, by name or number, and ``weight=0`` asks for none.
        ``sheet`` is a workbook's. ``overrule`` and ``accept`` list keys of ``guesses`` and of ``offers``.

    Returns
    -------
    FoundNetwork
        Its ``drawing`` is for ``Scenario(topology="drawn", drawing=...)``. Its ``notes`` say what was guessed,
        merged, scaled or left out.

    Examples
    --------
    >>> import networkx as nx
    >>> from dsvm_core import read_network
    >>> found = read_network(nx.path_graph(["Lyon", "Turin", "Graz"]))
    >>> found.drawing.names, len(found.drawing.networks[0])
    (('Lyon', 'Turin', 'Graz'), 4)
    """
    choices |= {name: [choices[name]] for name in ("overrule", "accept") if isinstance(choices.get(name), str)}
    reading = Reading(NetworkChoices.parse(choices))
    made = reading.guesses.made
    try:
        drawing = read_drawing(network if isinstance(network, nx.Graph) else read_bytes(network, MAX_BYTES), reading)
    except InputError as error:
        if made and made[-1].key == "largest-part":
            raise InputError(f"{str(error)[:-1]}, whose key is “largest-part”.") from None
        raise
    keys = [guess.key for guess in made]
    for key in (*reading.choices.overrule, *reading.choices.accept):
        if key not in keys and not key.startswith("sheet-"):
            known = f"the keys are {listed(keys, 20)}" if keys else "it has none"
            raise InputError(f"There is no guess or offer {quoted(key)} for this network: {known}.")
    return FoundNetwork(
        drawing,
        notes=[*reading.notes, *(guess.sentence for guess in made if guess.is_done)],
        guesses={guess.key: guess.sentence for guess in made if guess.is_done and not guess.is_offer},
        offers={guess.key: guess.sentence for guess in made if guess.is_offer and not guess.is_done},
    )
