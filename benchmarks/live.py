"""Live classes, whose students run the page's own code under Node: `python -m benchmarks.live [--redis]`."""

import contextlib
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.client import User
from tests.live import furthest, node, optimum
from tests.servers import Redis, Web, celery_worker

from .table import Row, machine

WITHIN = 0.01


def _span(seconds: list[float | None]) -> str:
    known = [each for each in seconds if each is not None]
    if len(known) < len(seconds):
        return f"only {len(known)} of {len(seconds)} rooms"
    return f"{known[0]:.0f} s" if len(known) == 1 else f"{min(known):.0f} to {max(known):.0f} s"


class Classes(NamedTuple):
    agreed: list[float | None]  # each room's seconds until “All agree”
    longest_wait: float  # of the dashboard's user
    line: str  # of the table in docs/hosting.md

    def agree_within(self, seconds: float) -> bool:
        return all(each is not None and each <= seconds for each in self.agreed)


def measure(web: Web, rooms: int, students: int, seconds: int = 150) -> Classes:
    """Run whole classes. Meanwhile one user of the dashboard asks for a new run every second."""
    user = User(web)
    waits = []
    user.watch().finish()
    with ThreadPoolExecutor() as pool:
        classes = pool.submit(node, "students.js", web.url, rooms, students, seconds)
        while not classes.done():
            asked = time.monotonic()
            user.watch(alpha=random.uniform(1, 30)).until_frames()
            waits.append(time.monotonic() - asked)
            time.sleep(1)
    records = classes.result()
    arrivals = []
    for record in records:
        best = optimum(record["points"])
        arrivals.append(next((look["t"] for look in record["looks"] if furthest(look["x"], best) < WITHIN), None))
    rate = np.mean([record["ticks"] / (students + 1) / record["looks"][-1]["t"] for record in records])
    errors = sum(len(record["errors"]) for record in records)
    agreed = [record["agreedAt"] for record in records]
    cells = [
        f"{rooms} of {students}",
        _span(arrivals),
        _span(agreed),
        f"{rate:.1f}",
        errors,
    ]
    line = f"| {' | '.join(map(str, cells))} | {np.median(waits):.2f} s; {max(waits):.2f} s |"
    return Classes(agreed, max(waits), line)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, Web(Path(folder)) as web:
        hall = measure(web, rooms=1, students=200)
        yield Row("A live class of 200 agrees", _span(hall.agreed), "60 s", hall.agree_within(60))
        five = measure(web, rooms=5, students=40)
        measured = f"{_span(five.agreed)}; {five.longest_wait:.2f} s"
        is_met = five.agree_within(45) and five.longest_wait <= 1
        yield Row("Five classes of 40 agree; the dashboard's longest wait", measured, "45 s; 1 s", is_met)


if __name__ == "__main__":
    print("| Rooms | Within 0.01 | “All agree” | Steps a second | Errors | Dashboard: median; worst |")
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as running, machine():
        environment = {}
        if "--redis" in sys.argv:
            redis = running.enter_context(Redis(Path(name)))
            running.enter_context(celery_worker(Path(name), redis))
            environment = {"DSVM_REDIS_URL": redis.url}
        server = running.enter_context(Web(Path(name), **environment))
        for count, size in ((1, 40), (1, 200), (1, 300), (5, 40)):
            print(measure(server, count, size).line, flush=True)
