import pytest
from playwright.sync_api import expect

from dsvm_core import simulate
from tests.browser.dashboard import FIRST


def test_a_pinned_run_stays_with_the_differences_listed(dash):
    dash.measure("distance")
    dash.press("#pin")
    dash.type(alpha=3, switch_rate=0)
    dash.solved()
    expect(dash.page.locator("#pinned-text")).to_contain_text("switching rate 20 → never; α 10 → 3.")
    expect(dash.page.locator("#distance .chart-key")).to_contain_text("Pinned")
    assert dash.traces("distance")[0]["y"][-1] == pytest.approx(simulate(FIRST).distance[-1], rel=1e-4)
    dash.press("#open-export")
    dash.page.select_option("#export-chart", "distance")
    assert "Switching rate = 20, α = 10" in dash.download("#export-svg").read_text("utf-8")
    dash.page.keyboard.press("Escape")
    dash.page.click("#unpin")
    expect(dash.page.locator("#distance .chart-key")).not_to_contain_text("Pinned")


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


def test_a_typed_time_moves_the_playhead(dash):
    dash.control("time").fill("0.1")
    dash.page.keyboard.press("Enter")
    dash.until("Math.abs(player.frame.t - 0.1) < 1e-9 && !player.playing")
    dash.press("#open-export")
    assert "Decision curves at t = 0.1<" in dash.download("#export-svg").read_text("utf-8")
