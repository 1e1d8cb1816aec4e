"""Does parts of the studies that other processes lead."""

import contextlib
import logging
import math
import time
from collections.abc import Callable

from dsvm_core.base.errors import InputError

from ..storage.store import StoreError
from ..tasks import TASKS
from ..tasks.task import Study
from .lanes import LANES, Busy
from .runner import Runner
from .sharing import SharedParts, is_running, open_studies, strike_off

log = logging.getLogger(__name__)
LOOK_SECONDS = 0.1  # between two looks at the list of studies, or at whether one goes on
GIVE_WAY_SECONDS = 0.25  # at most, after each slice of work
GIVE_WAY_STEP_SECONDS = 0.005


class Helper:
    def __init__(self, runner: Runner, has_light_work: Callable[[], bool] = lambda: False) -> None:
        """has_light_work says whether this process has small runs to do, which go first."""
        self._runner = runner
        self._has_light_work = has_light_work
        self._finished: set[str] = set()  # the tokens of listed studies that have no part left to take

    def work(self, idle_seconds: float = math.inf) -> None:
        """Help with any study, until there has been none for so long."""
        LANES["heavy"].lower_priority()
        leave_at = time.monotonic() + idle_seconds
        while time.monotonic() < leave_at:
            time.sleep(LOOK_SECONDS)
            with contextlib.suppress(StoreError):
                if self.help_once():
                    leave_at = time.monotonic() + idle_seconds

    def help_once(self) -> bool:
        """Help with the oldest study that needs it, and return whether there was one."""
        jobs = self._runner.jobs
        studies = open_studies(jobs.store)
        self._finished &= set(studies.values())
        for job, token in studies.items():
            if not is_running(jobs, job, token):  # its leader has died
                strike_off(jobs.store, token)
            elif token not in self._finished and not self._runner.heartbeat.renews(token):
                try:
                    self._help(job, token)
                except Busy:
                    continue
                except (InputError, MemoryError):  # its leader will meet that too, and say so
                    pass
                except StoreError:
                    raise
                except Exception:
                    log.exception("A part of a study failed")
                self._finished.add(token)
                return True
        return False

    def _help(self, job: str, token: str) -> None:
        runner = self._runner
        record = runner.jobs.get(job)
        if record is None or not runner.warmup.wait():
            return
        with runner.memory.holding(record.order.megabytes, patience=0):
            request, data = runner.inputs_of(record.order)
            study = TASKS[request.task]
            assert isinstance(study, Study)
            parts = study.parts(request.scenario, data, request.task_options())
            shared = SharedParts(runner.jobs.store, job, parts, runner.settings.keep_seconds)
            look_at = 0.0
            with contextlib.closing(shared.do_the_rest()) as work:
                for _ in work:
                    self._give_way()
                    if time.monotonic() > look_at:
                        look_at = time.monotonic() + LOOK_SECONDS
                        if not is_running(runner.jobs, job, token):
                            return

    def _give_way(self) -> None:
        """Wait for this process's small runs. A lower priority is not enough, since they share the interpreter."""
        go_on_at = time.monotonic() + GIVE_WAY_SECONDS
        while self._has_light_work() and time.monotonic() < go_on_at:
            time.sleep(GIVE_WAY_STEP_SECONDS)
