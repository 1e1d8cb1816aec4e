"""A run's arrays and figures."""

import numpy as np
import pytest

from dsvm_core import Scenario, simulate, solve
from dsvm_core.figures.run import CHARTS

THREE = Scenario(dataset="iris3", kernel="linear", alpha=1)


def test_solve_repeats_a_run_from_its_shards_and_networks():
    run = simulate(Scenario(duration=0.5))
    networks = [run.network(0.05 * period) for period in range(11)]
    again = solve(run.shards, networks, period=0.05, alpha=10, C=1.5, mu=3, x0=run.x[0], times=run.times)
    np.testing.assert_allclose(again.x, run.x, atol=1e-9)


def test_the_network_follows_the_events():
    run = simulate(Scenario(switching="fixed", events=[{"at": 1, "kind": "leave", "agent": 2}]))
    assert [run.network(t)[0][2].any() for t in (0.99, 1)] == [True, False]


def test_a_curve_is_the_agents_classifier_at_the_time_asked_for():
    curve = next(trace for trace in simulate(Scenario()).figure("decision", at=0.1).data if trace.name == "Agent 2")
    x = simulate(Scenario(duration=0.1)).x[-1, 1]
    u, v = np.meshgrid(curve.x, curve.y)
    np.testing.assert_allclose(curve.z, x[0] * u**2 + x[1] * v**2 + x[2] * 2**0.5 * u * v + x[3], atol=0.01)


def test_the_plane_in_three_dimensions_is_the_optimums():
    run = simulate(Scenario())
    outline = run.figure("mapped").data[-1]
    assert len(outline.x) > 3
    np.testing.assert_allclose(run.optimum[:3] @ [outline.x, outline.y, outline.z], -run.optimum[3])


def test_three_classes_are_all_shown_or_the_note_says_which():
    run = simulate(THREE)
    regions = [trace.name for trace in run.figure("decision").data if trace.name.startswith("Region")]
    assert regions == [f"Region of {name}" for name in run.classifier.classes]
    np.testing.assert_array_equal(run.figure("loss").data[0].y, run.loss)
    notes = {chart: run.figure(chart).layout.title.subtitle.text for chart in ("loss", "parameters", "mapped")}
    assert "all 3 classes" in notes["loss"]
    assert "“Setosa” against the rest" in notes["parameters"].replace("<br>", " ")


@pytest.mark.parametrize("chart", CHARTS)
def test_every_chart_has_a_title_and_a_legend_that_fits(chart):
    figure = simulate(Scenario(agents=30, duration=0.1)).figure(chart, at=0.05)
    assert figure.layout.title.text
    assert chart == "mapped" or (figure.layout.xaxis.title.text and figure.layout.yaxis.title.text)
    assert sum(trace.showlegend is not False for trace in figure.data) <= 6


@pytest.mark.parametrize("at", [-1, "soon", np.nan, [1, 2]])
def test_a_time_that_is_none(at):
    with pytest.raises(ValueError, match="at must"):
        simulate(Scenario(duration=0.1)).figure("decision", at=at)


def test_a_chart_without_trackers_neither_promises_nor_denies_them():
    said = str(simulate(Scenario(method="push_pull", duration=0.2)).figure("trackers").layout)
    assert "and trackers" not in said
    assert "only for gradient tracking" in said
