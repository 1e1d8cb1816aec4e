import pytest

from components.views.root import names_for
from components.views.sweep_choices import NOTHING, QUESTIONS, SWEPT, Choices, usual_values
from dsvm_core import Scenario, sweep


def values(name, low, high, steps=4):
    return Choices(x=name, x_low=low, x_high=high, steps=steps, y=NOTHING).values()[name]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (("alpha", "0,1", "100"), [0.1, 1, 10, 100]),
        (("link_strength", 1, "1,000"), [1, 10, 100, 1000]),
        (("delay", 0, 0.03), [0, 0.01, 0.02, 0.03]),
        (("agents", 2, 3), [2, 3]),
        (("alpha", 2.7, 2.76), [2.7, 2.72, 2.74, 2.76]),
    ],
)
def test_a_range_is_spaced_as_its_slider_is_or_evenly_from_zero(typed, expected):
    assert values(*typed) == expected


@pytest.mark.parametrize("typed", [(0, 1), (5, 1), ("", 1), ("x", 1), (1, 1e9)], ids=str)
def test_a_bad_range_is_refused_in_the_forms_own_words(typed):
    with pytest.raises(ValueError, match=r"Step size α must run from a lower number to a higher one, between 0\.0001"):
        values("alpha", *typed)


@pytest.mark.parametrize("name", SWEPT)
def test_every_setting_starts_with_values_that_it_can_take(name):
    low, high, ticks = usual_values(name)
    found = Choices(x=name, x_low=low, x_high=high, x_ticks=ticks, y=NOTHING).values()[name]
    assert len({getattr(Scenario(**{name: value}), name) for value in found}) > 1


@pytest.mark.parametrize(
    ("question", "words"),
    [*zip(QUESTIONS, ["quickest is “Complete”", "grows about as n to the power", "for C = 100", "“RBF”"], strict=True)],
)
def test_each_ready_made_question_gets_its_answer(question, words):
    form = question.form
    assert words in sweep(question.scenario, form.values(), 1, form.measure).conclusion


def test_own_views_get_names_of_their_own():
    assert list(names_for(dict.fromkeys(["My view", "my  view", "lessons", "图"]))) == [
        "my-view",
        "my-view-2",
        "lessons-3",
        "view",
    ]
    with pytest.raises(ValueError, match="called “Sweep” already"):
        names_for({"Sweep": None})
