"""The order and the limits of the search for a remedy, with made-up results in place of its trials."""

from types import SimpleNamespace

import pytest

from dsvm_core import Scenario
from dsvm_core.advice import remedies, usefulness
from dsvm_core.advice.event_effects import healing_events
from dsvm_core.advice.remedies import RemedySearch, Trouble
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.problem import load_data
from tests.core.advice.test_verdict import LOPSIDED, PAIRS
from tests.core.events.test_events import event


@pytest.fixture
def search(monkeypatch):
    """Finds the remedy for these settings, where a scenario arrives at arrival(scenario), or never if that is false."""

    def run(arrival, tuned=None, ending="levelled", cause=None, **settings):
        def try_scenario(scenario, data, allowance):
            run.tried.append((scenario, allowance))
            yield None
            return SimpleNamespace(converged_at=arrival(scenario) or None)

        run.tried = []
        monkeypatch.setattr(remedies, "try_scenario", try_scenario)
        monkeypatch.setattr(remedies, "tune", lambda *_: (yield) or (tuned or {}, None))
        scenario = Scenario(**{"finish": "arrival"} | settings)
        return to_the_end(RemedySearch(scenario, load_data(scenario)).find(Trouble(ending=ending, cause=cause, end=5)))

    return run


@pytest.mark.parametrize(
    ("settings", "cure", "name", "milder"),
    [
        ({"delay": 0.6}, {"delay": 0}, "delay", [0.3, 0.15, 0.07, 0.02]),
        ({"scheme": "euler", "step": 0.6}, {"scheme": "continuous"}, "step", [0.3, 0.15, 0.07, 0.02, 0.007]),
        ({"messages": "log", "coarseness": 1}, {"messages": "exact"}, "coarseness", [0.3, 0.1, 0.01, 0.001]),
        ({"messages": "clip", "clip": 1}, {"messages": "exact"}, "clip", [2, 5, 20, 100]),
        ({"alpha": 81}, {"alpha": 1.0}, "alpha", [30, 10, 3]),
        ({"alpha": 10_000}, {"alpha": 1.0}, "alpha", [1000, 100, 10]),
        ({"link_strength": 1}, {"link_strength": 9.0}, "link_strength", [3]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_milder_values_are_tried_from_the_users_own_towards_the_cure(search, settings, cure, name, milder):
    def is_cured(scenario):
        return all(getattr(scenario, key) == value for key, value in cure.items())

    assert search(is_cured, tuned=cure, **settings) == cure
    assert [getattr(scenario, name) for scenario, _ in search.tried[-len(milder) :]] == milder
    assert search(lambda each: is_cured(each) or getattr(each, name) in milder, tuned=cure, **settings) == {
        name: milder[0]
    }


@pytest.mark.parametrize(("slower", "delay"), [(3.9, 0.3), (4.1, 0.15)])
def test_a_milder_value_may_take_four_times_as_long(search, slower, delay):
    assert search(lambda each: {0: 2, 0.15: 3, 0.3: 2 * slower}.get(each.delay), delay=0.6) == {"delay": delay}


def test_the_cause_is_undone_first_and_what_is_not_needed_is_taken_back(search):
    def either(scenario):
        return scenario.tracker_start == "gradient" or scenario.standardise

    settings = {"dataset": "iris", "standardise": False, "tracker_start": "zero"}
    assert search(either, cause="tracker", **settings) == {"tracker_start": "gradient"}
    assert search(either, cause="scales", **settings) == {"standardise": True}
    assert search(lambda _: False, **settings) is None


def test_the_step_size_is_taken_back_before_the_users_other_settings(search):
    def tuned_or_prompt(scenario):
        return scenario.link_strength == 70 and (scenario.alpha == 7 or not scenario.delay)

    found = search(tuned_or_prompt, tuned={"alpha": 7.0, "link_strength": 70.0}, delay=0.1)
    assert found == {"link_strength": 70, "delay": 0}


def test_without_stronger_links_the_step_size_keeps_its_ratio_to_them(search):
    tuned = {"alpha": 2.0, "link_strength": 500.0}
    assert search(lambda each: each.alpha / each.link_strength <= 0.004, tuned=tuned) == {"alpha": 0.2}
    assert [allowance for _, allowance in search.tried[:2]] == ["run", "trial"]


def test_reshuffling_is_the_last_resort(search):
    found = search(lambda each: each.switching == "reshuffle", tuned={"alpha": 10.0}, switching="fixed")
    assert found == {"switching": "reshuffle"}


@pytest.mark.parametrize(
    ("ending", "cause", "more_time_is_tried"),
    [("arrived", None, True), ("unfinished", None, True), ("unfinished", "tracker", False), ("levelled", None, False)],
)
def test_more_time_is_offered_only_to_a_run_that_was_on_its_way(search, ending, cause, more_time_is_tried):
    found = search(lambda _: 9, ending=ending, cause=cause, finish="duration", tracker_start="zero")
    assert found == {"finish": "arrival"} | ({} if more_time_is_tried else {"tracker_start": "gradient"})
    assert search.tried[0][1] == ("run" if ending == "arrived" else "trial")


@pytest.mark.parametrize(("open_ended", "timed", "kept"), [(1.9, 1.9, True), (1.9, None, False), (2.1, 1.9, False)])
def test_a_duration_is_kept_only_if_the_run_of_that_duration_arrives(search, open_ended, timed, kept):
    def arrival(scenario):
        return scenario.tracker_start == "gradient" and (open_ended if scenario.finish == "arrival" else timed)

    assert ("finish" not in search(arrival, finish="duration", tracker_start="zero")) == kept


def test_a_drawing_gets_links_of_its_usual_weight_only_if_it_lacks_some(search):
    def links_added(networks, **more):
        drawing = PAIRS["drawing"] | {"networks": networks}
        settings = PAIRS | {"drawing": drawing, "switching": "loop"} | more
        found = search(lambda each: each.drawing != Scenario(**settings).drawing, **settings)
        return found and [new[len(old) :] for old, new in zip(networks, found["drawing"]["networks"], strict=True)]

    assert links_added([[[0, 1, 0.2], [1, 2, 0.6]]]) == [[[2, 0, 0.4]]]
    assert links_added([[[0, 1, 2], [1, 2, 2]], [[2, 0, 1]]])[0] == [[2, 0, 2]]
    assert links_added([[[0, 1, 2], [1, 2, 2]], [[2, 0, 1]]], balance=False) is None
    assert links_added(LOPSIDED["drawing"]["networks"]) is None
    assert {link[2] for link in links_added([[]])[0]} == {0.25}


CUT, SET, FLIP = event(1, "cut", source=0, target=1), event(1, "set", changes={"mu": 9}), event(1, "flip", 2)


def test_healing_events_come_at_the_end_and_the_fewest_first():
    def added(events, end=5, useless=False):
        found = healing_events(Scenario(events=events), end, useless)
        return [each["events"][len(events) :] for each in found]

    mend, restart = event(5, "mend", source=0, target=1), event(5, "restart_trackers")
    back = event(5, "set", changes={"mu": 3})
    assert added([CUT, SET]) == [[mend], [restart], [back], [mend, restart], [mend, restart, back]]
    assert added([FLIP], end=0.5) == [[event(1, "restart_trackers")]]
    assert added([FLIP, SET], useless=True) == [[event(5, "flip", 2)], [back]]
    assert added([FLIP, event(2, "leave", 2)], useless=True) == added([]) == []
    assert added([event(1, "kick", 0)] * 98 + [CUT]) == [[mend], [restart]]


def test_healing_and_repairs_are_tried_together_and_tuned_on_top(search):
    def healed(scenario):
        return len(scenario.events) == 4 and not scenario.delay

    assert set(search(healed, events=[CUT, SET], delay=0.1)) == {"events", "delay"}
    found = search(lambda each: len(each.events) == 5 and each.alpha == 7, tuned={"alpha": 7.0}, events=[CUT, SET])
    assert set(found) == {"events", "alpha"}


@pytest.fixture
def useful(monkeypatch):
    """The changes that are offered for a classifier of little use, where a scenario's mean recall is recall(it)."""

    def run(recall, **settings):
        run.tried = []

        def gain(scenario, _present, level):
            run.tried.append(scenario)
            yield None
            return recall(scenario) and recall(scenario) - 0.5

        monkeypatch.setattr(usefulness, "prepare", lambda scenario, _: scenario)
        monkeypatch.setattr(usefulness, "_validated", lambda _: iter(()))
        monkeypatch.setattr(usefulness, "_recall_gain", gain)
        scenario = Scenario(**{"finish": "arrival", "C": 1} | settings)
        return to_the_end(usefulness.useful_changes(scenario, load_data(scenario), 5))

    return run


def test_the_smallest_changes_that_gain_nearly_as_much_as_any_are_offered(useful):
    recall = {3: 0.89, 10: 0.91, 30: 1, 100: 0.95, 1000: 1}
    assert useful(lambda each: recall.get(each.C)) == [{"C": 10}, {"C": 30}, {"C": 100}]
    assert [each.C for each in useful.tried] == [3, 10, 30, 100, 1000, 1, 1, 1, 10, 10, 10, 100, 100, 100]
    assert [each.kernel for each in useful.tried[5:8]] == ["linear", "polynomial", "rbf"]
    assert useful(lambda _: None, C=1000) == []
    assert len(useful.tried) == 3


@pytest.mark.parametrize(("rare", "weighed", "offered"), [(13, False, True), (14, False, False), (13, True, False)])
def test_class_weights_come_first_for_a_class_that_is_rare(useful, rare, weighed, offered):
    painted = [[k / 40, 0, 1 if k < rare else -1] for k in range(40)]
    settings = {"dataset": "painted", "painted": painted, "class_weights": weighed}
    assert (useful(lambda _: 1, **settings) == [{"class_weights": True}]) == offered
    useful(lambda _: None, **settings)
    assert len(useful.tried) == 14 + 6 * offered
