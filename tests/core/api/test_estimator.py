import numpy as np
import pytest
from sklearn.datasets import load_wine, make_moons
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator

from dsvm_core import DistributedSVC


def test_it_meets_scikit_learns_contract():
    # As with SVC, weights equal repeats only within the solver's tolerance. That is tested below.
    inexact = {"check_sample_weight_equivalence_on_dense_data": "The agents stop within 0.001 of the optimum."}
    results = check_estimator(DistributedSVC(), expected_failed_checks=inexact, on_fail=None, on_skip=None)
    assert [(each["check_name"], each["exception"]) for each in results if each["status"] == "failed"] == []
    assert sum(each["status"] == "passed" for each in results) > 40


def test_in_a_pipeline_and_a_grid_search():
    X, y = make_moons(150, noise=0.1, random_state=0)
    grid = {"distributedsvc__kernel": ["linear", "rbf"], "distributedsvc__agents": np.array([3, 4])}
    search = GridSearchCV(make_pipeline(StandardScaler(), DistributedSVC()), grid, cv=3, error_score="raise").fit(X, y)
    assert (search.best_params_["distributedsvc__kernel"], search.best_score_ > 0.95) == ("rbf", True)


def test_owners_decide_who_holds_what_and_not_what_is_learnt():
    X, y = load_wine(return_X_y=True)
    owners = np.array(["north", "south", "west"])[y]
    model = DistributedSVC(C=6, mu=300).fit(X, y == 1, owners=owners)
    assert (model.run_.x.shape[1], model.run_.verdict.status) == (3, "converged")
    scaled = StandardScaler().fit_transform(X)
    np.testing.assert_allclose(
        model.decision_function(X),
        SVC(kernel="linear").fit(scaled, y == 1).decision_function(scaled),
        atol=0.05,
        rtol=0.03,
    )
    with pytest.raises(ValueError, match="inconsistent numbers"):
        model.fit(X, y, owners=owners[1:])


def test_it_warns_if_the_agents_do_not_arrive():
    with pytest.warns(ConvergenceWarning, match="swing|flew"):
        DistributedSVC(agents=8, topology="ring", switching="fixed", alpha=10, link_strength=50).fit(
            *make_moons(random_state=0)
        )


@pytest.mark.parametrize(
    "settings", [{}, {"class_weights": True}, {"kernel": "rbf", "gamma": "scale", "standardise": False}]
)
def test_whole_weights_equal_repeated_rows(settings):
    X, y = make_moons(60, noise=0.3, random_state=0)
    counts = np.arange(60) % 4
    weighted = DistributedSVC(**settings).fit(X, y, sample_weight=counts)
    repeated = DistributedSVC(**settings).fit(X.repeat(counts, axis=0), y.repeat(counts))
    np.testing.assert_allclose(weighted.run_.optimum, repeated.run_.optimum, atol=1e-8)
    np.testing.assert_allclose(weighted.decision_function(X), repeated.decision_function(X), atol=5e-3)
    assert weighted.run_.loss[-1] == pytest.approx(repeated.run_.loss[-1], rel=1e-3)


def test_weights_and_coefficients_are_scikit_learns():
    X, y = make_moons(80, noise=0.3, random_state=0)
    weights = np.random.default_rng(0).uniform(0.1, 3, 80)
    model = DistributedSVC(mu=300, standardise=False).fit(X, y, sample_weight=weights)
    peer = SVC(kernel="linear").fit(X, y, sample_weight=weights)
    np.testing.assert_allclose(model.coef_, peer.coef_, atol=0.03)
    np.testing.assert_allclose(model.intercept_, peer.intercept_, atol=0.03)


def test_coefficients_are_in_the_units_of_the_columns():
    X, y = load_wine(return_X_y=True)
    model = DistributedSVC().fit(X, y)
    np.testing.assert_allclose(X @ model.coef_.T + model.intercept_, model.decision_function(X), atol=1e-9)
    assert model.n_iter_ > 0
    assert model.classifier_.predict(X[:1]) == ["0"]


def test_gamma_scale_is_scikit_learns():
    X, y = make_moons(60, random_state=0)
    options = {"kernel": "rbf", "standardise": False, "fourier_features": 8}
    scaled = DistributedSVC(gamma="scale", **options).fit(3 * X, y)
    fixed = DistributedSVC(gamma=2 * SVC().fit(3 * X, y)._gamma, **options).fit(3 * X, y)
    np.testing.assert_allclose(scaled.run_.optimum, fixed.run_.optimum)
    assert not hasattr(scaled, "coef_")


def test_a_failed_fit_leaves_it_unfitted():
    X, y = make_moons(40, random_state=0)
    model = DistributedSVC().fit(X, y)
    with pytest.raises(ValueError, match="one class"):
        model.fit(X, 0 * y)
    with pytest.raises(NotFittedError):
        model.predict(X)
