"""The store: bytes under keys, shared by all server processes through a Flask-Caching backend. Every key expires."""

import contextlib
import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from flask_caching.backends.base import BaseCache

from dsvm_core.base.errors import InputError

log = logging.getLogger(__name__)
LOG_EVERY_SECONDS = 60


class StoreError(Exception):
    """The store is full, or cannot be reached."""


def too_large(largest_bytes: float) -> InputError:
    """Return the refusal of a value that is over the largest that a store takes."""
    return InputError(
        f"This is too large for the server’s store, which takes {largest_bytes / 10**6:,.1f} MB at a time: "
        "use fewer rows or columns."
    )


class Entry(NamedTuple):
    value: bytes
    seconds: int  # until it expires


class Store(ABC):
    def __init__(self, cache: BaseCache, failures: tuple[type[Exception], ...]) -> None:
        """Wrap a backend. failures are the exceptions by which it says that it cannot be used."""
        self._cache = cache
        self._failures = failures
        self._next_log_at = 0.0

    @contextlib.contextmanager
    def _reaching(self) -> Iterator[None]:
        """Turn the backend's failures into StoreError, and log their cause now and then."""
        try:
            yield
        except self._failures as error:
            if time.monotonic() >= self._next_log_at:
                self._next_log_at = time.monotonic() + LOG_EVERY_SECONDS
                log.error("The store cannot be used: %s", error)
            raise StoreError from error

    def get(self, key: str) -> bytes | None:
        with self._reaching():
            return self._cache.get(key)

    def get_many(self, keys: Sequence[str]) -> list[bytes | None]:
        """Return each key's value, in one exchange with the backend."""
        with self._reaching():
            return self._cache.get_many(*keys) if keys else []

    def has(self, key: str) -> bool:
        with self._reaching():
            return self._cache.has(key)

    def set(self, key: str, value: bytes, seconds: int) -> None:
        with self._reaching():
            self._cache.set(key, value, seconds)

    def delete(self, key: str) -> None:
        with self._reaching():
            self._cache.delete(key)

    def update(self, key: str, change: Callable[[bytes | None], Entry | None]) -> Entry | None:
        """Replace a value by change(value) atomically, and return what was written.

        change returns None to write nothing. It is called again if another writer got in between.
        """
        while True:
            old = self.get(key)
            new = change(old)
            if new is None or self.compare_and_set(key, old, new.value, new.seconds):
                return new

    @abstractmethod
    def compare_and_set(self, key: str, old: bytes | None, new: bytes, seconds: int) -> bool:
        """Set the key only if it still holds old, where None means that it is not set. Return whether it was set."""

    @abstractmethod
    def now(self) -> float:
        """Return the time in seconds, on a clock that all processes share."""

    @abstractmethod
    def remove_expired(self) -> None:
        """Free the space that expired entries take."""
