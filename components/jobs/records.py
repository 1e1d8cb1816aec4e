"""Each job's state is one record in the store. Every change to it is atomic, so any process can answer for any job.

    submit → queued → claim → running → finish → done, stopped, failed or missing_input
               ↑                 │
               ├─────────────────┤  it moves to the next lane, or its worker's lease ends
               └──── postponed ←─┘  the server is busy, and what is left can wait

A job that nobody watches is cancelled, and is queued again if someone polls it. A job is a pure function of its order:
whoever runs it, however often, writes the same chunks. So to recover from any fault, it is enough to queue it again.
"""

import json
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal
from weakref import WeakValueDictionary

from ..storage.sqlite_store import BRIEF_SECONDS
from ..storage.store import Entry, Store

LEASE_SECONDS = 5  # how long a worker, a viewer or a place in a queue counts without being renewed
RENEW_AFTER_SECONDS = 0.5  # a viewer who polls sooner causes no write
RETRY_AFTER_SECONDS = 10  # for so long, a failure or a time-out is given to newcomers too
POSTPONE_SECONDS = 6
MAX_VIEWERS = 8  # enough to keep a job wanted. More would only compete to write its record.
MAX_LOST_WORKERS = 5
MAX_REPLY_BYTES = 250_000  # a slow connection must come back before its lease ends
KEEPS_LOSING = "The server keeps losing this run: try a smaller one."

State = Literal[
    "queued", "preparing", "running", "postponed", "cancelled", "done", "stopped", "failed", "missing_input"
]
CLAIMED = ("preparing", "running")
FINAL = ("done", "stopped", "failed", "missing_input")


@dataclass(frozen=True)
class Order:
    """What a job is to do. It names its files by their keys in the store, and never holds a browser's secret."""

    kind: Literal["task", "read", "classify"]
    request: str = ""  # as JSON: a task's Request, or the DataFile to read
    owner: str = ""  # the browser that asked first
    megabytes: float = 0
    upload: str = ""
    table: str = ""
    classifier: str = ""


@dataclass(frozen=True)
class QueueEntry:
    """A job's place in a lane's queue. There may be several for one job, since only one claim can succeed."""

    job: str
    lane: str
    owner: str = ""
    megabytes: float = 0


@dataclass(frozen=True)
class Claim:
    """A worker's right to run a job."""

    job: str
    token: str
    lane: str
    order: Order
    was_postponed: bool = False


@dataclass(frozen=True)
class JobRecord:
    order: Order
    lane: str
    state: State = "queued"
    deadline: float = 0  # when a claim ends, or a queued, postponed or failed job may be offered again
    token: str = ""  # of the claim
    viewers: dict[str, float] = field(default_factory=dict)  # and until when each counts
    chunks: int = 0
    progress: float = 0
    message: str = ""
    lost_workers: int = 0
    was_postponed: bool = False

    @classmethod
    def from_bytes(cls, content: bytes) -> "JobRecord":
        values = json.loads(content)
        return cls(**values | {"order": Order(**values["order"])})

    def to_bytes(self) -> bytes:
        return json.dumps(vars(self) | {"order": vars(self.order)}).encode()

    def viewers_at(self, now: float) -> dict[str, float]:
        return {viewer: until for viewer, until in self.viewers.items() if until > now}

    def queued(self, now: float) -> "JobRecord":
        """Return the record of the same job, waiting to start from the beginning."""
        return replace(self, state="queued", deadline=now + LEASE_SECONDS, token="", chunks=0, progress=0, message="")

    def cancelled(self) -> "JobRecord":
        return replace(self, state="cancelled", token="", viewers={}, chunks=0, progress=0)

    def ended(self, state: State, message: str, now: float) -> "JobRecord":
        return replace(self, state=state, message=message, progress=1, deadline=now + RETRY_AFTER_SECONDS, viewers={})

    def is_open_to_submit(self, now: float) -> bool:
        """Return whether a new request starts the job again. A failure or a time-out may not happen twice."""
        if self.state in ("stopped", "failed"):
            return now > self.deadline
        return self.state in ("cancelled", "missing_input")

    def entry(self, job: str) -> QueueEntry:
        return QueueEntry(job, self.lane, self.order.owner, self.order.megabytes)


Change = Callable[[JobRecord, float], JobRecord | None]  # from a record and the time to the new record, if any


class JobTable:
    """All jobs' records and output. A method that returns a QueueEntry leaves it to the caller to enqueue that."""

    def __init__(self, store: Store, keep_seconds: int) -> None:
        self.store = store
        self._keep_seconds = keep_seconds
        self._news_signals: WeakValueDictionary[str, threading.Event] = WeakValueDictionary()

    def get(self, job: str) -> JobRecord | None:
        content = self.store.get(f"job:{job}")
        return JobRecord.from_bytes(content) if content else None

    # What the web server does for a page

    def submit(self, job: str, order: Order, lane: str, viewer: str) -> QueueEntry | None:
        """Create the job, unless it is under way or has its result."""

        def create(content: bytes | None) -> Entry | None:
            now = self.store.now()
            if content and not JobRecord.from_bytes(content).is_open_to_submit(now):
                return None
            return self._stored(JobRecord(order, lane, viewers={viewer: now + LEASE_SECONDS}).queued(now))

        written = self.store.update(f"job:{job}", create)
        return JobRecord.from_bytes(written.value).entry(job) if written else None

    def watch(self, job: str, viewer: str) -> QueueEntry | None:
        """Keep the job wanted. Queue it again if it was cancelled, or if its worker or its queue may have died."""
        is_due = False

        def watched(record: JobRecord, now: float) -> JobRecord | None:
            nonlocal is_due
            is_due = False
            if record.state in FINAL or (record.state == "postponed" and now <= record.deadline):
                return None
            viewers = record.viewers_at(now)
            renewed = replace(record, viewers=viewers | {viewer: now + LEASE_SECONDS})
            if record.state in CLAIMED and now > record.deadline:
                if record.lost_workers + 1 >= MAX_LOST_WORKERS:  # most likely the job itself kills them
                    return record.ended("failed", KEEPS_LOSING, now)
                is_due = True
                return replace(renewed.queued(now), lost_workers=record.lost_workers + 1)
            if record.state == "cancelled" or now > record.deadline:
                is_due = True
                return renewed.queued(now)
            if viewer in viewers:
                return renewed if viewers[viewer] < now + LEASE_SECONDS - RENEW_AFTER_SECONDS else None
            return renewed if len(viewers) < MAX_VIEWERS else None

        record = self._update(job, watched)
        return record.entry(job) if record and is_due else None

    def cancel(self, job: str, viewer: str) -> None:
        """Remove a viewer, and cancel the job if that was the last one."""

        def unwatched(record: JobRecord, now: float) -> JobRecord | None:
            if viewer not in record.viewers:
                return None
            others = {name: until for name, until in record.viewers_at(now).items() if name != viewer}
            return replace(record, viewers=others) if others else record.cancelled()

        self._update(job, unwatched)

    def redo(self, job: str, seen: JobRecord, viewer: str) -> QueueEntry | None:
        """Queue a job again because some of its output was evicted, unless it has been restarted since it was seen."""

        def restarted(record: JobRecord, now: float) -> JobRecord | None:
            if not record.token or record.token != seen.token:
                return None
            viewers = record.viewers_at(now) | {viewer: now + LEASE_SECONDS}
            return replace(record.queued(now), viewers=viewers, lost_workers=0)

        record = self._update(job, restarted)
        return record.entry(job) if record else None

    def is_waiting(self, job: str, lane: str) -> bool:
        """Return whether the job is queued in this lane, and someone still wants it."""
        record = self.get(job)
        if record is None or record.state != "queued" or record.lane != lane:
            return False
        return bool(record.viewers_at(self.store.now()))

    def news_signal(self, job: str) -> threading.Event:
        """Return an event that is set when a worker of this process has news of the job, which saves looking."""
        return self._news_signals.setdefault(job, threading.Event())

    # What a worker does

    def claim(self, job: str, lane: str) -> Claim | None:
        """Take the job if it is queued in this lane and wanted. Of many workers that try at once, one succeeds."""

        def claimed(record: JobRecord, now: float) -> JobRecord | None:
            if record.state != "queued" or record.lane != lane:
                return None
            if not record.viewers_at(now):
                return record.cancelled()
            return replace(record, state="running", token=secrets.token_hex(8), deadline=now + LEASE_SECONDS)

        record = self._update(job, claimed)
        return Claim(job, record.token, lane, record.order, record.was_postponed) if record and record.token else None

    def renew(self, claim: Claim) -> None:
        self._update_claimed(claim, lambda record, now: replace(record, deadline=now + LEASE_SECONDS))

    def report(self, claim: Claim, state: State, chunks: int = 0, progress: float = 0) -> bool:
        """Record how far the job is. Return False if the worker must stop, as the job is unwanted or another's."""

        def advanced(record: JobRecord, now: float) -> JobRecord:
            if not record.viewers_at(now):
                return record.cancelled()
            return replace(record, state=state, chunks=chunks, progress=progress, deadline=now + LEASE_SECONDS)

        record = self._update_claimed(claim, advanced)
        self._signal_news(claim)
        return record is not None and record.state in CLAIMED

    def move(self, claim: Claim, lane: str) -> QueueEntry | None:
        """Give the job up, and queue it in another lane."""
        record = self._update_claimed(claim, lambda record, now: replace(record.queued(now), lane=lane))
        return record.entry(claim.job) if record else None

    def finish(self, claim: Claim, state: State, chunks: int = 0, message: str = "") -> None:
        self._update_claimed(claim, lambda record, now: replace(record.ended(state, message, now), chunks=chunks))
        self._signal_news(claim)

    def postpone(self, claim: Claim, chunks: int) -> None:
        """Give the job up, and keep its chunks so far. A poll queues it again, but only after a while."""

        def postponed(record: JobRecord, now: float) -> JobRecord:
            later = now + POSTPONE_SECONDS
            return replace(record, state="postponed", chunks=chunks, deadline=later, viewers={}, was_postponed=True)

        self._update_claimed(claim, postponed)
        self._signal_news(claim)

    def _signal_news(self, claim: Claim) -> None:
        if signal := self._news_signals.pop(claim.job, None):
            signal.set()

    # Output

    def write_chunk(self, job: str, number: int, chunk: bytes) -> None:
        self.store.set(f"job:{job}:{number}", chunk, self._keep_seconds)

    def read_chunks(self, job: str, first: int, end: int) -> list[bytes] | None:
        """Return as many chunks as fit in one reply, or None if one has been evicted."""
        chunks = []
        size = 0
        for number in range(first, end):
            chunk = self.store.get(f"job:{job}:{number}")
            if chunk is None:
                return None
            chunks.append(chunk)
            size += len(chunk)
            if size > MAX_REPLY_BYTES:
                break
        return chunks

    def _update(self, job: str, change: Change) -> JobRecord | None:
        """Change a record atomically. Return the new one, or None if there is none or it was left as it was."""

        def changed(content: bytes | None) -> Entry | None:
            record = change(JobRecord.from_bytes(content), self.store.now()) if content else None
            return self._stored(record) if record else None

        written = self.store.update(f"job:{job}", changed)
        return JobRecord.from_bytes(written.value) if written else None

    def _update_claimed(self, claim: Claim, change: Change) -> JobRecord | None:
        """Change a record only while the claim holds."""

        def if_claimed(record: JobRecord, now: float) -> JobRecord | None:
            return change(record, now) if record.state in CLAIMED and record.token == claim.token else None

        return self._update(claim.job, if_claimed)

    def _stored(self, record: JobRecord) -> Entry:
        """Return a record as the store takes it. However briefly results are kept, a job must outlive its polls."""
        if record.state == "queued" or record.state in CLAIMED:
            return Entry(record.to_bytes(), BRIEF_SECONDS)
        return Entry(record.to_bytes(), max(self._keep_seconds, RETRY_AFTER_SECONDS))
