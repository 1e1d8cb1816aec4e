"""Compare, Stability and Sweep, as Dash draws them, held to what Python says."""

from urllib.parse import quote

from playwright.sync_api import expect

from components.views.sweep_choices import QUESTIONS
from dsvm_core import Scenario, compare, stability, sweep
from tests.browser.dashboard import FIRST


def says(dash, view, text):
    expect(dash.page.locator(f"#{view}-status-text")).to_have_text(text)


def test_a_sweep_can_be_stopped_played_saved_and_outdated(dash):
    page = dash.page
    dash.choose("topology", "One-way ring")
    dash.type(agents=8, switch_rate=0)
    dash.show("Sweep")
    expect(page.locator("#sweep-status-progress")).to_be_visible()
    page.locator("#sweep-status").get_by_role("button", name="Stop").click()
    says(dash, "sweep", "You stopped this.")

    page.fill("#sweep-x-low", "0")
    page.click("#sweep-run")
    expect(page.locator("#sweep-status-text")).to_contain_text("Step size α must run from a lower number")
    page.fill("#sweep-x-low", "0.3")
    page.fill("#sweep-steps", "3")
    page.click("#sweep-run")
    study = sweep(Scenario.parse(dash("state.scenario")), {"alpha": [0.3, 3, 30], "link_strength": [10, 55, 300]})
    says(dash, "sweep", study.conclusion)
    assert dash.download("#sweep-save").read_bytes().decode() == study.to_csv()
    assert "Time to converge against step size α" in dash.download("#sweep-picture").read_text("utf-8")

    page.mouse.click(*dash.centre("#sweep .scatterlayer .trace:last-child .point"))
    assert dash.solved() == "diverged"
    dash.show("Sweep")
    expect(page.locator("#sweep-status[data-state=done]")).to_contain_text(study.conclusion)
    page.fill("#sweep-steps", "4")
    expect(page.locator("#sweep-status")).to_contain_text("OutdatedThe form has changed")
    dash.type(test_share=0.2)
    expect(page.locator("#sweep-status")).to_contain_text("OutdatedThe settings have changed")
    dash("dash_clientside.set_props('scenario', { data: { agents: 7 } })")
    dash.until("state.scenario.agents === 7")
    assert dash("state.scenario.test_share") == 0.2


def test_a_ready_made_question_is_answered_and_its_link_asks_it_again(dash, visit):
    question = QUESTIONS[0]
    dash.sweep_coarsely()
    dash.show("Sweep")
    dash.page.get_by_role("button", name=question.words).click()
    answer = sweep(question.scenario, question.form.values(), seeds=3).conclusion
    says(dash, "sweep", answer)
    dash.until("decodeURIComponent(location.hash).includes('two_way_ring')")
    friend = visit(dash.page.url)
    says(friend, "sweep", answer)
    friend.page.focus("#sweep-questions button:last-child")
    friend.page.keyboard.press("Tab")
    expect(friend.page.locator("#sweep-x")).to_be_focused()
    friend.pick("sweep-cell", "“Star”: converges")
    friend.page.click("#sweep-play")
    friend.until("state.scenario.topology === 'star' && state.scenario.agents === 20")


def test_a_links_choices_open_as_they_were_written_and_damaged_ones_are_dropped(visit, web):
    choices = quote('{"x":"C","x_for":"C","x_low":1,"x_high":4,"y":"nothing","y_for":"nothing","steps":3,"ran":true}')
    says(
        visit(f"{web.url}#example=paper&view=sweep&study={choices}"), "sweep", sweep(FIRST, {"C": [1, 2, 4]}).conclusion
    )
    damaged = visit(f"{web.url}#example=paper&view=stability&study=" + quote('{"frozen_at":[3]}'))
    says(damaged, "stability", stability(FIRST).conclusion)


def test_stability_follows_the_settings_the_theme_and_the_playhead(dash):
    page = dash.page
    dash.show("Stability")
    says(dash, "stability", stability(FIRST).conclusion)
    expect(page.locator("#figures")).to_contain_text("2 × 10⁻⁵⁴")
    assert len(next(trace for trace in dash.traces("spectrum") if trace["name"] == "α = 10")["x"]) == 36
    dash.press("#theme")
    dash.until("document.querySelector('#rates .js-plotly-plot').data[0].line.color === 'rgb(232, 237, 243)'")
    page.keyboard.press("Escape")
    page.mouse.click(*dash.centre("#rates .scatterlayer .trace:nth-child(2) .point"))
    dash.until(f"state.scenario.alpha === {stability(FIRST).best_alpha:.2g}")

    dash.choose("topology", "One-way ring")
    dash.type(agents=8, switch_rate=0, alpha=10)
    expect(page.locator("#stability-status")).to_contain_text("Unstable")
    page.get_by_label("At the playhead").check()
    dash.solved()
    dash.scrub(-1)
    expect(page.locator("#stability-status")).to_contain_text(f"at t = {dash('player.frame.t'):.3g},")
    dash.type(agents=101)
    expect(page.locator("#stability-status")).to_contain_text("this study stops at 800")


def test_a_race_keeps_its_choices_and_its_numbers_through_play_and_a_reload(visit):
    dash = visit(viewport={"width": 1280, "height": 800})
    page = dash.page
    dash.race_only("tracking")
    dash.show("Compare")
    # It is ticked until the link's choices land, and check() would take that for done.
    expect(page.get_by_label("Consensus ADMM")).not_to_be_checked()
    page.get_by_label("Consensus ADMM").check()
    expect(page.locator("#compare-table")).to_contain_text("It needs a fixed two-way network.")
    page.get_by_label("Give each the network").check()
    dash.pick("compare-seeds", "2")
    race = compare(FIRST, ["tracking", "admm"], own_networks=True, seeds=2)
    says(dash, "compare", race.conclusion)
    assert dash.download("#compare-save").read_bytes().decode() == race.to_csv()
    page.get_by_label("Computation").check()
    expect(page.locator("#compare-cost .xtitle")).to_contain_text("computation")
    assert dash.traces("compare-cost")[-1]["x"] == race.entrants[1].band("computation")[0].tolist()

    play = page.get_by_role("button", name="Play: Gradient tracking")
    expect(play).to_be_in_viewport(ratio=1)
    play.click()
    dash.until(f"state.scenario.link_strength === {race.entrants[0].changes['link_strength']}")
    assert dash.solved() == "converged"
    dash.show("Compare")
    expect(page.locator("#compare-table-hint")).to_contain_text("before Play")
    dash.reload()
    says(dash, "compare", race.conclusion)
    assert dash.download("#compare-save").read_bytes().decode() == race.to_csv()


def test_a_reload_keeps_the_time_of_a_frozen_spectrum_and_the_sweep_that_was_run(dash):
    page = dash.page
    dash.show("Stability")
    page.get_by_label("At the playhead").check()
    dash.control("time").fill("0.3")
    page.keyboard.press("Enter")
    dash.until("decodeURIComponent(location.hash).includes('\"t\":0.3')")
    dash.reload()
    expect(page.locator("#stability-status")).to_contain_text("at t = 0.3,")

    dash.sweep_coarsely()
    dash.show("Sweep")
    page.wait_for_selector("#sweep-status[data-state=done]")
    page.fill("#sweep-x-low", "0")
    page.keyboard.press("Enter")
    expect(page.locator("#sweep-status")).to_contain_text("must run from a lower number")
    page.fill("#sweep-x-low", "2")
    expect(page.locator("#sweep-status")).to_contain_text("Ready")
    page.keyboard.press("Enter")
    expect(page.locator("#sweep-status")).to_contain_text("Done")
    page.fill("#sweep-x-low", "4")
    dash.until('decodeURIComponent(location.hash).includes(\'"x_low":"4"\')')
    dash.reload()
    expect(page.locator("#sweep-status")).to_contain_text("The form has changed")
    assert min(dash.traces("sweep")[0]["x"]) == 2
