"""A crowd on one machine: each user changes a setting every 5 s, and no two scenarios are alike.

python -m benchmarks.classroom starts its own server on loopback. The users run on the same processors as the server.
"""

import argparse
import contextlib
import random
import tempfile
import threading
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.client import User, Watch
from tests.servers import ROOT, Redis, Web, celery_worker

from .table import machine

EVERY = 5
SLIDERS = [("alpha", 1, 30), ("mu", 1, 10), ("C", 0.3, 10), ("link_strength", 10, 100)]
LARGEST = {"agents": 200, "points": 100_000, "share": 0.8, "duration": 3}  # just within both full limits
HEADINGS = [
    "Users",
    "Changes a second",
    "Of those, with frames within 1 s",
    "With scores before the next",
    "Median wait",
    "Users who got a run",
    "Errors",
    "Memory, MB",
]


class Change(NamedTuple):
    user: int
    wait: float  # for its first frames, or infinite
    is_whole: bool
    errors: int  # other than being told to come back


def _follow(watch: Watch, until: float) -> float:
    """Poll as the page does, until the job ends or is superseded. Return the time of its first frames."""
    first = np.inf
    setbacks = 0
    while not watch.ended and time.monotonic() < until:
        if watch.poll().frames:
            first = min(first, time.monotonic())
        pause = watch.come_back
        if watch.codes[-1] != 200:
            pause = pause * random.uniform(1, 1.25) or min(3, 0.3 * 2**setbacks)
            setbacks += 1
        time.sleep(max(0, min(pause, until - time.monotonic())))
    if not watch.ended and watch.name and not watch.come_back:
        watch.cancel()
    return first


def _student(web: Web, number: int, start: float, seconds: int, changes: list[Change]) -> None:
    user = User(web)
    luck = random.Random(number)
    scenario: dict[str, float] = {"seed": number + 1}
    digest = ""  # of the part of the scene that a page keeps
    for due in np.arange(start + luck.uniform(0, EVERY), start + seconds, EVERY):
        time.sleep(max(0, due - time.monotonic()))
        name, low, high = luck.choice(SLIDERS)
        scenario[name] = luck.uniform(low, high)
        watch = user.watch(options={"has_basis": digest}, **scenario)
        try:
            first = _follow(watch, until=due + EVERY)
        except (AssertionError, OSError):
            changes.append(Change(number, np.inf, False, 1))
            continue
        digest = watch.packets[0]["plane"]["digest"] if watch.packets else digest
        state = watch.status.get("state")
        errors = sum(code not in (200, 429) for code in watch.codes) + (state == "failed")
        changes.append(Change(number, first - due, state == "done", errors))


def _hog(web: Web, until: float) -> None:
    _follow(User(web).watch(**LARGEST), until)


def lesson(users: int, seconds: int, checkout: Path = ROOT, hog: bool = False, redis: bool = False) -> str:
    """Measure one crowd, and return its line of the table."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        environment = {}
        servers = []
        if redis:
            store = stack.enter_context(Redis(folder))
            environment = {"DSVM_REDIS_URL": store.url}
            servers.append(stack.enter_context(celery_worker(folder, store)))
        web = stack.enter_context(Web(folder, cwd=checkout, **environment))
        for seed in range(8):  # new connections, to reach and warm both workers
            User(web).watch(seed=seed).finish()

        changes: list[Change] = []
        start = time.monotonic() + 1
        threads = [threading.Thread(target=_student, args=(web, k, start, seconds, changes)) for k in range(users)]
        if hog:
            threads.append(threading.Thread(target=_hog, args=(web, start + seconds)))
        for thread in threads:
            thread.start()
        time.sleep(seconds)
        memory = sum(child.memory_full_info().pss for server in (web, *servers) for child in server.children())
        for thread in threads:
            thread.join()

    waits = np.array([change.wait for change in changes])
    median = np.percentile(waits, 50, method="higher")
    cells = [
        f"{users}" + " with Redis and Celery" * redis + ", beside the largest job" * hog,
        f"{len(changes) / seconds:.0f}",
        f"{np.sum(waits <= 1) / seconds:.1f}",
        f"{sum(change.is_whole for change in changes) / seconds:.1f}",
        f"{median:.2f} s" if median < np.inf else "superseded",
        f"{len({change.user for change in changes if change.wait < np.inf})}",
        f"{sum(change.errors for change in changes)}",
        f"{memory / 1e6:.0f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, nargs="+", default=[100, 300, 450, 600, 900])
    parser.add_argument("--seconds", type=int, default=40, choices=range(10, 601), metavar="10..600")
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="another checkout, to measure in turns")
    parser.add_argument("--largest", action="store_true", help="also measure 60 users beside the largest job")
    parser.add_argument("--redis", action="store_true", help="use Redis and one dsvm worker")
    arguments = parser.parse_args()
    measure = partial(lesson, seconds=arguments.seconds, redis=arguments.redis)
    with machine():
        print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|")
        for users in arguments.users:
            print(measure(users), flush=True)
            if arguments.beside:
                print(measure(users, checkout=arguments.beside), arguments.beside, flush=True)
        if arguments.largest:
            print(measure(60, hog=True), flush=True)


if __name__ == "__main__":
    main()
