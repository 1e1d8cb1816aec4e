"""The eigenvalues of M: first at the scenario's α, then over a range of α."""

from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.optimize import minimize_scalar

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.data.mapping import MapSettings, feature_count
from dsvm_core.numerics.stability import eigenvalues, euler_limit, growth_rate, log10_lemma_bound
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.frames import HORIZON
from dsvm_core.runs.workload import Workload
from dsvm_core.scenario import SETTINGS

from .task import Steps, Task, one_run

MAX_SIZE = 800  # rows of M
MAX_TRAIL = 4000  # eigenvalues drawn for smaller α


class Options(Model):
    problem: int = Field(default=0, ge=0)  # which class against the rest, if there are many
    t: float = Field(default=0, ge=0, le=2 * HORIZON)  # which network
    x: Annotated[list[Annotated[float, Field(ge=-1e12, le=1e12)]], Field(max_length=MAX_SIZE)] | None = (
        None  # None: the optimum
    )


def _scan_size(size: int) -> int:
    return 65 if size <= 200 else 17


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    size = 2 * scenario.agents * (feature_count(data, scenario.part(MapSettings)) + 1)
    if size > MAX_SIZE:
        raise InputError(
            f"M would have {size:,} rows, and this view stops at {MAX_SIZE}: use fewer agents, or a simpler kernel."
        )
    run = one_run(scenario.replace(duration=0.01, finish="duration", events=()), data, options)
    return Workload(run.seconds / 100 + (_scan_size(size) + 25) * (3e-7 * size**2 + 1e-9 * size**3), run.megabytes + 40)


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    experiment = prepare(scenario.replace(events=()), data)
    parts = experiment.costs.parts
    costs = parts[min(options.problem, len(parts) - 1)]
    schedule = experiment.chosen_schedule
    if options.x is not None and len(options.x) != costs.n * costs.m:
        raise InputError("That state is from another run: try again.")
    hessians = costs.hessians(costs.optimum if options.x is None else np.reshape(options.x, (costs.n, costs.m)))
    W, A = schedule.matrices_in(schedule.period_at(options.t), costs.n)

    def growth(values: np.ndarray) -> float:
        rate = growth_rate(values, costs.m)
        return rate if abs(rate) > 1e-13 * np.abs(values).max() else 0.0

    def growth_at(log_alpha: float) -> float:
        return growth(eigenvalues(hessians, W, A, 10**log_alpha))

    values = eigenvalues(hessians, W, A, scenario.alpha)
    values = values[np.argsort(np.abs(values))]  # the m zeros first
    start = eigenvalues(hessians, W, A, 0)
    yield {
        "kind": "spectrum",
        "now": [values.real, values.imag],
        "start": [start.real, start.imag],
        "zeros": costs.m,
        "growth": growth(values),
        "eulerLimit": euler_limit(values, costs.m),
        "log10Bound": log10_lemma_bound(hessians, W, A),
    }

    logs = np.log10(np.geomspace(SETTINGS["alpha"]["minimum"], SETTINGS["alpha"]["maximum"], _scan_size(len(values))))
    scan = []
    for log_alpha in logs:
        scan.append(eigenvalues(hessians, W, A, 10**log_alpha))
        yield 0.8 * len(scan) / len(logs)
    rates = np.array([growth(each) for each in scan])
    nearest = int(rates.argmin())
    bounds = logs[max(0, nearest - 1)], logs[min(len(logs) - 1, nearest + 1)]
    best = minimize_scalar(growth_at, bounds=bounds, method="bounded", options={"xatol": 0.005, "maxiter": 12})
    yield 0.9
    lost = None
    if (rates > 0).any():
        first = int((rates > 0).argmax())
        low = logs[max(0, first - 1)]
        lost = logs[first]
        for _ in range(10):
            low, lost = (low, (low + lost) / 2) if growth_at((low + lost) / 2) > 0 else ((low + lost) / 2, lost)
            yield 0.95
    below = [each for each, log_alpha in zip(scan, logs, strict=True) if 10**log_alpha < scenario.alpha]
    trail = np.ravel(below[:: -(1 + len(below) * len(values) // MAX_TRAIL)])
    yield {
        "kind": "scan",
        "alphas": 10**logs,
        "growths": rates,
        "trail": [trail.real, trail.imag],
        "best": {"alpha": 10**best.x, "growth": best.fun} if best.fun < 0 else None,
        "lost": None if lost is None else 10**lost,
    }


TASK = Task(_estimate, _produce, Options)
