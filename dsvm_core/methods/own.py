"""Makes a method of a user's generator function, and checks all that passes between the two."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.wording import quoted
from ..networks.structure import laplacian
from .effort import round_effort
from .method import Method, Setup, Tick, Ticks

STAND_IN = "push_pull"  # a built-in method that takes the same settings, and so can speak for it in a scenario
MOST_MATRICES = 1000  # in one round
RUNAWAY = 1000  # times the start's size. Beyond it, an error only shows that the step is too large.


class MethodError(ValueError):
    """A user's method has failed. It is no InputError, since a race would take that for a reason to stand aside."""

    def __init__(self, name: str, fault: str) -> None:
        super().__init__(f"The method {quoted(name)} {fault}.")

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return ValueError, (str(self),)  # so that it can cross between processes


class Problem:
    """All that a user's method gets to see. It counts what the method uses."""

    def __init__(self, name: str, setup: Setup) -> None:
        self.x0 = setup.x0.copy()
        self._name = name
        self._setup = setup
        self._calls = 0
        self._matrices = 0
        self._links = len(setup.schedule.links_in(0)[0])

    def gradients(self, x: ArrayLike) -> np.ndarray:
        """Return each agent's own gradient at its row of x."""
        self._calls += 1
        return self._setup.costs.gradients(self._checked(x, "asked for gradients at"))

    def mixing(self) -> Iterator[np.ndarray]:
        """Yield each round's mixing matrix, whose rows sum to 1. It never ends."""
        for _, _, W in self._setup.rounds():
            self._matrices += 1
            if self._matrices > MOST_MATRICES:
                raise MethodError(self._name, f"took {MOST_MATRICES:,} mixing matrices and did not yield")
            self._links = int(np.count_nonzero(W))
            yield np.eye(len(W)) + laplacian(W)

    def _checked(self, x: Any, did: str) -> np.ndarray:
        shape = self._setup.x0.shape
        array = np.asarray(x)
        if array.dtype.kind not in "fiu":
            raise MethodError(self._name, f"{did} an x that is not an array of real numbers")
        if array.shape != shape:
            raise MethodError(self._name, f"{did} an x of shape {array.shape}, but it must be {shape}, a row per agent")
        return array.astype(float)

    def _tick(self, result: Any, end: float) -> Tick:
        """Check what the method has yielded, and count what it has used since it last did."""
        if not isinstance(result, tuple) or len(result) != 2:
            raise MethodError(self._name, "must yield a pair: x, and the number of vectors sent on each link")
        x = self._checked(result[0], "yielded")
        vectors = result[1]
        if not isinstance(vectors, int | float | np.integer | np.floating) or not 0 <= vectors < np.inf:
            raise MethodError(self._name, f"yielded {quoted(vectors)} as its vectors sent, which must be 0 or more")
        costs = self._setup.costs
        tick = Tick(end, x, float(vectors) * self._links * costs.m, computed=self._calls * costs.held)
        self._calls = self._matrices = 0
        return tick


OwnMethod = Callable[[Problem, float], Iterator[tuple[ArrayLike, float]]]


def name_of(function: OwnMethod) -> str:
    inner = function.func if isinstance(function, partial) else function
    return str(getattr(function, "__name__", None) or getattr(inner, "__name__", type(inner).__name__))


def step_of(alpha: float, round_time: float) -> float:
    """Return the step that a user's method is given. It is rounded, so that the reported one repeats the run."""
    return float(f"{alpha * round_time:.3g}")


def method_of(function: OwnMethod, name: str) -> Method:
    return Method(
        name,
        "Your own method.",
        partial(_start, function, name),
        "numbers",
        needs=(),
        needs_balance=False,
        takes_mixing=True,
        effort=round_effort,
    )


def _start(function: OwnMethod, name: str, setup: Setup) -> Ticks:
    problem = Problem(name, setup)
    length = setup.chosen_schedule.step_time(setup.costs.n)
    step = step_of(setup.alpha, length)
    limit = RUNAWAY * (1 + np.abs(setup.x0).max())
    has_run_away = False
    count = 0
    try:
        results = function(problem, step)
        if not isinstance(results, Iterator):
            raise MethodError(name, "must be a generator function, which yields after each round")
        for result in results:
            tick = problem._tick(result, (count + 1) * length)
            if np.isnan(tick.x).any() and not has_run_away:
                raise MethodError(name, f"yielded NaN in round {count + 1:,}, with a step of {step:g}")
            has_run_away = np.abs(tick.x).max() > limit
            count += 1
            yield tick
    except MethodError:
        raise
    except Exception as error:
        if has_run_away:
            yield Tick((count + 1) * length, np.full_like(setup.x0, np.inf))
            return
        said = " ".join(str(error).split())[:200].rstrip(".")
        fault = f"raised {type(error).__name__} in round {count + 1:,}, with a step of {step:g}"
        raise MethodError(name, f"{fault}: {said}" if said else fault) from error
    if not count:
        raise MethodError(name, "ended before its first round")
