"""A class on one machine: each user changes a setting every 5 s for a minute, and no two scenarios are alike.

python -m benchmarks.classroom starts its own server on loopback. The users run on the same processors as the server.
"""

import argparse
import contextlib
import random
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tests.client import User
from tests.servers import Redis, Web, celery_worker

from .table import Row, machine

EVERY = 5
Waits = list[tuple[int, float, float]]  # who asked, when, and how long they waited
EASED = 100  # users who stay on after a crowd
LARGEST = {"agents": 200, "points": 100_000, "share": 0.9, "duration": 3}  # just within both default limits


def _student(web: Web, number: int, start: float, seconds: int, stays: int, waits: Waits, errors: Counter[str]) -> None:
    """After seconds it asks for nothing new, and stays so much longer for its last run."""
    user = User(web)
    luck = random.Random(number)
    scenario: dict[str, float] = {"seed": number + 1}
    due = start + luck.uniform(0, EVERY)
    digest = ""  # of the part of the scene that a page keeps
    leaves = start + seconds + stays
    while due < start + seconds:
        time.sleep(max(0, due - time.monotonic()))
        name, low, high = luck.choice([("alpha", 1, 30), ("mu", 1, 10), ("C", 0.3, 10), ("link_strength", 10, 100)])
        scenario[name] = luck.uniform(low, high)
        asked = time.monotonic()
        due = due + EVERY
        watch = user.watch(options={"has_basis": digest}, **scenario)
        first = np.inf
        try:
            while not watch.ended and time.monotonic() < min(due, leaves):
                if watch.poll().frames:
                    first = min(first, time.monotonic() - asked)
                if watch.codes[-1] != 200:
                    errors[f"HTTP {watch.codes[-1]}"] += 1
                    time.sleep(0.3)
            if not watch.ended and watch.name:
                watch.cancel()
        except (AssertionError, OSError) as error:
            errors[type(error).__name__] += 1
        digest = watch.packets[0]["plane"]["digest"] if watch.packets else digest
        errors["failed"] += watch.status.get("state") == "failed"
        waits.append((number, asked - start, first))


def _hog(web: Web, until: float, frames: list[int]) -> None:
    watch = User(web).watch(**LARGEST)
    while time.monotonic() < until and not watch.ended:
        watch.poll()
    watch.cancel()
    frames.append(sum(len(packet["network"]) for packet in watch.frames))


class Lesson(NamedTuple):
    within: float  # the share of changes that got frames within 1 s
    errors: int
    line: str  # of the table in docs/hosting.md


def lesson(users: int, seconds: int, hog: bool = False, redis: bool = False, after: int = 0) -> Lesson:
    """Measure one class. For after more seconds, only a few users go on."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        environment = {}
        servers = []
        if redis:
            store = stack.enter_context(Redis(folder))
            environment = {"DSVM_REDIS_URL": store.url}
            servers.append(stack.enter_context(celery_worker(folder, store)))
        web = stack.enter_context(Web(folder, **environment))
        for seed in range(8):  # new connections, to reach and warm both workers
            User(web).watch(seed=seed).finish()

        waits: Waits = []
        frames: list[int] = []
        errors: Counter[str] = Counter()
        start = time.monotonic()
        memory = []
        threads = [
            threading.Thread(
                target=_student,
                args=(
                    web,
                    k,
                    start,
                    seconds + after * (k < EASED),
                    0 if after and k >= EASED else EVERY,
                    waits,
                    errors,
                ),
            )
            for k in range(users)
        ]
        if hog:
            threads.append(threading.Thread(target=_hog, args=(web, start + seconds, frames)))
        for thread in threads:
            thread.start()
        for _ in range(4):
            time.sleep(seconds / 4)
            memory.append(
                sum(child.memory_full_info().pss for server in (web, *servers) for child in server.children()) / 1e6
            )
        for thread in threads:
            thread.join()

    during = np.array([wait for _, asked, wait in waits if asked < seconds])
    middle, tail = np.percentile(during, [50, 95], method="higher")
    who = f"{users} with Redis and Celery" if redis else str(users)
    if hog:
        who += f", beside the largest job (it got {frames[0]} frames)"
    if after:
        served = len({user for user, asked, wait in waits if asked < seconds and wait < np.inf})
        slow = max(
            (asked + min(wait, EVERY) - seconds for _, asked, wait in waits if asked >= seconds and wait > 1), default=0
        )
        who += f" ({served} got runs; waits under 1 s again {slow:.1f} s after most left)"
    within = float(np.mean(during <= 1))
    line = (
        f"| {who} | {len(during)} | {dict(+errors) or 0} | {middle:.2f} s | {tail:.2f} s | {within:.1%} | "
        f"{', '.join(f'{mb:.0f}' for mb in memory)} |"
    )
    return Lesson(within, errors.total(), line)


def rows() -> Iterator[Row]:
    within, errors, _ = lesson(500, seconds=60)
    work = "500 users who each change a setting every 5 s, and get frames within 1 s"
    yield Row(work, f"{within:.1%}, {errors} errors", "99%, with no error", within >= 0.99 and not errors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60, choices=range(10, 601), metavar="10..600")
    parser.add_argument("--redis", action="store_true", help="also measure 60 users on Redis and Celery")
    arguments = parser.parse_args()
    with machine():
        print("| Users | Changes | Errors | Median wait | 95th percentile | Within 1 s | Memory at each quarter, MB |")
        print("|---|---|---|---|---|---|---|")
        for users in (60, 100, 200, 300):
            print(lesson(users, arguments.seconds).line, flush=True)
        print(lesson(500, arguments.seconds, after=15).line, flush=True)
        print(lesson(60, arguments.seconds, hog=True).line, flush=True)
        if arguments.redis:
            print(lesson(60, arguments.seconds, redis=True).line, flush=True)


if __name__ == "__main__":
    main()
