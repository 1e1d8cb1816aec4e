"""How much quicker a study is on two cores than on one, in Python and in the page. It needs Linux."""

import contextlib
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from dsvm_core import Scenario, compare, sweep
from tests.client import User
from tests.servers import Process, Redis, Web

from .table import Row

DSVM = Path(sys.executable).with_name("dsvm")
GRID = {"alpha": np.geomspace(0.1, 30, 14).tolist(), "link_strength": np.geomspace(10, 300, 14).tolist()}
STUDIES: dict[str, dict[str, Any]] = {
    "sweep": {"values": GRID},
    "compare": {"methods": ["tracking", "push_pull", "extra"], "own_networks": True, "seeds": 3},
}
WARM_UP = {"values": {"alpha": np.geomspace(1, 3, 30).tolist()}}
ROUNDS = 3
# From a task, its options and a round to the result. The round changes an idle setting, so that each is a new job.
Study = Callable[[str, dict[str, Any], int], object]


@contextlib.contextmanager
def in_python(count: int, _: Path) -> Iterator[Study]:
    def study(name: str, options: dict[str, Any], _: int) -> str:
        return {"sweep": sweep, "compare": compare}[name](Scenario(), **options, workers=count).to_csv()  # type: ignore[operator]

    yield study


def _through(web: Web) -> Study:
    return lambda name, options, turn: repr(
        User(web).watch(name, options, finish="arrival", window=2 + turn).finish().packets
    )


@contextlib.contextmanager
def under_gunicorn(count: int, folder: Path) -> Iterator[Study]:
    with Web(folder, WEB_CONCURRENCY=count) as web:
        yield _through(web)


@contextlib.contextmanager
def under_serve(count: int, folder: Path) -> Iterator[Study]:
    with Web(folder, [DSVM, "serve"], WEB_CONCURRENCY=count) as web:
        yield _through(web)


@contextlib.contextmanager
def on_celery(count: int, folder: Path) -> Iterator[Study]:
    """Give each worker one core, as if it were a machine of its own."""
    with contextlib.ExitStack() as stack:
        redis = stack.enter_context(Redis(folder))
        for core in sorted(os.sched_getaffinity(0))[:count]:
            command = ["taskset", "--cpu-list", core, DSVM, "worker"]
            stack.enter_context(Process(command, folder / "worker.log", DSVM_REDIS_URL=redis.url))
        yield _through(stack.enter_context(Web(folder, DSVM_REDIS_URL=redis.url, WEB_CONCURRENCY=1)))


WAYS = {
    "Python, `workers=2`": in_python,
    "The page, under gunicorn": under_gunicorn,
    "The page, under `dsvm serve`": under_serve,
    "The page, with two Celery workers": on_celery,
}


def _timed(study: Study, name: str, turn: int) -> tuple[float, object]:
    started = time.perf_counter()
    result = study(name, STUDIES[name], turn)
    return time.perf_counter() - started, result


def _compared(one: Study, two: Study, name: str) -> str:
    """Compare the shortest times of one core and two, which take turns."""
    alone, shared = zip(*((_timed(one, name, turn), _timed(two, name, turn)) for turn in range(ROUNDS)), strict=True)
    assert [result for _, result in alone] == [result for _, result in shared], "the results differ"
    slow, quick = (min(seconds for seconds, _ in each) for each in (alone, shared))
    return f"{name} {slow / quick:.2f}× ({slow:.1f} → {quick:.1f} s)"


def rows() -> Iterator[Row]:
    for way, opened in WAYS.items():
        with contextlib.ExitStack() as stack:
            folders = [Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in range(2)]
            one, two = (stack.enter_context(opened(count, folder)) for count, folder in enumerate(folders, start=1))
            for study in (one, two):
                study("sweep", WARM_UP, 0)
            time.sleep(3)  # for a helper that has only just been started
            yield Row(way, "; ".join(_compared(one, two, name) for name in STUDIES))
