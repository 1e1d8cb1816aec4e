"""Keeps the result of each stage of a run's set-up under what it depends on, so that a new α makes none again.

A result is shared, so nobody may change it. A key may hold weakref.ref(result) of an earlier stage.
"""

import contextlib
import threading
from collections.abc import Callable, Hashable
from typing import Any

from cachetools import TTLCache

from .work import Result, Work

USUAL_MEGABYTES = 64
KEEP_SECONDS = 600
ENTRY_BYTES = 2000  # for a result's Python objects, beside its arrays


class Memo:
    """A cache that is bounded in bytes, and drops first what was used longest ago."""

    def __init__(self, megabytes: float) -> None:
        self._lock = threading.Lock()
        self.reset(megabytes)

    def reset(self, megabytes: float) -> None:
        """Forget everything, and keep this much from now on."""
        self._entries = TTLCache[Hashable, tuple[Any, int]](
            megabytes * 1e6, KEEP_SECONDS, getsizeof=lambda entry: entry[1]
        )

    def recall(self, key: Hashable, make: Callable[[], Result], size: Callable[[Result], float]) -> Result:
        """Return what is kept under the key, or else make it and keep it. size gives a result's bytes."""
        if entry := self._find(key):
            return entry[0]
        return self._keep(key, make(), size)

    def recall_work(self, key: Hashable, work: Work[Result], size: Callable[[Result], float]) -> Work[Result]:
        """Do the same for long work, which is not started if its result is kept."""
        if entry := self._find(key):
            return entry[0]
        return self._keep(key, (yield from work), size)

    def _find(self, key: Hashable) -> tuple[Any, int] | None:
        with self._lock:
            return self._entries.get(key)

    def _keep(self, key: Hashable, result: Result, size: Callable[[Result], float]) -> Result:
        entry = result, ENTRY_BYTES + int(size(result))
        with self._lock, contextlib.suppress(ValueError):  # it is larger than the whole cache
            self._entries[key] = entry
        return result


MEMO = Memo(USUAL_MEGABYTES)
