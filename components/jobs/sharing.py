"""Shares a study's parts among all the processes that use one store.

The worker that runs the job leads: it lists the study in the store, and turns the parts' results into packets.
Anyone takes a part by compare-and-set, and writes its result there. A part whose taker dies is free after a lease.
"""

import contextlib
import json
import time
from collections.abc import Callable, Iterator, Sequence

from dsvm_core.base.cores import Part
from dsvm_core.base.work import Work

from ..storage.store import Entry, Store
from ..tasks.wire import Packet
from .fingerprint import code_fingerprint
from .records import CLAIMED, LEASE_SECONDS, JobTable

LIST_SECONDS = 3600
TAKEN = b"taken"
RENEW_SECONDS = LEASE_SECONDS / 4
LOOK_SECONDS = 0.01  # between two looks at a part that someone else has


def _list_key() -> str:
    """Return the key of the list of studies. Each release has its own, since another's results might differ."""
    return f"studies:{code_fingerprint().hex()}"


def open_studies(store: Store) -> dict[str, str]:
    """Return the jobs that want help, the oldest first, each with the token of its leader's claim."""
    return json.loads(store.get(_list_key()) or b"{}")


def _change_list(store: Store, change: Callable[[dict[str, str]], dict[str, str]]) -> None:
    store.update(_list_key(), lambda old: Entry(json.dumps(change(json.loads(old or b"{}"))).encode(), LIST_SECONDS))


def strike_off(store: Store, token: str) -> None:
    """Take a study off the list."""
    _change_list(store, lambda studies: {job: own for job, own in studies.items() if own != token})


@contextlib.contextmanager
def asking_for_help(store: Store, job: str, token: str) -> Iterator[None]:
    """Keep a study on the list within this block."""
    _change_list(store, lambda studies: studies | {job: token})
    try:
        yield
    finally:
        strike_off(store, token)


def is_running(jobs: JobTable, job: str, token: str) -> bool:
    """Return whether a study's leader is still at work on it."""
    record = jobs.get(job)
    return bool(record and record.state in CLAIMED and record.token == token and record.deadline > jobs.store.now())


class SharedParts:
    """One process's view of a study's parts."""

    def __init__(self, store: Store, job: str, parts: Sequence[Part[Packet]], keep_seconds: int) -> None:
        self._store = store
        self._job = job
        self._parts = parts
        self._keep_seconds = max(keep_seconds, LEASE_SECONDS)
        self._untried = 0  # the first part that this process has not yet tried to take

    def result_of(self, number: int) -> Work[Packet]:
        """Return a part's result. While someone else is at work on it, do later ones."""
        while True:
            if self._take(number):
                return (yield from self._do(number))
            content = self._store.get(self._key(number))
            if content not in (None, TAKEN):
                return json.loads(content)
            self._untried = max(self._untried, number + 1)
            if not (yield from self._do_next()):
                time.sleep(LOOK_SECONDS)
                yield None

    def do_the_rest(self) -> Work[None]:
        """Do every part that nobody else takes."""
        while (yield from self._do_next()):
            yield None

    def _do_next(self) -> Work[bool]:
        """Do the next part that nobody has taken, and return whether there was one."""
        while (number := self._untried) < len(self._parts):
            self._untried += 1
            if self._take(number):
                yield from self._do(number)
                return True
        return False

    def _key(self, number: int) -> str:
        return f"job:{self._job}:part:{number}"

    def _take(self, number: int) -> bool:
        return self._store.compare_and_set(self._key(number), None, TAKEN, LEASE_SECONDS)

    def _do(self, number: int) -> Work[Packet]:
        """Do a part that has been taken. If this is stopped or fails, the part is free again at once."""
        key = self._key(number)
        work = self._parts[number]()
        renew_at = time.monotonic() + RENEW_SECONDS
        try:
            while True:
                yield next(work)
                if time.monotonic() > renew_at:
                    self._store.compare_and_set(key, TAKEN, TAKEN, LEASE_SECONDS)
                    renew_at = time.monotonic() + RENEW_SECONDS
        except StopIteration as done:
            self._store.set(key, json.dumps(done.value).encode(), self._keep_seconds)
            return done.value
        except BaseException:
            self._store.delete(key)
            raise
