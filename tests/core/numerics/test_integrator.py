import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.lsoda import solve_by_lsoda
from dsvm_core import Scenario
from dsvm_core.api.shards import costs_of
from dsvm_core.networks.schedule import Schedule
from dsvm_core.numerics.integrator import Integrator
from dsvm_core.runs.experiment import prepare
from tests.problems import random_problem, relative_error

seeds = st.integers(0, 10**6)


def integrator_for(problem, **options):
    costs = costs_of(problem["shards"], problem["C"], problem["mu"])
    schedule = Schedule.looping(problem["networks"], problem["period"])
    return Integrator(costs, schedule, problem["alpha"], problem["x0"], np.array(problem["times"]), **options)


@pytest.mark.parametrize("width", [3, 18])  # the wider one reuses stale Hessians
def test_the_integrator_is_of_third_order(width):
    problem = random_problem(1, width=width) | {"alpha": 0.1, "period": 1.0}
    exact = solve_by_lsoda(problem | {"times": [0.1]}, 1e-13)[0][-1]
    errors = []
    for steps in (100, 200, 400):
        # With no error control, the output times set the steps.
        integrator = integrator_for(problem | {"times": np.linspace(0, 0.1, steps + 1)}, tolerance=1e9)
        errors.append(np.abs(integrator.advance(steps + 1, 10**6)[0][-1] - exact).max())
        assert integrator.steps == steps
    np.testing.assert_allclose(-np.diff(np.log2(errors)), 3, atol=0.25)


@given(seeds, st.integers(1, 3), st.integers(1, 40), st.sampled_from([3, 18]))
def test_chunking_changes_no_bit(seed, frames, steps, width):
    problem = random_problem(seed, width=width)
    whole, chunked, pieces = integrator_for(problem).advance(10, 10**6)[0], integrator_for(problem), []
    while not chunked.finished:
        pieces.append(chunked.advance(frames, steps)[0])
    assert len(pieces) > 1
    np.testing.assert_array_equal(np.concatenate(pieces), whole)


def test_other_threads_run_during_a_solve():
    integrator = integrator_for(random_problem(0) | {"times": [1e9]})
    solver = threading.Thread(target=integrator.advance, args=(1, 300_000))
    seen = set()
    solver.start()
    while solver.is_alive():
        seen.add(integrator.steps)
    assert len(seen - {0, 300_000}) > 2  # only without the GIL can the count be seen in mid-call


@pytest.mark.parametrize("switching", ["reshuffle", "failures"])
def test_each_batch_of_networks_is_used_in_its_turn(switching):
    experiment = prepare(Scenario(switching=switching, switch_rate=1000, separate_weights=True))
    costs, schedule = experiment.costs, experiment.network.schedule
    periods = 3 * schedule.batch_size + 5
    times = np.array([0.3, 0.6, 1]) * periods * schedule.period
    labels = costs.signed[:, -1]
    problem = {
        "shards": [(costs.signed[rows, :-1] * labels[rows, None], labels[rows]) for rows in costs.holdings],
        "networks": [schedule.matrices_in(period, 5) for period in range(periods + 1)],
        **{"period": schedule.period, "alpha": 10, "C": 1.5, "mu": 3, "x0": experiment.x0, "times": times},
    }
    assert not np.array_equal(problem["networks"][0], problem["networks"][schedule.batch_size])
    x, _ = Integrator(costs, schedule, 10, experiment.x0, times, tolerance=1e-7).advance(3, 10**6)
    assert relative_error(x, solve_by_lsoda(problem, 1e-9)[0]) < 1e-5


def sliced(problem, frames, steps):
    integrator, pieces, used = integrator_for(problem), [], set()
    while not integrator.finished:
        pieces.append(integrator.advance(frames, steps)[0])
        used |= {"radau"} if integrator._radau else {"tangent"} if integrator._clock["on_tangent"][0] else set()
    return np.concatenate(pieces), used | ({"low rank"} if integrator._plan.low_rank else set())


def strong_fixed_ring():
    problem = random_problem(2)
    W = 3000 * np.roll(np.eye(4), 1, axis=0)
    return problem | {"networks": [(W, W)], "period": np.inf, "times": [0, 0.01, 0.5, 3, 20]}


@pytest.mark.parametrize(
    ("shortcut", "problem"),
    [
        ("low rank", random_problem(3, width=45) | {"alpha": 30}),
        ("tangent", random_problem(4, most_points=2000) | {"alpha": 0.1, "times": [0, 0.01, 0.3, 2]}),
        ("radau", strong_fixed_ring()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_shortcut_is_as_accurate_and_does_not_depend_on_the_slices(shortcut, problem):
    x, used = sliced(problem, 1, 50)
    assert shortcut in used
    assert relative_error(x, solve_by_lsoda(problem | {"period": min(problem["period"], 100)}, 1e-9)[0]) < 1e-4
    np.testing.assert_array_equal(x, sliced(problem, 10, 10**7)[0])


def test_a_long_fixed_ring_keeps_its_implicit_steps_while_they_pay():
    ring = prepare(Scenario(topology="ring", switching="fixed", agents=24, link_strength=3000))
    integrator = Integrator(ring.costs, ring.network.schedule, 0.05, ring.x0, np.array([70.0]))
    integrator.advance(1, 15_000)  # explicit steps would take four times as many
    assert integrator.finished
