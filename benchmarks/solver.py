"""The solver beside the fastest of SciPy and diffrax, beside tvopt, and beside itself at ten times the size."""

import math
import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from dsvm_core import Scenario, solve
from dsvm_core.numerics.integrator import Integrator
from dsvm_core.runs.experiment import prepare

from .peers import Problem, peers, reference
from .table import Row, best_times, ms

SPIRALS = {
    "dataset": "spirals",
    "points": 400,
    "kernel": "rbf",
    "fourier_features": 256,
    "gamma": 10,
    "C": 30,
    "alpha": 1,
}
FIFTY = {"agents": 50, "points": 2500, "split": "equal"}
CLOSE = 1e-6


def problem_of(**settings: Any) -> Problem:
    """A scenario as the arguments of solve: 40 switches, and 8 output times."""
    scenario = Scenario(**settings)
    experiment = prepare(scenario)
    features = experiment.feature_map(experiment.data.inputs)
    labels = experiment.data.labels
    return {
        "shards": [(features[rows], labels[rows]) for rows in experiment.costs.holdings],
        "networks": [experiment.network.schedule.matrices_in(period, scenario.agents) for period in range(40)],
        "x0": experiment.x0,
        "period": 0.05,
        "times": [0, 0.012, 0.1, 0.274, 0.5, 1, 1.62, 2],
        **scenario.model_dump(include={"alpha", "C", "mu"}),
    }


def beside_the_fastest(work: str, problem: Problem, stiff: bool = False) -> Row:
    exact = reference(problem)

    def error(x: np.ndarray) -> float:
        return float(np.abs(x - exact).max() / (1 + np.abs(exact).max()))

    ours = error(solve(**problem).x)
    as_accurate = {}
    for name, peer in peers(problem, stiff):
        tolerance = next((t for t in 10 ** -np.arange(3, 10, 0.5) if error(peer(t)) <= ours), None)
        if tolerance:
            as_accurate[name] = partial(peer, tolerance)
    mine, *others = best_times(partial(solve, **problem), *as_accurate.values())
    ranked = sorted(zip(others, as_accurate, strict=True))
    best = [next(each for each in ranked if each[1].startswith(library)) for library in ("SciPy", "diffrax")]
    measured = "; ".join(
        f"{theirs / mine:.2g}× {name}" if theirs < 100 * mine else f"{theirs / mine:.0f}× {name}"
        for theirs, name in sorted(best)
    )
    return Row(work, f"{measured} ({ms(mine)}, error {ours:.0e})")


def beside_aug_dgm(work: str, **settings: Any) -> Row:
    from tvopt import costs, distributed_solvers, networks, sets

    problem = problem_of(topology="small_world", switching="fixed", **settings)
    problem["networks"], m = problem["networks"][:1], problem["x0"].shape[1]
    optimum = solve(**problem).optimum
    C = problem["C"]
    mu = problem["mu"]
    signed = np.array([np.column_stack([z, np.ones(len(z))]) * labels[:, None] for z, labels in problem["shards"]])
    ridge = np.append(np.full(m - 1, 2.0), 0)

    class Hinge(costs.Cost):
        def __init__(self, points: np.ndarray) -> None:
            super().__init__(sets.R(m, 1))
            self.points = points
            self.smooth = 2

        def gradient(self, x: np.ndarray) -> np.ndarray:
            return ridge[:, None] * x - C * self.points.T @ expit(mu * (1 - self.points @ x))

    network = networks.Network((problem["networks"][0][0] > 0).astype(float))
    theirs = {"f": costs.SeparableCost([Hinge(points) for points in signed]), "network": network}

    def distance(x: np.ndarray) -> np.ndarray:
        return np.linalg.norm(x - optimum, axis=-1).max(axis=-1)

    def iterations(step: float) -> float:
        """Aug-DGM again, vectorised, only to find its best step quickly."""
        x = problem["x0"]
        y = 0
        old = 0
        for count in range(1, 5000):
            new = ridge * x - C * np.einsum("ijk,ij->ik", signed, expit(mu * (1 - np.einsum("ijk,ik->ij", signed, x))))
            y = new if count == 1 else network.weights @ (y + new - old)
            x = network.weights @ (x - step * y)
            old = new
            if not CLOSE < distance(x) < 1e6:
                return count if distance(x) <= CLOSE else math.inf
        return math.inf

    def run(alpha: float, times: Any) -> np.ndarray:
        problem.update(alpha=alpha, times=times)
        return solve(**problem).x

    def duration(alpha: float) -> float:
        times = np.geomspace(0.1, 300, 400)
        far = np.flatnonzero(distance(run(alpha, times)) > 0.9 * CLOSE)
        return times[far[-1] + 1] if far[-1] + 1 < len(times) else math.inf

    count, step = min((iterations(step), step) for step in np.geomspace(1e-3, 0.3, 40))
    end, alpha = min((duration(alpha), alpha) for alpha in np.geomspace(0.03, 10, 20))
    ours = partial(run, alpha, [end])
    peer = partial(distributed_solvers.aug_dgm, theirs, float(step), x_0=problem["x0"].T[:, None], num_iter=count)
    assert max(distance(ours()[-1]), distance(peer()[:, 0].T)) <= CLOSE, "one side does not arrive"
    mine, other = best_times(ours, peer)
    measured = f"{other / mine:.0f}× ({ms(mine)} at α = {alpha:.2g}; Aug-DGM {ms(other)}, {count} steps of {step:.2g})"
    return Row(work, measured)


def scaling(work: str, small: dict[str, Any], large: dict[str, Any]) -> Row:
    def integrator(settings: dict[str, Any]) -> Integrator:
        experiment = prepare(Scenario(**settings))
        started = Integrator(experiment.costs.parts[0], experiment.network.schedule, 10, experiment.x0, np.array([1e9]))
        started.advance(1, 10)
        return started

    def peak_bytes(settings: dict[str, Any]) -> int:
        tracemalloc.start()
        integrator(settings | {"seed": 1})
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    few, many = best_times(*(partial(integrator(settings).advance, 1, 300) for settings in (small, large)))
    memory = peak_bytes(large) / peak_bytes(small)
    return Row(work, f"{many / few:.1f}× per step, {memory:.1f}× memory")


def rows() -> Iterator[Row]:
    yield beside_the_fastest("`solve`, the paper's example", problem_of())
    yield beside_the_fastest(
        "The same with α = 1000, C = 100, μ = 30", problem_of(alpha=1000, C=100, mu=30), stiff=True
    )
    yield beside_the_fastest("50 agents with 50 points each", problem_of(**FIFTY))
    yield beside_the_fastest("Spirals, 400 points, 256 RBF features", problem_of(**SPIRALS))
    yield beside_aug_dgm("To within 1e-6, 5 agents")
    yield beside_aug_dgm("To within 1e-6, 50 agents", **FIFTY)
    yield scaling("2,000 → 20,000 points", {"points": 2000}, {"points": 20_000})
    equal = {"split": "equal"}
    yield scaling(
        "20 → 200 agents, 50 points each",
        equal | {"agents": 20, "points": 1000},
        equal | {"agents": 200, "points": 10_000},
    )
