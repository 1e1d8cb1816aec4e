"""gunicorn reads this by itself when it is started in this folder."""

import functools
import gc
import os
import resource
import sys
from typing import Any

from gunicorn import util
from gunicorn.config import Config
from gunicorn.workers import gthread

from dsvm_core.base.errors import InputError

try:
    from dsvm_app.settings import Settings
except ImportError:  # a checkout with only its requirements installed
    from components.settings import Settings


def _workers_asked_for() -> int | None:
    """Return gunicorn's own --workers, which it reads only after this file."""
    config = Config()
    arguments = [*config.get_cmd_args_from_env(), *sys.argv[1:]]
    return config.parser().parse_known_args(arguments)[0].workers


if _asked := _workers_asked_for():
    os.environ["WEB_CONCURRENCY"] = str(_asked)  # so that the memory is shared among as many as there are
try:
    _settings = Settings.from_environment()
except InputError as error:
    sys.exit(str(error))

bind = f"{os.environ.get('DSVM_HOST', '127.0.0.1')}:{os.environ.get('PORT') or 8050}"
workers = _settings.processes
preload_app = True  # the workers then share its memory, and one that is killed is replaced at once
graceful_timeout = 5  # within the 10 s that Docker allows; polls queue unfinished jobs again by themselves
control_socket_disable = True  # it would need a writable home folder

# Each worker raises its limit on open files towards this one. A connection takes a file, and so may each thread.
_, _hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
_files = 4400 if _hard_limit == resource.RLIM_INFINITY else min(4400, _hard_limit)
threads = min(256, _files // 8)  # a poll holds a thread while it waits for frames
worker_connections = _files - threads - 80
keepalive = 15 if _files >= 4000 else 1  # at its limit a worker accepts nothing, until idle connections time out

# Browsers open connections ahead of need. gunicorn has no setting for how long one that says nothing holds a thread
# (5 s), nor for how long one that is being closed holds up the whole worker (2 s).
gthread.DEFAULT_WORKER_DATA_TIMEOUT = 0.1
util.close_graceful = functools.partial(util.close_graceful, timeout=0.02)


def _report(kind: type[BaseException], error: BaseException, trace: Any) -> None:
    """Print only the advice if the app refuses a setting as it loads, which a traceback would bury."""
    if isinstance(error, InputError):
        print(error, file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


sys.excepthook = _report


def when_ready(server: Any) -> None:
    server.log.info(_settings.summary)
    gc.freeze()  # the collector would write to every object, and so each worker would get its own copy


def post_worker_init(worker: Any) -> None:
    """Start a worker's threads before its first request, so that it can help with another's study."""
    if wake := getattr(worker.wsgi, "extensions", {}).get("dsvm_wake"):
        wake()
