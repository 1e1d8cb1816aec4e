"""The charts of a race and of stability, and the style that all charts share."""

from dataclasses import replace

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.figures.plane import backdrop_of
from dsvm_core.figures.race import curves_chart, distance_chart, style_of
from dsvm_core.figures.stability import SignedLog, rates_chart, spectrum_chart
from dsvm_core.figures.style import Look, chart, label, log_ticks
from dsvm_core.methods import METHODS
from dsvm_core.runs.experiment import prepare
from dsvm_core.studies.entrant import Entrant
from dsvm_core.studies.stability import Scan, Spectrum

from .test_run_charts import legend, named, note

CURVE = np.array([[0, 0, 0, 9], [1, 10, 100, 1], [2, 20, 200, 0]])
RAN = Entrant("dgd", curve=CURVE, furthest=np.ones(4))
SPECTRUM = Spectrum(3, None, "", np.empty(0), np.array([0, 0, 2 + 1j, 2 - 1j, -40]), np.array([-5]), 2, 2, 0, None)
SCAN = Scan(np.array([0.1, 1, 10]), np.array([-0.1, -4, 7]), np.array([-300 + 2j]), 1.5, -5, 2.5)


def test_no_two_methods_look_alike_and_the_papers_is_boldest():
    styles = [style_of(name, Look()) for name in METHODS]
    assert len(set(styles)) == len(METHODS)
    assert all(width < styles[0][1] < 2 * width for _, width, _ in styles[1:])
    assert len({style_of("", Look(), place) for place in range(2)} | {styles[-1]}) == 3


def test_a_race_draws_each_method_that_ran_against_the_cost_asked_for():
    entrants = [RAN, Entrant("extra", stood_aside="No."), replace(RAN, method="admm", own_network=True, links=8)]
    drawn = distance_chart(entrants, "numbers_sent", Look())
    plain, starred = drawn["data"]
    np.testing.assert_allclose([plain["x"], plain["y"]], [[10, 20], [1, 1e-8]])
    assert (np.flatnonzero(plain["marker"]["size"]).tolist(), starred["marker"]["symbol"]) == ([1], "star")
    assert starred["name"].endswith("★ on its own 8 links")
    assert [drawn["layout"]["shapes"][0][end] for end in ("x0", "x1", "y0", "y1")] == [0, 1, 0.001, 0.001]
    assert drawn["layout"]["xaxis"]["title"]["text"].startswith("numbers sent")
    assert distance_chart([], "rounds", Look())["layout"]["legend"]["title"]["text"] == ""
    with pytest.raises(ValueError, match="cost must be one of"):
        distance_chart(entrants, "time", Look())


def test_seeds_make_a_band_from_the_least_distance_to_the_most():
    parts = tuple(replace(RAN, curve=np.array([[1, 1, 1, k], [2, 2, 2, k / 10]])) for k in (1, 2, 6))
    band, median = distance_chart([replace(RAN, parts=parts)], "rounds", Look())["data"]
    np.testing.assert_allclose([band["x"], band["y"]], [[1, 2, 2, 1], [6, 0.6, 0.1, 1]])
    np.testing.assert_allclose(median["y"], [2, 0.2])
    assert (band["showlegend"], band["line"]["width"]) == (False, 0)


def test_final_curves_ring_what_each_method_revealed_and_have_the_first_method_on_top():
    experiment = prepare(Scenario())
    telling = [replace(RAN, method=name, points_shared=2, revealed=np.array([3, 5])) for name in ("centre", "admm")]
    entrants = [RAN, *telling, Entrant("extra", stood_aside="No.")]
    drawn = curves_chart(backdrop_of(experiment), experiment.costs.optimum, entrants, Look())
    points, _, inner, outer, *curves = drawn["data"]
    np.testing.assert_allclose(np.column_stack([inner["x"], inner["y"]]), experiment.data.inputs[[3, 5]])
    assert points["marker"]["size"] < inner["marker"]["size"] < outer["marker"]["size"] < 2.5 * points["marker"]["size"]
    assert [curve["name"] for curve in curves] == [*(each.label for each in entrants[2::-1]), "Optimum"]
    assert inner["marker"]["color"] == curves[1]["line"]["color"] == style_of("centre", Look())[0]


def value_at(axis, place):
    """Read an axis, as a user does between two ticks."""
    order = np.argsort(axis["tickvals"])
    labels = np.array([float(text.replace("−", "-").replace(",", "")) for text in axis["ticktext"]])
    return np.interp(place, axis["tickvals"][order], labels[order])


@pytest.mark.parametrize(("values", "next_tick"), [([-300, 20], "10"), ([-1e6, 1e5], "100"), ([0.5], "10")])
def test_a_signed_logarithmic_axis_spans_its_values_and_labels_them_truly(values, next_tick):
    scale = SignedLog(1)
    axis = scale.axis(Look(), "", np.array(values))
    assert value_at(axis, scale([-100, -1, 0, 1, 1e4])) == pytest.approx([-100, -1, 0, 1, 1e4])
    spare = (axis["range"] - scale([min(*values, -5), max(*values, 5)])) * [-1, 1]
    assert ((spare > 0) & (spare < 1)).all()
    assert (axis["ticktext"][:3], axis["zeroline"]) == (["0", "1", next_tick], True)


def test_the_spectrum_marks_what_grows_and_shades_the_right_half():
    drawn = spectrum_chart(SPECTRUM, SCAN, Look())
    texts = {trace["name"]: trace.get("text") for trace in drawn["data"]}
    assert texts == {
        "α = 0": ["-5 + 0i"],
        "Between": None,
        "α = 3": ["-40 + 0i"],
        "Growing": ["2 + 1i", "2 − 1i"],
        "2 zeros": ["0 + 0i"],
    }
    layout = drawn["layout"]
    assert value_at(layout["yaxis"], named(drawn, "Growing")[0]["y"]) == pytest.approx([1, -1])
    assert [layout["shapes"][0][end] for end in ("x0", "x1", "y0", "y1")] == [0, layout["xaxis"]["range"][1], 0, 1]
    assert note(drawn).endswith("frozen at the optimum.")


def test_a_spectrum_that_neither_grows_nor_fades_counts_all_its_zeros():
    spectrum = replace(SPECTRUM, exponents=np.array([0, 0, 1e-12, -1e-6, -40]), growth_rate=0, of_class="Setosa")
    drawn = spectrum_chart(spectrum, None, Look())
    assert legend(drawn) == ["α = 0", "α = 3", "3 zeros"]
    assert "“Setosa” against the rest" in note(drawn)
    assert note(rates_chart(spectrum, SCAN, Look())).endswith("slowest class’s.")


def test_the_rates_chart_has_decay_upwards_and_marks_three_values_of_alpha():
    drawn = rates_chart(SPECTRUM, SCAN, Look())
    assert [(trace["name"], list(trace["x"]), trace["text"]) for trace in drawn["data"]] == [
        ("Frozen M", [0.1, 1, 10], ["0.1", "4", "-7"]),
        ("Best α", [1.5], ["5"]),
        ("Stability lost", [2.5], ["0"]),
        ("Your α", [3], ["-2"]),
    ]
    assert value_at(drawn["layout"]["yaxis"], drawn["data"][0]["y"][0]) == pytest.approx(0.1)
    assert legend(rates_chart(SPECTRUM, replace(SCAN, best_alpha=None, unstable_from=None), Look()))[1:] == ["Your α"]


@pytest.mark.parametrize(
    ("low", "high", "ticks"),
    [
        (1, 4, [1, 1.5, 2, 3, 5]),
        (1, 10, [1, 2, 5, 10]),
        (0.011, 90, [0.01, 0.1, 1, 10, 100]),
        (1e-10, 1, [1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 1]),
    ],
)
def test_logarithmic_ticks_are_round_and_few(low, high, ticks):
    assert log_ticks(low, high)["tickvals"] == ticks


def test_a_narrow_range_still_has_ticks_inside_it():
    assert log_ticks(3.2, 3.8, slack=1)["ticktext"] == ["3.29", "3.49", "3.69"]


def test_a_long_name_is_cut_and_a_long_note_makes_room_for_its_lines():
    assert [label("a" * 48), label("a" * 49)] == ["a" * 48, "a" * 47 + "…"]
    short, long = (chart(Look(), "Title", "word " * count, [])["layout"] for count in (5, 60))
    size = long["title"]["subtitle"]["font"]["size"]
    assert long["title"]["subtitle"]["text"].count("<br>") == 2
    assert 2 * size < long["margin"]["t"] - short["margin"]["t"] < 4 * size
    assert size < long["font"]["size"] < long["title"]["font"]["size"] < 2 * size
    assert long["margin"]["t"] + long["margin"]["b"] < long["height"] / 2


def test_the_four_main_charts_share_one_legend_and_keep_their_own_axes_and_marks():
    figure = simulate(Scenario(duration=0.2)).figure(at=0.1)
    names = [trace.name for trace in figure.data if trace.showlegend]
    assert (len(names), "Agent 1" in names, "Loss" in names) == (len(set(names)), True, True)
    assert not any(name.startswith("Region") for name in names)
    assert [shape.xref for shape in figure.layout.shapes] == ["x2", "x3", "x4"]
    assert (figure.layout.xaxis2.type, figure.layout.yaxis4.title.text) == ("log", "loss F")
    assert [title.text[:4] for title in figure.layout.annotations] == ["Deci", "Dist", "Weig", "Loss"]
