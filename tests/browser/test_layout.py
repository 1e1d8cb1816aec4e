"""Every screen, by measured boxes."""

import pytest
from playwright.sync_api import expect

from tests.browser.layout_states import FAULTS, JOURNEYS, TROUBLED, faults_on


def sized(visit, web, width, height, address="", **options):
    dash = visit(web.url + address, viewport={"width": width, "height": height}, **options)
    dash.solved()
    dash.until("document.querySelector('#network .agent') || document.querySelector('#network-card').hidden")
    return dash


def assert_whole(dash, selector, least=0):
    """In the window, in every box that scrolls, and under nothing."""
    found = dash.page.locator(selector).locator("visible=true").all()
    assert found, selector
    for each in found:
        expect(each).to_be_in_viewport(ratio=0.995)
        box = each.bounding_box()
        assert min(box["width"], box["height"]) >= least, (selector, box)
        assert each.evaluate(
            """(node) => {
              const { left, width, top, bottom } = node.getBoundingClientRect();
              return [top + 3, bottom - 3].every((y) => node.contains(document.elementFromPoint(left + width / 2, y)));
            }"""
        ), selector


def scrolls(dash):
    return dash(
        """["html", "main"].map((part) => document.querySelector(part))
           .some((part) => part.scrollHeight > part.clientHeight + 1 || part.scrollWidth > part.clientWidth)"""
    )


def plot_side(dash):
    box = dash.box("#decision .nsewdrag")
    return min(box["width"], box["height"])


@pytest.mark.parametrize(
    ("width", "height", "address", "least"), [(820, 1180, "", 300), (1366, 768, "?projector", 420)]
)
def test_a_tablet_and_a_projector_have_a_large_plot(visit, web, width, height, address, least):
    dash = sized(visit, web, width, height, address)
    assert not scrolls(dash)
    assert plot_side(dash) >= least


def test_a_tablet_shows_who_gains_by_name_and_a_lessons_labels_whole(visit, web):
    dash = sized(visit, web, 820, 1180)
    dash.page.click("#open-together")
    expect(dash.page.locator("#together .ytick")).to_contain_text([f"Agent {number}" for number in range(1, 6)])
    assert_whole(dash, "#together")
    dash.show("Questions")
    dash.page.click(".lesson-tile[value='00-1-margin']")
    dash.page.click("#lesson-try")
    dash.solved()
    labels = dash.page.locator("#hinge .annotation-text")
    expect(labels).to_have_text(["Outside: free"])
    for label in labels.all():
        expect(label).to_be_in_viewport(ratio=0.995)


def test_a_tablet_keeps_the_act_panel_in_view_when_turned_and_a_chart_with_a_long_key_readable(visit, web):
    dash = sized(visit, web, 820, 1180)
    dash.scrub(90)
    dash.page.locator("#network .agent").nth(2).click()
    dash.page.set_viewport_size({"width": 1180, "height": 820})
    assert_whole(dash, "#act")
    dash.page.set_viewport_size({"width": 820, "height": 1180})
    dash.page.click("#act-crash")
    dash.solved()
    dash.measure("distance")
    expect(dash.page.locator("#distance .chart-key")).to_contain_text("Without last event")
    dash.until("document.querySelector('#distance .nsewdrag')?.getBoundingClientRect().height > 60")


def test_a_verdict_says_that_it_looks_ahead_until_the_playhead_is_at_the_end(dash):
    prefix = "getComputedStyle(document.getElementById('status-text'), '::before').content"
    dash.scrub(20)
    dash.until(f"{prefix}.includes('In the end')")
    dash.scrub(-1)
    dash.until(f"{prefix} === 'none'")


def test_the_act_panel_hides_no_agent_and_advanced_opens_in_view(visit, web):
    dash = sized(visit, web, 1366, 768)
    dash.page.click("#open-act")
    assert_whole(dash, "#network, #decision, #act")
    dash.page.keyboard.press("Escape")
    dash.page.click("#advanced summary")
    assert_whole(dash, "#slide-points")


def test_a_laptop_has_all_of_the_first_screen_in_view(visit, web):
    dash = sized(visit, web, 1366, 768)
    assert not scrolls(dash)
    assert dash.page.locator("button, select, input, summary, a[href]").locator("visible=true").count() <= 42
    assert plot_side(dash) >= 340
    for selector in ("#tour", "#open-help", "#slide-C", "#advanced summary"):
        assert_whole(dash, selector)
    assert_whole(dash, "#network, #decision", 290)
    assert_whole(dash, "#parameters, #loss, #gradient", 115)
    assert dash.box("#network")["x"] < dash.box("#decision")["x"]
    assert dash.box("#network .agent > rect")["width"] > 75


@pytest.mark.parametrize(("width", "height"), [(1920, 1080), (1280, 720), (1024, 768)])
def test_a_projector_fits_whole(visit, web, width, height):
    dash = sized(visit, web, width, height, "?projector")
    assert not scrolls(dash)
    assert_whole(dash, "#network, #decision", 280)
    for number in (1, 3, 5, 17):
        dash.show("Questions")
        dash.page.locator(".lesson-tile").nth(number - 1).click()
        dash.solved()
        assert not scrolls(dash)
        assert_whole(dash, "#view-watch .chart", 190)
        assert_whole(dash, "#lesson-try")
        assert dash.box("#lesson-text")["width"] > 0.8 * width
    dash.page.click("#sheet-toggle")
    assert_whole(dash, "#set-kernel")


@pytest.mark.parametrize(("width", "height", "address"), [(800, 600, ""), (400, 600, ""), (1100, 700, "&projector")])
def test_an_embed_fits_whole_and_reaches_every_chart(visit, web, width, height, address):
    dash = sized(visit, web, width, height, f"?embed=alpha,C{address}")
    expect(dash.page.locator("#welcome")).to_be_hidden()
    for selector in ("#slide-alpha", "#slide-C"):
        assert_whole(dash, selector)
    assert_whole(dash, "#decision", 280)
    if width < 1000:
        dash.page.select_option("#card-choice", label="Gradient sum")
    assert_whole(dash, "#gradient", 280 if width < 1000 else 80)
    assert not scrolls(dash)


@pytest.mark.parametrize(("width", "height"), [(390, 844), (375, 667), (683, 384), (844, 390)])
def test_the_settings_leave_the_plot_in_view(visit, web, width, height):
    phone = sized(visit, web, width, height, has_touch=True)
    assert phone("document.documentElement.scrollWidth") == width
    assert phone.box("#status")["width"] > 0.9 * width
    expect(phone.page.locator("#network .agent > rect").first).to_be_in_viewport(ratio=0.9)
    phone.scrub(50)  # early times have the most digits
    assert phone("clock.scrollWidth <= clock.clientWidth")
    phone.page.tap("#sheet-toggle")
    phone.page.locator("#slide-alpha").scroll_into_view_if_needed()
    assert_whole(phone, "#slide-alpha")
    assert_whole(phone, "#decision", 210)
    phone("dsvmModules['model/state.js'].edit({ topology: 'ring', switching: 'fixed', alpha: 30 })")
    phone.until("getComputedStyle(document.getElementById('sheet-toggle'), '::after').content === '\"Diverges\"'")
    assert_whole(phone, "#sheet-toggle")


def test_the_scores_never_cover_the_timeline(dash):
    for width, height in [(667, 375), (820, 600), (844, 390), (932, 430), (960, 700), (820, 1180)]:
        dash.page.set_viewport_size({"width": width, "height": height})
        assert_whole(dash, "#score-alone, #clock, #scrubber")
        assert dash("transport.scrollWidth <= transport.clientWidth"), (width, height)


def test_at_double_zoom_both_pictures_and_the_editor_have_room(visit, web):
    dash = sized(visit, web, 683, 384, device_scale_factor=2)
    assert_whole(dash, "#network, #decision", 210)
    assert_whole(dash, "#transport, #scoreboard")
    dash.page.click("#sheet-toggle")
    dash.page.click("#open-editor")
    assert_whole(dash, "#editor-sheet", 300)
    expect(dash.page.locator("#editor-sheet .disc")).to_have_count(5)
    first, second = (dash.centre(f"#editor-sheet [data-item='{agent}'] .disc") for agent in (0, 1))
    assert abs(first[0] - second[0]) > 100


@pytest.mark.parametrize("journey", JOURNEYS)
def test_no_text_is_covered_cut_off_or_squeezed_and_no_control_is_out_of_reach(visit, web, journey, tmp_path):
    assert faults_on(journey, visit(web.url), [(390, 720), (1280, 800)], tmp_path) == []


def test_that_check_finds_each_kind_of_fault(dash):
    faults = {
        "Covered: clock": "#player-menu { margin-left: -6rem }",
        "Cut off: clock": "#clock { width: 1rem }",
        "Squeezed into": "#welcome p { max-width: 6rem }",
        "Squeezed to": "#gradient { flex: 0 0 2rem }",
        "Out of reach: open-help": "#open-help { position: fixed; top: -5rem }",
    }
    for fault, rule in faults.items():
        style = dash.page.add_style_tag(content=rule)
        assert any(found.startswith(fault) for found in dash.page.evaluate(FAULTS, ".page")), fault
        style.evaluate("(node) => node.remove()")


def test_the_longest_verdict_leaves_every_chart_on_a_laptop_and_the_axis_fits(visit, web):
    dash = sized(visit, web, 1280, 800)
    dash(f"dsvmModules['model/state.js'].load({TROUBLED})")
    dash.type(mu=4)
    dash.solved()
    expect(dash.page.locator("#status-action.primary")).to_be_visible()
    expect(dash.page.locator("#welcome")).to_be_hidden()
    assert not scrolls(dash)
    assert dash.box("#status-text")["width"] > 350
    dash.until("document.querySelector('#parameters .graph').layout?.shapes.length === 2")
    low, high = dash("document.querySelector('#parameters .graph')._fullLayout.yaxis.range")
    assert high - low < 1.2 * dash("Math.max(...player.run.series.x) - Math.min(...player.run.series.x)")
