"""Runs jobs on Celery workers, with Redis as both queue and store."""

import contextlib
import multiprocessing
import signal
import sys
import time
from dataclasses import asdict
from multiprocessing.connection import wait
from typing import Any, cast

from celery import Celery
from kombu.exceptions import OperationalError

from ..settings import Settings
from .lanes import LANES, Busy
from .runner import Order, Runner
from .store import RedisStore, StoreError, open_store

# A worker may die with a message in hand. After this long the page asks again, and it is sent again if need be.
QUEUED_SECONDS = 10


def _queue(lane: int) -> str:
    return f"dsvm-{LANES[lane].name}"


class CeleryExecutor:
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
            broker_transport_options={"socket_connect_timeout": 2},
        )

        @self.celery.task(name="dsvm.job", shared=False)
        def carry_out(**order: Any) -> None:
            with contextlib.suppress(StoreError):
                runner.board.store.delete(f"{order['job']}:sent:{order['lane']}")
            runner.run(Order(**order), self.submit)

        self._task = carry_out

    def submit(self, order: Order) -> None:
        store = cast(RedisStore, self._runner.board.store)
        queue = _queue(order.lane)
        waiting = store.queue_length(queue)
        # While its queue is not empty, a message sent before is taken to be still in it.
        resend = not (waiting and store.has(f"{order.job}:sent:{order.lane}"))
        if resend and waiting >= self._runner.settings.queue:
            raise Busy
        if store.claim(f"{order.job}:queued", b"1", QUEUED_SECONDS) and resend:
            try:  # the order holds a user's secret, which must not reach the log
                self._task.apply_async(kwargs=asdict(order), queue=queue, kwargsrepr="…")
            except OperationalError as error:
                raise StoreError from error
            store.set(f"{order.job}:sent:{order.lane}", b"1", self._runner.settings.keep_seconds)


def _serve_lane(settings: Settings, lane: int) -> None:
    LANES[lane].give_way()
    runner = Runner(settings, open_store(settings))
    runner.warmup.start()
    options = ["--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=warning"]
    CeleryExecutor(runner).celery.worker_main(["--quiet", "worker", f"--queues={_queue(lane)}", *options])


def work(settings: Settings) -> int:
    """Keep one Celery worker for each lane, until told to stop."""

    def started(lane: int) -> multiprocessing.Process:
        process = multiprocessing.Process(target=_serve_lane, args=(settings, lane))
        process.start()
        return process

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    processes = [started(lane) for lane in range(len(LANES))]
    print(f"Working on {len(LANES)} lanes.", flush=True)
    try:
        while True:
            ended = wait([process.sentinel for process in processes])
            time.sleep(1)  # so that one which cannot start does not spin
            processes = [
                started(lane) if process.sentinel in ended else process for lane, process in enumerate(processes)
            ]
    finally:
        for process in processes:
            process.kill()  # there is nothing to save, since pages start lost jobs again
