"""The commands for a host: serve and worker."""

import logging
import select
import time
from typing import Any

from dsvm_core.base.errors import InputError
from dsvm_core.tables.sheet import MAX_BYTES

from ..settings import Settings
from ..storage.backends import open_store
from ..web.connections import allow_connections

THREADS = 128  # a poll holds one while it waits for frames
SPARE_SHARE = 0.1  # of the connections, kept free for newcomers
QUIET_SECONDS = 0.1  # before which a connection is not idle, since its request may be on its way


def serve(host: str, port: int) -> None:
    """Serve the dashboard from this process, until it is interrupted."""
    from waitress import create_server, wasyncore  # unlike gunicorn, it runs on Windows

    from ..application import create_app
    from ..jobs.helper_processes import keep_helpers

    if not 0 <= port <= 65535:
        raise InputError("The port must be from 0 to 65535.")
    limit = allow_connections()
    settings = Settings.from_environment()
    app = create_app(settings)
    for name in ("waitress", "waitress.queue"):  # they warn whenever a connection or a request waits
        logging.getLogger(name).setLevel(logging.ERROR)
    sockets: dict[int, Any] = {}
    try:
        server = create_server(
            app.server,
            map=sockets,
            host=host,
            port=port,
            server_name=host,  # so that a live class can tell whether phones could connect
            threads=THREADS,
            connection_limit=limit,
            backlog=2048,
            channel_timeout=20,  # every open connection slows waitress's loop
            cleanup_interval=5,
            max_request_body_size=2 * MAX_BYTES,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port} ({getattr(error, 'strerror', error)}): try another --port."
        ) from None
    shown = f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{getattr(server, 'effective_port', port)}{app.get_relative_path('/')}"
    if not settings.redis_url:
        keep_helpers(settings, app.server.extensions["dsvm_runner"].jobs.store, settings.processes - 1)
    print(settings.summary)
    print(f"Open {address} (Ctrl-C stops)", flush=True)
    try:
        while True:
            crowded = len(sockets) > (1 - SPARE_SHARE) * limit
            if crowded:
                _close_idle(sockets, keep=int((1 - 2 * SPARE_SHARE) * limit))
            # select() cannot watch more than 1,024 sockets, and Windows has nothing else.
            wasyncore.loop(QUIET_SECONDS if crowded else 1, use_poll=hasattr(select, "poll"), map=sockets, count=1)
    except KeyboardInterrupt:
        server.task_dispatcher.shutdown()


def _close_idle(sockets: dict[int, Any], keep: int) -> None:
    """Close the connections that have been idle longest. At its limit, waitress would stop accepting new ones."""
    quiet_since = time.time() - QUIET_SECONDS
    idle = [
        channel
        for channel in sockets.values()
        if getattr(channel, "last_activity", quiet_since) < quiet_since
        and not (channel.requests or channel.total_outbufs_len)
    ]
    # One that is halfway through a request goes last.
    idle.sort(key=lambda channel: (channel.request is not None, channel.last_activity))
    for channel in idle[: len(sockets) - keep]:
        channel.will_close = True


def work() -> int:
    """Solve for dashboards on other machines, until told to stop."""
    settings = Settings.from_environment()
    if not settings.redis_url:
        raise InputError("A worker needs DSVM_REDIS_URL. On one machine, dsvm serve solves by itself.")
    open_store(settings)  # it says so if the extra is missing
    from ..jobs import cluster

    return cluster.work(settings)
