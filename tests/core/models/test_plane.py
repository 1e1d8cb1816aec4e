"""The plane on which a problem is drawn, for each number of inputs, and what a classifier goes by."""

import numpy as np
import pytest

from dsvm_core import Scenario
from dsvm_core.data.dataset import Dataset
from dsvm_core.models.plane import plane_of
from dsvm_core.models.scores import importance, recalls
from dsvm_core.runs.experiment import prepare

LINEAR = Scenario(kernel="linear", share=1)


def measured(d, rule=lambda z: z[:, 0] > 0, scenario=LINEAR):
    z = np.random.default_rng(0).normal(size=(200, d))
    sources = tuple((name, None) for name in "abcdef"[:d])
    targets = rule(z).astype(int)
    fields = {"sources": sources, "classes": ("no", "yes", "maybe")[: targets.max() + 1], "measured": True}
    return prepare(scenario, Dataset(5 + z * np.arange(1, d + 1), targets, **fields))


@pytest.mark.parametrize(("d", "chosen", "labels"), [(2, None, "ab"), (2, (1, 0), "ab"), (4, (3, 1), "db")])
def test_two_columns_are_the_axes_with_the_others_at_their_means(d, chosen, labels):
    problem = measured(d)
    inputs, plane = problem.data.inputs, plane_of(problem, chosen)
    pair = ["abcd".index(name) for name in labels]
    assert ("".join(plane.labels), bool(plane.note)) == (labels, d > 2)
    np.testing.assert_array_equal(plane.coordinates, inputs[:, pair])
    corners = plane.grid(2)
    np.testing.assert_allclose(corners[[0, 3]][:, pair].T, plane.ranges)
    np.testing.assert_allclose(np.delete(corners[0], pair), np.delete(inputs.mean(axis=0), pair))
    spare = 0.06 * np.ptp(inputs[:, pair], axis=0)
    np.testing.assert_allclose(plane.ranges.T, [inputs.min(axis=0)[pair] - spare, inputs.max(axis=0)[pair] + spare])
    assert plane.shadow(inputs[7]) == pytest.approx(inputs[7, pair])


@pytest.mark.parametrize("chosen", [(1, 1), (0, 4)])
def test_a_choice_of_columns_that_does_not_fit_is_ignored(chosen):
    assert plane_of(measured(4), chosen).labels == plane_of(measured(4)).labels


def test_one_measured_input_goes_across_and_its_rows_upwards():
    problem = measured(1)
    plane = plane_of(problem)
    np.testing.assert_array_equal(plane.coordinates.T, [problem.data.inputs[:, 0], np.arange(1, 201)])
    assert (plane.labels, plane.grid(2)[:, 0].tolist()) == (("a", "Row"), 2 * plane.ranges[0].tolist())


def test_on_a_line_each_agent_has_a_lane_from_the_top_down():
    problem = prepare(Scenario(dataset="line", kernel="linear", agents=3, split="region", test_share=0.2))
    plane = plane_of(problem)
    assert [set(plane.coordinates[rows, 1]) for rows in (problem.test, *problem.costs.holdings)] == [{0}, {1}, {2}, {3}]
    reach = 1.06 * np.abs(problem.data.inputs).max()
    np.testing.assert_allclose(plane.ranges, [[-reach, reach], [3.6, -0.6]])
    np.testing.assert_allclose(plane.grid(2)[:, 0], [-reach, reach] * 2)
    assert (plane.shadow((0.5,), 1), plane.shadow((0.5,)), "line 0" in plane.note) == ([0.5, 2], [0.5, 0], True)
    assert not plane_of(prepare(Scenario(dataset="line", kernel="linear"))).has_lanes


@pytest.mark.parametrize("components", [0, 3])
@pytest.mark.parametrize("classes", [2, 3])
def test_a_view_along_a_linear_classifier_keeps_every_point_in_its_region(classes, components):
    problem = measured(5, lambda z: z[:, :classes].argmax(axis=1), LINEAR.replace(components=components))
    plane = plane_of(problem)
    weights = problem.costs.optimum.reshape(problem.data.problems, -1)[:, :-1]
    shadows = plane.origin + plane.coordinates @ plane.axes
    true, shown = (problem.feature_map(each) @ weights.T for each in (problem.data.inputs, shadows))
    if classes == 2:
        np.testing.assert_allclose(shown, true, atol=1e-9)
        assert np.corrcoef(plane.coordinates[:, 0], true[:, 0])[0, 1] == pytest.approx(1)
        assert plane.coordinates[:, 1].std() > 1
    np.testing.assert_allclose(np.diff(shown), np.diff(true), atol=1e-9)
    assert plane.note.endswith("the region that the optimum gives it.")


@pytest.mark.parametrize(
    ("rule", "components", "first"),
    [
        (lambda z: z[:, 0] > 0, 0, "Classifier’s direction"),
        (lambda z: z[:, 0] > 0, 2, "Principal component 1"),
        (lambda z: z[:, 0] ** 2 > 0.5, 0, "Principal component 1"),
    ],
)
def test_a_curved_classifier_gives_the_view_only_if_it_is_nearly_flat(rule, components, first):
    plane = plane_of(measured(3, rule, LINEAR.replace(kernel="polynomial", degree=2, components=components)))
    assert (plane.labels[0], plane.coordinates.shape, plane.note.endswith("go by Scores.")) == (first, (200, 2), True)


def test_a_linear_classifiers_columns_matter_by_their_weights():
    problem = measured(3)
    np.testing.assert_allclose(importance(problem, np.array([3.0, -1, 0, 9])), [[3, 1, 0]], atol=0.01)


def test_a_class_with_no_rows_has_no_recall():
    assert recalls(np.array([[3, 1, 0], [0, 0, 0], [0, 0, 1]])).tolist() == [0.75, 1]
