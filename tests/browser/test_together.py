"""Features together, and a seeded random walk through all of them."""

import contextlib
import json
import os
import random

import pytest
from playwright.sync_api import Error, expect

from tests.problems import as_text, sample_rows
from tests.servers import Redis, Web, celery_worker

SETTLED = """() => [...document.querySelectorAll("main .status")]
  .filter((line) => line.checkVisibility())
  .every((line) => ["ready", "done", "refused", "stopped", "cancelled"].includes(line.dataset.state)
    && !line.textContent.includes("Looking for"))"""
IN_USE = "dsvmModules['model/state.js'].inUse()"
ENDING = "[player.run.verdict.sentence, ...player.run.stateAt(player.run.count - 1)]"
# Those left out leave the page, open a window of the system, or ask for minutes of work.
HANDLES = """() => {
  const within = document.querySelector("dialog:modal") ?? document;
  const avoided = "#plan-print, #editor-import, #share-open, [id$=-choose], #slide-points, #slide-agents, "
    + "#sweep-run, #sweep-questions *";
  window.handles = [...within.querySelectorAll("button, summary, select, [type=range], [type=checkbox], .agent")]
    .filter((node) => node.checkVisibility({ visibilityProperty: true }) && !node.matches(`:disabled, ${avoided}`));
  return handles.map((node) => [node, node.parentElement].map((each) => each.closest("[id], header").id));
}"""


def step(dash, luck):
    """An area first, and then something in it, so that long lists do not crowd out the rest."""
    names = dash(HANDLES)
    area = luck.choice(sorted({area for _, area in names}))
    place = luck.choice([k for k, (_, own) in enumerate(names) if own == area])
    node = dash.page.evaluate_handle(f"handles[{place}]").as_element()
    kind, choices = node.evaluate("(node) => [node.type, node.options?.length ?? Number(node.max) + 1]")
    try:
        if kind == "select-one" and choices:
            node.select_option(index=luck.randrange(choices), timeout=1500)
        elif kind == "range":
            node.fill(str(luck.randrange(int(choices))), timeout=1500)
        else:
            node.click(timeout=1500)
    except Error:  # it has gone meanwhile, or lies under a panel
        return None
    return names[place][0]


def give_files(dash, luck, folder):
    """One table, or one for each of several sites."""
    header, *rows = sample_rows(90)
    sites = luck.choice([1, 2, 3])
    paths = [folder / f"site {k}.csv" for k in range(sites)]
    for k, path in enumerate(paths):
        path.write_text(as_text([header, *rows[k::sites]]), encoding="utf-8")
    dash("document.getElementById('open-file').click()")  # a lesson or the projector may hide it
    dash.give_file("#file-choose", paths)
    expect(dash.page.locator("#file-outcome")).to_contain_text("90 usable rows")
    dash.page.click("#file-use")


def assert_same_after_reload(dash):
    before = dash(IN_USE)
    dash.reload()
    dash.sweep_coarsely()
    assert dash(IN_USE) == before


def assert_link_opens_the_same_run(dash, visit):
    dash("document.getElementById('open-share').click()")
    dash.until("document.getElementById('share-link').value || document.getElementById('share-note').className")
    link = dash.page.input_value("#share-link")
    dash.page.keyboard.press("Escape")
    if not link:
        return expect(dash.page.locator("#share-note")).to_contain_text("too large for a link")
    friend = visit(link)
    assert friend(IN_USE) == dash(IN_USE)
    if dash("upToDate() && player.run.complete"):
        friend.until("upToDate() && player.run.complete")
        assert friend(ENDING) == dash(ENDING)
    friend.excuse("status of 400")
    friend.page.goto("about:blank")


@pytest.mark.parametrize("seed", json.loads(os.environ.get("WALK_SEEDS", "[2]")))
def test_a_random_walk_meets_no_error_and_no_endless_wait(visit, web, tmp_path, seed):
    luck, trail, statuses = random.Random(seed), [], set()
    dash = visit(web.url + luck.choice(["", "#example=paper"]))
    dash.on("response", lambda reply: statuses.add(reply.status))
    dash.on("filechooser", lambda _: None)
    dash.solved()
    dash.sweep_coarsely()
    turns = ["link", "link", "files", "reload", "", ""]
    luck.shuffle(turns)
    for turn in turns:
        for _ in range(10):
            trail.append(step(dash, luck))
            dash.excuse("status of 400")
            assert (dash.errors, max(statuses, default=200) < 500) == ([], True), trail
        for _ in range(3):
            dash.page.keyboard.press("Escape")
        print(turn, trail[-10:], dash("location.hash"), dash.page.locator("main .status:visible").all_inner_texts())
        dash.page.wait_for_function(SETTLED, timeout=120_000)
        assert not any(word in dash.page.inner_text(".page") for word in ("NaN", "undefined", "[object")), trail
        if turn == "link":
            assert_link_opens_the_same_run(dash, visit)
        elif turn == "files":
            give_files(dash, luck, tmp_path)
        elif turn == "reload":
            assert_same_after_reload(dash)
    dash.excuse("status of 400")
    assert len(set(trail) - {None}) > 20


def test_events_on_a_file_of_three_classes_in_every_view_on_redis_behind_a_prefix(visit, tmp_path):
    luck, table = random.Random(0), tmp_path / "kinds.csv"
    rows = [f"{luck.gauss(k % 3, 0.4):.2f},{luck.gauss(k % 3 == 1, 0.4):.2f},{'abc'[k % 3]}\n" for k in range(60)]
    table.write_text("".join(["length,width,kind\n", *rows]))
    with (
        Redis(tmp_path) as store,
        Web(tmp_path, DSVM_REDIS_URL=store.url, DSVM_PREFIX="/svm/") as web,
        contextlib.ExitStack() as later,
    ):
        dash = visit(web.url + "#example=paper")
        page = dash.page
        page.click("#open-file")
        dash.give_file("#file-choose", table)
        expect(page.locator("#file-outcome")).to_contain_text("solver is not running")
        page.keyboard.press("Escape")
        later.enter_context(celery_worker(tmp_path, store))
        dash.solved()
        dash.upload(table)
        assert dash.solved() == "converged"
        dash.scrub(90)
        page.locator("#network .agent").nth(1).click()
        page.click("#act-crash")
        assert dash.solved() == "stalled"
        page.get_by_role("button", name="Restart the trackers").click()
        assert dash.solved() == "converged"
        final = "[player.run.scene.problems, state.scenario.events, player.run.scores.classifier]"

        page.click("#open-share")
        dash.until("document.getElementById('share-link').value.includes('#s=')")
        friend = visit(page.input_value("#share-link"))
        friend.solved()
        assert friend(final) == dash(final)
        page.keyboard.press("Escape")

        dash.press("#open-export")
        replay = tmp_path / "replay.html"
        replay.write_bytes(dash.download("#export-replay").read_bytes())
        page.keyboard.press("Escape")
        friend.page.goto(replay.as_uri())
        expect(friend.page.locator("#status")).to_have_attribute("data-state", "done")
        expect(friend.page.locator("#decision .js-plotly-plot")).to_be_visible()

        dash.sweep_coarsely()
        for view, words in [("Compare", "tracking"), ("Stability", "events"), ("Sweep", "converge")]:
            dash.show(view)
            if view == "Sweep":
                expect(page.locator("#sweep-steps")).to_have_value("3")
                page.click("#sweep-run")
            page.wait_for_selector(f"#{view.lower()}-status[data-state=done]", timeout=120_000)
            expect(page.locator(f"#view-{view.lower()}")).to_contain_text(words)
        for each in (page, friend.page):
            each.goto("about:blank")
