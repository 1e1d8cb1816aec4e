"""dsvm compare."""

import contextlib
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator

from dsvm_core import Scenario, compare
from dsvm_core.tables.file import read_bytes
from dsvm_core.tables.sheet import MAX_BYTES

from .network import network_settings


@contextlib.contextmanager
def _orderly_exit() -> Iterator[None]:
    """Turn SIGTERM into an exception, so that the other processes are stopped too."""
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def race(arguments: Namespace) -> None:
    scenario = Scenario.from_json(read_bytes(arguments.scenario, 2 * MAX_BYTES)) if arguments.scenario else Scenario()
    scenario = scenario.replace(**network_settings(arguments, scenario))
    with _orderly_exit() if arguments.workers > 1 else contextlib.nullcontext():
        result = compare(scenario, arguments.method, arguments.own_networks, arguments.seeds, arguments.workers)
    print(result.to_csv().replace("\r\n", "\n"), end="", flush=True)
    print(result.conclusion, file=sys.stderr)
