"""Goes through the page's main states, and lists the faults of each at each size of window.

python -m tests.browser.layout_states tries every size. With a folder after it, it saves a picture of each.
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.problems import as_text, sample_rows
from tests.servers import Web

FAULTS = (Path(__file__).parent / "layout_faults.js").read_text("utf-8")
PHONES = [(320, 568), (390, 720), (844, 390)]
TABLETS = [(768, 1024), (820, 1180), (1024, 768), (1180, 820)]
SCREENS = [(1280, 800), (1366, 768), (1920, 1080)]
# Two causes and a remedy with a long name make the longest verdict.
TROUBLED = """{ switching: "fixed", test_share: 0.2, events: [
  { at: 0.02, kind: "cut", source: 0, target: 1 }, { at: 0.1, kind: "crash", agent: 2 }] }"""


def dialog(dash, button, name):
    dash.press(button)
    expect(dash.page.locator(f"#{name}")).to_be_visible()
    yield name, f"#{name}"
    dash.page.keyboard.press("Escape")


def watching(dash, folder):
    yield "opening", ".page"
    model = "dsvmModules['model/state.js']"
    dash(f"{model}.load({{}}); {model}.edit({{ seed: 1, ...{TROUBLED} }})")
    dash.solved()
    expect(dash.page.locator("#status-action.primary")).to_be_visible()
    yield "longest verdict", ".page"
    dash.page.click("#status-details")
    dash.page.click("#open-together")
    yield "details and gains", ".page"
    dash.page.click("#status-details")
    dash.page.click("#open-together")
    dash.press("#projector")
    yield "large type", ".page"
    dash.press("#projector")
    dash.reach("#set-seed")
    yield "advanced", "#controls"


def dialogs(dash, folder):
    yield from (("data picker", scope) for _, scope in dialog(dash, "#set-dataset", "picker"))
    yield from (("shape picker", scope) for _, scope in dialog(dash, "#set-topology", "picker"))
    for name in ("help", "share", "export", "act", "editor"):
        yield from dialog(dash, f"#open-{name}", name)
    path = folder / "roads.csv"
    path.write_text("from,to,km\nAsh,Beech,20\nAsh,Cork,30\nAsh,Cork,30\nDale,Elm,10\n")
    dash.page.click("#open-editor")
    dash.give_file("#editor-import", path)
    expect(dash.page.locator("#editor-file-use")).to_be_enabled()
    yield "a network's file", "#editor"
    dash.page.keyboard.press("Escape")
    path = folder / "people.csv"
    path.write_text(as_text(sample_rows()), encoding="utf-8")
    dash.page.click("#open-file")
    dash.give_file("#file-choose", path)
    expect(dash.page.locator("#file-use")).to_be_enabled()
    yield "file", "#file-dialog"
    dash.page.click("#file-use")
    dash.until("state.scenario.dataset === 'file'")
    dash.solved()
    yield "a file's run", ".page"
    yield from dialog(dash, "#open-classify", "classify")


def teaching(dash, folder):
    dash.page.click("#tour")
    dash.solved()
    yield "tour", ".page"
    dash.show("Questions")
    yield "questions", ".page"
    yield from dialog(dash, "#open-plan", "plan")
    dash.page.click(".lesson-tile[value='12-crash']")
    dash.solved()
    yield "lesson", ".page"
    dash.page.locator("#lesson-choices button").first.click()
    dash.page.click("#lesson-try")
    dash.solved()
    yield "lesson tried", ".page"
    dash.page.click("#lesson-edit")
    expect(dash.page.locator("#maker-form")).to_be_visible()
    yield "maker", "#maker"
    dash.page.keyboard.press("Escape")
    dash.show("Questions")
    dash.page.click("#open-answers")
    dash.give_file("#answers-choose", dash.download("#answers-save"))
    expect(dash.page.locator("#answers-tally table")).to_be_visible()
    yield "predictions", "#answers"
    dash.page.keyboard.press("Escape")
    dash.page.click(".lesson-tile[value='00-5-tracker']")
    dash.page.click("#lesson-try")
    dash.explained()
    yield "the tracker's lesson", ".page"
    dash.example("line")
    dash.page.click(".term[value=correction]")
    dash.explained()
    yield "why", ".page"


def studies(dash, folder):
    dash.sweep_coarsely()
    dash.race_only("tracking")
    for view in ("Stability", "Compare", "Sweep"):
        dash.show(view)
        dash.page.wait_for_selector(f"#{view.lower()}-status[data-state=done]")
        yield view, ".page"


JOURNEYS = [watching, dialogs, teaching, studies]


def faults_on(journey, dash, sizes, folder, pictures=None):
    found = []
    dash.solved()
    for state, scope in journey(dash, folder):
        for width, height in sizes:
            dash.page.set_viewport_size({"width": width, "height": height})
            found += [f"{state}, {width}×{height}. {fault}" for fault in dash.page.evaluate(FAULTS, scope)]
            if pictures:
                dash.page.wait_for_timeout(400)  # for the charts to be drawn again
                dash.page.screenshot(path=pictures / f"{state} {width}.png")
        dash.page.set_viewport_size({"width": 1366, "height": 768})
    return found


def main():
    pictures = Path(sys.argv[1]) if sys.argv[1:] else None
    found = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright, Web(Path(folder)) as web:
        browser = chromium.launch(playwright)
        for journey in JOURNEYS:
            page = browser.new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
            found += faults_on(journey, Dashboard(page, web.url), PHONES + TABLETS + SCREENS, Path(folder), pictures)
            page.close()
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
