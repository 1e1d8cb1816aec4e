"""Puts a running server through all that a small host must hold: python -m benchmarks.small_host URL.

Start the server under a limit on memory, as with docker run --memory 512m. A step fails if a worker is killed.
"""

import argparse
import gzip
import io
import math
import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import openpyxl

from components.lessons import load_lessons, load_tour
from dsvm_core.methods import METHODS
from tests.client import User
from tests.live import node

from .cores import GRID

CELLS: dict[str, tuple[int, Callable[[random.Random], str]]] = {
    "decimals": (20, lambda luck: f"{luck.gauss(0, 1):.4f}"),
    "digits": (100, lambda luck: str(luck.randrange(10))),
    "words": (12, lambda luck: luck.choice(["north", "south", "east", "west"])),
}
# Each grows in one setting until it is refused.
LARGE_RUNS: dict[str, tuple[str, int, dict[str, Any]]] = {
    "200 agents": ("points", 100_000, {"agents": 200, "share": 0.9, "duration": 0.02}),
    "256 features": ("points", 100_000, {"kernel": "rbf", "fourier_features": 256, "duration": 0.02}),
    "long frames": ("agents", 200, {"kernel": "rbf", "fourier_features": 64, "points": 400, "duration": 0.1}),
}


def table(kind: str, size: int) -> bytes:
    """Return a CSV file of just under so many bytes."""
    luck = random.Random(0)
    columns, cell = CELLS[kind]
    lines = [",".join([*(f"c{k}" for k in range(columns)), "label"])]
    length = len(lines[0])
    while length < size - 1000 and len(lines) <= 100_000:
        lines.append(",".join([*(cell(luck) for _ in range(columns)), luck.choice("xy")]))
        length += len(lines[-1]) + 1
    return "\n".join(lines).encode()


def as_workbook(content: bytes) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for line in content.decode().splitlines():
        sheet.append(line.split(","))
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


class Trial:
    def __init__(self, url: str) -> None:
        self.web = SimpleNamespace(url=url)
        self.user = User(self.web)
        self.file_bytes = int(self.user.http.get(url, timeout=60).text.partition('"bytes":')[2].partition(",")[0])

    def job(self, task: str = "run", options: dict[str, Any] | None = None, **scenario: Any) -> str:
        """Return how a job ended, or why it was refused."""
        watch = self.user.watch(task, options, **scenario)
        try:
            while not watch.poll().ended:
                assert watch.codes[-1] in (200, 429), f"FAILED: the server answered {watch.codes[-1]}"
        except AssertionError as refusal:
            return str(refusal).strip()
        return f"{watch.status['state']} {watch.status['message']}".strip()

    def file(self, content: bytes) -> str:
        reply = self.user.post("uploads", data=content)
        return (
            self.job(dataset="file", file=reply.json(), kernel="linear", alpha=0.01) if reply.ok else reply.text.strip()
        )

    def largest_file(self, kind: str) -> str:
        """Give smaller files until one is not refused, as a table or as a run."""
        size = self.file_bytes
        while "error" in (outcome := self.file(table(kind, size))):
            size = size * 9 // 10
        return f"{size / 1e6:.1f} MB: {outcome}"

    def largest_run(self, name: str, most: int, settings: dict[str, Any]) -> str:
        """Find the largest value that is admitted, by bisection, and run that."""
        low, high = 2, most + 1
        refusal = "none"
        while high - low > max(1, low // 50):
            watch = self.user.watch(**settings | {name: (low + high) // 2})
            try:
                watch.poll().cancel()
                low = (low + high) // 2
            except AssertionError as error:
                high = (low + high) // 2
                refusal = str(error).strip()
        largest: dict[str, Any] = settings | {name: low}
        return f"{name} = {low:,}: {self.job(**largest)}. A larger one: {refusal}"

    def lessons(self) -> str:
        scenarios = [each for lesson in (load_tour() | load_lessons(None)).values() for each in lesson.scenarios()]
        endings = {self.job(task, **each.model_dump(mode="json")) for each in scenarios for task in ("run", "why")}
        return f"{len(scenarios)} runs: {', '.join(endings)}"

    def live_class(self) -> str:
        (record,) = node("students.js", self.web.url, 1, 30, 90)
        return f"all agree after {record['agreedAt'] or math.inf:.0f} s, with {len(record['errors'])} errors"

    def all_at_once(self) -> str:
        others = [Trial(self.web.url) for _ in range(4)]
        with ThreadPoolExecutor(7) as pool:
            steps = [
                pool.submit(each.file, table("digits", self.file_bytes * 4 // 5 - 999 * k))
                for k, each in enumerate(others)
            ]
            steps += [pool.submit(self.job, "sweep", {"values": GRID}, seed=1), pool.submit(self.live_class)]
        return "; ".join(step.result() for step in steps)

    def steps(self) -> Iterator[tuple[str, str]]:
        yield "The tour and every lesson", self.lessons()
        yield "A sweep of 196 cells", self.job("sweep", {"values": GRID}, finish="arrival")
        yield "A race of every method", self.job("compare", {"methods": list(METHODS), "own_networks": True})
        yield "A class of 30", self.live_class()
        for kind in CELLS:
            yield f"The largest file of {kind}", self.largest_file(kind)
        yield "A workbook of the decimals", self.file(as_workbook(table("decimals", self.file_bytes // 2)))
        yield "A larger file", self.file(b"1,2\n" * (self.file_bytes // 4 + 1))
        yield "A larger file, packed", self.file(gzip.compress(b"1,2\n" * self.file_bytes))
        for name, growth in LARGE_RUNS.items():
            yield f"The largest run with {name}", self.largest_run(*growth)
        yield "Four large files, a sweep and a class at once", self.all_at_once()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url", help="such as http://127.0.0.1:8050/")
    parser.add_argument("--show", type=Path, action="append", default=[], metavar="FILE", help="such as memory.peak")
    arguments = parser.parse_args()
    started = time.monotonic()
    for step, outcome in Trial(arguments.url).steps():
        shown = [" ".join(path.read_text().split()) for path in arguments.show]
        print(f"| {' | '.join([step, outcome, f'{time.monotonic() - started:.0f} s', *shown])} |", flush=True)
        started = time.monotonic()


if __name__ == "__main__":
    main()
