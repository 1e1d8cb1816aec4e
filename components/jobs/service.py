"""Starts jobs for the page, and answers its polls."""

import contextlib
import hashlib
import re
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from dsvm_core import DataFile
from dsvm_core.base.errors import InputError
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import Workload
from dsvm_core.tables.table import Table

from ..storage.uploads import UploadMissing, private_key, upload_key
from ..tasks import Request
from ..tasks.wire import Packet, decode, encode
from .admission import admit, admit_classifying, file_megabytes, table_megabytes
from .concurrency import ConcurrencyLimit
from .fingerprint import code_fingerprint
from .lanes import Busy, lane_for
from .records import FINAL, LEASE_SECONDS, JobRecord, Order, QueueEntry
from .runner import Runner
from .shedding import LoadShedder

POLL_SECONDS = 0.3  # how long a poll waits for news
GATHER_SECONDS = 0.05  # a small job is done by then, and goes in one reply
FOLLOW_SECONDS = 0.25  # for which a view gathers news, since each answer makes it draw its charts again
# In a crowd, a poll waits this long for each of its members. They would otherwise starve the solver that they wait for.
CROWD_SECONDS = 0.03
LOOKS_IN_A_CROWD = 8  # at the store, during such a wait
FIRST_POLLS = 3  # for so many polls' time, a request waits for the small job that it has started
MEMORY_WAIT_SECONDS = 3
MAX_POLL_SECONDS = LEASE_SECONDS / 2
MANY_AGENTS = 50  # with more, checking a scenario's events can take a second
NO_WORKER = "The server’s solver is not running: tell whoever hosts it."


class Executor(Protocol):
    def enqueue(self, entry: QueueEntry) -> None:
        """Have a worker try to claim this job in its turn. Raises Busy if the queue has no room for it."""

    def has_workers(self) -> bool:
        """Return whether anyone takes jobs from the queue."""

    def backlog(self) -> float:
        """Return how many seconds a small job would wait, if that is known and is more than a burst."""


class UnknownJob(Exception):
    """The job was never submitted, or the store has since been emptied."""


class NoWorker(Exception):
    """A file cannot be read, since nobody takes jobs from the queue."""


class News(NamedTuple):
    """How a job stands."""

    name: str
    state: str
    progress: float
    message: str
    written: int  # packets, so far


class JobService:
    """A reply is a packet with the job's status, followed by the job's chunks from the cursor on."""

    def __init__(self, runner: Runner, executor: Executor) -> None:
        self._settings = runner.settings
        self._jobs = runner.jobs
        self._uploads = runner.uploads
        self._executor = executor
        self._warmup = runner.warmup
        self._fingerprint = code_fingerprint()
        self._waiting_threads: set[int] = set()
        self._large_admissions = ConcurrencyLimit(working=1, waiting=16)
        self._signals_news = not runner.settings.redis_url  # a Celery worker cannot wake a poll
        self._memory = runner.memory
        self._shedder = LoadShedder()
        self._previews = ConcurrencyLimit(working=16, waiting=32)

    def start(self, request: Request, secret: str, viewer: str, cursor: int) -> bytes:
        """Submit a task, unless the same one is known already, and poll it."""
        text = request.model_dump_json()
        file = request.scenario.file
        name = self._name(text, private=file is not None)
        job = _key(name, secret)
        if self._must_submit(job, cursor):
            self._shedder.admit(_owner(secret), job, self._executor.backlog())
            if file and not self._is_read(secret, file, viewer):
                return _status(name, "reading")
            workload = self._admit(request, secret)
            table_key = self._table_key(secret, file) if file else ""
            order = Order("task", text, _owner(secret), workload.megabytes, table=table_key)
            lane = lane_for(workload, self._settings.run_mb)
            news = self._jobs.news_signal(job)
            if self._submit(job, order, lane, viewer) and lane == "light" and self._signals_news:
                news.wait(FIRST_POLLS * POLL_SECONDS)
        return self.poll(name, secret, viewer, cursor)

    def _admit(self, request: Request, secret: str) -> Workload:
        """Return a task's workload, or raise InputError if it is too large. Its file must have been read."""
        file = request.scenario.file
        with contextlib.ExitStack() as stack:
            if request.scenario.agents > MANY_AGENTS:
                stack.enter_context(self._large_admissions.turn())
            table = stack.enter_context(self._opened(secret, file)) if file else None
            return admit(request, load_data(request.scenario, table), self._settings)

    def start_classifying(self, classifier: str, file: DataFile, secret: str, viewer: str, cursor: int) -> bytes:
        """Submit the classifying of an uploaded file's rows, and poll it."""
        digest = self._uploads.put(secret, classifier.encode(errors="replace"))
        name = self._name(f"classify:{digest}:{file.sha256}", private=True)
        job = _key(name, secret)
        if self._must_submit(job, cursor):
            upload = upload_key(secret, file)
            megabytes = admit_classifying(self._uploads.size(upload), self._settings)
            stored = private_key(secret, digest)
            order = Order("classify", owner=_owner(secret), megabytes=megabytes, upload=upload, classifier=stored)
            self._submit(job, order, "files", viewer)
        return self.poll(name, secret, viewer, cursor)

    def poll(self, name: str, secret: str, viewer: str, cursor: int) -> bytes:
        """Wait briefly for news of a job, and keep it wanted."""
        job = _key(name, secret)
        record = self._watch(job, viewer, cursor)
        chunks = self._jobs.read_chunks(job, cursor, record.chunks)
        if chunks is None:
            self._offer(self._jobs.redo(job, record, viewer))
            return _status(name, "queued")
        if record.state == "cancelled":  # by this viewer, or else their next poll queues it again
            return _status(name, "queued")
        if record.state == "queued" and not self._executor.has_workers():
            return _status(name, "queued", message=f"{NO_WORKER} Your run starts by itself once it is.")
        if record.state == "queued" and self._warmup.is_compiling:  # the job ahead is waiting for that too
            return _status(name, "preparing")
        state = "running" if cursor + len(chunks) < record.chunks else record.state
        if state == "postponed":
            come_back = max(0, record.deadline - self._jobs.store.now())
            return b"".join([_status(name, "running", come_back_seconds=come_back), *chunks])
        return b"".join([_status(name, state, record.progress, record.message), *chunks])

    def cancel(self, name: str, secret: str, viewer: str) -> None:
        self._jobs.cancel(_key(name, secret), viewer)

    def follow(self, request: Request, secret: str, viewer: str, cursor: int) -> News:
        """Start or poll the one job that this viewer wants, and let go of any that it wanted before."""
        name = self._name(request.model_dump_json(), private=request.scenario.file is not None)
        self.leave(secret, viewer, instead=name)
        answer_at = time.monotonic() + FOLLOW_SECONDS
        while True:
            status, *packets = decode(self.start(request, secret, viewer, cursor))
            cursor += len(packets)
            if status["state"] != "running" or time.monotonic() > answer_at:
                return News(**status, written=cursor)

    def leave(self, secret: str, viewer: str, instead: str = "") -> None:
        """Let go of the job that a viewer follows. The server remembers which, since Dash may drop an answer."""
        key = private_key(secret, f"follows:{viewer}")
        name = (self._jobs.store.get(key) or b"").decode()
        if name == instead:
            return
        self._jobs.store.set(key, instead.encode(), self._settings.keep_seconds)
        if name:
            self.cancel(name, secret, viewer)

    def packets(self, name: str, secret: str, count: int) -> list[Packet]:
        """Return a job's first packets, or none if the store has lost any."""
        chunks: list[bytes] = []
        while len(chunks) < count:
            if not (more := self._jobs.read_chunks(_key(name, secret), len(chunks), count)):
                return []
            chunks += more
        return decode(b"".join(chunks))

    @contextlib.contextmanager
    def table(self, secret: str, file: DataFile) -> Iterator[Table]:
        """Give the columns of an upload for this block, however long they take to read."""
        with self._previews.turn():
            while not self._is_read(secret, file, "dialog"):
                pass
            with self._opened(secret, file) as table:
                yield table

    @contextlib.contextmanager
    def _opened(self, secret: str, file: DataFile) -> Iterator[Table]:
        """Give the stored columns of an upload, with the memory to work on them."""
        key = self._table_key(secret, file)
        with self._memory.holding(table_megabytes(self._uploads.cells(key) or 0), MEMORY_WAIT_SECONDS):
            if not (table := self._uploads.table(key)):  # it has only just been evicted
                raise Busy
            yield table

    def _is_read(self, secret: str, file: DataFile, viewer: str) -> bool:
        """Return whether an upload's columns are stored. If not, have a job read them, and wait as a poll does."""
        key = self._table_key(secret, file)
        if self._uploads.cells(key) is not None:
            return True
        job = f"{key}:reading"
        upload = upload_key(secret, file)
        megabytes = file_megabytes(self._uploads.size(upload))
        order = Order("read", file.model_dump_json(), _owner(secret), megabytes, upload=upload, table=key)
        self._submit(job, order, "files", viewer)
        try:
            record = self._watch(job, viewer, cursor=0)
        except UnknownJob:  # the store was emptied, and the caller has no job name to start again with
            return False
        if record.state in ("failed", "stopped"):
            raise InputError(record.message)
        if record.state == "queued" and not self._executor.has_workers():
            raise NoWorker(NO_WORKER)
        is_read = self._uploads.cells(key) is not None
        if record.state == "done" and not is_read:
            self._offer(self._jobs.redo(job, record, viewer))
        return is_read

    def _must_submit(self, job: str, cursor: int) -> bool:
        record = self._jobs.get(job)
        if record is None:
            return True
        if cursor and record.state in ("stopped", "failed"):  # a slow reader gets the rest of what it began
            return False
        return record.is_open_to_submit(self._jobs.store.now())

    def _submit(self, job: str, order: Order, lane: str, viewer: str) -> bool:
        """Accept a job, or raise Busy. Return False if it is under way already."""
        entry = self._jobs.submit(job, order, lane, viewer)
        if entry is None:
            return False
        try:
            self._executor.enqueue(entry)
        except Busy:
            self._jobs.cancel(job, viewer)
            raise
        return True

    def _offer(self, entry: QueueEntry | None) -> None:
        """Enqueue a job that was accepted earlier. If there is no room, a later poll offers it again."""
        if entry:
            with contextlib.suppress(Busy):
                self._executor.enqueue(entry)

    def _watch(self, job: str, viewer: str, cursor: int) -> JobRecord:
        """Keep a job wanted, and return its record once it has news or the wait is over."""
        self._offer(self._jobs.watch(job, viewer))
        self._waiting_threads.add(threading.get_ident())
        try:
            record = self._await_news(job, cursor)
        finally:
            self._waiting_threads.discard(threading.get_ident())
        if record.state == "missing_input":
            raise UploadMissing
        return record

    def _await_news(self, job: str, cursor: int) -> JobRecord:
        started = time.monotonic()
        while True:
            news = self._jobs.news_signal(job)
            record = self._jobs.get(job)
            if record is None:
                raise UnknownJob
            waited = time.monotonic() - started
            crowd_seconds = CROWD_SECONDS * len(self._waiting_threads)
            patience = min(max(POLL_SECONDS, crowd_seconds), MAX_POLL_SECONDS)
            if record.chunks > cursor:
                patience = 0 if record.state == "postponed" else GATHER_SECONDS
            if record.state in FINAL or record.state == "cancelled" or waited >= patience:
                return record
            news.wait(max(min(0.04, 0.01 + waited / 5), crowd_seconds / LOOKS_IN_A_CROWD))

    def _name(self, text: str, private: bool) -> str:
        """Return the name of the job that text describes. Its first letter says whether it is private or shared."""
        digest = hashlib.sha256(self._fingerprint + text.encode()).hexdigest()
        return ("p" if private else "s") + digest[:39]

    def _table_key(self, secret: str, file: DataFile) -> str:
        return private_key(secret, f"{self._fingerprint.hex()}:{file.sha256}:{file.table_choices}")


def _owner(secret: str) -> str:
    """Return a name that tells browsers apart, and gives nothing of theirs away."""
    return private_key(secret, "owner")[:16]


def _key(name: str, secret: str) -> str:
    """Return a job's key in the store. A job on an upload holds some of its rows, so its name alone is not enough."""
    if not re.fullmatch(r"[ps][0-9a-f]{39}", name):
        raise InputError("That is not the name of a job.")
    return private_key(secret, name) if name[0] == "p" else name


def _status(name: str, state: str, progress: float = 0, message: str = "", **more: float) -> bytes:
    return encode({"name": name, "state": state, "progress": progress, "message": message, **more})
