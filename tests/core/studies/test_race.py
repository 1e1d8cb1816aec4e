import csv
import math
from unittest import mock

import numpy as np
import pytest

from dsvm_core import Scenario, compare, simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.methods import METHODS
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import estimate
from dsvm_core.scenario import SETTINGS
from dsvm_core.studies import race as racing
from dsvm_core.studies import race_search
from dsvm_core.studies.race_trial import entrant_of, run_race_trial

FIXED = Scenario(topology="two_way_ring", switching="fixed")


@pytest.fixture(scope="module")
def race():
    with mock.patch.object(racing, "MOST_ROUNDS", 200):  # those that arrive need fewer
        return compare(FIXED)


def test_every_result_is_that_of_a_run_that_anyone_can_repeat(race):
    assert [each.method for each in race.entrants if not each.stood_aside] == list(METHODS)
    arrived = {each.method: each for each in race.entrants if each.arrived}
    assert {"tracking", "admm", "extra", "push_pull", "centre"} <= arrived.keys()
    assert arrived.keys().isdisjoint({"alone", "sign", "sv_cycle", "dgd", "penalty"})
    for name in ("tracking", "admm", "extra", "push_pull"):
        entrant, run = arrived[name], simulate(FIXED.replace(**arrived[name].changes))
        assert entrant.rounds * 0.02 == pytest.approx(run.verdict.converged_at, rel=0.1)
        assert entrant.numbers_sent == entrant.rounds * 10 * 4 * (1 if name in ("admm", "extra") else 2)
        gradients = entrant.computation / (entrant.rounds * 150)
        assert gradients > 4 if name == "admm" else gradients == 1


def test_the_conclusion_names_the_winner_of_each_cost(race):
    rivals = [each for each in race.entrants if each.arrived and not each.points_shared]
    for cost in ("rounds", "numbers_sent", "computation"):
        assert METHODS[min(rivals, key=lambda each: getattr(each, cost)).method].label in race.conclusion
    assert "Fusion centre" not in race.conclusion
    assert "came closest" in compare(FIXED, ["sv_cycle", "alone"]).conclusion


def test_the_table_is_the_race(race):
    rows = list(csv.DictReader(race.to_csv().splitlines()))
    assert [(row["method"], row["rounds"]) for row in rows] == [
        (each.method, "" if each.rounds is None else str(each.rounds)) for each in race.entrants
    ]


def test_the_search_ignores_the_sliders_step_size(race):
    (entrant,) = compare(FIXED.replace(alpha=5000), ["tracking"]).entrants
    assert entrant.tuned == race.entrants[0].tuned
    np.testing.assert_array_equal(entrant.curve, race.entrants[0].curve)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"delay": 0.05}, "cannot take a delay"),
        ({"messages": "log"}, "coarse messages"),
        ({"online": "arrive"}, "data that changes"),
        ({"events": [{"at": 1, "kind": "leave", "agent": 0}]}, "cannot take events"),
        ({"switching": "reshuffle"}, "needs a fixed two-way network"),
    ],
)
def test_a_method_that_cannot_meet_the_conditions_stands_aside(monkeypatch, changes, reason):
    monkeypatch.setattr(racing, "MOST_ROUNDS", 200)
    tracking, admm = compare(FIXED.replace(**changes), ["tracking", "admm"]).entrants
    assert reason in admm.stood_aside
    assert (tracking.stood_aside, admm.numbers_sent) == ("", None)
    assert changes.keys().isdisjoint(tracking.changes.keys() - {"online"})


def test_a_network_of_its_own_is_a_choice_and_is_marked():
    race = compare(Scenario(topology="ring", agents=20), ["tracking", "admm"], own_networks=True)
    tracking, admm = race.entrants
    assert (tracking.own_network, tracking.links, admm.own_network) == (False, 20, True)
    assert admm.links > 300
    assert f"on its own network of {admm.links} links" in race.conclusion


def rounds_with(scenario, entrant, **changes):
    verdict = simulate(scenario.replace(**entrant.changes | changes)).verdict
    return (verdict.converged_at or math.inf) / 0.02


@pytest.mark.parametrize("name", ["tracking", "push_pull", "extra"])
def test_no_step_size_near_or_far_beats_the_one_that_was_found(race, name):
    (entrant,) = (each for each in race.entrants if each.method == name)
    for factor in (0.3, 0.7, 0.85, 1.2, 1.5):
        assert rounds_with(FIXED, entrant, alpha=factor * entrant.tuned["alpha"]) > 0.9 * entrant.rounds


def test_the_search_goes_far_beyond_its_first_guess():
    race = compare(Scenario(dataset="cancer", kernel="linear"), ["tracking", "push_pull"])
    tracking, push_pull = race.entrants
    assert push_pull.rounds < 450
    assert 1.1 * push_pull.rounds < tracking.rounds < 900
    assert "Push-Pull won on" in race.conclusion


def test_every_method_that_mixes_gets_a_choice_of_rate(race):
    mixing = {each.method for each in race.entrants if "mixing" in each.tuned}
    assert mixing == {"tracking", "penalty", "saddle", "dgd", "extra", "push_pull"}


def test_a_search_that_meets_the_end_of_a_range_says_so(monkeypatch):
    monkeypatch.setitem(SETTINGS, "alpha", SETTINGS["alpha"] | {"minimum": 0.01, "maximum": 1})
    race = compare(FIXED, ["push_pull"])
    assert race.entrants[0].tuned["alpha"] == 1
    assert race.conclusion.endswith("For Push-Pull the search stopped at the largest step size allowed.")


def test_seeds_are_the_races_of_the_scenarios_seed_and_the_next_ones():
    scenario = FIXED.replace(seed=7)
    race = compare(scenario, "admm", seeds=3)
    (entrant,) = race.entrants
    rounds = [compare(scenario.replace(seed=seed), "admm").entrants[0].rounds for seed in (7, 8, 9)]
    assert (entrant.rounds_by_seed, entrant.rounds) == (rounds, np.median(rounds))
    (row,) = csv.DictReader(race.to_csv().splitlines())
    assert [int(row[name]) for name in ("rounds_min", "rounds_max", "seeds")] == [min(rounds), max(rounds), 3]
    assert [trace.fill for trace in race.figure().data].count("toself") == 1
    assert race.figure().layout.legend.title.text == "Median and range<br>of 3 seeds"


@pytest.mark.parametrize("seeds", [0, -1, 2.5, "3", True, None, 1001])
def test_seeds_must_be_a_count(seeds):
    with pytest.raises(ValueError, match="seeds must be a whole number from 1 to 1,000"):
        compare(FIXED, "centre", seeds=seeds)


def test_rounds_are_allowed_after_the_last_event():
    kicked = FIXED.replace(events=[{"at": 1, "kind": "kick", "agent": 0}, {"at": 1.5, "kind": "kick", "agent": 0}])
    assert race_search.RaceSearch(kicked, load_data(kicked), METHODS["tracking"], 2000).round_limit == 2000 + 1.5 / 0.02


def test_settings_that_the_chosen_method_ignores_do_not_enter_the_race(race):
    ignored = FIXED.replace(method="admm", delay=0.1, messages="log", gain=7)
    with pytest.warns(UserWarning, match="no effect"):
        tracking, admm = compare(ignored, ["tracking", "admm"]).entrants
    assert [tracking.changes[name] for name in ("delay", "messages", "gain")] == [0, "exact", 0]
    assert (tracking.rounds, admm.stood_aside) == (race.entrants[0].rounds, "")
    assert compare(FIXED.replace(delay=0.1), "alone").entrants[0].stood_aside == ""


@pytest.mark.parametrize(("seconds", "limit"), [(1e-9, 2000), (0.5 / 3 / 740, 700), (1, 200)])
def test_large_data_gets_fewer_rounds_and_the_estimate_counts_every_trial(monkeypatch, seconds, limit):
    monkeypatch.setattr(racing, "gradient_seconds", lambda _: seconds)
    scenario = Scenario(dataset="iris3")
    data, names = load_data(scenario), ("tracking", "sv_cycle")
    assert racing.round_limit(scenario, data) == limit
    workload = racing.race_workload(scenario, data, names, seeds=4)
    assert workload.seconds == pytest.approx(4 * 2 * race_search.USUAL_TRIALS * 3 * limit * seconds)
    assert workload.megabytes == max(estimate(scenario.replace(method=name), data).megabytes for name in names)


def trial(limit=2000, **changes):
    scenario = FIXED.replace(**{"scheme": "euler", "step": 0.02, "alpha": 0.5, "finish": "arrival"} | changes)
    return entrant_of("tracking", to_the_end(run_race_trial(prepare(scenario), limit))), simulate(scenario)


def test_an_entrant_describes_the_end_of_its_run():
    entrant, run = trial(test_share=0.25)
    first_within = np.flatnonzero(run.distance > 1e-3)[-1] + 1
    assert entrant.rounds == math.floor(run.times[first_within] / 0.02)
    assert (entrant.distance, entrant.accuracy, entrant.links) == (run.distance[-1], run.test_accuracy, 10)
    assert np.linalg.norm(entrant.furthest - run.optimum) == pytest.approx(entrant.distance)
    np.testing.assert_array_equal(entrant.curve[:, 3], run.distance)
    assert trial(entrant.rounds, test_share=0.25)[0].arrived
    assert not trial(math.floor(run.verdict.converged_at / 0.02) - 1, test_share=0.25)[0].arrived


def test_a_trial_stops_at_its_limit_and_then_has_no_costs():
    entrant, _ = trial(limit=50)
    assert (entrant.arrived, entrant.diverged, entrant.rounds) == (False, False, None)
    assert entrant.curve[-3, 0] < 50 <= entrant.curve[-1, 0]


def test_a_method_that_does_not_arrive_is_scored_at_the_very_limit():
    race = compare(Scenario(), ["dgd", "fedavg"])
    assert race.entrants[1].curve[-1, 0] <= race.entrants[0].curve[-1, 0] == race.round_limit == 2000
    dgd = race.entrants[0]
    played = Scenario().replace(**dgd.changes)
    round_time = prepare(played).chosen_schedule.step_time(5)
    assert simulate(played.replace(finish="duration", duration=2000 * round_time)).distance[-1] == dgd.distance
