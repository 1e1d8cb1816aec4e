"""A study gives the same result however many processes share it."""

import os
import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from dsvm_core import Scenario, compare, sweep
from dsvm_core.base.cores import results_of


def whereabouts():
    yield None
    return os.getpid(), {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_workers_are_other_processes_and_each_has_one_thread():
    with threadpool_limits(2):
        assert results_of([whereabouts], workers=2) == [(os.getpid(), {1})]
    assert all(pid != os.getpid() and threads == {1} for pid, threads in results_of([whereabouts] * 4, workers=2))


def test_a_sweep_is_the_same_with_its_seeds_and_its_refused_cells():
    scenario = Scenario(events=[{"at": 0.1, "kind": "kick", "agent": 0}], alpha=1)
    one, two = (sweep(scenario, {"C": [1, 2], "method": ["tracking", "admm"]}, 2, workers=count) for count in (1, 2))
    assert (one.cells, one.conclusion) == (two.cells, two.conclusion)
    assert [(cell.status, len(cell.parts)) for cell in two.cells] == [("converged", 2), ("refused", 0)] * 2


def test_a_race_is_the_same_with_a_method_that_was_defined_on_the_spot():
    def mine(problem, step):
        x = problem.x0
        y = gradients = problem.gradients(x)
        for W in problem.mixing():
            x, old = W @ x - step * y, gradients
            gradients = problem.gradients(x)
            y = W @ y + gradients - old
            yield x, 2

    one, two = (compare(Scenario(), ["centre", "extra", mine], seeds=2, workers=count) for count in (1, 2))
    assert (one.to_csv(), one.conclusion) == (two.to_csv(), two.conclusion)
    np.testing.assert_array_equal(one.entrants[2].parts[1].curve, two.entrants[2].parts[1].curve)
    assert len(two.entrants[2].curve) > 0


@pytest.mark.parametrize("workers", [0, -1, 1.5, "two", 257])
def test_a_senseless_number_of_workers_is_refused(workers):
    with pytest.raises(ValueError, match="workers must"):
        sweep(Scenario(), {"alpha": [1]}, workers=workers)
    with pytest.raises(ValueError, match="workers must"):
        compare(Scenario(), workers=workers)


def test_a_method_that_cannot_be_sent_to_another_process_is_refused_with_advice():
    lock = threading.Lock()

    def mine(problem, step):
        while True:
            with lock:
                yield problem.x0, 1

    with pytest.raises(ValueError, match="Use workers=1"):
        compare(Scenario(), [mine], seeds=2, workers=2)
