"""Loads the compiled solver in the background, or compiles it on the very first start."""

import contextlib
import threading

from threadpoolctl import threadpool_limits

from dsvm_core import Scenario, simulate


class Warmup:
    def __init__(self) -> None:
        self._thread = threading.Thread(target=self._load, name="warmup", daemon=True)
        self._lock = threading.Lock()
        self.ready = False
        self.is_compiling = False  # known once a job has waited longer than loading takes

    def start(self) -> None:
        with self._lock, contextlib.suppress(RuntimeError):  # started already
            self._thread.start()

    def wait(self, seconds: float | None = None) -> bool:
        self.start()
        self._thread.join(seconds)
        return self.ready

    def _load(self) -> None:
        threadpool_limits(1)  # jobs are the unit of parallel work, and BLAS's own threads would fight them
        for delay in (0, 0.001):  # one for each compiled loop
            simulate(Scenario(duration=0.1, delay=delay))
        self.ready = True
