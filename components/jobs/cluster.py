"""Runs jobs on Celery workers, with Redis as both queue and store."""

import contextlib
import json
import multiprocessing
import re
import signal
import ssl
import sys
import time
from multiprocessing.connection import wait
from typing import NamedTuple, cast

from celery import Celery
from kombu.exceptions import OperationalError

from ..settings import Settings
from ..storage.backends import open_store
from ..storage.redis_store import RedisStore
from ..storage.store import StoreError
from .fair_queue import BURST_SECONDS
from .helper_processes import keep_helpers
from .lanes import LANES, Busy, share_of
from .records import QueueEntry
from .runner import Runner

SIGN_OF_LIFE = "workers"  # a key in the store, which expires unless some worker renews it
SIGN_SECONDS = 10


def _queue(lane: str) -> str:
    return f"dsvm-{lane}"


class Ticket(NamedTuple):
    """What a message records of the queue that it joined, by Redis's clock."""

    joined: float
    ahead: int  # messages
    occupied_since: float


def _ticket_in(message: str) -> Ticket | None:
    """Return a message's ticket. One from an earlier release has none."""
    values = json.loads(message)["headers"].get("ticket")
    return Ticket(*values) if values else None


class CeleryExecutor:
    """Celery's queues never expire, so a message only names its job. The order is in the job's record."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self.celery = Celery("dsvm", broker=runner.settings.redis_url, set_as_current=False)
        self.celery.conf.update(
            accept_content=["json"],
            task_ignore_result=True,
            task_publish_retry_policy={"max_retries": 1},
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            # Its copies of messages in hand would outlive a killed worker, and polls queue such jobs again anyway.
            broker_transport_options={"socket_connect_timeout": 2, "ack_emulation": False},
        )
        if str(runner.settings.redis_url).startswith("rediss:"):  # Celery's default is to trust any certificate
            self.celery.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}

        @self.celery.task(name="dsvm.job", shared=False)
        def carry_out(job: str, lane: str) -> None:
            runner.run(job, lane, self.enqueue, self.backlog)

        self._task = carry_out

    def enqueue(self, entry: QueueEntry) -> None:
        jobs = self._runner.jobs
        length = self._runner.settings.queue
        messages = cast(RedisStore, jobs.store).messages_in(_queue(entry.lane))
        if any(f'/{entry.job}"' in message for message in messages):
            return
        own = [found[1] for message in messages if (found := re.search(rf'"{entry.owner}/([\w:]+)"', message))]
        places = sum(jobs.is_waiting(job, entry.lane) for job in own)
        if len(messages) >= length or places >= share_of(length):
            raise Busy
        now = jobs.store.now()
        newest = _ticket_in(messages[0]) if messages else None
        ticket = Ticket(now, len(messages), newest.occupied_since if newest else now)
        try:
            self._task.apply_async(
                (entry.job, entry.lane),
                queue=_queue(entry.lane),
                task_id=f"{entry.owner}/{entry.job}",
                headers={"ticket": list(ticket)},
            )
        except OperationalError as error:
            raise StoreError from error

    def has_workers(self) -> bool:
        return self._runner.jobs.store.get(SIGN_OF_LIFE) is not None

    def backlog(self) -> float:
        """Estimate the light queue's seconds from the pace at which its oldest message has moved up.

        That allows for any number of workers. A burst counts as none, and so does a queue that nobody serves.
        """
        store = cast(RedisStore, self._runner.jobs.store)
        length, oldest = store.front_of(_queue("light"))
        ticket = _ticket_in(oldest) if oldest else None
        now = store.now()
        if not ticket or now - ticket.occupied_since < BURST_SECONDS or not self.has_workers():
            return 0
        return length * (now - ticket.joined) / (ticket.ahead + 1)


def _serve_lane(settings: Settings, lane: str) -> None:
    LANES[lane].lower_priority()
    runner = Runner(settings, open_store(settings))
    if lane != "files":
        runner.warmup.start()
    options = ["--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=warning"]
    CeleryExecutor(runner).celery.worker_main(["--quiet", "worker", f"--queues={_queue(lane)}", *options])


def work(settings: Settings) -> int:
    """Keep one Celery worker for each lane, until told to stop."""

    def started(lane: str) -> multiprocessing.Process:
        process = multiprocessing.Process(target=_serve_lane, args=(settings, lane))
        process.start()
        return process

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    processes = {lane: started(lane) for lane in LANES}
    print(f"Working on {len(LANES)} lanes. {settings.summary}", flush=True)
    store = open_store(settings)
    keep_helpers(settings, store, settings.processes)  # one more than is needed beside a leader, as it may be elsewhere
    try:
        while True:
            with contextlib.suppress(StoreError):
                store.set(SIGN_OF_LIFE, b"1", SIGN_SECONDS)
            ended = wait([process.sentinel for process in processes.values()], timeout=1)
            time.sleep(1)  # so that one which cannot start does not spin
            for lane, process in processes.items():
                if process.sentinel in ended:
                    processes[lane] = started(lane)
    finally:
        for process in processes.values():
            process.kill()  # there is nothing to save, since polls queue its job again
