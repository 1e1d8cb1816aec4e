import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import confusion_matrix
from sklearn.metrics.pairwise import polynomial_kernel, rbf_kernel

from dsvm_core import DataFile, Scenario, simulate, suggest
from dsvm_core.data.builtin import DATASETS
from dsvm_core.data.kernels import KERNELS, KernelSettings
from dsvm_core.data.splits import SPLITS
from dsvm_core.models.plane import plane_of
from dsvm_core.models.scores import confusion_of
from dsvm_core.numerics.scores import learn_alone
from dsvm_core.runs.experiment import prepare
from tests.problems import as_text, gradient, sample_rows

Z = np.random.default_rng(0).normal(size=(30, 3))


def gram(**settings):
    scenario = Scenario(**settings)
    kernel, settings = KERNELS[scenario.kernel], scenario.part(KernelSettings)
    features = kernel.apply(kernel.draw(3, settings), Z)
    assert features.shape[1] == kernel.size(3, settings)
    return features @ features.T


def from_rows(rows, **settings):
    return Scenario(dataset="file", kernel="linear", file=DataFile(content=as_text(rows).encode())).replace(**settings)


def test_each_map_gives_its_kernel():
    np.testing.assert_allclose(gram(kernel="linear"), Z @ Z.T)
    np.testing.assert_allclose(gram(kernel="quadratic"), (Z @ Z.T) ** 2, atol=1e-12)
    for degree in range(2, 6):
        np.testing.assert_allclose(
            gram(kernel="polynomial", degree=degree), polynomial_kernel(Z, degree=degree) - 1, atol=1e-10
        )
    mean = np.mean([gram(kernel="rbf", fourier_features=256, seed=seed) for seed in range(20)], axis=0)
    np.testing.assert_allclose(mean, rbf_kernel(Z, gamma=2 / 3), atol=0.06)


@pytest.mark.parametrize(("dataset", "kernel"), list(itertools.product(DATASETS, KERNELS)))
def test_every_data_set_converges_with_every_kernel_on_suggested_settings(dataset, kernel):
    run = simulate(suggest(Scenario(dataset=dataset, kernel=kernel)))
    assert run.verdict.status == "converged"


@pytest.mark.parametrize("dataset", sorted(DATASETS.keys() - {"line"}))  # by design, no threshold suits all of it
def test_every_data_set_is_learnt_well_on_the_settings_that_suit_it(dataset):
    run = simulate(suggest(Scenario(dataset=dataset, **DATASETS[dataset].suits)))
    assert (run.verdict.status, run.train_accuracy > 0.93) == ("converged", True)


@pytest.mark.parametrize(
    "settings",
    [
        {"agents": 50, "points": 500},
        {"points": 60_000},
        {"topology": "ring", "agents": 12, "switching": "fixed"},
        {"agents": 20, "switching": "fixed"},
        {"topology": "star", "agents": 30, "switching": "sparse"},
        {"C": 1000, "mu": 30},
        {"scheme": "euler", "step": 0.5},
        {"split": "class", "dataset": "moons", "kernel": "polynomial", "degree": 5},
    ],
    ids=str,
)
def test_suggestions_cope_with_hard_settings(settings):
    assert simulate(suggest(Scenario(**settings))).verdict.status == "converged"


@given(
    st.sampled_from([name for name in SPLITS if name not in ("shares", "column")]),
    st.integers(2, 200),
    st.integers(0, 999),
)
def test_disjoint_splits_deal_each_training_row_once(split, agents, seed):
    experiment = prepare(
        Scenario(dataset="blobs", split=split, agents=agents, seed=seed, concentration=0.01, test_share=0.25)
    )
    assert len(experiment.costs.holdings) == agents
    assert sorted(np.concatenate(experiment.costs.holdings)) == experiment.train.tolist()
    assert sorted([*experiment.train, *experiment.test]) == list(range(60))
    assert len(experiment.test) == 16


def test_one_class_and_empty_agents_converge():
    scenario = Scenario(dataset="blobs", kernel="linear", points=10, agents=14, split="class")
    costs = prepare(scenario).costs
    assert {len(set(costs.signed[rows, -1])) for rows in costs.holdings} == {0, 1}
    assert simulate(suggest(scenario)).verdict.status == "converged"


def test_low_evenness_skews_the_classes():
    def skew(concentration):
        costs = prepare(Scenario(dataset="blobs", points=2000, split="dirichlet", concentration=concentration)).costs
        return np.mean([abs(costs.signed[rows, -1].mean()) for rows in costs.holdings if len(rows)])

    assert skew(100) < 0.2 < 0.6 < skew(0.1)


def test_an_owner_column_decides_who_holds_each_row():
    scenario = from_rows(sample_rows(), split="column", agents=3)
    with pytest.raises(ValueError, match="needs a file with an owner column"):
        prepare(scenario)
    holdings = prepare(scenario.replace(file=scenario.file.replace(owner="town"))).costs.holdings
    assert [rows.tolist() for rows in holdings] == [list(range(k, 60, 3)) for k in range(3)]


def test_a_column_near_ten_million_does_no_harm():
    header, *rows = sample_rows()
    shifted = [header, *([row[0], 1e7 + 1000 * row[1], *row[2:]] for row in rows)]
    np.testing.assert_allclose(
        simulate(from_rows(shifted)).optimum, simulate(from_rows([header, *rows])).optimum, atol=1e-6
    )


def test_scaling_never_sees_the_test_rows():
    experiment = prepare(Scenario(dataset="wine", kernel="linear", test_share=0.5))
    features = experiment.feature_map(experiment.data.inputs)
    np.testing.assert_allclose(features[experiment.train].mean(axis=0), 0, atol=1e-12)
    assert np.abs(features[experiment.test].mean(axis=0)).max() > 0.05


def test_too_many_features_offers_pca():
    with pytest.raises(ValueError, match="465 features and the limit is 256: reduce the columns to 10 principal"):
        prepare(Scenario(dataset="cancer"))
    assert prepare(Scenario(dataset="cancer", components=10)).costs.m == 56


def test_the_plane_passes_through_the_points_shadows():
    experiment = prepare(Scenario(dataset="iris", kernel="linear", plot_columns=(3, 1)))
    plane, inputs = plane_of(experiment, experiment.scenario.plot_columns), experiment.data.inputs
    on_plane = plane.origin + plane.coordinates @ plane.axes
    np.testing.assert_allclose(on_plane[:, [1, 3]], inputs[:, [1, 3]])
    np.testing.assert_allclose(on_plane[0, [0, 2]], inputs.mean(axis=0)[[0, 2]])

    # With two principal components, the slice along them is exact.
    experiment = prepare(Scenario(dataset="iris", components=2))
    plane = plane_of(experiment, experiment.scenario.plot_columns)
    np.testing.assert_allclose(
        experiment.feature_map(plane.origin + plane.coordinates @ plane.axes), experiment.feature_map(inputs), atol=1e-9
    )


def test_scores_match_independent_counts():
    experiment = prepare(Scenario(noise=0.6))
    features, labels = experiment.feature_map(experiment.data.inputs), experiment.data.labels
    x, rows = learn_alone(experiment.costs, 2), experiment.costs.holdings[2]
    np.testing.assert_allclose(gradient((features[rows], labels[rows]), x, 1.5, 3), 0, atol=1e-8)
    predicted = np.sign(features @ x[:-1] + x[-1])
    assert confusion_of(experiment, x, experiment.train).tolist() == confusion_matrix(labels, predicted).tolist()
    assert experiment.accuracy(x, experiment.train) == np.mean(predicted == labels)


@pytest.mark.parametrize(
    "settings", [{"dataset": "cancer"}, {"dataset": "wine", "components": 5}, {"dataset": "wine3"}], ids=str
)
def test_a_linear_classifier_treats_each_shadow_as_it_treats_the_point(settings):
    experiment = prepare(Scenario(kernel="linear", **settings))
    plane, weights = (
        plane_of(experiment, experiment.scenario.plot_columns),
        experiment.costs.optimum.reshape(experiment.data.problems, -1),
    )
    shadows, points = (
        experiment.feature_map(inputs) @ weights[:, :-1].T
        for inputs in (plane.origin + plane.coordinates @ plane.axes, experiment.data.inputs)
    )
    if len(weights) > 1:  # only the differences between the classes' scores count
        shadows, points = np.diff(shadows), np.diff(points)
    np.testing.assert_allclose(shadows, points, atol=1e-9)
