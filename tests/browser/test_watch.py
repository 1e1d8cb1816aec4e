import numpy as np
import pytest
from playwright.sync_api import expect

from dsvm_core import Scenario, simulate
from tests.browser.dashboard import FIRST

CHARTS = ["decision", "network", "parameters", "loss", "gradient"]


def test_it_opens_playing_and_fits_the_screen(visit):
    dash = visit(playing=True)
    dash.solved()
    assert dash("player.playing")
    expect(dash.page.locator("#status-text")).to_contain_text("All 5 agents reached the optimum")
    assert dash(
        "['html', 'main', '#controls'].every((part) => (part = document.querySelector(part)).scrollHeight <= "
        "part.clientHeight)"
    )
    expect(dash.page.locator("#network .agent")).to_have_count(5)
    expect(dash.page.locator("#switch-marks i")).to_have_count(int(simulate(FIRST).times[-1] * 20))


def test_each_chart_moves(dash):
    dash.until("document.querySelector('#gradient .graph').data")
    dash.control("speed").select_option("0.25")
    dash.press("#restart")
    before = {chart: dash.page.locator(f"#{chart}").screenshot() for chart in CHARTS}
    dash.control("speed").select_option("4")
    dash.until("player.frame.t > 0.3")
    assert [chart for chart in CHARTS if dash.page.locator(f"#{chart}").screenshot() == before[chart]] == []


def test_frames_play_while_the_solver_works_and_a_change_cancels_it(dash):
    # Fast switching makes it slow, so that it is still running when the click cancels it.
    dash.type(switch_rate=1000, agents=100, points=40_000)
    dash.until("upToDate()")
    dash.press("#restart")
    dash.until("upToDate() && player.frame.position > 1 && !player.run.complete")
    count = dash("player.run.count")
    dash.until(f"player.run.count > {count} && !player.run.complete")
    expect(dash.page.locator("#status-progress")).to_be_visible()

    dash("void (window.old = player.run)")
    with dash.page.expect_request(lambda request: request.method == "DELETE"):
        dash.press("#open-paper")
    count = dash("old.count")
    assert dash.solved() == "converged"
    assert dash("[old.count, old.complete]") == [count, False]
    np.testing.assert_allclose(
        dash("[...player.run.column(player.run.series.distance)]"), simulate(FIRST).distance, rtol=1e-5
    )


def test_scrubbing_and_keys(dash):
    dash.scrub(160)
    t = simulate(FIRST).times[160]
    expect(dash.page.locator("#clock")).to_have_text(f"t = {t:.2f}")
    dash.page.click("h1")
    for key, frame in [("ArrowRight", 161), ("ArrowLeft", 160), ("End", dash("player.run.count") - 1)]:
        dash.page.keyboard.press(key)
        dash.until(f"Math.round(player.frame.position) === {frame}")
    dash.page.keyboard.press("Space")
    dash.until("player.playing && player.frame.position > 0 && player.frame.position < 100")
    dash.page.keyboard.press("Space")
    expect(dash.page.get_by_role("button", name="Play (Space)")).to_be_visible()


@pytest.mark.parametrize(
    ("preset", "settings", "frame"),
    [("paper", {"finish": "arrival"}, 60), ("printed", {"link_strength": 1, "tracker_start": "zero"}, 399)],
)
def test_the_drawn_curves_lie_on_the_zero_set(dash, preset, settings, frame):
    dash.example(preset)
    dash.solved()
    dash.scrub(frame)
    dash.until("document.querySelector('#decision:not(.moving) .graph')?.data.some(({ name }) => name === 'Optimum')")
    run = simulate(Scenario(**settings))
    classifiers = {f"Agent {agent + 1}": x for agent, x in enumerate(run.x[frame])} | {"Optimum": run.optimum}
    curves = {trace["name"]: np.array([trace["x"], trace["y"]], dtype=float) for trace in dash.traces("decision")}
    for name, (a, b, c, nu) in classifiers.items():
        u, v = curves[name][:, ~np.isnan(curves[name][0])]
        values = a * u**2 + b * v**2 + c * np.sqrt(2) * u * v + nu
        assert np.abs(values).max(initial=0) < 2e-3
        grid = np.linspace(-1.5, 1.5, 50)
        field = a * grid**2 + b * grid[:, None] ** 2 + c * np.sqrt(2) * np.outer(grid, grid) + nu
        assert len(u) > 0 or field.min() * field.max() > 0  # no curve only if there is no boundary


def test_a_changed_alpha_keeps_data_start_and_playhead(dash):
    dash.scrub(90)
    kept = "[player.frame.t.toFixed(9), player.run.scene.points.x, [...player.run.stateAt(0)]]"
    before = dash(kept)
    dash.type(alpha=2.34)
    dash.solved()
    assert dash(kept) == before
    expected = simulate(FIRST.replace(alpha=2.34)).distance
    dash.measure("distance")
    dash.until(f"Math.abs(document.querySelector('#distance .graph').data[0].y.at(-1) / {expected[-1]} - 1) < 1e-4")
    np.testing.assert_allclose(dash.traces("distance")[0]["y"], expected, rtol=1e-4)

    dash.control("slide-alpha").press("ArrowRight")
    expect(dash.control("set-alpha")).to_have_value("3")


def test_bad_typing_is_explained_and_changes_nothing(dash):
    for text in ("-1", "", "1e9", "fast"):
        dash.type(alpha=text)
        expect(dash.page.locator("#help-alpha")).to_have_text("Type a number from 0.0001 to 10,000.")
        expect(dash.page.locator("#help-alpha")).to_be_visible()
    assert dash("state.scenario.alpha") == 10
    dash.type(alpha="0,5", switch_rate="never")
    dash.until("state.scenario.alpha === 0.5 && state.scenario.switch_rate === 0")
    expect(dash.page.locator("#help-alpha")).to_be_hidden()


def test_a_diverging_run_stops_with_a_reason_and_no_nan(dash):
    dash.choose("topology", "One-way ring")
    dash.type(agents=20, switch_rate=0, C=0.001, duration=100)
    assert dash.solved() == "diverged"
    dash.page.click("h1")
    dash.page.keyboard.press("End")
    dash.until("player.frame.ended")
    expect(dash.page.locator("#status-text")).to_contain_text("flew apart")
    assert "NaN" not in dash.page.inner_html("main")


def test_two_users_do_not_disturb_each_other(visit):
    first, second = visit(), visit()
    for user in (first, second):
        user.type(duration=2, agents=40, points=12_000)
    second.until("upToDate()")
    first.example("printed")
    assert first.solved() == "stalled"
    second.solved()
    assert second("[player.run.scene.n, player.run.count, state.scenario.link_strength]") == [40, 400, 50]
    assert first("player.run.scene.n") == 5


def test_pointing_at_an_agent_highlights_it_everywhere(dash):
    dash.scrub(100)
    dash.page.locator("#network .agent").nth(2).hover()
    expect(dash.page.locator("#parameters .trace.dimmed")).to_have_count(4)
    expect(dash.page.locator("#agents .pointed")).to_have_text("Agent 3")
    dash.until(
        "document.querySelector('#decision .graph').data.some(({ name, x }) => name === 'Agent 3’s points' && "
        "x.length === 30)"
    )


def test_the_3d_view_keeps_its_camera(dash):
    dash.scrub(100)
    dash.press("#dimension [value=space]")
    dash.until("document.querySelector('#space .graph').data")
    eye = "Object.values(document.querySelector('#space .graph')._fullLayout.scene._scene.getCamera().eye)"
    start, (x, y) = dash(eye), dash.centre("#space")
    dash.drag((x, y), (x + 90, y + 20))
    dash.until(f"""() => {{
      const [before, now] = [window.lastEye, {eye}[0]];
      [window.lastEye, window.stillFrames] = [now, Math.abs(now - before) < 1e-6 ? window.stillFrames + 1 : 0];
      return stillFrames > 3 && Math.abs(now - {start[0]}) > 0.1;
    }}""")
    turned, plane = dash(eye), dash.traces("space")[2]["x"]
    dash.type(C=20)
    dash.solved()
    dash.until(f"document.querySelector('#space .graph').data[2].x[0] !== {plane[0]}")
    np.testing.assert_allclose(dash(eye), turned, atol=0.05)


def test_an_agent_that_is_drawn_anew_under_the_pointer_is_not_highlighted_for_ever(dash):
    highlighted = "dsvmModules['model/highlight.js'].highlight.agent"
    dash.page.mouse.move(*dash.centre("#network .agent"))
    assert dash(highlighted) == 0
    dash("document.querySelector('#network .agent').remove()")  # as a new run does
    dash.page.mouse.move(5, 5)
    assert dash(highlighted) is None
