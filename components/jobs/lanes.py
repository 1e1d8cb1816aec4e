"""Jobs wait in lanes by size, each with its own workers, so that a heavy job never holds up a light one."""

import contextlib
import math
import os
import sys
from dataclasses import dataclass

from dsvm_core.runs.workload import Workload

from ..settings import FULL_RUN_MB


@dataclass(frozen=True)
class Lane:
    seconds: float  # the largest estimate that it admits
    megabytes: float  # for all of its running jobs together
    workers: int  # in each process, and never two for one browser
    niceness: int
    move_after: float = math.inf  # processor seconds, after which an underestimated job moves to the next lane

    def lower_priority(self) -> None:
        """Give the calling thread this lane's priority."""
        if sys.platform == "linux":  # elsewhere the whole process would be slowed
            with contextlib.suppress(OSError):  # some sandboxes forbid it
                os.nice(self.niceness)


LANES = {
    "light": Lane(seconds=0.25, megabytes=50, workers=1, niceness=0, move_after=1.5),
    "medium": Lane(seconds=10, megabytes=200, workers=2, niceness=5, move_after=30),
    "heavy": Lane(seconds=math.inf, megabytes=math.inf, workers=2, niceness=15),
    # A file's size says little about how long it takes to read, so no run ever waits behind one.
    "files": Lane(seconds=math.inf, megabytes=400, workers=2, niceness=5),
}
NEXT_LANE = {"light": "medium", "medium": "heavy"}


def lane_for(workload: Workload, run_mb: float = FULL_RUN_MB) -> str:
    """Return the first lane that admits a run of this size. Where runs may have less memory, so may each lane."""
    megabytes = workload.megabytes * max(1, FULL_RUN_MB / run_mb)
    return next(
        name for name, lane in LANES.items() if workload.seconds <= lane.seconds and megabytes <= lane.megabytes
    )


def share_of(queue: int) -> int:
    """Return how many places one browser may take in a queue of this length."""
    return min(4, max(1, queue // 2))


class Busy(Exception):
    """The server has no room for this work now, or this browser has used its share."""

    def __init__(self, come_back_seconds: int = 1) -> None:
        super().__init__()
        self.come_back_seconds = come_back_seconds
