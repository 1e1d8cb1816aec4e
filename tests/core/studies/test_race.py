import csv
import math

import numpy as np
import pytest

from dsvm_core import Scenario, compare, simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.methods import METHODS
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import estimate
from dsvm_core.studies import race as racing
from dsvm_core.studies.race import Entrant

FIXED = Scenario(topology="two_way_ring", switching="fixed")


@pytest.fixture(scope="module")
def race():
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
    assert "came closest" in compare(FIXED, ["dgd", "alone"]).conclusion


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
        ({"delay": 0.05}, "a delay on its links"),
        ({"messages": "log"}, "coarse messages"),
        ({"online": "arrive"}, "data that changes"),
        ({"events": [{"at": 1, "kind": "leave", "agent": 0}]}, "cannot take events"),
        ({"switching": "reshuffle"}, "needs a fixed two-way network"),
    ],
)
def test_a_method_that_cannot_meet_the_conditions_stands_aside(changes, reason):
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


def searched(monkeypatch, result, scenario=FIXED, name="tracking"):
    """The entrant that the search keeps, and each α and limit tried, if a trial gives result(α / the first α)."""
    tried = []

    def run(experiment, limit):
        tried.append((experiment.scenario.alpha, limit))
        yield None
        return Entrant(name, **result(round(math.log2(tried[-1][0] / tried[0][0]))))

    monkeypatch.setattr(racing, "_run", run)
    return to_the_end(racing.enter(scenario, load_data(scenario), name, False)), tried


def test_the_search_covers_nine_doublings_and_an_arrival_cuts_later_trials_short(monkeypatch):
    def result(doublings):
        rounds = {1: 900, 2: 300, -2: 500}.get(doublings)
        return {"arrived": bool(rounds), "rounds": rounds or 7, "distance": 1e-4}

    best, tried = searched(monkeypatch, result)
    alphas, limits = np.transpose(tried)
    np.testing.assert_allclose(alphas / alphas[0], 2.0 ** np.array([0, 1, -1, 2, -2, 3, -3, -4, -5]), rtol=0.01)
    assert limits.tolist() == [2000, 2000, 900, 900, 300, 300, 300, 300, 300]
    assert (best.rounds, best.tuned, best.changes["alpha"]) == (300, {"alpha": alphas[3]}, alphas[3])
    assert all(alpha == float(f"{alpha:.3g}") for alpha in alphas)


def test_without_an_arrival_the_nearest_that_did_not_diverge_is_kept(monkeypatch):
    best, _ = searched(monkeypatch, lambda doublings: {"distance": 9 - doublings, "diverged": doublings > 1})
    assert best.distance == 8


def test_rounds_are_allowed_after_the_last_event_and_a_method_with_no_knob_runs_once(monkeypatch):
    kicked = FIXED.replace(events=[{"at": 1, "kind": "kick", "agent": 0}, {"at": 3, "kind": "kick", "agent": 0}])
    assert searched(monkeypatch, lambda _: {}, kicked)[1][0][1] == 2000 + 3 / 0.02
    assert len(searched(monkeypatch, lambda _: {}, name="centre")[1]) == 1


def test_settings_that_the_chosen_method_ignores_do_not_enter_the_race(monkeypatch):
    ignored = FIXED.replace(method="admm", delay=0.1, messages="log", gain=7)
    best, _ = searched(monkeypatch, lambda _: {}, ignored)
    assert [best.changes[name] for name in ("delay", "messages", "gain")] == [0, "exact", 0]
    assert searched(monkeypatch, lambda _: {}, ignored, "extra")[0].stood_aside == ""
    assert searched(monkeypatch, lambda _: {}, FIXED.replace(delay=0.1), "alone")[0].stood_aside == ""


@pytest.mark.parametrize(("seconds", "limit"), [(1e-9, 2000), (0.5 / 3 / 740, 700), (1, 200)])
def test_large_data_gets_fewer_rounds_and_the_estimate_counts_every_trial(monkeypatch, seconds, limit):
    monkeypatch.setattr(racing, "gradient_seconds", lambda _: seconds)
    scenario = Scenario(dataset="iris3")
    data, names = load_data(scenario), ("tracking", "sv_cycle")
    assert racing.round_limit(scenario, data) == limit
    workload = racing.race_workload(scenario, data, names)
    assert workload.seconds == pytest.approx(2 * 9 * 3 * 3 * limit * seconds)
    assert workload.megabytes == max(estimate(scenario.replace(method=name), data).megabytes for name in names)


def trial(limit=2000, **changes):
    scenario = FIXED.replace(**{"scheme": "euler", "step": 0.02, "alpha": 0.5, "finish": "arrival"} | changes)
    return to_the_end(racing._run(prepare(scenario), limit)), simulate(scenario)


def test_an_entrant_describes_the_end_of_its_run():
    entrant, run = trial(test_share=0.25)
    first_within = np.flatnonzero(run.distance > 1e-3)[-1] + 1
    assert entrant.rounds == math.floor(run.times[first_within] / 0.02)
    assert (entrant.distance, entrant.accuracy, entrant.links) == (run.distance[-1], run.test_accuracy, 10)
    assert np.linalg.norm(entrant.furthest - run.optimum) == pytest.approx(entrant.distance)
    np.testing.assert_array_equal(entrant.curve[:, 3], run.distance)
    assert trial(entrant.rounds, test_share=0.25)[0].arrived
    assert not trial(entrant.rounds - 1, test_share=0.25)[0].arrived


def test_a_trial_stops_at_its_limit_and_then_has_no_costs():
    entrant, _ = trial(limit=50)
    assert (entrant.arrived, entrant.diverged, entrant.rounds) == (False, False, None)
    assert entrant.curve[-3, 0] < 50 <= entrant.curve[-1, 0]


def test_a_trial_has_diverged_once_it_is_three_times_as_far_as_at_the_start():
    outcomes = set()
    for limit in range(2, 30, 2):
        entrant, _ = trial(limit, alpha=0.1, step=0.055)
        growth = entrant.curve[-1, 3] / entrant.curve[0, 3]
        assert entrant.diverged == (growth > 3)
        outcomes.add(entrant.diverged)
    assert outcomes == {False, True}
