"""The landscape, the equations as switches, the trackers, and the lessons built on them."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from components.lessons import LINE
from dsvm_core import Scenario, simulate

ON_A_LINE = Scenario(**LINE, finish="arrival")
# How many pixels of the landscape have the full colour of a term.
INKED = """(term) => {
  const pen = document.querySelector("#landscape canvas").getContext("2d");
  const wanted = getComputedStyle(document.querySelector(`.term[value=${term}]`)).color.match(/\\d+/g).map(Number);
  const { data } = pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) count += [...wanted, 255].every((value, k) => data[at + k] === value);
  return count;
}"""


@pytest.fixture
def why(visit, web):
    dash = visit(f"{web.url}#example=line&view=why")
    dash.explained()
    return dash


def test_the_switches_give_the_four_methods_and_the_page_shows_the_runs_of_python(why):
    page = why.page
    place = why.box(".term[value=slope]")
    for term, method in [
        ("correction", "penalty"),
        ("links", "descent"),
        ("slope", "average"),
        ("correction", "tracking"),
    ]:
        page.click(f".term[value={term}]")
        why.until(f"state.scenario.method === '{method}'")
        status = why.explained()
        figure = simulate(ON_A_LINE.replace(method=method)).figure("landscape")
        paths = np.reshape(why("[...dsvmModules['model/why.js'].why.found.landscape.paths]"), (-1, 3, 2))
        own = next(trace for trace in figure.data if trace.name == "Agent 2")
        np.testing.assert_allclose(paths[:, 1].T, [own.x, own.y], atol=1e-5)
        assert (status == "converged") == (method == "tracking")
        assert why.box(".term[value=slope]") == place
    expect(page.locator(".term[aria-checked=true]")).to_have_count(3)


def test_pointing_at_a_term_lights_its_arrows_and_symbols_come_on_request(why):
    page = why.page
    why.scrub(-1)
    page.wait_for_function(f"({INKED})('slope') > 100 && ({INKED})('correction') > 100")
    page.hover(".term[value=slope]")
    page.wait_for_function(f"({INKED})('slope') > 100 && ({INKED})('correction') === 0")
    assert "∇" not in page.inner_text("#equations")
    page.click("#symbols")
    assert "−α∇fᵢ(xᵢ)" in page.inner_text("#equations")


def test_the_trackers_are_charted_and_exported_as_python_has_them(why):
    run = simulate(ON_A_LINE)
    why.until("document.querySelector('#trackers .graph').data?.length > 6")
    shown = {trace["name"]: trace["y"] for trace in why.traces("trackers")}
    for trace in run.figure("trackers").data[:6]:
        np.testing.assert_allclose(shown[trace.name], trace.y, atol=1e-4)
    why.press("#open-export")
    table = pd.read_csv(why.download("#export-csv"))
    trackers, gradients = (table.filter(like=kind).to_numpy().reshape(run.y.shape) for kind in ("tracker", "gradient"))
    np.testing.assert_allclose(trackers, run.y, atol=1e-4)
    np.testing.assert_allclose(gradients.sum(axis=1), run.gradient_sum, atol=1e-4)


def test_any_other_run_is_projected_and_says_so(dash):
    dash.show("Why")
    dash.explained()
    expect(dash.page.locator("#landscape-note")).to_contain_text("4 numbers here, so paths and arrows are projected")
    dash.page.click("#open-line")
    dash.until("state.scenario.dataset === 'line'")
    dash.explained()
    expect(dash.page.locator("#landscape-note")).to_be_empty()
    dash.show("Watch")
    expect(dash.page.locator("#equations")).to_be_hidden()


def test_together_starts_at_alone(visit, web):
    dash = visit(web.url)
    dash.solved()
    dash.scrub(0)
    expect(dash.page.locator("#score-together")).to_have_text(dash.page.inner_text("#score-alone"))


@pytest.mark.parametrize(("old", "title"), [("08-sharpness", "1. What does one"), ("09-penalty", "4. What if they do")])
def test_a_link_to_a_replaced_lesson_opens_its_successor(visit, web, old, title):
    expect(visit(f"{web.url}#lesson={old}").page.locator("#lesson-title")).to_contain_text(title)


def test_the_speed_of_agreement_is_beside_the_network_and_in_the_picker(visit, web):
    dash = visit(f"{web.url}#lesson=00-6-shape")
    expect(dash.page.locator("#network-speed")).to_have_text("Speed of agreement λ₂ = 1.2")
    dash.page.click("#set-topology")
    expect(dash.page.locator("#picker .tile[value=complete]")).to_contain_text("λ₂ = 26")


def test_a_switch_that_makes_the_lessons_change_counts_as_try_from_then_on(visit, web):
    dash = visit(f"{web.url}#lesson=00-4-both")
    for term in ("slope", "correction"):
        dash.page.click(f".term[value={term}]")
        expect(dash.page.locator("#lesson-text")).to_contain_text("Notice: Each stops where")
    expect(dash.page.locator("#lesson-question")).to_contain_text("may not hold")
