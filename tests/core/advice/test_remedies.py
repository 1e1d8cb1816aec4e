import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

from dsvm_core import Scenario, simulate, suggest
from dsvm_core.advice.remedy_wording import in_words
from dsvm_core.base.work import to_the_end
from dsvm_core.models.caveats import caveats_about
from dsvm_core.runs.experiment import prepare
from tests.core.advice.test_verdict import LOPSIDED, PAIRS, RING


@pytest.mark.parametrize(
    ("settings", "names"),
    [
        ({"delay": 0.1}, {"delay"}),
        ({"messages": "log"}, {"coarseness"}),
        ({"messages": "clip", "clip": 0.5}, {"clip"}),
        ({"scheme": "euler", "step": 0.05}, {"step"}),
        ({"tracker_start": "zero"}, {"tracker_start"}),
        ({"method": "sv_cycle"}, {"method"}),
        ({"method": "push_pull"}, {"alpha"}),
        ({"method": "extra"}, {"alpha"}),
        ({"method": "penalty", "switching": "fixed", "alpha": 0.03}, {"alpha"}),
        ({"tracker_start": "zero", "delay": 0.1}, {"tracker_start", "delay"}),
        (RING, {"alpha"}),
        (LOPSIDED, {"balance"}),
        (PAIRS, {"drawing"}),
        ({"split": "equal", "agents": 20}, {"C"}),
        ({"dataset": "moons"}, {"kernel"}),
    ],
    ids=lambda value: "" if isinstance(value, set) else str(value)[:70],
)
def test_a_remedy_changes_only_what_it_must_and_works(settings, names):
    scenario = Scenario(**settings, finish="arrival")
    remedy = simulate(scenario).remedy
    assert set(remedy) == names
    mended = simulate(scenario.replace(**remedy))
    assert (mended.verdict.status, mended.warnings, mended.remedy) == ("converged", [], None)
    assert in_words(scenario, remedy)[0].isupper()


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"alpha": 100}, {"finish": "arrival"}),
        ({"tracker_start": "zero"}, {"tracker_start": "gradient"}),
        ({"dataset": "cancer", "kernel": "linear", "standardise": False}, {"standardise": True, "finish": "arrival"}),
    ],
    ids=str,
)
def test_a_fixed_duration_is_given_up_only_if_it_is_too_short(settings, remedy):
    assert simulate(Scenario(**settings)).remedy == remedy


def test_there_is_no_remedy_for_labels_that_mean_nothing():
    twins = [[k / 10, k / 20, label] for k in range(10) for label in (-1, 1)]
    run = simulate(Scenario(dataset="painted", painted=twins, finish="arrival"))
    assert (run.verdict.status, bool(run.warnings), run.remedy) == ("converged", True, None)


@pytest.mark.parametrize(
    "settings",
    [
        {"delay": 0.02, "switching": "sparse"},
        {"delay": 0.3},
        {"delay": 0.01, "scheme": "euler", "step": 0.1},
        {"topology": "ring", "agents": 24, "switching": "fixed"},
        {"online": "drift"},
    ],
    ids=str,
)
@pytest.mark.parametrize("finish", ["duration", "arrival"])
def test_a_suggestion_converges_under_the_users_conditions(settings, finish):
    suggested = suggest(Scenario(**settings, finish=finish))
    assert all(getattr(suggested, name) == value for name, value in settings.items() if name != "step")
    assert simulate(suggested).verdict.status == "converged"


def test_the_baseline_is_scikit_learns():
    scenario = Scenario(points=203, test_share=0.3)
    experiment = prepare(scenario)
    z, labels, train, test = experiment.data.inputs, experiment.data.labels, experiment.train, experiment.test
    assert simulate(scenario).baseline_accuracy == DummyClassifier().fit(z[train], labels[train]).score(
        z[test], labels[test]
    )


@pytest.mark.parametrize(
    ("x", "words"),
    [
        ([0, 0, 0, 1], ["calls every point “Outside”"]),
        ([0, 0, 0, -1], ["calls every point “Inside”"]),
        ([-1, -1, 0, 4], ["never finds “Inside”", "no better than"]),
        ([1, 1, 0, -0.05], ["hardly better than"]),
        ([1, 1, 0, -1], []),
    ],
)
def test_a_classifier_of_little_use_is_told_why(x, words):
    caveats = to_the_end(caveats_about(prepare(Scenario(points=400)), np.array(x, dtype=float)))
    assert all(word in caveat.sentence for word, caveat in zip(words, caveats, strict=True))


def test_an_agent_with_one_point_gives_it_away_in_its_first_message():
    scenario = Scenario(points=10, agents=10, split="equal")
    experiment, run = prepare(scenario), simulate(scenario)
    x, y = run.x[0], run.y[0]
    held = experiment.data.inputs[np.concatenate(experiment.costs.holdings)]
    np.testing.assert_allclose((y - 2 * x)[:, :-1] / y[:, -1:], experiment.feature_map(held), atol=1e-6)
    assert "no guarantee of privacy" in experiment.method.about_messages(4)


def test_a_remedy_that_lowers_the_test_accuracy_says_so():
    costs = set()
    for seed in range(3, 5):
        scenario = Scenario(dataset="moons", kernel="linear", test_share=0.4, method="alone", seed=seed)
        run = simulate(scenario)
        after = simulate(scenario.replace(**run.remedy)).test_accuracy
        words = f"The remedy has a cost: test accuracy falls from {run.test_accuracy:.0%} to {after:.0%}."
        assert run.remedy_cost == (words if after <= run.test_accuracy - 0.02 else "")
        costs.add(bool(run.remedy_cost))
    assert costs == {False, True}
