import math

import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.advice.ladder import Ladder
from dsvm_core.advice.rival_tuning import suited_step
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.problem import load_data


def searched(best):
    def rank_of(value):
        yield None
        return (abs(math.log(value / best)),)

    ladder = Ladder(rank_of, 1, 0.001, 1000)
    to_the_end(ladder.widen(1))
    to_the_end(ladder.refine(1, 1 / 8))
    return ladder


@pytest.mark.parametrize("best", [0.0013, 0.09, 1, 1.3, 77, 900])
def test_a_ladder_finds_the_best_value_however_far_from_its_start(best):
    ladder = searched(best)
    assert ladder.best == pytest.approx(best, rel=0.05)
    assert (ladder.is_at_low, ladder.is_at_high) == (False, False)


@pytest.mark.parametrize(("best", "end"), [(1e-9, 0.001), (1e9, 1000)])
def test_a_ladder_stops_at_the_end_of_its_range(best, end):
    ladder = searched(best)
    assert (ladder.best, ladder.is_at_low, ladder.is_at_high) == (pytest.approx(end), end < 1, end > 1)


@pytest.mark.parametrize(
    ("settings", "is_changed"),
    [
        ({"method": "push_pull"}, True),
        ({"method": "extra"}, True),
        ({"method": "saddle", "topology": "ring", "agents": 8, "switching": "fixed"}, True),
        ({"method": "push_pull", "alpha": 1}, False),
        ({"method": "saddle", "alpha": 1.5}, False),
        ({"method": "admm"}, False),
    ],
    ids=str,
)
def test_a_rival_gets_a_step_that_suits_it_and_keeps_one_that_does(settings, is_changed):
    scenario = Scenario(**settings, finish="arrival")
    changes, _ = to_the_end(suited_step(scenario, load_data(scenario)))
    assert set(changes) == ({"alpha"} if is_changed else set())
    assert simulate(scenario.replace(**changes)).verdict.status == "converged"
