"""Turns away new jobs that could not start in time, so that those which are let in are still quick."""

import math
import threading
import time
from typing import NamedTuple

from cachetools import TTLCache

from .lanes import Busy

# The longest backlog, in seconds, that a job may join.
FOR_A_NEW_JOB = 0.35
FOR_A_LATE_JOB = 0.15  # one that has been turned away already only takes up spare room
MORE_AT_MOST = 0.5  # for a browser that has been turned away, the longer the more
HALF_OF_THAT_AFTER = 10  # seconds
PATIENT_SECONDS = 6  # after which a late job counts as a new one
CALM_SECONDS = 2  # with no refusal, after which an overload is over
MOST_BROWSERS = 20_000
FORGET_SECONDS = 60


class Refusals(NamedTuple):
    """How one browser has been turned away."""

    since: float
    job: str  # the last that it asked for
    job_since: float


class LoadShedder:
    """The longer a browser has been turned away, the longer the queue that it may join. So each gets a turn."""

    def __init__(self) -> None:
        self._refused = TTLCache[str, Refusals](MOST_BROWSERS, FORGET_SECONDS)
        self._lock = threading.Lock()
        self._overload_since = self._last_refusal = -math.inf

    def admit(self, owner: str, job: str, backlog: float) -> None:
        """Raise Busy if this browser's job is not to join a queue of so many seconds."""
        now = time.monotonic()
        with self._lock:
            past = self._refused.pop(owner, Refusals(now, "", now))
            job_since = past.job_since if job == past.job else now
            waited = now - past.since
            limit = FOR_A_NEW_JOB + MORE_AT_MOST * waited / (waited + HALF_OF_THAT_AFTER)
            if job == past.job and now - job_since < PATIENT_SECONDS:
                limit = FOR_A_LATE_JOB
            if backlog > limit:
                self._refused[owner] = Refusals(past.since, job, job_since)
                raise Busy(self._come_back_seconds(now))

    def _come_back_seconds(self, now: float) -> int:
        """Guess that an overload will last as long again. After PATIENT_SECONDS a job has a good chance anyway."""
        if now - self._last_refusal > CALM_SECONDS:
            self._overload_since = now
        self._last_refusal = now
        return min(PATIENT_SECONDS, 1 + int(now - self._overload_since))
