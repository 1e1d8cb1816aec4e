"""The opening, Help, the picture of the agents, and finding a setting."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from components.lessons import OPENING
from dsvm_core import Scenario, simulate
from dsvm_core.runs.experiment import prepare
from tests.browser.dashboard import FIRST, Dashboard


def test_it_opens_on_a_case_where_learning_together_matters(visit, web):
    dash = visit(web.url)
    assert dash.solved() == "converged"
    sites = simulate(FIRST.replace(**OPENING)).sites
    alone, together = (np.mean([getattr(site, name) for site in sites]) for name in ("alone", "together"))
    assert alone < 0.6 < 0.95 < together
    expect(dash.page.locator("#scoreboard strong")).to_have_text([f"{alone:.0%}", f"{together:.0%}"])
    assert not any("/api/" in request for request in dash.requests)
    dash.scrub(0)
    expect(dash.page.locator("#score-together")).to_have_text(re.compile(r"^[3-6]\d%"))
    dash.press("#open-paper")
    dash.solved()
    assert Scenario.parse(dash("state.scenario")) == FIRST


def test_the_curves_play_before_plotly_arrives_and_do_not_jump_when_it_does(browser, web):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, held = context.new_page(), []
        page.route("**/built/plotly*", lambda route: held.append(route))
        with page.expect_request("**/built/plotly*"):
            page.goto(web.url, wait_until="commit")  # the load event may wait for the script that is held
        page.wait_for_function("performance.getEntriesByName('first-frame').length")
        canvas = page.locator("#decision canvas").first
        early = canvas.bounding_box()
        assert early["width"] > 340
        held[0].continue_()
        page.wait_for_selector("#decision .nsewdrag")
        assert page.locator("#decision .nsewdrag").bounding_box() == pytest.approx(early, abs=1.5)


def test_without_plotly_the_charts_say_so_and_painting_works(browser, web):
    with browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        page.route("**/built/plotly*", lambda route: route.abort())
        dash = Dashboard(page, web.url)
        dash.solved()
        assert "Loading" in dash("getComputedStyle(document.querySelector('#loss .graph'), '::after').content")
        page.click("#open-painter")
        dash.solved()
        centre = np.mean(dash("player.run.scene.plane.ranges"), axis=1)
        page.click("#paint-surface")
        expect(page.locator("#paint-count")).to_have_text("121 points")
        assert dash("state.scenario.painted.at(-1)") == pytest.approx([*centre, -1], abs=0.02)


def test_a_view_first_opened_offline_starts_when_the_connection_is_back(dash):
    dash.until("window.Plotly")
    # A tab from an earlier test may have the view's script in its cache.
    dash.page.context.new_cdp_session(dash.page).send("Network.clearBrowserCache")
    dash.page.context.set_offline(True)
    dash.show("Stability")
    expect(dash.page.locator("#loading")).to_contain_text("LoadingThis view could not be fetched")
    dash.page.context.set_offline(False)
    dash.page.wait_for_selector("#stability-status[data-state=done]")
    dash.excuse("ERR_INTERNET_DISCONNECTED")


def test_large_type_outlasts_a_reload(dash):
    for is_large in (True, False):
        dash.press("#projector")
        dash.reload()
        assert dash("document.documentElement.classList.contains('projector')") == is_large
    assert Scenario.parse(dash("state.scenario")) == FIRST


def test_data_and_networks_are_chosen_by_picture_and_a_new_network_plays(visit):
    dash = visit(playing=True)
    dash.solved()
    dash.scrub(-1)
    dash.page.click("#set-topology")
    dash.until("[...document.querySelectorAll('#picker img')].filter((each) => each.naturalWidth).length === 10")
    dash.page.locator("#picker .tile", has_text="Small world").click()
    dash.until("upToDate() && state.scenario.topology === 'small_world' && player.playing && !player.frame.ended")


def test_help_has_the_citation_and_a_chart_leads_to_its_formula(dash):
    dash.page.keyboard.press("?")
    expect(dash.page.locator("#help cite")).to_contain_text("Doostmohammadian")
    formula = dash.page.get_by_text("The size of each component")
    expect(formula).to_be_hidden()
    dash.page.keyboard.press("Escape")
    dash.page.click("#gradient-enlarge")
    dash.page.click("#gradient-card .icon-explain")
    expect(formula).to_be_in_viewport()


def test_each_tile_has_its_agents_own_points_and_curve(dash):
    dash.scrub(45)
    run, experiment = simulate(FIRST), prepare(FIRST)
    ranges = np.array(dash("player.run.scene.plane.ranges"))
    for agent, tile in enumerate(dash.page.locator("#network .agent > svg").all()):

        def places(selector, tile=tile):
            path = "".join(each.get_attribute("d") for each in tile.locator(selector).all())
            shares = np.array(re.findall(r"[ML](\S+) ([\d.]+)", path), dtype=float) / float(tile.get_attribute("width"))
            return ranges[:, 0] + np.ptp(ranges, axis=1) * np.abs([0, 1] - shares)

        own = experiment.data.inputs[experiment.costs.holdings[agent]]
        np.testing.assert_allclose(np.sort(places(".points"), axis=0), np.sort(own, axis=0), atol=0.01)
        x = run.x[45, agent]
        assert np.abs(experiment.feature_map(places(".curve")) @ x[:-1] + x[-1]).max() < 0.02
    assert agent == 4
    message = dash.page.locator("#network .message").first
    before = message.get_attribute("transform")
    dash.scrub(46)
    expect(message).not_to_have_attribute("transform", before)


def test_many_agents_are_discs_and_no_two_share_a_colour(dash):
    dash.type(agents=12)
    dash.solved()
    expect(dash.page.locator("#network .agent > svg")).to_have_count(12)
    dash.type(agents=60)
    dash.solved()
    expect(dash.page.locator("#network .agent")).to_have_count(60)
    expect(dash.page.locator("#network .agent > svg")).to_have_count(0)
    assert (
        dash("new Set([...document.querySelectorAll('.agent circle')].map((c) => c.getAttribute('fill'))).size") == 60
    )


def test_any_setting_can_be_found_and_changes_are_marked(dash):
    page = dash.page
    page.keyboard.press("/")
    page.keyboard.type("delay")
    expect(page.locator(".control:visible label")).to_have_text(["Delay on links τ"])
    page.fill("#find", "gamma")
    expect(page.locator("#set-gamma")).to_be_disabled()
    expect(page.locator("#control-gamma")).to_have_attribute("data-lacks", re.compile("applies when Kernel is “RBF"))
    page.fill("#find", "no such thing")
    expect(page.locator("#setting-help")).to_have_text("No setting matches.")
    page.fill("#find", "")
    page.click("#advanced summary")
    expect(page.locator("#set-delay")).to_be_hidden()

    dash.type(alpha=3)
    page.hover("#set-alpha")
    expect(page.locator("#setting-help")).to_contain_text("At the start: 10.")
    expect(page.locator("#method-name")).to_be_hidden()
    dash.choose("method", "Push-Pull")
    expect(page.locator(".control.changed label")).to_have_text(["Step size α", "Method"])
    expect(page.locator("#advanced-count")).to_have_text("1 changed")
    expect(page.locator("#method-name")).to_have_text("Method: Push-Pull")


def test_changed_settings_stay_marked_after_going_back_and_reloading(dash):
    for name, value in (("alpha", 3), ("mu", 5)):
        dash.type(**{name: value})
        dash.until(f"history.state.scenario.{name} === {value}")
    dash.page.go_back()
    dash.until("state.scenario.mu === 3")
    expect(dash.page.locator(".control.changed label")).to_have_text(["Step size α"])
    dash.reload()
    expect(dash.page.locator(".control.changed label")).to_have_text(["Step size α"])


def test_without_webgl_it_says_so_and_keeps_the_flat_plot(dash):
    dash(
        """() => {
          const real = HTMLCanvasElement.prototype.getContext;
          HTMLCanvasElement.prototype.getContext = function (kind) {
            return kind === "2d" ? real.call(this, kind) : null;
          };
        }"""
    )
    dash.press("#dimension [value=space]")
    expect(dash.page.locator("#decision-note")).to_contain_text("3-D is not available")
    expect(dash.page.locator("#decision")).to_be_visible()
