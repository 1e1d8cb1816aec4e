"""The geometry of the traces on the data's plane, and in the kernel's space."""

import numpy as np
import pytest

from dsvm_core import Scenario
from dsvm_core.figures.plane import PlaneDrawing, SpaceDrawing, backdrop_of
from dsvm_core.figures.style import Look
from dsvm_core.runs.experiment import prepare


@pytest.fixture(scope="module")
def experiment():
    return prepare(Scenario(dataset="circle", kernel="quadratic", test_share=0.25))


def places(trace, axes="xy"):
    return np.column_stack([trace[axis] for axis in axes])


def test_test_rows_are_open_and_rows_yet_to_come_are_left_out(experiment):
    data = experiment.data
    rows = np.arange(len(data))
    is_tested = np.isin(rows, experiment.test)
    traces = PlaneDrawing(backdrop_of(experiment), Look()).points(arrived=rows % 2 == 0)
    groups = [(target, tested) for tested in (False, True) for target in (0, 1)]
    for trace, (target, tested) in zip(traces, groups, strict=True):
        own = (data.targets == target) & (is_tested if tested else ~is_tested & (rows % 2 == 0))
        assert places(trace) == pytest.approx(data.inputs[own])
        assert trace["marker"]["symbol"].endswith("-open") == trace["name"].endswith("(test)") == tested


def test_each_class_has_the_region_in_which_the_classifier_names_it(experiment):
    x = experiment.costs.optimum
    regions = PlaneDrawing(backdrop_of(experiment), Look()).regions(x)
    named = experiment.predicted(x, np.arange(len(experiment.data)))
    for target, region in enumerate(regions):
        across, up = (
            np.abs(region[axis][:, None] - experiment.data.inputs[:, k]).argmin(0) for k, axis in enumerate("xy")
        )
        assert np.mean((region["z"][up, across] > 0) == (named == target)) > 0.95
    assert len(regions) == 2


def test_the_box_holds_the_points_with_a_twentieth_to_spare(experiment):
    space = SpaceDrawing(experiment, Look())
    points = np.vstack([places(trace, "xyz") for trace in space.points()])
    assert len(points) == len(experiment.data)
    for axis, values in zip("xyz", points.T, strict=True):
        spare = np.ptp(values) / 20
        assert space.scene[f"{axis}axis"]["range"] == pytest.approx([values.min() - spare, values.max() + spare])


@pytest.mark.parametrize("seed", range(5))
def test_a_classifiers_outline_is_a_closed_convex_line_on_its_plane(experiment, seed):
    space = SpaceDrawing(experiment, Look())
    normal = np.random.default_rng(seed).normal(size=3)
    middle = np.mean([space.scene[f"{axis}axis"]["range"] for axis in "xyz"], axis=1)
    x = np.append(normal, -normal @ middle)
    outline = places(space.outline("", x, "red"), "xyz")
    assert (outline - middle) @ normal == pytest.approx(0, abs=1e-9)
    assert (outline[0] == outline[-1]).all()
    sides = np.diff(outline, axis=0)
    assert len(set(np.sign(np.cross(sides[:-1], sides[1:]) @ normal))) == 1
    assert len(space.sheet("", x, "red")["k"]) == len(sides) - 2
