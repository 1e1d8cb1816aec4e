"""A thread that renews this process's claims, and clears the store of what has expired.

If the process dies its claims end, and the next poll queues those jobs again.
"""

import contextlib
import itertools
import threading
import time
from collections.abc import Iterator

from ..storage.store import StoreError
from .records import LEASE_SECONDS, Claim, JobTable

BEAT_SECONDS = LEASE_SECONDS / 4
BEATS_PER_CLEARING = 24


class Heartbeat:
    def __init__(self, jobs: JobTable) -> None:
        self._jobs = jobs
        self._claims: dict[str, Claim] = {}  # by token
        self._starting = threading.Lock()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        """Start the thread, once. The constructor does not, since a thread would not survive a fork."""
        with self._starting:
            if self._thread is None:
                self._thread = threading.Thread(target=self._beat, name="heartbeat", daemon=True)
                self._thread.start()

    @contextlib.contextmanager
    def renewing(self, claim: Claim) -> Iterator[None]:
        """Keep a claim alive within this block."""
        self.start()
        self._claims[claim.token] = claim
        try:
            yield
        finally:
            del self._claims[claim.token]

    def renews(self, token: str) -> bool:
        """Return whether this process has the claim with this token."""
        return token in self._claims

    def _beat(self) -> None:
        for beat in itertools.count(1):
            time.sleep(BEAT_SECONDS)
            with contextlib.suppress(StoreError):
                for claim in list(self._claims.values()):
                    self._jobs.renew(claim)
                if beat % BEATS_PER_CLEARING == 0:
                    self._jobs.store.remove_expired()
