import base64
import csv
import json
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from components.cli import main
from dsvm_core import Classifier, simulate
from tests.browser.dashboard import FIRST
from tests.problems import as_text, sample_rows
from tests.servers import Web, wait_until

SAVED = Path(__file__).parents[1] / "saved"


def link_of(dash):
    dash.page.click("#open-share")
    expect(dash.page.locator("#share-copy")).to_be_enabled()
    return dash.page.input_value("#share-link")


def open_scenario(dash, path):
    dash.page.click("#open-share")
    dash.give_file("#scenario-open", path)
    expect(dash.page.locator("#share")).to_be_hidden()
    dash.solved()


def test_links_reproduce_their_runs_in_a_fresh_browser_on_a_fresh_server(dash, visit, web, tmp_path):
    results, links = json.loads((SAVED / "results.json").read_text()), {}
    for name in ("v1-drawn", "v1-file"):
        open_scenario(dash, SAVED / f"{name}.json")
        links[name] = link_of(dash)
        dash.page.keyboard.press("Escape")
    with Web(tmp_path) as other:
        fresh = visit(links["v1-drawn"].replace(web.url, other.url))
        kept = {name: other.url + fragment for name, fragment in json.loads((SAVED / "links.json").read_text()).items()}
        for name, link in [
            ("v1-drawn", None),
            ("v1-file", links["v1-file"].replace(web.url, other.url)),
            *kept.items(),
        ]:
            if link:
                fresh.page.goto(link)
            saved = json.loads((SAVED / f"{name}.json").read_text())
            fresh.until(f"state.scenario.agents === {saved['agents']} && state.scenario.alpha === {saved['alpha']}")
            fresh.until(f"{json.dumps(saved['file'] and saved['file']['sha256'])} == inUse().file?.sha256")
            fresh.solved()
            np.testing.assert_allclose(
                fresh("[...player.run.stateAt(player.run.count - 1)]"), np.ravel(results[name]["x"]), atol=1e-3
            )


def test_a_link_follows_settings_that_are_suggested_while_it_is_on_show(dash, visit):
    page, held = dash.page, []
    page.route("**/api/jobs?*", lambda route: held.append(route))
    with page.expect_request("**/api/jobs?*"):
        dash.choose("dataset", "Spirals")
    early = link_of(dash)
    page.unroute_all()
    dash.solved()
    expect(page.locator("#share-copy")).to_be_enabled()
    link = page.input_value("#share-link")
    assert link != early
    assert visit(link)("state.scenario") == dash("state.scenario")


def test_a_late_suggestion_for_a_table_makes_no_entry_of_its_own_in_the_history(dash, people):
    dash.page.route("**/api/jobs?*", lambda _: None)
    dash.upload(people)
    dash.until("history.state.scenario.dataset === 'file'")
    entries = dash("history.length")
    dash.page.unroute_all()
    dash.solved()
    dash.until("history.state.scenario.alpha === state.scenario.alpha")
    assert dash("state.scenario.alpha") != 10
    assert dash("history.length") == entries


def test_a_browser_that_cannot_compress_makes_and_opens_the_same_links(dash):
    dash.type(alpha=3)
    usual = link_of(dash)
    dash.page.keyboard.press("Escape")
    dash("delete window.CompressionStream, delete window.DecompressionStream")
    dash.type(alpha=4)
    link = link_of(dash)
    saved = zlib.decompress(base64.urlsafe_b64decode(link.partition("#s=")[2] + "=="))
    assert json.loads(saved)["alpha"] == 4
    dash.page.goto(usual)
    dash.until("state.scenario.alpha === 3")
    assert any(url.endswith("links/inflate") for url in dash.requests)


def test_back_forward_and_reload(dash):
    page = dash.page
    for alpha in (3, 4):
        dash.type(alpha=alpha)
        dash.until(f"history.state.scenario.alpha === {alpha}")
    page.go_back()
    expect(page.locator("#set-alpha")).to_have_value("3")
    page.go_forward()
    expect(page.locator("#set-alpha")).to_have_value("4")
    dash.show("Questions")
    dash.reload()
    expect(page.locator("#set-alpha")).to_have_value("4")
    expect(page.locator("#view-lessons")).to_be_visible()


@pytest.mark.parametrize("leaves", ["before it settles", "as it settles", "after it settles"])
def test_a_change_outlives_a_reload_however_they_fall(dash, leaves):
    page, held = dash.page, []
    dash.type(alpha=3)
    dash.until("history.state.scenario.alpha === 3")
    # The address follows a change after a pause. Here that pause ends only when the test says so.
    dash("""() => {
      const usual = setTimeout;
      window.setTimeout = (action, ms) => (ms === 400 ? ((window.settle = action), 1e9) : usual(action, ms));
    }""")
    dash.type(alpha=4)
    if leaves == "after it settles":
        dash("settle()")
    page.route(lambda url: url.endswith("/"), lambda route: held.append(route))
    if leaves == "as it settles":
        dash("""() => {
          window.channel = new BroadcastChannel("test");
          channel.onmessage = () => (settle(), channel.postMessage("settled"));
        }""")
    other = page.context.new_page()
    other.goto(page.url.partition("#")[0] + "healthz")
    with page.expect_event("load"):
        with page.expect_request(lambda request: request.is_navigation_request()):
            page.context.new_cdp_session(page).send("Page.reload")
        if leaves == "as it settles":
            other.evaluate("""new Promise((resolve) => {
              Object.assign(new BroadcastChannel("test"), { onmessage: () => resolve() }).postMessage("now");
            })""")
        wait_until(lambda: other.evaluate("true") and held)
        held[0].continue_()
    dash.attach()
    assert dash("state.scenario.alpha") == 4
    page.go_back()
    page.wait_for_function("document.getElementById('set-alpha')?.value === '3'")


def test_damaged_and_newer_links_and_files_are_explained(dash, web, tmp_path):
    page, link = dash.page, link_of(dash)
    (tmp_path / "newer.json").write_text('{"version": 99}')
    dash.give_file("#scenario-open", tmp_path / "newer.json")
    expect(page.locator("#share-note")).to_contain_text("from a newer release")
    page.keyboard.press("Escape")
    dash.type(alpha=3)
    newer = dash("dsvmModules['net/link.js'].pack({ version: 99 })")
    for address, words in [
        (link[:-20], "damaged or cut short"),
        (f"{web.url}#s={newer}", "from a newer release"),
        (f"{web.url}#lesson=nosuch", "no lesson named “nosuch”"),
        (f"{web.url}#example=nosuch", "no example named “nosuch”"),
    ]:
        page.goto(address)
        expect(page.locator("#status-text")).to_contain_text(words)
    assert dash("state.scenario.alpha") == 3
    dash.excuse("400")


def test_data_too_large_for_a_link_goes_in_a_file_that_the_command_runs(dash, tmp_path, capsys):
    (tmp_path / "many.csv").write_text(as_text(sample_rows(2000)), encoding="utf-8")
    dash.upload(tmp_path / "many.csv")
    dash.solved()
    dash.page.click("#open-share")
    expect(dash.page.locator("#share-note")).to_contain_text("too large for a link")
    assert main(["run", str(dash.download("#scenario-save")), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["optimum"] == pytest.approx(dash("player.run.scene.optimum"))


def test_a_teachers_link_shows_only_the_chosen_controls_in_large_type(dash, visit):
    link_of(dash)
    dash.page.get_by_text("For teachers: large type").click()
    dash.page.check("#share-projector")
    dash.page.check("#share-embed")
    dash.page.uncheck("#share-controls [value=mu]")
    dash.until("document.getElementById('share-link').value.includes('?embed=alpha,C&projector#')")
    embedded = visit(dash.page.input_value("#share-link"))
    embedded.solved()
    expect(embedded.page.locator(".control:visible label")).to_have_text(["Step size α", "Cost of mistakes C"])
    assert embedded("parseFloat(getComputedStyle(document.documentElement).fontSize)") > 19


def test_every_export(browser, dash, visit, tmp_path):
    page, run = dash.page, simulate(FIRST)
    dash.press("#open-export")
    offered = page.locator("#export-chart option").evaluate_all("(options) => options.map(({ value }) => value)")
    assert set(offered) >= {"decision", "space", "network", "distance", "accuracy", "parameters", "loss", "gradient"}
    for chart in offered:
        page.select_option("#export-chart", chart)
        drawing = ElementTree.parse(dash.download("#export-svg")).getroot()
        lines = [
            path.get("d")
            for path in drawing.iterfind(".//{*}path")
            if path.get("class") in ("js-line", "shaft", "closedline")
        ]
        if chart == "importance":  # a bar for each input
            assert len(drawing.findall(".//{*}g[@class='point']/{*}path")) == 2
            continue
        if chart == "together":  # an arrow for each agent
            assert {f"Agent {agent}" for agent in range(1, 6)} <= set(drawing.itertext())
            continue
        assert max(map(len, lines), default=0) > 100 or drawing.find(".//{*}image") is not None, chart
        if chart == "decision":
            assert {"Agent 5", "Optimum", "Inside"} <= set(drawing.itertext())
        with Image.open(dash.download("#export-png")) as image:
            assert image.width == 1800
            assert 0.005 < (np.array(image.convert("L")) < 200).mean() < 0.5, chart

    rows = list(csv.DictReader(dash.download("#export-csv").read_text().splitlines()))
    np.testing.assert_allclose([float(row["nu"]) for row in rows], run.x[:, :, -1].ravel(), atol=1e-6)

    classifier = Classifier.load(dash.download("#export-classifier"))
    assert classifier.predict([[0, 0.2], [1.4, 1]]) == ["Inside", "Outside"]
    np.testing.assert_allclose(classifier.weights, run.x[-1].mean(axis=0))


def test_copying_an_iframe_leaves_the_link_a_link_and_the_frame_leaves_its_hosts_history_alone(dash):
    page = dash.page
    page.click("#open-share")
    page.click("#share-frame")
    dash.until("document.getElementById('share-link').value.startsWith('<iframe')")
    frame = page.input_value("#share-link")
    page.click("#share-copy")
    assert "embed" in frame
    assert "embed" not in page.input_value("#share-link")
    page.goto(page.url.partition("#")[0] + "healthz")
    page.set_content(frame)
    entries = dash("history.length")
    page.frame_locator("iframe").locator("#slide-alpha").press("ArrowLeft")
    page.frames[1].wait_for_function("history.state?.scenario.alpha === 9")
    assert dash("history.length") == entries
