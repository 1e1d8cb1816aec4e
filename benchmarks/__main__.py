"""Prints the table in docs/performance.md."""

import argparse
import itertools
from pathlib import Path

from threadpoolctl import threadpool_limits

from . import admission, audit, changes, classroom, estimates, hall, live, page, solver, waits
from .table import machine

parser = argparse.ArgumentParser(prog="make bench ARGS=")
parser.add_argument(
    "--only", choices=["solver", "waits", "changes", "estimates", "audit", "hall", "crowd", "page", "soak"]
)
parser.add_argument("--soak", type=float, default=3, metavar="MINUTES", help="how long to watch the page's memory")
parser.add_argument("--bank", type=Path, metavar="FILE", help="the UCI bank marketing table, for its row")
parser.add_argument("--release", type=Path, metavar="FOLDER", help="a checkout of release 0.2, to measure beside")
parser.add_argument("--previous", type=Path, metavar="FOLDER", help="a checkout of release 0.3, for the changes")
arguments = parser.parse_args()
threadpool_limits(1)

with machine():
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    for row in itertools.chain(
        solver.rows() if arguments.only in (None, "solver") else [],
        waits.rows(arguments.bank) if arguments.only in (None, "waits") else [],
        changes.rows(arguments.previous) if arguments.only in (None, "changes") else [],
        estimates.rows() if arguments.only in (None, "estimates") else [],
        admission.rows() if arguments.only in (None, "estimates") else [],
        audit.rows() if arguments.only in (None, "audit") else [],
        hall.rows(arguments.release) if arguments.only in (None, "hall") else [],
        classroom.rows() if arguments.only in (None, "crowd") else [],
        live.rows() if arguments.only in (None, "crowd") else [],
        page.rows(arguments.soak, arguments.only == "soak") if arguments.only in (None, "page", "soak") else [],
    ):
        print(f"| {row.work} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |", flush=True)
