"""python -m benchmarks.audit [FIRST] [COUNT] audits a range of seeds."""

import argparse

from . import SCENARIOS, rows

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("first", type=int, nargs="?", default=0)
parser.add_argument("count", type=int, nargs="?", default=SCENARIOS)
if __name__ == "__main__":
    arguments = parser.parse_args()
    for row in rows(range(arguments.first, arguments.first + arguments.count)):
        print(row)
