"""dsvm compare."""

import sys
from argparse import Namespace

from dsvm_core import Scenario, compare
from dsvm_core.tables.file import read_bytes
from dsvm_core.tables.sheet import MAX_BYTES

from .network import network_settings


def race(arguments: Namespace) -> None:
    scenario = Scenario.from_json(read_bytes(arguments.scenario, 2 * MAX_BYTES)) if arguments.scenario else Scenario()
    scenario = scenario.replace(**network_settings(arguments, scenario))
    result = compare(scenario, arguments.method, arguments.own_networks, arguments.seeds, arguments.workers)
    print(result.to_csv().replace("\r\n", "\n"), end="", flush=True)
    print(result.conclusion, file=sys.stderr)
