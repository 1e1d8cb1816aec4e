"""Acting on a run, by mouse, keyboard and touch."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from dsvm_core import Scenario, simulate


def events(dash):
    return dash("state.scenario.events")


def act(dash, frame, tab, deed):
    dash.scrub(frame)
    dash.page.click("#open-act")
    dash.page.locator("#act-tab").get_by_role("button", name=tab).click()
    dash.page.click(f"#act-{deed}")
    return dash.solved()


def test_a_click_crashes_an_agent_and_the_remedy_heals_the_run(dash):
    dash.scrub(130)
    at, before = dash("[player.frame.t, Array.from(player.run.series.x.slice(0, 131 * 20))]")
    dash.page.locator("#network .agent").nth(2).click()
    dash.page.click("#act-crash")
    assert dash.solved() == "stalled"
    assert events(dash) == [{"at": at, "kind": "crash", "agent": 2}]
    assert dash("Array.from(player.run.series.x.slice(0, 131 * 20))") == before
    expect(dash.page.locator("#status-text")).to_contain_text("agent 3 crashed, and the others still remember its data")
    expect(dash.page.locator("#network .agent").nth(2)).to_have_attribute("opacity", "0.25")
    dash.measure("distance")
    dash.until("document.querySelector('#distance .graph').data.some(({ name }) => name === 'Without last event')")

    dash.page.get_by_role("button", name="Restart the trackers").click()
    assert dash.solved() == "converged"
    dash.measure("bias")
    bias = dash.traces("bias")[0]["y"]
    assert bias[0] == bias[-1] == 0 < 0.1 < max(bias)
    expected = simulate(Scenario.parse(dash("state.scenario")))
    np.testing.assert_allclose(
        dash("Array.from(player.run.stateAt(player.run.count - 1))"), expected.x[-1].ravel(), atol=1e-5
    )


def test_playback_goes_on_from_the_event_and_a_finished_run_is_extended(visit):
    dash = visit(playing=True)
    dash.type(duration=1)
    dash.solved()
    dash.scrub(-1)
    dash("""async () => {
      const { on } = dsvmModules["lib/events.js"];
      on("frame", ({ t }) => { window.earliest = Math.min(window.earliest ?? t, t); });
    }""")
    dash.page.locator("#network .agent").first.click()
    dash.page.click("#act-kick")
    dash.until("upToDate() && player.frame.t > 1.01")
    assert dash("earliest") == pytest.approx(1)
    assert dash.solved() == "converged"
    # What follows the late event gets a fair part of the axis.
    mark, chart = dash.page.locator("#loss .handle"), dash.page.locator("#loss").bounding_box()
    expect(mark).to_be_visible()
    dash.page.wait_for_function(
        f"document.querySelector('#loss .handle').getBoundingClientRect().x < {chart['x'] + 0.7 * chart['width']}"
    )


def test_a_link_is_cut_and_mended_by_clicking_on_it(dash):
    dash.choose("switching", "Fixed")
    dash.solved()
    dash.scrub(5)
    source, target = dash("[player.run.networks[0].source[0], player.run.networks[0].target[0]]")
    ends = np.array([dash.centre(f"#network .agent:nth-child({agent + 1}) > rect") for agent in (source, target)])
    for frame, deed in ((5, "cut"), (80, "mend")):
        dash.scrub(frame)
        expect(dash.page.locator("#network .cut")).to_have_count(int(deed == "mend"))
        dash.page.mouse.click(*np.array([0.3, 0.7]) @ ends)
        dash.page.click(f"#act-{deed}")
        dash.solved()
    assert [(each["kind"], each["source"], each["target"]) for each in events(dash)] == [
        (deed, source, target) for deed in ("cut", "mend")
    ]


def test_marks_are_moved_removed_and_undone_and_a_link_carries_them(dash, visit):
    act(dash, 60, "Network", "split")
    act(dash, 150, "Network", "rejoin")
    first = events(dash)
    x, y = dash.centre("#timeline .handle")
    dash.drag((x, y), (x - 40, y))
    dash.solved()
    dragged = events(dash)[0]["at"]
    dash.page.keyboard.press("ArrowLeft")
    dash.solved()
    assert events(dash)[0]["at"] < dragged < first[0]["at"]
    dash.page.locator("#loss .handle").last.hover()
    dash.page.locator("#loss").get_by_role("button", name="Remove", exact=True).click()
    assert dash.solved() == "stalled"
    assert len(events(dash)) == 1
    dash.page.click("#undo-event")
    for _ in range(2):
        dash.page.keyboard.press("Control+z")
    dash.solved()
    assert events(dash) == first

    link = dash("dsvmModules['features/sharing/address.js'].fragmentFor(state.scenario)")
    other = visit(dash.page.url.partition("#")[0] + link)
    other.solved()
    assert json.dumps(events(other), sort_keys=True) == json.dumps(first, sort_keys=True)
    other.until("player.run.ghost")


def test_a_setting_is_changed_from_now_on_by_keyboard(dash):
    dash.scrub(100)
    dash.page.focus("#open-act")
    dash.page.keyboard.press("Enter")
    for key in [*["Tab"] * 5, "Enter", "Tab", "ArrowDown", "ArrowDown", "Tab"]:
        dash.page.keyboard.press(key)
    dash.page.keyboard.type("-4\n")
    expect(dash.page.locator("#act-message")).to_have_text("Cost of mistakes must be a number from 0.001 to 1000.")
    dash.page.keyboard.press("Control+a")
    dash.page.keyboard.type("4\n")
    dash.solved()
    assert (events(dash)[0]["changes"], dash("state.scenario.C")) == ({"C": 4}, 1.5)
    expect(dash.page.locator("#open-act")).to_be_focused()
    dash.page.locator("#timeline .handle").press("Delete")
    dash.until("!state.scenario.events.length")


def test_a_point_is_dropped_and_labels_are_flipped_by_touch(visit):
    dash = visit(phone=True)
    dash.solved()
    dash.page.locator("#network .agent").nth(1).tap()
    dash.page.tap("#act-flip")
    dash.solved()
    dash.page.tap("#open-act")
    dash.page.locator("#act-tab").get_by_role("button", name="Point").tap()
    dash.page.tap("#drop-point")
    dash.solved()
    flip, point = events(dash)
    assert (flip["kind"], flip["agent"], point["agent"]) == ("flip", 1, 1)
    assert point["points"] == [pytest.approx([0, 0, -1], abs=0.05)]
    assert dash("player.run.stageAt(player.run.count - 1).points.x.length") == 61


def test_events_that_no_longer_apply_are_named_and_kept_until_the_user_decides(dash):
    dash.page.locator("#network .agent").nth(4).click()
    dash.page.click("#act-leave")
    dash.solved()
    dash.type(agents=3)
    expect(dash.page.locator("#status-text")).to_contain_text("1 event cannot happen: “agent 5 leaves”")
    assert len(events(dash)) == 1
    dash.page.get_by_role("button", name="Remove that event").click()
    dash.solved()
    dash.excuse("400")
    dash.choose("method", "ADMM")
    dash.solved()
    dash.page.click("#open-act")
    expect(dash.page.locator("#act-message")).to_contain_text("” cannot take events")
    expect(dash.page.locator("#act-leave")).to_be_disabled()


def test_a_mark_keeps_a_greek_letter_small(dash):
    act(dash, 90, "Setting", "set")
    expect(dash.page.locator("#timeline .note")).to_contain_text("α = 10 from now on")


def test_act_refuses_a_link_that_is_not_there_and_the_last_agent(dash):
    ring = "{topology: 'ring', switching: 'fixed', agents: 3, events: [{at: 0.01, kind: 'leave', agent: 2}]}"
    dash(f"dsvmModules['model/state.js'].load({ring})")
    dash.solved()
    dash.scrub(0)
    dash.page.click("#open-act")
    dash.page.locator("#act-tab").get_by_role("button", name="Link").click()
    dash.page.select_option("#act-source", "1")
    dash.page.select_option("#act-target", "0")
    dash.page.click("#act-cut")
    expect(dash.page.locator("#act-message")).to_contain_text("There is no such link")
    expect(dash.page.locator("#score-basis")).to_contain_text("Alone is after all events")
    dash.page.keyboard.press("Escape")
    act(dash, 100, "Agent", "leave")
    dash.scrub(-20)
    dash.page.locator("#network .agent").nth(1).click()
    dash.page.click("#act-crash")
    expect(dash.page.locator("#act-message")).to_have_text("The last agent has to stay.")
    expect(dash.page.locator("#score-basis")).not_to_contain_text("Alone")
    assert len(events(dash)) == 2


def with_events(dash, *times, kinds=("kick",) * 3):
    added = [{"at": at, "kind": kind, "agent": 1} for at, kind in zip(times, kinds, strict=False)]
    dash(f"dsvmModules['model/state.js'].load({{ events: {json.dumps(added)} }})")
    dash.solved()
    return added


def test_remove_takes_the_event_that_is_pointed_at_even_beside_a_dragged_one(dash):
    with_events(dash, 0.1, 0.5, 0.5)
    x, y = dash.centre("#timeline .handle")
    dash.drag((x, y), (x + 30, y))
    dash.solved()
    dragged, second, _ = events(dash)
    handles = dash.page.locator("#timeline .handle")
    assert handles.nth(2).bounding_box()["x"] > handles.nth(1).bounding_box()["x"] + 12
    handles.nth(2).hover()
    dash.page.locator("#timeline").get_by_role("button", name="Remove", exact=True).click()
    assert events(dash) == [dragged, second]


def test_a_mark_that_was_dragged_to_a_refused_time_can_be_dragged_back_removed_and_undone(dash):
    crash, _ = with_events(dash, 0.1, 0.5, kinds=("crash", "return"))
    first, second = (dash.centre(f"#timeline .event-mark:nth-child({k}) .handle") for k in (1, 2))
    for target, state in (((first[0] - 60, first[1]), "refused"), (second, "done")):
        dash.drag(dash.centre("#timeline .event-mark:nth-child(2) .handle"), target)
        dash.page.wait_for_selector(f"#status[data-state={state}]")
    dash.excuse("400")
    back = events(dash)
    assert back[1]["at"] == pytest.approx(0.5, rel=0.1)
    dash.page.keyboard.press("Delete")
    assert events(dash) == [crash]
    dash.page.keyboard.press("Control+z")
    assert events(dash) == back


def test_the_arrow_keys_move_a_mark_alike_both_ways_and_add_no_empty_undo(dash):
    with_events(dash, 0.5, 0)
    handles = dash.page.locator("#timeline .handle")
    handles.nth(1).press("ArrowLeft")
    expect(dash.page.locator("#undo-event")).to_be_hidden()
    handles.first.focus()
    times = []
    for key in ("ArrowRight", "ArrowLeft", "ArrowLeft"):
        dash.page.keyboard.press(key)
        times.append(events(dash)[0]["at"])
    assert times == [0.55, 0.5, 0.455]


def test_the_focus_goes_on_when_a_remedy_or_an_undo_takes_its_button_away(dash):
    with_events(dash, 0.1, kinds=["crash"])
    dash.page.locator("#status-action.primary").press("Enter")
    expect(dash.page.locator("#status-undo")).to_be_focused()
    dash.page.locator("#undo-event").press("Enter")
    expect(dash.page.locator("#player-menu summary")).to_be_focused()


def test_a_crashed_agent_has_no_row_in_who_gains(dash):
    with_events(dash, 0.1, kinds=["crash"])
    dash.page.click("#open-together")
    expect(dash.page.locator("#together .ytick")).to_have_text([f"Agent {number}" for number in (1, 3, 4, 5)])


def test_a_remedy_that_cannot_be_sought_says_so_and_comes_with_the_connection(dash):
    dash.page.route(
        "**/api/jobs?*", lambda call: call.abort() if "remedy" in call.request.post_data else call.fallback()
    )
    with_events(dash, 0.1, kinds=["crash"])
    expect(dash.page.locator("#status-text")).to_contain_text("No remedy can be sought until the server answers again.")
    dash.page.unroute_all()
    expect(dash.page.locator("#status-action.primary")).to_be_visible()
    dash.excuse("ERR_FAILED")
