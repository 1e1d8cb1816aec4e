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
from dsvm_core.methods import METHODS
from tests.client import User
from tests.servers import Process, Redis, Web

from .table import Row

DSVM = Path(sys.executable).with_name("dsvm")
GRID = {"alpha": np.geomspace(0.1, 30, 14).tolist(), "link_strength": np.geomspace(10, 300, 14).tolist()}
STUDIES: dict[str, dict[str, Any]] = {
    "sweep": {"values": GRID, "seeds": 2},
    "compare": {"methods": list(METHODS), "own_networks": True, "seeds": 1},
}
WARM_UP = {"values": {"method": list(METHODS), "alpha": [0.05, 0.1, 0.2, 0.3]}}  # every process loads every library
Study = Callable[[str, dict[str, Any]], object]  # from a task's name and options to its result


@contextlib.contextmanager
def in_python(count: int, _: Path) -> Iterator[Study]:
    def study(name: str, options: dict[str, Any]) -> str:
        return {"sweep": sweep, "compare": compare}[name](Scenario(), **options, workers=count).to_csv()  # type: ignore[operator]

    yield study


def _through(web: Web) -> Study:
    return lambda name, options: repr(User(web).watch(name, options, finish="arrival").finish().packets)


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


def _timed(study: Study) -> Iterator[tuple[float, object]]:
    study("sweep", WARM_UP)
    time.sleep(3)  # for a helper that has only just been started
    study("sweep", WARM_UP | {"seeds": 2})
    for name, options in STUDIES.items():
        started = time.perf_counter()
        result = study(name, options)
        yield time.perf_counter() - started, result


def rows() -> Iterator[Row]:
    for way, opened in WAYS.items():
        measured = []
        for count in (1, 2):
            with tempfile.TemporaryDirectory() as folder, opened(count, Path(folder)) as study:
                measured.append(list(_timed(study)))
        parts = [
            f"{name} {one / two:.2f}× ({one:.1f} → {two:.1f} s){'' if first == second else ', WITH ANOTHER RESULT'}"
            for name, (one, first), (two, second) in zip(STUDIES, *measured, strict=True)
        ]
        yield Row(way, "; ".join(parts))
