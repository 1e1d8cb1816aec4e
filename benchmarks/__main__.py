"""Prints the tables in docs/performance.md."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

from threadpoolctl import threadpool_limits

from . import admission, audit, changes, cores, estimates, hall, page, solver, waits
from .table import Row, machine

PARTS: dict[str, Callable[[argparse.Namespace], Iterator[Row]]] = {
    "solver": lambda _: solver.rows(),
    "waits": lambda arguments: waits.rows(arguments.table),
    "changes": lambda _: changes.rows(),
    "estimates": lambda _: estimates.rows(),
    "admission": lambda _: admission.rows(),
    "cores": lambda _: cores.rows(),
    "hall": lambda _: hall.rows(),
    "page": lambda arguments: page.rows(arguments.soak),
    "audit": lambda _: audit.rows(),
}
parser = argparse.ArgumentParser(prog="make bench ARGS=")
parser.add_argument("--only", choices=PARTS, action="append", help="may be repeated")
parser.add_argument("--soak", type=float, default=3, metavar="MINUTES", help="how long to watch the page's memory")
parser.add_argument("--table", type=Path, metavar="FILE", help="a table of your own, to tune and run among the waits")

if __name__ == "__main__":
    arguments = parser.parse_args()
    threadpool_limits(1)
    with machine():
        print("| Work | Measured |\n|---|---|")
        for part in arguments.only or PARTS:
            for row in PARTS[part](arguments):
                print(f"| {row.work} | {row.measured} |", flush=True)
