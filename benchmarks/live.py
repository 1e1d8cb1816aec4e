"""Live classes, whose students run the page's own code under Node: `python -m benchmarks.live [--redis] [--serve]`."""

import contextlib
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tests.client import User
from tests.live import furthest, node, optimum
from tests.servers import Redis, Web, celery_worker

from .table import machine

WITHIN = 0.01


def _span(seconds: list[float | None]) -> str:
    known = [each for each in seconds if each is not None]
    if len(known) < len(seconds):
        return f"only {len(known)} of {len(seconds)} rooms"
    return f"{known[0]:.0f} s" if len(known) == 1 else f"{min(known):.0f} to {max(known):.0f} s"


def measure(web: Web, rooms: int, students: int, seconds: int = 150) -> str:
    """Run whole classes, and return their line of the table. Meanwhile one user asks for a new run every second."""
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
    return f"| {' | '.join(map(str, cells))} | {np.median(waits):.2f} s; {max(waits):.2f} s |"


if __name__ == "__main__":
    print("| Rooms | Within 0.01 | “All agree” | Steps a second | Errors | Dashboard: median; worst |")
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as running, machine():
        web_options: dict[str, object] = {}
        if "--redis" in sys.argv:
            redis = running.enter_context(Redis(Path(name)))
            running.enter_context(celery_worker(Path(name), redis))
            web_options["DSVM_REDIS_URL"] = redis.url
        if "--serve" in sys.argv:
            web_options["command"] = [Path(sys.executable).with_name("dsvm"), "serve"]
        server = running.enter_context(Web(Path(name), **web_options))
        for count, size in ((1, 40), (1, 200), (1, 300), (5, 40)):
            print(measure(server, count, size), flush=True)
