"""Keeps a process within its share of the memory. That goes by estimates, and is not policed while work runs."""

import contextlib
import ctypes
import gc
import threading
from collections.abc import Iterator
from functools import cache

from dsvm_core.base.memo import MEMO, USUAL_MEGABYTES
from dsvm_core.tables.sheet import LIMITS, MAX_WORKBOOK_MEMORY

from ..settings import FULL_RUN_MB, Settings
from .lanes import Busy

MEMO_SHARE = 0.1  # of the working memory
WORTH_TRIMMING = 0.1  # of the total
# The options of glibc's mallopt.
MMAP_THRESHOLD = -3
ARENA_MAX = -8


@cache
def _glibc() -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL("libc.so.6")
    except OSError:
        return None


def fit_process(settings: Settings) -> None:
    """Give the file reader, the core's cache and the allocator the limits that go with these settings."""
    LIMITS.bytes = settings.upload_mb * 10**6
    LIMITS.workbook_memory = min(MAX_WORKBOOK_MEMORY, int(settings.working_mb) * 10**6)
    MEMO.reset(min(USUAL_MEGABYTES, MEMO_SHARE * settings.working_mb))
    if settings.working_mb < FULL_RUN_MB and (glibc := _glibc()):
        # For speed, each thread would keep what it has freed. Together they would keep more than there is.
        glibc.mallopt(ARENA_MAX, 1)
        glibc.mallopt(MMAP_THRESHOLD, 2**20)


def _give_back() -> None:
    """Return to the system what large work has left behind."""
    gc.collect()
    if glibc := _glibc():
        glibc.malloc_trim(0)


class MemoryBudget:
    def __init__(self, megabytes: float) -> None:
        self.total = megabytes
        self._held: list[float] = []
        self._released = threading.Condition()

    @contextlib.contextmanager
    def holding(self, megabytes: float, patience: float | None = None) -> Iterator[None]:
        """Reserve memory for this block, once it is free. Raises Busy if that takes more seconds than patience.

        Work that wants more than the total is done when nothing else is.
        """
        with self._released:
            if not self._released.wait_for(lambda: self._fits(megabytes), patience):
                raise Busy
            self._held.append(megabytes)
        try:
            yield
        finally:
            if megabytes > WORTH_TRIMMING * self.total:
                _give_back()
            with self._released:
                self._held.remove(megabytes)
                self._released.notify_all()

    def _fits(self, megabytes: float) -> bool:
        return not self._held or sum(self._held) + megabytes <= self.total
