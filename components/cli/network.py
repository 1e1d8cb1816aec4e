"""The options that give a command a network from a file."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from dsvm_core import read_network
from dsvm_core.base.errors import InputError

KINDS = "a list of links, a matrix, GraphML, GML or GEXF"
CHOICES = ("source", "target", "weight", "sheet", "overrule", "accept")


def add_network_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a network of your own")
    group.add_argument("--network", metavar="FILE", help=KINDS)
    for role in ("source", "target"):
        group.add_argument(f"--network-{role}", metavar="COLUMN", help=f"the column of each link's {role}")
    group.add_argument("--network-weight", metavar="COLUMN", help="the column of the weights, or 0 for none")
    group.add_argument("--network-sheet", metavar="NAME", help="which sheet of a workbook to read")
    group.add_argument("--network-overrule", action="append", metavar="KEY", help="undo a guess about it")
    group.add_argument("--network-accept", action="append", metavar="KEY", help="make a change that its notes offer")


def network_settings(arguments: Namespace, switching: str = "reshuffle") -> dict[str, Any]:
    """Return the settings for --network, and print its notes. As in the editor, its links are not reshuffled."""
    choices = {name: value for name in CHOICES if (value := getattr(arguments, f"network_{name}")) is not None}
    if arguments.network is None:
        if choices:
            raise InputError(f"--network-{next(iter(choices))} needs a file: give --network.")
        return {}
    found = read_network(arguments.network, **choices)
    keys = {sentence: key for key, sentence in found.guesses.items()}
    lines = [f"Network: {found.drawing.summary}."]
    lines += [f"{note} (If not: --network-overrule {keys[note]})" if note in keys else note for note in found.notes]
    lines += [f"Not assumed: {sentence} (If so: --network-accept {key})" for key, sentence in found.offers.items()]
    print("\n".join(lines), file=sys.stderr, flush=True)
    kept = "fixed" if switching in ("reshuffle", "loop") else switching
    return {"topology": "drawn", "drawing": found.drawing, "switching": kept}
