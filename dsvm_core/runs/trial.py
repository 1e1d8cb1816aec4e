"""The one way to make a run for its outcome alone, as every study and search does."""

from collections.abc import Callable

from ..base.work import Work
from .driver import RunDriver
from .outcome import Outcome

FRAMES_AT_ONCE = 2  # between two looks at a caller's own limit


def run_trial(driver: RunDriver, steps: int | None = None, until: Callable[[], bool] | None = None) -> Work[Outcome]:
    """Run to the ending, and return it. With no limit, that is exactly the ending that simulate gives.

    It is left unfinished after so many steps, or once until returns True.
    """
    if steps is not None:
        driver.limit(steps)
    while not driver.finished:
        driver.advance(FRAMES_AT_ONCE if until else len(driver.own_times))
        yield None
        has_frames = len(driver.monitor.times) > 0  # with costly steps, even the first takes several slices
        if until and has_frames and not driver.finished and until():
            driver.give_up()
    return (yield from driver.outcome())
