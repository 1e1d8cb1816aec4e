"""The queue of one lane in one process, in which browsers take turns."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .lanes import Busy, share_of
from .records import QueueEntry

BURST_SECONDS = 1  # for which a queue may be occupied and still be only a burst, as when a class presses one button
NEWEST_WEIGHT = 0.03  # of the last job's time, in the mean


class FairQueue:
    def __init__(self, length: int, megabytes: float, is_waiting: Callable[[QueueEntry], bool]) -> None:
        """Make a queue whose running jobs stay within megabytes together. is_waiting tells live entries from stale."""
        self._length = length
        self._megabytes = megabytes
        self._is_waiting = is_waiting
        self._waiting: list[QueueEntry] = []
        self._running: list[QueueEntry] = []
        self._occupied_since = 0.0
        self._mean_seconds = 0.02
        self._changed = threading.Condition()

    @property
    def is_idle(self) -> bool:
        return not (self._waiting or self._running)

    @property
    def backlog(self) -> float:
        """The seconds that one worker would need for the waiting jobs. A burst counts as none."""
        if time.monotonic() - self._occupied_since < BURST_SECONDS:
            return 0
        return len(self._waiting) * self._mean_seconds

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
            if self.is_idle:
                self._occupied_since = time.monotonic()
            self._waiting.append(entry)

    @contextmanager
    def take(self) -> Iterator[QueueEntry]:
        """Wait for the next entry, which counts as running within this block."""
        with self._changed:
            while not (entry := self._next_due()):
                self._changed.wait()
            self._waiting.remove(entry)
            self._running.append(entry)
        started = time.monotonic()
        try:
            yield entry
        finally:
            with self._changed:
                self._running.remove(entry)
                self._mean_seconds += NEWEST_WEIGHT * (time.monotonic() - started - self._mean_seconds)
                self._waiting.sort(key=lambda each: each.owner == entry.owner)  # its browser goes to the back
                self._changed.notify_all()

    def _drop_stale(self, entries: list[QueueEntry]) -> None:
        for entry in entries:
            if not self._is_waiting(entry):
                self._waiting.remove(entry)

    def _next_due(self) -> QueueEntry | None:
        """Return the entry that may start now, if any."""
        served = {entry.owner for entry in self._running}
        first = next((entry for entry in self._waiting if entry.owner not in served), None)
        if first and self._running and sum(entry.megabytes for entry in (first, *self._running)) > self._megabytes:
            return None
        return first
