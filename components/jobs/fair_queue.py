"""The queue of one lane in one process, in which browsers take turns."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .lanes import Busy, share_of
from .records import QueueEntry

# Once the first in line has waited this long, the newest go first. Otherwise every job would start too late.
JAM_SECONDS = 0.5
PATIENT_SECONDS = 6  # but whoever still waits after this has kept their place


class FairQueue:
    def __init__(
        self, length: int, megabytes: float, has_short_jobs: bool, is_waiting: Callable[[QueueEntry], bool]
    ) -> None:
        """Make a queue whose running jobs stay within megabytes together. is_waiting tells live entries from stale."""
        self._length = length
        self._megabytes = megabytes
        self._has_short_jobs = has_short_jobs
        self._is_waiting = is_waiting
        self._waiting: dict[QueueEntry, float] = {}  # and since when
        self._running: list[QueueEntry] = []
        self._misses: Counter[str] = Counter()  # each browser's jobs that were dropped since its last turn
        self._changed = threading.Condition()

    def put(self, entry: QueueEntry) -> None:
        """Add an entry, unless it is there already. Raises Busy if there is no room for it."""
        with self._changed:
            if entry in self._waiting:
                return
            own = [each for each in self._waiting if each.owner == entry.owner]
            # A browser's new job usually supersedes its last one.
            self._drop_stale(list(self._waiting) if len(self._waiting) >= self._length else own)
            self._changed.notify_all()
            places = sum(each in self._waiting for each in own)
            if len(self._waiting) >= self._length or places >= share_of(self._length):
                raise Busy
            self._waiting[entry] = time.monotonic()

    @contextmanager
    def take(self) -> Iterator[QueueEntry]:
        """Wait for the next entry, which counts as running within this block."""
        with self._changed:
            while not (entry := self._next_due()):
                self._changed.wait()
            del self._waiting[entry]
            self._running.append(entry)
            del self._misses[entry.owner]
            if not self._waiting:
                self._misses.clear()
        try:
            yield entry
        finally:
            with self._changed:
                self._running.remove(entry)
                for each in [each for each in self._waiting if each.owner == entry.owner]:
                    self._waiting[each] = self._waiting.pop(each)  # to the back
                self._changed.notify_all()

    def _drop_stale(self, entries: list[QueueEntry]) -> None:
        for entry in entries:
            if not self._is_waiting(entry):
                del self._waiting[entry]
                self._misses[entry.owner] += 1

    def _next_due(self) -> QueueEntry | None:
        """Return the entry that may start now, if any."""
        served = {entry.owner for entry in self._running}
        waited = time.monotonic() - next(iter(self._waiting.values()), 0)
        line = list(self._waiting)
        if self._has_short_jobs and JAM_SECONDS < waited < PATIENT_SECONDS:
            line.sort(key=lambda entry: (self._misses[entry.owner], self._waiting[entry]), reverse=True)
        first = next((entry for entry in line if entry.owner not in served), None)
        if first and self._running and sum(entry.megabytes for entry in (first, *self._running)) > self._megabytes:
            return None
        return first
