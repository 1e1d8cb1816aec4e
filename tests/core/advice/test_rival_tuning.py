import math

import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.advice.rival_tuning import suited_step
from dsvm_core.advice.search import ARRIVES, DIVERGES, LogSearch
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.problem import load_data


def searched(best):
    def rank_of(value):
        yield None
        return (abs(math.log(value / best)),)

    search = LogSearch("alpha", rank_of, 1, most=1000)
    to_the_end(search.widen(2))
    to_the_end(search.refine(2, 2 ** (1 / 8)))
    return search


@pytest.mark.parametrize("best", [0.0013, 0.09, 1, 1.3, 77, 900])
def test_a_search_finds_the_best_value_however_far_from_its_start(best):
    search = searched(best)
    assert search.best == pytest.approx(best, rel=0.05)
    assert (search.is_at_low, search.is_at_high) == (False, False)


@pytest.mark.parametrize(("best", "end"), [(1e-9, 0.0001), (1e9, 1000)])
def test_a_search_stops_at_the_end_of_its_range(best, end):
    search = searched(best)
    assert (search.best, search.is_at_low, search.is_at_high) == (pytest.approx(end), end < 1, end > 1)


@pytest.mark.parametrize(("limit", "found"), [(20, 10), (5, 3), (1, 0.3), (0.001, 0.0001), (0, None)])
def test_backing_off_stops_at_the_first_value_that_does_not_diverge(limit, found):
    def rank_of(value):
        yield None
        return (ARRIVES if value <= limit else DIVERGES,)

    assert to_the_end(LogSearch("alpha", rank_of, 11, round_numbers=True).back_off()) == found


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
