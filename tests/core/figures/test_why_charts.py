"""The exported landscape, trackers and loss draw what the studies found."""

import numpy as np
import pytest

from dsvm_core import Scenario
from dsvm_core.base.work import to_the_end
from dsvm_core.figures.run import CHARTS
from dsvm_core.methods.terms import TERMS
from dsvm_core.studies.landscape import BOWL_LEVELS, hinge_of, landscape_of, trackers_of

from .test_run_charts import legend, named, note, pictured

LINE = Scenario(dataset="line", kernel="linear", agents=3, split="region", duration=0.3)


def test_each_agent_has_its_path_its_bowl_and_an_arrow_for_each_term():
    picture = pictured(LINE, at=0.05)
    chart = CHARTS["landscape"](picture)
    found = to_the_end(landscape_of(picture.experiment, picture.frames, 0))
    frame = np.flatnonzero(picture.frames.times <= 0.05)[-1]
    (path,) = named(chart, "Agent 2")
    np.testing.assert_allclose(np.column_stack([path["x"], path["y"]]), found.paths[: frame + 1, 1])
    assert np.flatnonzero(path["marker"]["size"]).tolist() == [frame]
    bowls = named(chart, "Bowl 2")
    assert [bowl["contours"]["start"] for bowl in bowls] == list(BOWL_LEVELS)
    np.testing.assert_allclose(bowls[0]["z"], found.bowls[0, 1], rtol=1e-6)
    for place, term in enumerate(found.terms):
        (arrows,) = named(chart, TERMS[term].label)
        tails, tips, gaps = np.column_stack([arrows["x"], arrows["y"]]).reshape(3, 3, 2).transpose(1, 0, 2)
        np.testing.assert_allclose(tails, found.paths[frame])
        np.testing.assert_allclose(tips - tails, found.arrow_times[frame] * found.arrows[frame, :, place], atol=1e-6)
        heads = arrows["marker"]["size"].reshape(3, 3)
        assert (np.isnan(gaps).all(), heads[:, 1].any(), heads[:, [0, 2]].any()) == (True, True, False)
    assert legend(chart) == ["Agent 1", "Agent 2", "Agent 3", *(TERMS[term].label for term in found.terms), "Optimum"]
    assert "Rings are the bowl of its own cost. Its arrows add up" in note(chart)


@pytest.mark.parametrize("scenario", [LINE, Scenario(duration=0.1, agents=30)], ids=["few", "many"])
def test_the_trackers_chart_has_both_lines_of_each_agent_that_it_shows(scenario):
    picture = pictured(scenario)
    chart, found = CHARTS["trackers"](picture), trackers_of(picture.experiment, picture.frames, 0)
    np.testing.assert_array_equal(named(chart, "Agent 2: own gradient")[0]["y"], found.gradients[:, 1])
    np.testing.assert_array_equal(named(chart, "Agent 2: tracker")[0]["y"], found.trackers[:, 1])
    shown = len(chart["data"]) // 2 - 1
    assert (f"It shows {shown} of {scenario.agents} agents." in note(chart)) == (shown < scenario.agents)
    assert (legend(chart), chart["layout"]["title"]["text"]) == (
        ["Own gradient", "Tracker"],
        "Own gradients and trackers",
    )
    is_offset = found.parameter == picture.experiment.costs.m - 1
    assert chart["layout"]["yaxis"]["title"]["text"].endswith("ν" if is_offset else f"{found.parameter + 1}</sub>")
    assert "only for" not in note(chart)


def test_the_loss_of_one_point_shades_the_margin():
    picture = pictured()
    chart, found = CHARTS["hinge"](picture), hinge_of(picture.experiment, 0)
    np.testing.assert_allclose(chart["data"][0]["y"], np.maximum(0, 1 - found.margins))
    np.testing.assert_allclose(chart["data"][1]["y"], np.log1p(np.exp(3 * (1 - found.margins))) / 3)
    assert [chart["layout"]["shapes"][0][end] for end in ("x0", "x1", "y0", "y1")] == [-1, 1, 0, 1]
