"""Runs jobs on threads of the web server, a few for each lane. The solver releases the GIL."""

import contextlib
import logging
import threading

from .fair_queue import FairQueue
from .lanes import LANES
from .records import QueueEntry
from .runner import Runner

log = logging.getLogger(__name__)


class ThreadExecutor:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._queues: dict[str, FairQueue] = {}
        self._lock = threading.Lock()

    def enqueue(self, entry: QueueEntry) -> None:
        with self._lock:
            if entry.lane not in self._queues:
                self._start_lane(entry.lane)
        self._queues[entry.lane].put(entry)

    def has_workers(self) -> bool:
        return True

    def backlog(self) -> float:
        return self._queues["light"].backlog if "light" in self._queues else 0

    def has_light_work(self) -> bool:
        return "light" in self._queues and not self._queues["light"].is_idle

    def _start_lane(self, name: str) -> None:
        lane = LANES[name]
        settings = self._runner.settings
        self._queues[name] = FairQueue(
            length=settings.queue,
            megabytes=min(lane.megabytes, settings.run_mb),
            is_waiting=lambda entry: self._runner.jobs.is_waiting(entry.job, entry.lane),
        )
        for _ in range(lane.workers):
            threading.Thread(target=self._work, args=(name,), name=name, daemon=True).start()

    def _work(self, lane: str) -> None:
        LANES[lane].lower_priority()
        while True:
            with self._queues[lane].take() as entry, contextlib.ExitStack() as reserved:
                if lane != "light":  # which has memory of its own, so that it never waits
                    reserved.enter_context(self._runner.memory.holding(entry.megabytes))
                try:
                    self._runner.run(entry.job, lane, self.enqueue, self.backlog)
                except Exception:  # nothing would start this thread again
                    log.exception("A job could not be handled")
