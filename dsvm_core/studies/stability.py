"""Linearises the paper's method on one frozen network: its eigenvalues at one α, and its slowest rate at every α."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np

from ..advice.search import LogSearch, Rank, search_range
from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..data.mapping import MapSettings, feature_count
from ..methods.variant import Variant
from ..numerics.stability import eigenvalues, euler_limit, growth_rate, log10_lemma_bound
from ..runs.driver import RunDriver
from ..runs.experiment import prepare
from ..runs.outcome import Outcome
from ..runs.theory import exponents
from ..runs.trial import run_trial
from ..runs.workload import Workload, estimate
from ..scenario import Scenario

MAX_SIZE = 800  # rows of M
MAX_DELAYED_SIZE = 100  # a delay makes the matrix six times as large
MAX_TRAIL = 4000  # eigenvalues kept for smaller α
FINEST = 1.02  # the factor to which the best α is found
BISECTIONS = 10


@dataclass(frozen=True)
class FrozenSystem:
    """The two-class problems, with their Hessians and their network held fixed. The least stable one decides."""

    hessians: dict[str, np.ndarray]  # by the class that is set against the rest, or by "" if there are only two
    W: np.ndarray
    A: np.ndarray
    variant: Variant  # the delay or the time steps that are allowed for
    frozen_at: float | None  # a time in the run, or None for the optimum

    @property
    def m(self) -> int:
        return next(iter(self.hessians.values())).shape[1]

    def exponents_of(self, name: str, alpha: float) -> np.ndarray:
        """Return the exponents with which one problem's small errors grow or fade, the m zeros first."""
        values = exponents(self.hessians[name], self.W, self.A, alpha, self.variant)
        values = values[np.argsort(np.abs(values))]
        rightmost = np.argsort(-values[self.m :].real, kind="stable")[: self.m * (2 * len(self.W) - 1)]
        return np.append(values[: self.m], values[self.m :][rightmost])

    def least_stable_at(self, alpha: float) -> tuple[str, np.ndarray]:
        """Return the name and the exponents of the problem whose errors fade most slowly."""
        each = ((name, self.exponents_of(name, alpha)) for name in self.hessians)
        return max(each, key=lambda named: growth_rate(named[1], self.m))

    def growth_at(self, alpha: float) -> float:
        return growth_rate(self.least_stable_at(alpha)[1], self.m)


@dataclass(frozen=True)
class Spectrum:
    """The frozen system at the scenario's own α."""

    alpha: float
    frozen_at: float | None
    of_class: str  # against the rest, if there are more than two
    eigenvalues: np.ndarray  # of M, from the largest real part down
    exponents: np.ndarray  # the same, or what a delay or time steps make of them, the zeros first
    at_zero: np.ndarray  # the exponents at α = 0
    zeros: int
    growth_rate: float
    euler_limit: float
    log10_bound: float | None  # Lemma 7's


@dataclass(frozen=True)
class Scan:
    """The frozen system over the whole range of α."""

    alphas: np.ndarray
    growth_rates: np.ndarray
    trail: np.ndarray  # the exponents at values of α below the scenario's
    best_alpha: float | None  # None if no α is stable
    best_growth_rate: float
    unstable_from: float | None


def _size(scenario: Scenario, data: Dataset) -> int:
    """Return the number of rows of M. Raises InputError if that is too many."""
    size = 2 * scenario.agents * (feature_count(data, scenario.part(MapSettings)) + 1)
    if size > MAX_SIZE:
        raise InputError(
            f"M would have {size:,} rows, and this study stops at {MAX_SIZE}: use fewer agents, or a simpler kernel."
        )
    return size


def _scan_points(size: int, variant: Variant) -> int:
    return 65 if size <= 200 and not variant.delay else 17


def stability_workload(scenario: Scenario, data: Dataset) -> Workload:
    """Estimate the study's time and memory."""
    size = _size(scenario, data)
    rows = size * (6 if scenario.delay and size <= MAX_DELAYED_SIZE else 1)
    run = estimate(scenario.replace(finish="arrival", events=()), data)
    eigenvalue_seconds = (_scan_points(size, Variant()) + 25) * (3e-7 * rows**2 + 1e-9 * rows**3)
    return Workload(run.seconds + data.problems * eigenvalue_seconds, run.megabytes + 40)


def freeze(scenario: Scenario, data: Dataset, t: float = 0, x: list[list[float]] | None = None) -> FrozenSystem:
    """Freeze the network that holds at t, and the Hessians at the optimum or else at x. Events are left out.

    x has a flat state for each two-class problem.
    """
    size = _size(scenario, data)
    experiment = prepare(scenario.replace(events=()), data)
    parts = experiment.costs.parts
    shape = parts[0].n, parts[0].m
    if x is not None and [len(each) for each in x] != [math.prod(shape)] * len(parts):
        raise InputError("That state is from another run: try again.")
    states = [part.optimum for part in parts] if x is None else [np.reshape(each, shape) for each in x]
    schedule = experiment.chosen_schedule
    W, A = schedule.matrices_in(schedule.period_at(t), shape[0])
    variant = replace(experiment.variant, messages="exact")
    if variant.scheme != "continuous" or size > MAX_DELAYED_SIZE:
        variant = replace(variant, delay=0)
    names = data.classes if len(parts) > 1 else [""]
    hessians = {name: part.hessians(state) for part, state, name in zip(parts, states, names, strict=True)}
    return FrozenSystem(hessians, W, A, variant, None if x is None else t)


def spectrum_of(system: FrozenSystem, alpha: float) -> Spectrum:
    """Work out the eigenvalues at one α, and the limits that follow from them."""
    name, own = system.least_stable_at(alpha)
    each = {key: eigenvalues(hessians, system.W, system.A, alpha) for key, hessians in system.hessians.items()}
    return Spectrum(
        alpha=alpha,
        frozen_at=system.frozen_at,
        of_class=name,
        eigenvalues=each[name],
        exponents=own,
        at_zero=system.exponents_of(name, 0),
        zeros=system.m,
        growth_rate=growth_rate(own, system.m),
        euler_limit=min(euler_limit(values, system.m) for values in each.values()),
        log10_bound=log10_lemma_bound(system.hessians[name], system.W, system.A),
    )


def scan_of(system: FrozenSystem, own_alpha: float) -> Work[Scan]:
    """Find the slowest rate over the range of α, the α at which it is best, and the first that is unstable."""
    alphas = np.geomspace(*search_range("alpha"), _scan_points(2 * len(system.W) * system.m, system.variant))
    spectra = []
    for alpha in alphas:
        spectra.append(system.least_stable_at(alpha)[1])
        yield 0.7 * len(spectra) / len(alphas)
    rates = np.array([growth_rate(values, system.m) for values in spectra])

    def rank_of(alpha: float) -> Work[Rank]:
        yield 0.8
        return (system.growth_at(alpha),)

    search = LogSearch("alpha", rank_of, float(alphas[rates.argmin()]))
    yield from search.refine(alphas[1] / alphas[0], FINEST)
    (best_rate,) = search.ranks[search.best]
    below = [values for values, alpha in zip(spectra, alphas, strict=True) if alpha < own_alpha]
    return Scan(
        alphas=alphas,
        growth_rates=rates,
        trail=np.ravel(below[:: -(1 + len(below) * len(spectra[0]) // MAX_TRAIL)]),
        best_alpha=search.best if best_rate < 0 else None,
        best_growth_rate=best_rate,
        unstable_from=(yield from _first_unstable(system, alphas, rates)),
    )


def _first_unstable(system: FrozenSystem, alphas: np.ndarray, rates: np.ndarray) -> Work[float | None]:
    """Return the least α at which errors grow, by bisection between two of the scan's values."""
    if not (rates > 0).any():
        return None
    first = int((rates > 0).argmax())
    stable, unstable = alphas[max(0, first - 1)], alphas[first]
    for _ in range(BISECTIONS if first else 0):
        middle = math.sqrt(stable * unstable)
        stable, unstable = (stable, middle) if system.growth_at(middle) > 0 else (middle, unstable)
        yield 0.9
    return float(unstable)


def outcome_of(scenario: Scenario, data: Dataset) -> Work[Outcome | None]:
    """Return how the scenario's own run ends. None if it cannot be run, or has a duration that is too much work."""
    with contextlib.suppress(InputError):
        driver = RunDriver(prepare(scenario, data))
        outcome = yield from run_trial(driver, None if driver.open_ended else 2 * driver.budget.run)
        if driver.open_ended or outcome.diverged or outcome.own_frames == len(driver.own_times):
            return outcome
    return None
