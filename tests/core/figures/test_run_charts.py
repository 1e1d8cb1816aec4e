"""Each chart of a run draws that run's numbers, and its note says what it leaves out."""

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.figures.picture import Picture
from dsvm_core.figures.run import CHARTS
from dsvm_core.runs.experiment import prepare

SHORT = Scenario(duration=0.3)


def pictured(scenario=SHORT, **choices):
    return Picture(prepare(scenario), simulate(scenario), **choices)


def named(chart, name):
    return [trace for trace in chart["data"] if trace["name"] == name]


def legend(chart):
    return [trace["name"] for trace in chart["data"] if trace.get("showlegend", True)]


def note(chart):
    return chart["layout"]["title"]["subtitle"]["text"].replace("<br>", " ")


def test_each_line_against_time_is_its_own_series():
    picture = pictured(SHORT.replace(tracker_start="zero"))
    run = picture.frames
    lengths = {"gradient": np.linalg.norm(run.gradient_sum, axis=1), "bias": np.linalg.norm(run.q_sum, axis=1)}
    series = {name: getattr(run, name) for name in ("distance", "disagreement", "loss", "lyapunov")} | lengths
    for name, values in series.items():
        chart = CHARTS[name](picture)
        np.testing.assert_allclose([chart["data"][0]["x"], chart["data"][0]["y"]], [run.times, values], atol=1e-8)
        assert (note(chart), chart["layout"]["shapes"]) == ("", [])
    assert set(named(CHARTS["distance"](picture), "Arrived")[0]["y"]) == {0.001}


def test_the_loss_ends_at_the_optimal_value_on_an_axis_that_suits_it():
    calm, wild = (CHARTS["loss"](pictured(each)) for each in (Scenario(), Scenario(scheme="euler", step=0.1)))
    assert calm["data"][0]["y"][-1] == pytest.approx(named(calm, "Optimal value")[0]["y"][-1], rel=1e-3)
    assert [chart["layout"]["yaxis"]["type"] for chart in (calm, wild)] == ["linear", "log"]


def test_events_and_the_time_asked_for_are_upright_lines():
    scenario = SHORT.replace(events=[{"at": 0.1, "kind": "leave", "agent": 2}])
    chart = CHARTS["distance"](pictured(scenario, at=0.2))
    assert [[shape[end] for end in ("x0", "x1", "y0", "y1")] for shape in chart["layout"]["shapes"]] == [
        [0.1, 0.1, 0, 1],
        [0.2, 0.2, 0, 1],
    ]
    assert note(chart) == "A blue line marks each event. The grey line is at t = 0.2."
    assert len(CHARTS["distance"](pictured(scenario, at=9))["layout"]["shapes"]) == 1
    assert "Agent 3" not in legend(CHARTS["decision"](pictured(scenario, at=0.2)))


def test_the_parameters_are_the_offset_and_the_largest_weights():
    picture = pictured(SHORT.replace(kernel="rbf", fourier_features=16))
    run, chart = picture.frames, CHARTS["parameters"](picture)
    shown = [*sorted(np.argsort(np.abs(run.optimum[:-1]))[-5:]), 16]
    np.testing.assert_array_equal([trace["y"] for trace in named(chart, "Agent 2")], run.x[:, 1, shown].T)
    optimal = [f"Optimal ω<sub>{k + 1}</sub>" for k in shown[:-1]]
    assert legend(chart) == [*(f"Agent {k}" for k in range(1, 6)), *optimal, "Optimal ν"]
    assert [trace["y"][0] for trace in chart["data"][-6:]] == run.optimum[shown].tolist()
    assert note(chart) == "These are ν and the 5 largest of 16 weights."
    assert note(CHARTS["parameters"](pictured())) == ""


@pytest.mark.parametrize(("components", "is_named"), [(0, True), (2, False)])
def test_a_weight_has_its_columns_name_unless_the_columns_are_mixed(components, is_named):
    scenario = SHORT.replace(dataset="iris3", kernel="linear", components=components)
    picture = pictured(scenario, problem=1)
    chart = CHARTS["parameters"](picture)
    assert bool(named(chart, f"Optimal {picture.experiment.data.names[0]}")) == is_named
    assert named(chart, "Optimal ν")[0]["y"][0] == picture.frames.optimum.reshape(3, -1)[1, -1]


@pytest.mark.parametrize(("test_share", "rows"), [(0, "training"), (0.25, "test")])
def test_accuracy_ends_at_the_runs_own(test_share, rows):
    picture = pictured(SHORT.replace(test_share=test_share))
    run, chart = picture.frames, CHARTS["accuracy"](picture)
    *agents, commonest = chart["data"]
    assert np.mean([trace["y"][-1] for trace in agents]) == pytest.approx(run.test_accuracy or run.train_accuracy)
    assert (commonest["y"][0], note(chart)) == (run.baseline_accuracy, "")
    assert chart["layout"]["yaxis"]["title"]["text"] == f"share of {rows} rows right"


def test_a_large_run_says_how_much_of_it_is_drawn():
    picture = pictured(Scenario(agents=51, points=2500, duration=0.01, split="equal"))
    accuracy, decision = CHARTS["accuracy"](picture), CHARTS["decision"](picture)
    assert (legend(accuracy), len(accuracy["data"])) == (["50 of 51 agents", "Commonest class"], 51)
    assert note(accuracy) == "It is measured on 2,000 of the 2,500 rows."
    assert note(decision).startswith("Showing 1,500 of 2,500 points.")
    assert named(decision, "50 of 51 agents")[0]["line"]["width"] < named(decision, "Optimum")[0]["line"]["width"]
    assert legend(CHARTS["accuracy"](pictured(Scenario(agents=13, duration=0.01))))[0] == "13 agents"


def test_a_pinned_run_is_drawn_behind_and_named_once():
    other = pictured(SHORT.replace(alpha=1))
    picture = pictured(beside=("α = 1", other))
    for name in ("decision", "distance", "parameters", "accuracy"):
        chart = CHARTS[name](picture)
        names = [trace["name"] for trace in chart["data"]]
        assert (legend(chart).count("α = 1"), names.index("α = 1") < len(names) - 2) == (1, True)
    np.testing.assert_array_equal(CHARTS["distance"](picture)["data"][0]["y"], other.frames.distance)
    np.testing.assert_array_equal(CHARTS["parameters"](picture)["data"][5]["y"], other.frames.x[:, 1, 1])


@pytest.mark.parametrize(("change", "chart"), [({"dataset": "iris"}, "decision"), ({"kernel": "linear"}, "parameters")])
def test_a_pinned_run_that_does_not_fit_the_axes_is_left_out(change, chart):
    assert not named(CHARTS[chart](pictured(beside=("Other", pictured(SHORT.replace(**change))))), "Other")


def test_margins_are_the_levels_of_one_and_ring_the_points_within_them():
    picture = pictured(margins=True, alone=True)
    chart = CHARTS["decision"](picture)
    levels = [(trace["contours"]["start"], trace["contours"]["end"]) for trace in named(chart, "Margin")]
    assert levels == [(1, 1), (-1, -1)]
    assert named(chart, "Optimum")[0]["contours"]["start"] == 0
    (costs,) = picture.experiment.costs.parts
    within = (costs.signed @ costs.optimum <= 1) & (costs.holder_counts > 0)
    (rings,) = named(chart, "Support vectors")
    np.testing.assert_allclose(np.column_stack([rings["x"], rings["y"]]), picture.experiment.data.inputs[within])
    assert chart["data"][0]["marker"]["size"] < rings["marker"]["size"] < 2 * chart["data"][0]["marker"]["size"]
    assert len(named(chart, "Learning alone")) == 5
    assert len(legend(chart)) == len(set(legend(chart))) == 2 + 5 + 4
    assert not {"Margin", "Learning alone"} & set(legend(CHARTS["decision"](pictured())))


def test_added_points_are_where_they_were_put():
    points = [[0.5, -0.25, 1], [0.1, 0.2, -1]]
    events = [{"at": 0.1, "kind": "add_points", "agent": 0, "points": points}]
    chart = CHARTS["decision"](pictured(SHORT.replace(events=events)))
    added = named(chart, "Added point")
    np.testing.assert_allclose([[*trace["x"], *trace["y"]] for trace in added], np.array(points)[:, :2])
    assert [trace["marker"]["color"] for trace in added] == [chart["data"][k]["marker"]["color"] for k in (1, 0)]
    assert [trace["showlegend"] for trace in added] == [True, False]


def test_three_classes_share_the_plane_between_them():
    chart = CHARTS["decision"](pictured(Scenario(dataset="iris3", kernel="linear", alpha=1)))
    regions = np.array([trace["z"] for trace in chart["data"] if trace["name"].startswith("Region")])
    assert set((regions > 0).sum(axis=0).ravel()) == {1}
    assert (len(named(chart, "Agent 1")), legend(chart).count("Agent 1"), legend(chart).count("Optimum")) == (2, 1, 1)
    assert note(chart).endswith("two of the 3 classes.")
    assert "scaleanchor" not in chart["layout"]["yaxis"]


def test_a_planes_grid_spans_its_square_axes_and_lone_agents_get_no_tint():
    chart = CHARTS["decision"](pictured(SHORT.replace(method="alone")))
    curve, layout = named(chart, "Optimum")[0], chart["layout"]
    assert [[curve[axis][0], curve[axis][-1]] for axis in "xy"] == [layout[f"{axis}axis"]["range"] for axis in "xy"]
    assert (layout["yaxis"]["scaleanchor"], note(chart)) == ("x", "")


@pytest.mark.parametrize(
    ("kernel", "words", "first"),
    [("linear", "lie flat", "φ₁"), ("quadratic", "to three features", "z₁²"), ("rbf", "The first 3 of", "φ₁")],
)
def test_the_mapped_points_lie_on_their_own_side_of_the_plane(kernel, words, first):
    picture = pictured(SHORT.replace(kernel=kernel))
    chart, costs = CHARTS["mapped"](picture), picture.experiment.costs
    assert (words in note(chart), chart["layout"]["scene"]["xaxis"]["title"]["text"]) == (True, first)
    features = costs.features(np.arange(len(picture.experiment.data)))
    for target in (0, 1):
        assert sorted(chart["data"][target]["x"]) == sorted(features[picture.experiment.data.targets == target, 0])
    sheet, held = chart["data"][2], min(3, costs.m - 1)
    corners = np.tile(features.mean(axis=0), (len(sheet["x"]), 1))
    corners[:, :held] = np.array([sheet[axis] for axis in "xyz"]).T[:, :held]
    np.testing.assert_allclose(corners @ picture.mean_x, 0, atol=1e-9)
    assert [*zip(sheet["i"], sheet["j"], sheet["k"], strict=True)] == [
        (0, k, k + 1) for k in range(1, len(corners) - 2)
    ]
