from playwright.sync_api import expect

from tests.browser.test_editor import links, open_blank


def test_a_run_lasts_until_arrival_unless_a_duration_is_set(dash):
    page = dash.page
    dash.type(alpha=100)
    assert dash.solved() == "converged"
    expect(page.locator("#status-text")).to_have_text("All 5 agents reached the optimum at t = 18.")
    page.click("#status-details")
    expect(page.locator("#status-text")).to_contain_text("at t = 18,")
    expect(page.locator("#status-text")).to_contain_text("96.7%. Always “Outside”: 65.0%.")
    expect(page.locator("#scrubber")).to_have_attribute("max", str(dash("player.run.count") - 1))
    expect(dash.control("set-duration")).to_have_value("auto")

    dash.type(duration=2)
    assert dash.solved() == "converging"
    page.get_by_role("button", name="Run until they arrive").click()
    assert dash.solved() == "converged"
    page.click("#status-undo")
    assert dash.solved() == "converging"
    dash.type(duration="auto")
    assert dash.solved() == "converged"


def test_a_useless_classifier_is_not_green_and_its_remedy_is_exactly_what_was_tried(dash):
    page = dash.page
    dash.choose("kernel", "Linear")
    dash.until("state.scenario.alpha !== 10")
    assert dash.solved() == "converged"
    expect(page.locator("#status")).to_have_attribute("data-tone", "stalled")
    expect(page.locator("#status")).to_contain_text("calls every point “Outside”")
    before = dash("state.scenario")
    page.get_by_role("button", name="Use the kernel “Quadratic”").click()
    dash.solved()
    expect(page.locator("#status")).to_have_attribute("data-tone", "converged")
    assert dash("state.scenario") == before | {"kernel": "quadratic"}
    dash.type(mu=4)
    expect(page.locator("#status-undo")).to_be_hidden()


def test_with_no_remedy_it_says_so(dash):
    twins = [[k / 10, k / 20, label] for k in range(10) for label in (-1, 1)]
    dash(f"dsvmModules['model/state.js'].load({{ dataset: 'painted', painted: {twins} }})")
    expect(dash.page.locator("#status-text")).to_contain_text("None of the changes that were tried is a remedy.")
    expect(dash.page.locator("#status-action")).to_be_hidden()


def test_the_editor_shows_the_verdict_and_its_remedies(dash):
    page, status = dash.page, dash.page.locator("#editor-status")
    open_blank(dash)
    expect(status).to_be_hidden()
    x, y = dash.centre("#editor-sheet")
    places = [(x, y - 150), (x + 150, y - 40), (x + 90, y + 140), (x - 90, y + 140), (x - 150, y - 40)]
    for place in places:
        page.mouse.click(*place)
    for source in range(5):
        dash.drag(places[source], places[(source + 1) % 5])
    expect(status).to_contain_text("Diverges")
    status.get_by_role("button", name="Lower step size α").click()
    expect(status).to_contain_text("All 5 agents reached the optimum")

    page.click("#editor-undo")
    expect(status).to_contain_text("never heard by the others")
    status.get_by_role("button", name="Add 1 link").click()
    expect(page.locator("#editor-sheet .link")).to_have_count(5)
    expect(status).to_contain_text("reached the optimum")
    status.get_by_role("button", name="Undo").click()
    expect(page.locator("#editor-sheet .link")).to_have_count(4)

    page.uncheck("#editor-balance")
    page.click("#editor-undo")
    expect(page.locator("#editor-balance")).to_be_checked()
    assert len(links(dash)) == 4
    page.click("#editor-redo")
    expect(page.locator("#editor-balance")).not_to_be_checked()
