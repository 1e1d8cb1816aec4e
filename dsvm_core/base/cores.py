"""Shares independent pieces of work among the processor's cores."""

import contextlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from threadpoolctl import ThreadpoolController

from .errors import InputError
from .work import Result, Work, to_the_end

MAX_WORKERS = 256
BATCHES_EACH = 40  # so that the last leaves the other workers idle only briefly
Part = Callable[[], Work[Result]]  # a piece of a study, which any process can do


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS to one thread. With more it adds up in another order, so results would depend on the machine."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield


def _result_of(part: Part[Result]) -> Result:
    with one_thread():
        return to_the_end(part())


def results_of(parts: Sequence[Part[Result]], workers: int) -> list[Result]:
    """Do the parts in up to so many processes, and return their results in order."""
    if min(workers, len(parts)) <= 1:
        return [_result_of(part) for part in parts]
    import joblib  # slow to import

    batch_size = 1 + len(parts) // (BATCHES_EACH * workers)
    # Arrays are copied, since the compiled solver would be compiled anew for read-only maps of them.
    parallel = joblib.Parallel(min(workers, len(parts)), backend="loky", batch_size=batch_size, max_nbytes=None)
    try:
        return parallel(joblib.delayed(_result_of)(part) for part in parts)
    except pickle.PicklingError as error:
        raise InputError(
            "The work cannot be sent to other processes, as when a method of your own holds a lock or an open file. "
            "Use workers=1."
        ) from error
