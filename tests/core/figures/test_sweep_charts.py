"""A sweep's chart puts each cell where its settings and its value say, for made-up cells."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from dsvm_core import Scenario
from dsvm_core.figures.style import Look
from dsvm_core.figures.sweep import SweepDrawing, cell_at
from dsvm_core.studies.sweep import Cell, plan_for

from .test_run_charts import legend, named, note

SHAPES = ["star", "grid"]
SEVEN = [1, 2, 3, 4, 5, 6, 7]


def drawn(values, results, measure="converged_at", seeds=1):
    """A result is a value, None for a cell that stalls, or "x" for one that diverges."""
    plan = plan_for(Scenario(), values, seeds, "arrival")
    cells = []
    for changes, value in zip(plan.grid, results, strict=False):
        status = {None: "stalled", "x": "diverged"}.get(value, "converged")
        cell = Cell(changes, status, **{measure: 1e9 if value == "x" else value})
        cells.append(replace(cell, parts=(cell,) * seeds) if seeds > 1 else cell)
    return SweepDrawing(plan, cells, measure, Look()).chart()


def test_a_line_goes_from_left_to_right_with_marks_above_it_for_cells_that_have_no_value():
    chart = drawn({"alpha": [4, 1, 2, 8, 16]}, [0.5, 20, 3, None, "x"])
    line, diverges, missing = chart["data"]
    np.testing.assert_array_equal([line["x"], line["y"]], [[1, 2, 4, 8, 16], [20, 3, 0.5, np.nan, np.nan]])
    assert (line["customdata"], line["text"][0]) == ([1, 2, 0, 3, 4], "α = 1<br>converges at t = 20")
    assert [(mark["x"].tolist(), mark["customdata"]) for mark in (diverges, missing)] == [([16], [4]), ([8], [3])]
    assert 20 < missing["y"][0] < 30
    assert legend(chart) == ["Diverges", "Has not converged"]
    across, up = chart["layout"]["xaxis"], chart["layout"]["yaxis"]
    assert (across["type"], across["ticktext"]) == ("log", ["4", "1", "2", "8", "16"])
    assert (up["type"], up["tickvals"]) == ("log", [0.5, 1, 2, 5, 10, 20])
    assert note(chart).startswith("The quickest is α = 4")


def test_many_values_get_round_ticks_and_an_unfinished_sweep_no_conclusion():
    chart = drawn({"alpha": range(1, 10)}, [1, 2], seeds=2)
    assert chart["layout"]["xaxis"]["tickvals"] == [1, 2, 5, 10]
    assert note(chart).startswith("Each cell is the median of 2 seeds. Held fixed")


@pytest.mark.parametrize("measure", ["converged_at", "accuracy"])
def test_each_choice_gets_a_line_and_a_row_of_marks_in_its_colour(measure):
    chart = drawn({"topology": SHAPES, "alpha": [1, 2]}, [0.5, None, 0.8, None], measure)
    star, grid, missing = chart["data"]
    assert (legend(chart)[:2], star["y"][0], grid["y"][0]) == (["Star", "Grid"], 0.5, 0.8)
    assert missing["marker"]["color"] == [star["line"]["color"], grid["line"]["color"]]
    assert 0.8 < missing["y"][0] < missing["y"][1] < 0.87
    assert chart["layout"]["legend"]["title"]["text"] == "Shape"
    assert chart["layout"]["yaxis"].get("tickformat", "").endswith("%") == (measure == "accuracy")


def test_bars_stand_side_by_side_round_their_names():
    chart = drawn({"topology": SHAPES, "switching": ["fixed", "reshuffle"]}, [1, 2, 50, None])
    fixed, reshuffled, missing = chart["data"]
    np.testing.assert_allclose((fixed["x"] + reshuffled["x"]) / 2, [0, 1])
    gap = (reshuffled["x"] - fixed["x"])[0]
    assert 0.8 * gap < fixed["width"] < gap < 0.5
    assert (fixed["text"], reshuffled["text"], fixed["showlegend"]) == (["1", "50"], ["2", ""], True)
    assert (missing["x"][0], 0 < missing["y"][0] < 5) == (reshuffled["x"][1], True)
    across = chart["layout"]["xaxis"]
    assert (across["tickvals"], across["ticktext"], across["range"]) == ([0, 1], ["Star", "Grid"], [-0.5, 1.5])
    assert "type" not in chart["layout"]["yaxis"]
    wide = drawn({"topology": SHAPES}, [1, 150])
    assert (wide["layout"]["yaxis"]["type"], legend(wide)) == ("log", [])


@pytest.mark.parametrize(("measure", "best"), [("converged_at", 0), ("accuracy", 1)])
def test_a_heat_map_has_a_row_for_each_value_and_stars_the_best_of_each_whole_row(measure, best):
    chart = drawn({"alpha": [1, 2], "C": SEVEN}, [0.1, 0.2, None, 0.1, 0.1, 0.1, 0.1, 0.9, "x", None], measure)
    heat = chart["data"][0]
    colour = np.log10 if measure == "converged_at" else float
    assert heat["z"][:4] == [[colour(0.1), colour(0.9)], [colour(0.2), None], [None, None], [colour(0.1), None]]
    assert heat["text"][1][0].startswith("α = 1, C = 2<br>")
    assert (heat["reversescale"], heat["showscale"], heat["showlegend"]) == (not best, True, False)
    (stars,) = named(chart, "Best in its row")
    assert (stars["x"], stars["y"]) == ([best, 0], [0, 1])
    assert [named(chart, "Diverges")[0][axis].tolist() for axis in "xy"] == [[1], [1]]
    if not best:
        assert heat["colorbar"]["ticktext"] == ["0.1", "0.2", "0.5"]
        assert heat["colorbar"]["tickvals"] == pytest.approx(np.log10([0.1, 0.2, 0.5]))


def test_among_several_cells_that_arrive_none_is_starred():
    chart = drawn({"alpha": [1, 2], "C": SEVEN}, [0.001, 0.001, *[1] * 5, 0, 0.5], "distance")
    assert named(chart, "Best in its row")[0]["y"] == [1]
    assert np.isfinite(chart["data"][0]["z"][0]).all()


def test_a_heat_map_of_many_values_names_some_and_an_empty_one_has_no_scale():
    chart = drawn({"alpha": range(1, 21), "C": SEVEN}, [None])
    assert [chart["layout"][axis]["tickvals"] for axis in ("xaxis", "yaxis")] == [[*range(0, 20, 2)], [*range(7)]]
    assert chart["data"][0]["showscale"] is False
    assert drawn({"alpha": [1, 2], "C": SEVEN[:6]}, [1])["data"][0]["type"] == "scatter"


def test_a_place_in_a_heat_map_is_its_cell():
    plan = plan_for(Scenario(), {"alpha": [1, 2], "C": SEVEN}, 1, "duration")
    for column, row in itertools.product(range(2), range(7)):
        assert plan.grid[cell_at(plan, column, row)] == {"alpha": column + 1, "C": row + 1}
