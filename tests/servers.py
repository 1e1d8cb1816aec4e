"""Real servers on loopback, for the tests and the benchmarks."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest
import requests

ROOT = Path(__file__).parent.parent


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.02)
    return value


class Process:
    def __init__(self, command, log, cwd=ROOT, **environment):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DSVM_")}
        self.environment = inherited | {name: str(value) for name, value in environment.items()}
        self.command, self.log, self.cwd = [str(word) for word in command], log, cwd

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command, cwd=self.cwd, env=self.environment, stdout=log, stderr=log, start_new_session=True
            )
        wait_until(lambda: self.process.poll() is not None or self.ready())
        assert self.process.poll() is None, self.log.read_text()
        return self

    def ready(self):
        return True

    def children(self):
        return psutil.Process(self.process.pid).children()

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Web(Process):
    """The dashboard under gunicorn with two workers, or under another command."""

    def __init__(self, folder, command=(sys.executable, "-m", "gunicorn", "app:server"), **environment):
        folder.mkdir(exist_ok=True)
        self.port, self.store = free_port(), folder / "store"
        self.url = f"http://127.0.0.1:{self.port}{environment.get('DSVM_PREFIX', '/')}"
        defaults = {"PORT": self.port, "DSVM_STORE_DIR": self.store, "WEB_CONCURRENCY": 2}
        super().__init__(command, folder / "web.log", **defaults | environment)

    def wipe_store(self):
        """In one step, since the server makes its folder again as soon as it is gone."""
        with contextlib.suppress(FileNotFoundError):
            self.store.rename(tempfile.mkdtemp(dir=self.store.parent))

    def block_store(self):
        """Puts a file where the store's folder should be."""
        while not self.store.is_file():
            self.wipe_store()
            with contextlib.suppress(IsADirectoryError):
                self.store.touch(exist_ok=True)

    def ready(self):
        with contextlib.suppress(requests.RequestException):
            return requests.get(f"{self.url}healthz", timeout=30).ok
        return False


class Redis(Process):
    def __init__(self, folder, *options):
        if not shutil.which("redis-server"):
            pytest.skip("This test needs redis-server (Debian: apt install redis-server).")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        super().__init__(
            ["redis-server", "--bind", "127.0.0.1", "--port", self.port, "--save", "", *options],
            folder / "redis.log",
            cwd=folder,
        )

    def ready(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def celery_worker(folder, redis):
    return Process([Path(sys.executable).with_name("dsvm"), "worker"], folder / "worker.log", DSVM_REDIS_URL=redis.url)
