"""The page mends itself, and keeps what the user made."""

import re

import pytest
from playwright.sync_api import expect

from tests.client import SLOW
from tests.servers import Web, wait_until


@pytest.fixture(scope="module")
def own_web(tmp_path_factory):
    with Web(tmp_path_factory.mktemp("faulty"), DSVM_PREFIX="/class/svm/") as server:
        yield server


def test_a_run_outlives_a_lost_connection_a_wiped_store_and_killed_workers(visit, own_web):
    dash = visit(own_web.url)
    dash.solved()
    # The connection fails right after the scene and the first frames, so the run cannot finish before the faults.
    later_polls = re.compile(r"/api/jobs/.*cursor=(?![01]$)")
    dash.page.route(later_polls, lambda route: route.abort("internetdisconnected"))
    dash.type(duration=2, **SLOW)
    dash.until("upToDate() && !player.run.complete")
    dash("void (window.run = player.run)")

    expect(dash.page.locator("#status-text")).to_contain_text("cannot be reached. Trying again")
    own_web.wipe_store()
    for worker in own_web.children():
        worker.kill()
    dash.page.unroute(later_polls)
    dash.solved()
    assert dash("[player.run === run, run.count, run.networks.length]") == [True, 400, 400]
    assert all(url.startswith(own_web.url) for url in dash.requests if url.startswith("http"))
    dash.excuse("ERR_", "404")


def test_file_drawing_and_settings_outlive_a_reload_on_a_wiped_store(visit, own_web, people):
    dash = visit(own_web.url)
    dash.upload(people)
    dash.page.click("#open-editor")
    dash.page.select_option("#editor-start", "star")
    dash.page.click("#editor-done")
    dash.solved()
    dash.choose("switching", "Reshuffle")  # on a fixed network this would be over at once
    dash.type(duration=900, link_strength=5000)
    dash.until("upToDate() && !player.run.complete")
    before = dash("state.scenario")
    own_web.wipe_store()
    dash.reload()
    dash.until("upToDate()")
    assert dash("state.scenario") == before
    assert dash("player.run.scene.classes") == ["ill", "well"]

    own_web.block_store()
    wait_until(lambda: not own_web.ready())
    dash.type(duration=2, seed=7)
    expect(dash.page.locator("#status-text")).to_contain_text("store is full or out of reach")
    own_web.store.unlink()
    dash.solved()
    dash.excuse("404", "410", "503", "ERR_")
