"""Starts helpers as processes of their own while there are studies, for a server that has only one process."""

import contextlib
import os
import subprocess
import sys
import threading
import time

from ..settings import Settings
from ..storage.backends import open_store
from ..storage.store import Store, StoreError
from .helper import LOOK_SECONDS, Helper
from .runner import Runner
from .sharing import open_studies

IDLE_SECONDS = 1800  # after which a helper gives its memory back
RESTART_SECONDS = 5  # so that one which cannot start does not spin


def keep_helpers(settings: Settings, store: Store, count: int) -> None:
    """Start a thread that has so many helpers running whenever a study wants help."""
    if count > 0:
        threading.Thread(target=_keep, args=(settings, store, count), name="helpers", daemon=True).start()


def _keep(settings: Settings, store: Store, count: int) -> None:
    running: list[subprocess.Popen[bytes]] = []
    while True:
        time.sleep(LOOK_SECONDS)
        running = [helper for helper in running if helper.poll() is None]
        with contextlib.suppress(StoreError, OSError):
            if len(running) < count and open_studies(store):
                while len(running) < count:
                    running.append(_started(settings))
                time.sleep(RESTART_SECONDS)


def _started(settings: Settings) -> subprocess.Popen[bytes]:
    """Start a helper. Its settings go through a pipe, since Redis's address may hold a password."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    helper = subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=subprocess.PIPE, env=environment)
    assert helper.stdin
    helper.stdin.write(settings.model_dump_json().encode() + b"\n")
    helper.stdin.flush()
    return helper


def _end_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


def _help() -> None:
    settings = Settings.model_validate_json(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_parent, daemon=True).start()
    runner = Runner(settings, open_store(settings))
    runner.warmup.start()
    Helper(runner).work(IDLE_SECONDS)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        _help()
