import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from sklearn.svm import SVC

from dsvm_core import Scenario, simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.numerics.exact_hinge import exact_svm


@given(st.integers(0, 10**6), st.sampled_from([0.3, 3, 30]))
def test_it_finds_what_libsvm_does(seed, C):
    random = np.random.default_rng(seed)
    labels = np.where(np.arange(60) % 2, 1.0, -1.0)
    features = random.normal(size=(60, 4)) + 0.5 * labels[:, None]
    signed = np.column_stack([features, np.ones(60)]) * labels[:, None]
    x, support = to_the_end(exact_svm(signed, np.full(60, C)))
    svm = SVC(kernel="linear", C=C, tol=1e-9).fit(features, labels)
    np.testing.assert_allclose(x[:-1], svm.coef_[0], atol=2e-3)
    assert len(set(np.flatnonzero(support)) ^ set(svm.support_)) <= 1


def test_support_vectors_are_exchanged_on_data_that_libsvm_cannot_finish():
    unscaled = Scenario(dataset="cancer", kernel="linear", standardise=False, agents=2, C=10)
    run = simulate(unscaled.replace(method="sv_centre"))
    assert run.train_accuracy > 0.95
    np.testing.assert_allclose(run.x[-1, 0], run.x[-1, 1], atol=1e-2)


def test_admm_is_the_same_in_groups_of_agents(monkeypatch):
    scenario = Scenario(method="admm", duration=0.5)
    whole = simulate(scenario)
    monkeypatch.setattr("dsvm_core.methods.admm.GROUP_WORK", 1000)
    np.testing.assert_allclose(simulate(scenario).x, whole.x, atol=1e-7)
