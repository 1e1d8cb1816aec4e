"""No setting is ignored in silence."""

import warnings

import pytest

from dsvm_core import Scenario, compare, simulate


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        ({"method": "admm", "delay": 0.2}, "delay=0.2 has no effect with method='admm'."),
        (
            {"method": "admm", "alpha": 1, "scheme": "euler"},
            "alpha=1.0 and scheme='euler' have no effect with method='admm'.",
        ),
        (
            {"method": "extra", "alpha": 1, "tracker_start": "zero"},
            "tracker_start='zero' has no effect with method='extra'.",
        ),
        ({"method": "extra", "alpha": 1, "switch_rate": 3}, "switch_rate=3.0 has no effect with method='extra'."),
        ({"switching": "failures", "switch_rate": 0}, "switching='failures' has no effect with switch_rate=0.0."),
        ({"gamma": 5}, "gamma=5.0 has no effect with kernel='quadratic'."),
        ({"mixing": 0.5}, "mixing=0.5 has no effect with method='tracking'."),
        ({"finish": "arrival", "duration": 9}, "duration=9.0 has no effect with finish='arrival'."),
    ],
    ids=lambda value: "",
)
def test_a_setting_with_no_effect_is_named_in_a_warning_to_the_caller(settings, sentence):
    with pytest.warns(UserWarning, match="no effect") as caught:
        simulate(Scenario(**settings))
    assert [(str(each.message), each.filename) for each in caught] == [(sentence, __file__)]


@pytest.mark.parametrize("settings", [{}, {"delay": 0.001}, {"method": "admm"}, {"kernel": "rbf", "gamma": 1}], ids=str)
def test_settings_that_are_used_give_no_warning(settings):
    with warnings.catch_warnings(record=True, action="always") as caught:
        simulate(Scenario(**settings))
    assert caught == []


def test_the_verdict_says_what_the_method_ignores():
    assert simulate(Scenario(method="admm", delay=0.2)).verdict.sentence.endswith("ignores “Delay on links”.")


def test_a_race_warns_that_it_goes_in_rounds():
    with pytest.warns(UserWarning, match="scheme='tustin' and its step have no effect in a race"):
        compare(Scenario(scheme="tustin"), "centre")


@pytest.mark.parametrize(
    ("settings", "sentences"),
    [
        ({"tracker_start": "zero"}, ["'centre' ignores tracker_start."]),
        ({"mixing": 0.3}, ["mixing=0.3 has no effect in a race, which searches for its own."]),
        ({"method": "admm", "alpha": 3}, []),
    ],
)
def test_a_race_judges_the_settings_by_its_entrants(settings, sentences):
    with warnings.catch_warnings(record=True, action="always") as caught:
        compare(Scenario(**settings), "centre")
    assert [str(each.message) for each in caught] == sentences
