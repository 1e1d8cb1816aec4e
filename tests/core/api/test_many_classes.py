import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import confusion_matrix
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC

from dsvm_core import DataFile, Scenario, simulate
from dsvm_core.methods import METHODS
from dsvm_core.models.scores import confusion_of, importance
from dsvm_core.numerics.costs import Costs
from dsvm_core.runs.experiment import prepare
from tests.problems import as_text

IRIS = Scenario(dataset="iris3", kernel="linear", split="equal", C=10, alpha=1)


@pytest.mark.parametrize("weighed", [False, True])
def test_the_optimum_tends_to_scikit_learns_one_against_the_rest(weighed):
    experiment = prepare(IRIS.replace(mu=1000, class_weights=weighed))
    features, targets = experiment.feature_map(experiment.data.inputs), experiment.data.targets
    peer = OneVsRestClassifier(SVC(kernel="linear", C=1, tol=1e-9, class_weight="balanced" if weighed else None))
    expected = [np.append(each.coef_, each.intercept_) for each in peer.fit(features, targets).estimators_]
    np.testing.assert_allclose(experiment.costs.optimum, np.ravel(expected), atol=0.02)
    found = confusion_of(experiment, np.ravel(expected), experiment.train)
    np.testing.assert_array_equal(found, confusion_matrix(targets, peer.predict(features)))


@given(st.integers(0, 10**6), st.sampled_from([3, 21, 600]))
def test_a_class_weight_is_the_same_as_repeating_its_points(seed, count):
    random = np.random.default_rng(seed)
    features, labels, x = random.normal(size=(count, 3)), np.resize([1.0, -1, -1], count), random.normal(size=(1, 4))
    rows = np.arange(count)
    weighed = Costs(features, labels, [rows], 1.5, 3, class_weights=(1, 3))
    repeated = Costs(features, labels, [np.repeat(rows, np.where(labels > 0, 3, 1))], 1.5, 3)
    for ours, theirs in zip(
        (*weighed.evaluate(x[None]), weighed.hessians(x)),
        (*repeated.evaluate(x[None]), repeated.hessians(x)),
        strict=True,
    ):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-9)
    assert weighed.total(x[0]) == pytest.approx(repeated.evaluate(x[None])[0].sum())


@pytest.mark.parametrize(
    "settings", [{}, {"delay": 0.003}, {"online": "arrive"}, {"split": "class"}, {"class_weights": True}], ids=str
)
def test_every_class_arrives_and_the_highest_score_wins(settings):
    run = simulate(IRIS.replace(finish="arrival", **settings))
    data = prepare(IRIS).data
    assert (run.verdict.status, run.x.shape[1:], run.classifier.weights.shape) == ("converged", (5, 15), (3, 5))
    assert np.linalg.norm(run.x[-1] - run.optimum, axis=1).max() == pytest.approx(run.distance[-1])
    right = np.array(run.classifier.predict(data.inputs)) == np.array(data.classes)[data.targets]
    assert 0.85 < right.mean() == pytest.approx(run.train_accuracy, abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_many_classes(method):
    run = simulate(IRIS.replace(method=method, duration=0.5, start="alone" if method == "average" else "random"))
    assert run.train_accuracy > 0.7


def test_painted_classes_keep_their_names():
    painted = [[x + k / 50, k / 20, brush] for x, brush in ((-1, -1), (0, 4), (1, 2)) for k in range(12)]
    run = simulate(Scenario(dataset="painted", painted=painted, kernel="rbf", C=10, finish="arrival"))
    assert run.classifier.predict([[-1, 0.2], [0, 0.2], [1, 0.2]]) == ["Class A", "Class E", "Class C"]


def test_weights_are_the_remedy_for_a_class_that_is_never_found():
    random = np.random.default_rng(0)
    rows = [
        [*random.normal(centre, 1, 2), name]
        for centre, name, count in ((0, "a", 150), (6, "b", 150), (-1.3, "rare", 20))
        for _ in range(count)
    ]
    file = DataFile(content=as_text(rows).encode(), all_classes=True)
    scenario = Scenario(dataset="file", file=file, kernel="linear", finish="arrival")
    run = simulate(scenario)
    assert (run.warnings, run.remedy["class_weights"]) == (["The classifier never finds “rare”."], True)
    assert "rare" in simulate(scenario.replace(**run.remedy)).classifier.predict([row[:2] for row in rows[-20:]])


def test_with_a_linear_kernel_a_columns_importance_is_its_standardised_weight():
    experiment = prepare(IRIS)
    optimum = experiment.costs.optimum
    np.testing.assert_allclose(importance(experiment, optimum), np.abs(optimum.reshape(3, 5)[:, :-1]))
