"""The memory and the cores that this process may use, which in a container are less than the machine's."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

UNKNOWN_MEGABYTES = 8000  # taken for a system that does not say, as Windows


def _control_groups(controller: str, root: Path) -> Iterator[Path]:
    """Yield the folder of this process's control group and those above it, in either version of cgroups."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            mount = root / "sys/fs/cgroup" / (controller if controllers else "")
            # A container often sees its own group at the top, under the name that the machine has for it.
            for each in (PurePosixPath(group), *PurePosixPath(group).parents):
                yield mount / each.relative_to("/")


def _numbers(*paths: Path) -> list[int]:
    """Return the numbers in these files, or none if one is missing or says that there is no limit."""
    try:
        numbers = [int(word) for path in paths for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []


def memory_megabytes(root: Path = Path("/")) -> int:
    """Return the least of the machine's memory and the limits on this process."""
    limits = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for group in _control_groups("memory", root):
        limits += _numbers(group / "memory.max") + _numbers(group / "memory.limit_in_bytes")
    return min(limits) // 10**6 if limits else UNKNOWN_MEGABYTES


def cores(root: Path = Path("/")) -> int:
    """Return how many cores this process can keep busy."""
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _control_groups("cpu", root):
        share = _numbers(group / "cpu.max") or _numbers(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        if len(share) == 2:
            counts.append(math.ceil(share[0] / share[1]))
    return min(counts)
