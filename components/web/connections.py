"""How many connections a process may keep. Each takes an open file, and a laptop allows few of those by default."""

import contextlib
import sys

MOST_CONNECTIONS = 4000  # 300 phones keep six each
OTHER_FILES = 80  # the store, pipes to the workbook reader, and files that are being sent


def allow_connections() -> int:
    """Raise this process's limit on open files as far as it needs and may. Return the connections that then fit."""
    if sys.platform == "win32":
        return 500  # its select() takes 512 sockets
    import resource

    wanted = 2 * MOST_CONNECTIONS  # a large request or reply may take a temporary file too
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return MOST_CONNECTIONS
    allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    soft, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return max(10, min(MOST_CONNECTIONS, soft - OTHER_FILES))
