"""What the benchmarks share: timing, and the rows of their table."""

import platform
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import psutil


class Row(NamedTuple):
    work: str
    measured: str


def best_times(*actions: Callable[[], object], seconds: float = 3) -> list[float]:
    """Each action's shortest time. They take turns, so that a noisy machine disturbs all alike."""
    best = [float("inf")] * len(actions)
    deadline = time.perf_counter() + seconds
    rounds = 0
    while rounds < 3 or time.perf_counter() < deadline:
        rounds += 1
        for k, action in enumerate(actions):
            for _ in range(1 if best[k] > 0.05 else 3):
                start = time.perf_counter()
                action()
                best[k] = min(best[k], time.perf_counter() - start)
    return best


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.2g} ms" if seconds < 0.01 else f"{1000 * seconds:,.0f} ms"


@contextmanager
def machine() -> Iterator[None]:
    """Prints what the figures were taken on. On a virtual machine, other guests may take a share of the processors."""
    before = psutil.cpu_times()
    yield
    spent = {name: value - getattr(before, name) for name, value in psutil.cpu_times()._asdict().items()}
    busy = spent["user"] + spent["system"] + spent.get("nice", 0) + spent.get("steal", 0)
    print(f"\n{psutil.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.", end=" ")
    print(f"Other guests took {spent.get('steal', 0) / busy:.0%} of the processor time that was asked for.")
