"""The options that give a command a network from a file."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from dsvm_core import Scenario, read_network
from dsvm_core.base.errors import InputError
from dsvm_core.base.wording import counted
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.moved_events import events_on

KINDS = "a list of links, a matrix, GraphML, GML or GEXF"
CHOICES = ("source", "target", "weight", "sheet", "overrule", "accept")
WAYS_OUT = {
    "“largest-part”": "--network-accept largest-part",
    "with no weights": "--network-weight 0 for that",
    "choose the source": "--network-source and --network-target for that",
}


def add_network_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a network of your own")
    group.add_argument("--network", metavar="FILE", help=KINDS)
    for role in ("source", "target"):
        group.add_argument(f"--network-{role}", metavar="COLUMN", help=f"the column of each link's {role}")
    group.add_argument("--network-weight", metavar="COLUMN", help="the column of the weights, or 0 for none")
    group.add_argument("--network-sheet", metavar="NAME", help="which sheet of a workbook to read")
    group.add_argument("--network-overrule", action="append", metavar="KEY", help="undo a guess about it")
    group.add_argument("--network-accept", action="append", metavar="KEY", help="make a change that its notes offer")


def network_settings(arguments: Namespace, scenario: Scenario) -> dict[str, Any]:
    """Return the settings for --network, and print its notes. As in the editor, its links are not reshuffled."""
    choices = {name: value for name in CHOICES if (value := getattr(arguments, f"network_{name}")) is not None}
    if arguments.network is None:
        if choices:
            raise InputError(f"--network-{next(iter(choices))} needs a file: give --network.")
        return {}
    try:
        found = read_network(arguments.network, **choices)
    except InputError as error:
        flag = next((flag for words, flag in WAYS_OUT.items() if words in str(error)), None)
        raise InputError(f"{error} Give {flag}." if flag else str(error)) from None
    events = events_on(found.drawing, scenario.events, prepare(scenario).agent_names) if scenario.events else []
    keys = {sentence: key for key, sentence in found.guesses.items()}
    lines = [f"Network: {found.drawing.summary}."]
    lines += [f"{note} (If not: --network-overrule {keys[note]})" if note in keys else note for note in found.notes]
    lines += [f"Not assumed: {sentence} (If so: --network-accept {key})" for key, sentence in found.offers.items()]
    if lost := len(scenario.events) - len(events):
        lines.append(f"Left out {counted(lost, 'event')}, on agents that this network does not have.")
    print("\n".join(lines), file=sys.stderr, flush=True)
    kept = "fixed" if scenario.switching in ("reshuffle", "loop") else scenario.switching
    return {"topology": "drawn", "drawing": found.drawing, "switching": kept, "events": events}
