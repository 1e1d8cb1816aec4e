import re

import pytest
from playwright.sync_api import expect

from tests.servers import ROOT

AXE = ROOT / "node_modules/axe-core/axe.min.js"
# What lies behind a modal dialog is inert, and has been checked already. The marks inside a chart are no controls.
# Dash's hidden focus target hands focus straight to its dropdown, which axe cannot see. test_studies.py checks that.
SERIOUS = """(part) => axe.run(
    { include: document.querySelector("dialog:modal") ?? part ?? document,
      exclude: ".main-svg > *, .dash-dropdown-focus-target" },
    { resultTypes: ["violations"], selectors: false })
  .then(({ violations }) => violations
  .filter(({ impact }) => ["serious", "critical"].includes(impact))
  .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 120)}`)))"""


@pytest.mark.parametrize(("scheme", "phone"), [("light", False), ("dark", True)])
def test_no_view_or_dialog_has_a_serious_axe_finding(visit, people, scheme, phone):
    if not AXE.exists():
        pytest.skip("This test needs axe-core: run npm ci.")
    dash = visit(phone=phone, color_scheme=scheme)
    page, findings = dash.page, set()
    dash.solved()
    dash(AXE.read_text("utf-8"))

    def check(part=None):
        findings.update(page.evaluate(SERIOUS, part))
        assert dash("document.documentElement.scrollWidth") == page.viewport_size["width"]

    page.click("#advanced summary")
    check()
    page.click("#advanced summary")
    dash.sweep_coarsely()
    dash.race_only("push_pull")
    for view in ("Compare", "Stability", "Sweep"):
        dash.show(view)
        page.wait_for_selector(f"#{view.lower()}-status[data-state=done]")
        check("main")
    dash.show("Questions")
    check("main")
    for name in ("plan", "maker", "answers"):
        dash.press(f"#open-{name}")
        check()
        page.keyboard.press("Escape")
    page.click("#course-tour")
    dash.solved()
    check()
    dash.show("Questions")
    page.locator(".lesson-tile").first.click()
    dash.solved()
    for button in ("#pin", "#open-painter"):
        dash.press(button)
    dash.solved()
    check()
    for name in ("help", "share", "export", "editor", "file"):
        dash.press(f"#open-{name}")
        if name == "editor":
            page.wait_for_selector("#editor-balance")
        if name == "file":
            dash.give_file("#file-choose", people)
            expect(page.locator("#file-use")).to_be_enabled()
        check()
        page.keyboard.press("Escape")
    dash.upload(people)
    dash.solved()
    dash.measure("scores")
    page.click("#open-together")
    dash.control("margins")
    check()
    page.click("#set-dataset")
    check()
    page.keyboard.press("Escape")
    page.click("#open-classify")
    dash.give_file("#classify-choose", people)
    expect(page.locator("#classify-save")).to_be_enabled()
    check()
    assert sorted(findings) == []


def test_with_reduced_motion_a_run_opens_at_rest_and_its_verdict_is_announced(visit):
    dash = visit()
    dash.solved()
    assert dash("[player.playing, player.frame.ended]") == [False, True]
    expect(dash.page.get_by_role("status").filter(has_text="reached the optimum")).to_be_visible()
    dash.page.press("#play", "Enter")
    dash.until("player.playing && !player.frame.ended")


def test_each_element_is_of_the_type_that_the_scripts_take_it_for(dash, web):
    declared = dict(re.findall(r'"?([\w-]+)"?: (HTML\w+);', (ROOT / "assets/js/lib/elements.d.ts").read_text("utf-8")))
    types = "[...document.querySelectorAll('[id]')].map((node) => [node.id, node.constructor.name])"
    dash.page.click("#open-editor")
    dash.page.locator("#editor-sheet .link").first.press("Enter")
    dash.page.keyboard.press("Escape")
    dash.page.click("#open-file")
    dash.page.wait_for_selector("#file-paste")
    found = dash(types)
    for path in ("class", "class/ABCDEF"):
        dash.page.goto(web.url + path)
        found += dash(types)
    assert {(id, kind) for id, kind in found if id in declared} == set(declared.items())
