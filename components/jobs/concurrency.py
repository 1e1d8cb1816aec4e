"""A bound on costly work that is done inside requests, where no lane's queue holds it back."""

import contextlib
import threading
from collections.abc import Iterator

from .lanes import Busy


class ConcurrencyLimit:
    """Lets a few of a process's threads work at once and some more wait, so that the rest stay free for other users."""

    def __init__(self, working: int, waiting: int) -> None:
        self._working = threading.Semaphore(working)
        self._admitted = threading.Semaphore(working + waiting)

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for a turn, which lasts for this block. Raises Busy if too many are waiting already."""
        if not self._admitted.acquire(blocking=False):
            raise Busy
        try:
            with self._working:
                yield
        finally:
            self._admitted.release()
