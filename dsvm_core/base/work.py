"""Long work as a generator. It yields after each slice, so that its caller can report progress or stop it."""

from collections.abc import Callable, Generator
from typing import TypeVar

Result = TypeVar("Result")
Work = Generator[float | None, None, Result]  # it may yield the fraction done


def to_the_end(work: Work[Result], between_slices: Callable[[], None] = lambda: None) -> Result:
    """Do all of the work, and return its result."""
    while True:
        try:
            next(work)
        except StopIteration as done:
            return done.value
        between_slices()
