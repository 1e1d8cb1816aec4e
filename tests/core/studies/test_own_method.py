"""A user's own method in the race."""

import numpy as np
import pytest

from dsvm_core import Scenario, compare

FIXED = Scenario(topology="two_way_ring", switching="fixed")


def extra(problem, step):
    matrices = problem.mixing()
    old = problem.x0
    old_gradients = problem.gradients(old)
    x = next(matrices) @ old - step * old_gradients
    yield x, 1
    for W in matrices:
        gradients = problem.gradients(x)
        x, old = x + W @ x - (old + W @ old) / 2 - step * (gradients - old_gradients), x
        old_gradients = gradients
        yield x, 1


def test_a_copy_of_a_built_in_method_gets_the_same_search_and_counts():
    race = compare(FIXED, ["extra", extra])
    built_in, own = race.entrants
    assert (own.method, own.arrived, own.tuned["mixing"]) == ("extra 2", True, built_in.tuned["mixing"])
    assert own.tuned["step"] == pytest.approx(0.02 * built_in.tuned["alpha"], rel=0.01)
    for cost in ("rounds", "numbers_sent", "computation"):
        assert getattr(own, cost) == pytest.approx(getattr(built_in, cost), rel=0.02)
    assert "EXTRA and extra 2 tied" in race.conclusion
    assert {trace.name for trace in race.figure().data} >= {"EXTRA", "extra 2"}


def yielding(result):
    def mine(problem, step):
        while True:
            yield result(problem)

    return mine


def no_generator(problem, step):
    return problem.x0


def no_rounds(problem, step):
    yield from ()


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (
            yielding(lambda problem: (problem.x0.T, 1)),
            r"“mine” yielded an x of shape \(4, 5\), but it must be \(5, 4\)",
        ),
        (yielding(lambda problem: (problem.x0 * np.nan, 1)), "“mine” yielded NaN in round 1,"),
        (yielding(lambda problem: 1 / 0), "“mine” raised ZeroDivisionError in round 1, with a step of .*: division by"),
        (yielding(lambda problem: problem.x0), "“mine” must yield a pair"),
        (yielding(lambda problem: ("x", 1)), "“mine” yielded an x that is not an array of real numbers"),
        (yielding(lambda problem: (problem.x0, -1)), "“mine” yielded .* as its vectors sent"),
        (yielding(lambda problem: problem.gradients([1])), "“mine” asked for gradients at an x of shape"),
        (yielding(lambda problem: list(problem.mixing())), "“mine” took 1,000 mixing matrices and did not yield"),
        (no_generator, "“no_generator” must be a generator function"),
        (no_rounds, "“no_rounds” ended before its first round"),
    ],
)
def test_a_fault_is_told_with_the_methods_name(method, message):
    with pytest.raises(ValueError, match=message):
        compare(FIXED, [method])
