import pytest
from playwright.sync_api import expect

from dsvm_core import Scenario, compare, simulate
from tests.browser.dashboard import FIRST


def test_a_sweep_fills_in_can_be_stopped_and_its_cells_play(dash):
    page = dash.page
    dash.choose("topology", "One-way ring")
    dash.type(agents=8, switch_rate=0)
    dash.show("Sweep")
    page.fill("#sweep-seeds", "10")
    page.click("#sweep-run")
    expect(page.locator("#sweep-status-progress")).to_be_visible()
    page.locator("#sweep-status").get_by_role("button", name="Stop").click()
    expect(page.locator("#sweep-status-text")).to_have_text("You stopped this.")

    page.fill("#sweep-seeds", "1")
    page.fill("#sweep-steps", "4")
    page.click("#sweep-run")
    expect(page.locator("#sweep-status-text")).to_contain_text("Of 16 cells")
    dash.until("document.querySelector('#sweep .graph').data?.[0].text.flat().filter(Boolean).length === 16")
    diverged = dash.traces("sweep")[1]
    assert diverged["name"] == "Diverges"
    assert (
        simulate(
            Scenario.parse(dash("state.scenario")).replace(
                alpha=diverged["x"][0], link_strength=diverged["y"][0], duration=8, finish="duration"
            )
        ).verdict.status
        == "diverged"
    )

    box = page.locator("#sweep .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.35 * box["width"], box["y"] + 0.1 * box["height"])
    expect(page.locator("#sweep .hovertext")).to_contain_text("converges at")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#decision")).to_be_visible()
    assert dash.solved() == "converged"
    assert dash("[state.scenario.alpha, state.scenario.link_strength, state.scenario.duration]") == [1, 300, 8]


def test_stability_follows_the_settings_and_the_playhead(dash):
    page = dash.page
    dash.show("Stability")
    expect(page.locator("#stability-status")).to_contain_text("Stable")
    expect(page.locator("#figures")).to_contain_text("2 × 10⁻⁵⁴")
    expect(page.locator("#spectrum .chart-key")).to_contain_text("4 zeros")
    assert len(next(trace for trace in dash.traces("spectrum") if trace["name"] == "α = 10")["x"]) == 36
    dash.choose("topology", "One-way ring")
    dash.type(agents=8)
    expect(page.locator("#stability-status")).to_contain_text("Unstable")
    page.click("#frozen-at [value=playhead]")
    dash.scrub(-1)
    expect(page.locator("#stability-status")).to_contain_text(f"at t = {dash('player.frame.t'):.3g},")
    dash.type(agents=101)
    expect(page.locator("#stability-status")).to_contain_text("this view stops at 800")
    dash.excuse("400")


def test_a_pinned_run_stays_with_the_differences_listed(dash):
    dash.measure("distance")
    dash.press("#pin")
    dash.type(alpha=3, switch_rate=0)
    dash.solved()
    expect(dash.page.locator("#pinned-text")).to_contain_text("switching rate 20 → never; α 10 → 3.")
    expect(dash.page.locator("#distance .chart-key")).to_contain_text("Pinned")
    assert dash.traces("distance")[0]["y"][-1] == pytest.approx(simulate(FIRST).distance[-1], rel=1e-4)
    dash.page.click("#unpin")
    expect(dash.page.locator("#distance .chart-key")).not_to_contain_text("Pinned")


def test_comparing_and_playing_an_entrant(dash):
    page = dash.page
    dash.show("Compare")
    for name in ("dgd", "fedavg"):
        page.uncheck(f"#entrants [value={name}]")
    page.check("#entrants [value=sv_cycle]")
    names = ["Gradient tracking (the paper)", "Consensus ADMM", "Support vectors passed on", "Push-Pull"]
    methods = ["tracking", "admm", "sv_cycle", "push_pull"]
    expect(page.locator("#compare-table summary")).to_have_text(names)
    expect(page.locator("#compare-table")).to_contain_text("It needs a fixed two-way network.")
    expect(page.locator("#compare-status-text")).to_have_text(compare(FIRST, methods).conclusion)

    page.check("#own-networks")
    race = compare(FIRST, methods, own_networks=True)
    expect(page.locator("#compare-status-text")).to_have_text(race.conclusion)
    assert dash.download("#compare-save").read_bytes().decode() == race.to_csv()
    page.locator("#cost").get_by_role("button", name="Computation").click()
    dash.until("document.querySelector('#compare-cost .graph').layout.xaxis.title.text.startsWith('computation')")
    admm = dash.traces("compare-cost")[1]
    assert admm["name"] == "Consensus ADMM ★ on its own 20 links"
    assert admm["x"] == pytest.approx(race.entrants[1].band("computation")[0], rel=1e-5)

    page.get_by_role("button", name="Play: Support vectors passed").click()
    assert dash.solved() == "stalled"
    expect(page.locator("#key")).to_contain_text("Revealed")
    expect(page.locator("#network-note")).to_contain_text("raw points")


def test_a_lesson_marks_what_a_listener_works_out(dash):
    dash.show("Questions")
    dash.page.get_by_role("button", name="Can a neighbour work out").click()
    dash.solved()
    dash.page.select_option("#listener-agent", "3")
    expect(dash.page.locator("#listener-text")).to_contain_text("Agent 4’s first message gives its point away")
    for name in ("Guess from all messages", "Agent 4’s points"):
        dash.until(f"document.querySelector('#decision .graph').data.some(({{ name }}) => name === '{name}')")
    traces = {trace["name"]: trace for trace in dash.traces("decision")}
    crosses, (true,) = traces["Guess from all messages"]["x"], traces["Agent 4’s points"]["x"]
    assert abs(crosses[0] + crosses[1]) / 2 == pytest.approx(abs(true), abs=1e-3)
    dash.page.click("#lesson-try")
    for agent, labels in (("0", 2), ("6", 0)):
        dash.page.select_option("#listener-agent", agent)
        expect(dash.page.locator("#decision .annotation")).to_have_count(labels)
    dash.page.click("#lesson-close")
    expect(dash.page.locator("#listener")).to_be_hidden()
    expect(dash.page.locator("#agents [aria-pressed=true]")).to_have_count(0)


def test_points_appear_as_they_arrive(dash):
    dash.choose("online", "Points arrive")
    dash.solved()
    count = (
        "document.querySelector('#decision .graph').data.slice(0, "
        "2).flatMap(({ x }) => x.filter(Number.isFinite)).length"
    )
    dash.scrub(10)
    dash.until(f"{count} < 20")
    dash.scrub(-1)
    dash.until(f"{count} === 60")
