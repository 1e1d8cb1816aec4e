"""Carries out one job, in a thread of the web server or in a Celery worker."""

import contextlib
import hashlib
import logging
import time
from collections.abc import Callable

from dsvm_core import Classifier, DataFile
from dsvm_core.base.errors import InputError
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.problem import load_data

from ..settings import Settings
from ..storage.store import Store, StoreError
from ..storage.uploads import UploadMissing, Uploads
from ..tasks import TASKS, Request
from ..tasks.classify import classify_file
from ..tasks.task import MayWait, Note, OutOfTime, Steps, Study
from ..tasks.wire import encode
from .fingerprint import code_fingerprint
from .heartbeat import Heartbeat
from .lanes import LANES, NEXT_LANE, Busy
from .memory import MemoryBudget, fit_process
from .records import Claim, JobTable, Order, QueueEntry
from .sharing import SharedParts, asking_for_help
from .warmup import Warmup

log = logging.getLogger(__name__)
REPORT_EVERY_SECONDS = 0.05
NOTE_SECONDS = 900
CROWDED_SECONDS = 0.1  # of backlog, from which what may wait does
OUT_OF_MEMORY = "The server ran out of memory: use fewer points, agents or features."
UNEXPECTED = "The solver met an unexpected error, which is in the server’s log: try other settings."


class Runner:
    def __init__(self, settings: Settings, store: Store) -> None:
        self.settings = settings
        self.jobs = JobTable(store, settings.keep_seconds)
        self.uploads = Uploads(store, settings.keep_seconds)
        self.heartbeat = Heartbeat(self.jobs)
        self.warmup = Warmup()
        self.memory = MemoryBudget(settings.working_mb)
        fit_process(settings)

    def run(
        self, job: str, lane: str, enqueue: Callable[[QueueEntry], None], backlog: Callable[[], float] = lambda: 0
    ) -> None:
        """Claim a job and run it. If it outgrows its lane, give it to enqueue for the next one.

        backlog gives the seconds of small runs that are waiting.
        """
        with contextlib.suppress(StoreError, Busy):  # either way, a poll queues the job again after its deadline
            claim = self.jobs.claim(job, lane)
            if claim is None:
                return
            with self.heartbeat.renewing(claim):
                moved = self._run_and_record_errors(claim, backlog)
            if moved:
                enqueue(moved)

    def _run_and_record_errors(self, claim: Claim, backlog: Callable[[], float]) -> QueueEntry | None:
        try:
            return self._stream(claim, self._steps_of(claim), backlog)
        except StoreError:
            raise
        except UploadMissing:
            self.jobs.finish(claim, "missing_input")
        except InputError as error:
            self.jobs.finish(claim, "failed", message=str(error))
        except MemoryError:
            self.jobs.finish(claim, "failed", message=OUT_OF_MEMORY)
        except Exception:
            log.exception("A job failed")
            self.jobs.finish(claim, "failed", message=UNEXPECTED)
        return None

    def _steps_of(self, claim: Claim) -> Steps:
        """Load the job's inputs, and return the generator that does its work."""
        order = claim.order
        if order.kind == "read":
            return self._read(order)
        if order.kind == "classify":
            classifier = Classifier.from_json(self.uploads.content(order.classifier))
            return classify_file(classifier, self.uploads.content(order.upload))
        if not self.warmup.wait(1):  # longer than loading takes, so it is compiling
            self.jobs.report(claim, "preparing")
            self.warmup.is_compiling = True
            self.warmup.wait()
            self.warmup.is_compiling = False
            self.jobs.report(claim, "running")
        request, data = self.inputs_of(order)
        task = TASKS[request.task]
        if isinstance(task, Study) and claim.lane != "light":
            return self._lead(claim, task, request, data)
        return task.produce(request.scenario, data, request.task_options())

    def inputs_of(self, order: Order) -> tuple[Request, Dataset]:
        """Return what a task is asked, and its points."""
        request = Request.model_validate_json(order.request)
        table = self.uploads.table(order.table) if order.table else None
        if order.table and not table:
            raise UploadMissing
        return request, load_data(request.scenario, table)

    def _lead(self, claim: Claim, study: Study, request: Request, data: Dataset) -> Steps:
        """Do a study with the help of other processes."""
        arguments = request.scenario, data, request.task_options()
        shared = SharedParts(self.jobs.store, claim.job, study.parts(*arguments), self.settings.keep_seconds)
        with asking_for_help(self.jobs.store, claim.job, claim.token):
            yield from study.assemble(*arguments, shared.result_of)

    def _read(self, order: Order) -> Steps:
        self.uploads.read(order.upload, DataFile.model_validate_json(order.request), order.table)
        yield from ()

    def _stream(self, claim: Claim, steps: Steps, backlog: Callable[[], float]) -> QueueEntry | None:
        """Store the packets that steps yields, until it ends or must stop. Return its new entry if it changed lane."""
        chunks = 0
        progress = 0.0
        answer = None
        out_of_time = False
        stop_at = time.monotonic() + self.settings.run_seconds
        move_at = time.thread_time() + LANES[claim.lane].move_after
        report_at = time.monotonic() + REPORT_EVERY_SECONDS
        with contextlib.suppress(StopIteration, OutOfTime), contextlib.closing(steps):
            while True:
                if not out_of_time and time.monotonic() > stop_at:
                    out_of_time = True
                    step = steps.throw(OutOfTime())
                else:
                    step = steps.send(answer)
                answer = None
                if isinstance(step, dict):
                    self.jobs.write_chunk(claim.job, chunks, encode(step))
                    chunks += 1
                elif isinstance(step, Note):
                    answer = self._handle(step, claim.order)
                elif isinstance(step, MayWait):
                    if claim.lane == "light" and not claim.was_postponed and backlog() > CROWDED_SECONDS:
                        self.jobs.postpone(claim, chunks)
                        return None
                else:
                    progress = step
                if out_of_time or time.monotonic() < report_at:  # a last, short chunk must not pass for a whole one
                    continue
                report_at = time.monotonic() + REPORT_EVERY_SECONDS
                if not self.jobs.report(claim, "running", chunks, progress):
                    return None
                if time.thread_time() > move_at:
                    return self.jobs.move(claim, NEXT_LANE[claim.lane])
        if out_of_time:
            self.jobs.finish(claim, "stopped", chunks, self._time_limit_sentence(claim.order))
        else:
            self.jobs.finish(claim, "done", chunks)
        return None

    def _time_limit_sentence(self, order: Order) -> str:
        advice = "use fewer points or agents, or a shorter duration" if order.kind == "task" else "use fewer rows"
        return f"Stopped after {self.settings.run_seconds:g} s, this server’s limit: {advice}."

    def _handle(self, note: Note, order: Order) -> bytes | None:
        """Keep a note for later jobs, or look one up. The key of a file's table is private, and so is a note on it."""
        key = hashlib.sha256(code_fingerprint() + f"{order.table}:{note.name}".encode()).hexdigest()
        if note.content is None:
            return self.jobs.store.get(key)
        self.jobs.store.set(key, note.content, min(self.settings.keep_seconds, NOTE_SECONDS))
        return None
