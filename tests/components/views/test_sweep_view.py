"""The Sweep view's callbacks, with no browser. What it shows is what Python gives."""

import pytest

from components.views.sweep_choices import NOTHING, QUESTIONS
from dsvm_core import Scenario, sweep

from .renderer import Renderer

FORM = {"x": "alpha", "x_low": 1, "x_high": 4, "y": NOTHING, "y_for": NOTHING, "steps": 3, "ran": True}


def test_a_links_sweep_runs_at_once_and_is_pythons(app):
    page = Renderer(app, "sweep", FORM | {"seeds": 2}, finish="arrival")
    study = sweep(Scenario(finish="arrival"), {"alpha": [1, 2, 4]}, seeds=2)
    assert page.line == ("Done", study.conclusion)
    assert page.text("sweep-title") == "Time to converge against step size α"
    assert page.text("sweep-hint") == "Pick one to play its run. Each is the median of 2 seeds."
    assert [page[f"sweep-{id}.disabled"] for id in ("save", "picture")] == [False, False]
    assert (page["view-sweep.className"], page["sweep-cards.className"]) == ("view", "cards")
    assert page["sweep-ran.data"]["x_high"] == 4
    assert "ran" not in page["sweep-ran.data"]
    assert page.click("sweep-save")["sweep-file.data"]["content"] == study.to_csv()
    page.set("sweep-measure", "value", "accuracy")
    assert page.line[1] == sweep(Scenario(finish="arrival"), {"alpha": [1, 2, 4]}, 2, "accuracy").conclusion


def test_a_cell_is_played_from_the_chart_or_the_list(app):
    page = Renderer(app, "sweep", FORM, C=2)
    assert page.text("sweep-hint") == "Pick one to play its run."
    assert page.click("sweep-play")["open.data"] is None
    assert [option["label"][:5] for option in page["sweep-cell.options"]] == ["α = 1", "α = 2", "α = 4"]
    for place, alpha in enumerate((1, 2, 4)):
        opened = page.set("sweep-cell", "value", place).click("sweep-play")["open.data"]
        assert (opened["scenario"]["alpha"], opened["scenario"]["C"], opened["chosen"]) == (alpha, 2, ["alpha"])
    opened = page.set("sweep-graph", "clickData", {"points": [{"customdata": 1}]})["open.data"]
    assert (opened["scenario"]["alpha"], opened["view"], page["sweep-graph.clickData"]) == (2, "watch", None)
    assert page.set("scenario", "data", opened["scenario"]).line[0] == "Done"


def test_a_heat_maps_cell_is_played_by_its_column_and_row(app):
    form = FORM | {"steps": 7}
    form |= {
        "x": "agents",
        "x_for": "agents",
        "x_low": 2,
        "x_high": 3,
        "y": "C",
        "y_for": "C",
        "y_low": 1,
        "y_high": 64,
    }
    page = Renderer(app, "sweep", form, duration=0.1)
    played = page.set("sweep-graph", "clickData", {"points": [{"x": 1, "y": 3}]})["open.data"]["scenario"]
    assert (played["agents"], played["C"]) == (3, 8)


def test_it_says_when_the_settings_or_the_form_have_moved_on(app):
    page = Renderer(app, "sweep", FORM)
    scenario = page["scenario.data"]
    assert "settings have changed" in page.set("scenario", "data", scenario | {"C": 2}).line[1]
    page.set("scenario", "data", scenario)
    for typed in (8, "nonsense"):
        assert "form has changed" in page.set("sweep-x-high", "value", typed).line[1]
    assert page.set("sweep-x-high", "n_submit", 1).line[0] == "Cannot run"
    assert page.set("sweep-x-high", "value", 16).line[0] == "Ready"
    assert "α = 16" in str(page.click("sweep-run")["sweep-cell.options"])


@pytest.mark.parametrize(
    ("settings", "runs"),
    [
        ({"agents": 10, "points": 200}, True),
        ({"agents": 11}, False),
        ({"points": 201}, False),
        ({"dataset": "moons"}, False),
    ],
)
def test_only_a_small_problem_is_swept_unasked(app, settings, runs):
    page = Renderer(app, "sweep", FORM | {"ran": False}, duration=0.1, **settings)
    assert (page.line[0], page["sweep-save.disabled"], page["sweep-picture.disabled"]) == (
        "Done" if runs else "Ready",
        not runs,
        not runs,
    )


def test_a_link_runs_the_form_that_was_run_and_shows_the_one_that_was_typed(app):
    page = Renderer(app, "sweep", FORM | {"x_high": 9, "ran": FORM}, agents=11, duration=0.1)
    assert (page["sweep-x-high.value"], page["sweep-cell.options"][-1]["label"][:6]) == (9, "α = 4:")


def test_damaged_choices_give_the_usual_form(app):
    page = Renderer(app, "sweep", {"x": "colour"}, agents=11)
    assert (page["sweep-x.value"], page["sweep-seeds.value"], page.line[0]) == ("alpha", 1, "Ready")
    assert page.click("sweep-play")["open.data"] is None


def test_a_setting_gets_a_range_or_ticks_as_suits_it(app):
    page = Renderer(app, "sweep", agents=11)
    assert [NOTHING in page[f"sweep-{side}.options"] for side in "xy"] == [False, True]
    assert page["sweep-seeds.options"] == list(range(1, 11))
    page.set("sweep-x", "value", "switching")
    assert (page["sweep-x-range.hidden"], page["sweep-steps-field.hidden"]) == (True, False)
    assert {"value": "fixed", "label": "Fixed"} in page["sweep-x-ticks.options"]
    assert "fixed" in page["sweep-x-ticks.value"]
    assert "loop" not in page["sweep-x-ticks.value"]
    page.set("sweep-y", "value", NOTHING)
    assert (page["sweep-y-range.hidden"], page["sweep-steps-field.hidden"]) == (True, True)
    page.set("sweep-x-ticks", "value", [])
    assert page.click("sweep-run").line == ("Cannot run", "Tick at least one value of Switching.")
    page.set("sweep-x", "value", "mu")
    assert (page["sweep-x-range.hidden"], page["sweep-x-low.value"], page["sweep-x-high.value"]) == (False, 0.5, 50)
    assert "two different ones" in page.set("sweep-y", "value", "mu").click("sweep-run").line[1]
    page.set("sweep-y", "value", NOTHING)
    for steps in (1, 41, 2.5):
        assert "from 2 to 40" in page.set("sweep-steps", "value", steps).click("sweep-run").line[1]


def test_a_question_opens_its_own_scenario_and_form(app):
    page = Renderer(app, "sweep", FORM).click({"question": 1})
    opened = page["open.data"]
    assert Scenario.parse(opened["scenario"]) == QUESTIONS[1].scenario
    assert (opened["view"], opened["studies"]["sweep"]["x"], opened["studies"]["sweep"]["ran"]) == (
        "sweep",
        "agents",
        True,
    )
    assert page.line[0] == "Ready"
