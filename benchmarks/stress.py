"""Submits, polls and cancels jobs from several processes while the cores are overloaded, and counts the lost ones.

python -m benchmarks.stress starts its own server on loopback. A job is lost if a poll gets 404 after it was accepted.
With --kill, a worker is killed every few seconds, and every job that is not cancelled must still finish, whole.
"""

import argparse
import contextlib
import multiprocessing
import os
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import psutil
import requests

from tests.client import User
from tests.servers import Process, Redis, Web, celery_worker

CLIENT_PROCESSES = 3
USERS_EACH = 8
WEB_PROCESSES = 3
KILL_EVERY_SECONDS = 8
GIVE_UP_SECONDS = 180
SMALL = {"dataset": "blobs", "points": 10, "split": "equal", "agents": 2, "kernel": "linear", "duration": 0.5}
FRAMES = 400


def _round(user: User, luck: random.Random, number: int) -> str:
    """Submit one job, and cancel it or follow it to its end. Return the outcome."""
    is_shared = luck.random() < 0.5  # users who ask at about the same time then ask for the same job
    seed = int(time.time() * 4) % 100_000 if is_shared else 100_000 + number
    watch = user.watch(seed=seed, **SMALL)
    polls_before_cancel = luck.choice([1, 1, 2, sys.maxsize, sys.maxsize, sys.maxsize])
    give_up_at = time.monotonic() + GIVE_UP_SECONDS
    while not watch.ended and time.monotonic() < give_up_at:
        with contextlib.suppress(requests.RequestException):  # a reply that was cut off by a kill
            if watch.poll().codes[-1] != 200:
                time.sleep(0.1)
            if 404 in watch.codes:
                return "lost"
            if len(watch.states) >= polls_before_cancel:
                watch.cancel()
                return "cancelled"
    frames = sum(len(packet["network"]) for packet in watch.frames)
    if watch.status.get("state") != "done":
        return f"{watch.status.get('state')} {watch.status.get('message')}"
    return "finished" if frames == FRAMES and watch.packets[-1]["kind"] == "scores" else "incomplete"


def _user(url: str, numbers: range) -> Counter[str]:
    user = User(SimpleNamespace(url=url))
    luck = random.Random(numbers.start)
    return Counter(_round(user, luck, number) for number in numbers)


def _client(url: str, numbers: range) -> Counter[str]:
    with ThreadPoolExecutor(USERS_EACH) as pool:
        return sum(pool.map(_user, [url] * USERS_EACH, [numbers[k::USERS_EACH] for k in range(USERS_EACH)]), Counter())


def stress(rounds: int, kill: bool, redis: bool, hogs: int) -> str:
    """Run the rounds, and return a line with their outcomes."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        environment: dict[str, object] = {"WEB_CONCURRENCY": WEB_PROCESSES}
        servers = []
        if redis:
            store = stack.enter_context(Redis(folder, "--maxmemory", "500mb", "--maxmemory-policy", "volatile-lru"))
            environment["DSVM_REDIS_URL"] = store.url
            servers.append(stack.enter_context(celery_worker(folder, store)))
        web = stack.enter_context(Web(folder, **environment))
        servers.append(web)
        for _ in range(hogs):
            stack.enter_context(Process([sys.executable, "-c", "while True: pass"], folder / "hog.log"))
        pool = stack.enter_context(ProcessPoolExecutor(CLIENT_PROCESSES, multiprocessing.get_context("spawn")))
        started = time.monotonic()
        clients = [pool.submit(_client, web.url, range(k, rounds, CLIENT_PROCESSES)) for k in range(CLIENT_PROCESSES)]
        kills = 0
        while not all(client.done() for client in clients):
            time.sleep(KILL_EVERY_SECONDS)
            if kill:
                with contextlib.suppress(psutil.NoSuchProcess):
                    oldest = min(servers[kills % len(servers)].children(), key=psutil.Process.create_time)
                    oldest.kill()
                kills += 1
        outcomes: Counter[str] = sum((client.result() for client in clients), Counter())
        faults = web.log.read_text().count("Traceback")
    seconds = time.monotonic() - started
    return f"{rounds:,} rounds in {seconds:.0f} s, {kills} kills: {dict(outcomes)}; {faults} errors in the log"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20_000)
    parser.add_argument("--kill", action="store_true")
    parser.add_argument("--redis", action="store_true", help="use Redis and Celery")
    parser.add_argument("--hogs", type=int, default=os.cpu_count(), help="processes that only keep a core busy")
    arguments = parser.parse_args()
    print(stress(arguments.rounds, arguments.kill, arguments.redis, arguments.hogs))


if __name__ == "__main__":
    main()
