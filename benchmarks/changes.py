"""The wait for a verdict and its remedy, after a random change of one or two settings from the opening run.

python -m benchmarks.changes [FIRST] [COUNT] prints each change's seconds and status, as lines of JSON.
"""

import json
import math
import random
import sys
import time
import warnings
from collections.abc import Iterator
from typing import Any

from threadpoolctl import threadpool_limits

from components.lessons import OPENING
from dsvm_core import Scenario, simulate
from dsvm_core.scenario import SETTINGS

from .table import Row

Changes = dict[str, Any]

SAMPLE = 150
MOST_AGENTS = 50
NEED_MORE = ("painted", "file", "drawn", "loop", "column")  # than a setting
START = Scenario.parse(OPENING | {"finish": "arrival"})


def _value(name: str, luck: random.Random) -> Any:
    """Draw a value as the setting's control offers them."""
    about = SETTINGS[name]
    if "choices" in about:
        return luck.choice([choice for choice in about["choices"] if choice not in NEED_MORE])
    if "minimum" not in about:
        return not getattr(START, name)
    low = about["minimum"]
    high = MOST_AGENTS if name == "agents" else about["maximum"]
    if about.get("log"):
        value = math.exp(luck.uniform(math.log(low or about.get("finest", 1)), math.log(high)))
    else:
        value = luck.uniform(low, high)
    return round(value) if about["whole"] else float(f"{value:.2g}")


def random_changes(seed: int) -> Changes:
    """Draw one or two changes, each to a setting whose control is on show by then."""
    luck = random.Random(seed)
    changes: Changes = {}
    for _ in range(luck.choice([1, 2, 2])):
        now = START.replace(**changes)
        shown = [
            name
            for name, about in SETTINGS.items()
            if all(getattr(now, other) in values for other, values in about.get("when", {}).items())
        ]
        name = luck.choice([*shown, "method", "method", "alpha", "link_strength", "agents"])
        changes[name] = _value(name, luck)
    if "duration" in changes:  # its control shows only once the first change has been made
        return {"finish": "duration", "duration": changes["duration"]}
    return changes


def wait_for(changes: Changes) -> dict[str, Any]:
    """Return the processor seconds to the verdict and to its remedy, and what they were."""
    started = time.process_time()
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            run = simulate(START.replace(**changes))
    except ValueError as error:
        return {"changes": changes, "verdict": 0, "seconds": 0, "status": "refused", "sentence": str(error)}
    judged = time.process_time()
    remedy = run.remedy
    return {
        "changes": changes,
        "verdict": round(judged - started, 2),
        "seconds": round(time.process_time() - started, 2),
        "status": run.verdict.status,
        "sentence": run.verdict.sentence,
        "remedy": remedy,
    }


def waits(changes: list[Changes]) -> Iterator[dict[str, Any]]:
    threadpool_limits(1)
    for warm in ({}, {"delay": 0.001}, {"dataset": "iris"}, {"method": "sv_cycle"}):  # imports are not what is measured
        wait_for(warm)
    yield from map(wait_for, changes)


def rows() -> Iterator[Row]:
    seconds = sorted(each["seconds"] for each in waits([*map(random_changes, range(SAMPLE))]))
    measured = f"median {seconds[SAMPLE // 2]:.2f} s, longest {seconds[-1]:.1f} s"
    yield Row(f"Verdict and remedy, after {SAMPLE} random changes from the opening run", measured)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (0, SAMPLE))
    for each in waits([*map(random_changes, range(first, first + count))]):
        print(json.dumps(each), flush=True)
