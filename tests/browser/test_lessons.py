import numpy as np
import pytest
from playwright.sync_api import expect

from components.lessons import load_lessons, load_tour
from dsvm_core import simulate


def test_the_tour_has_one_picture_and_one_thing_to_do_at_each_step(dash):
    page = dash.page
    page.click("#tour")
    for step in load_tour().values():
        expect(page.locator("#lesson-title")).to_contain_text(step.title)
        dash.solved()
        expect(page.locator(".card:visible")).to_have_count(1 if step.plain else 2)
        expect(page.locator("#controls")).to_be_visible(visible=not step.plain)
        page.get_by_role("button", name=step.try_this).click()
        expect(page.locator("#lesson-text")).to_have_text(step.notice)
        dash.solved()
        expect(page.locator(f"#{(step.charts_after or step.charts)[0]}")).to_be_visible()
        page.click("#lesson-next")
    expect(page.locator("#lesson")).to_be_hidden()
    expect(page.locator(".card:visible")).to_have_count(5)


def test_every_way_out_of_the_tour_gives_back_the_users_run(dash):
    dash.type(alpha=3, agents=4)
    own = dash("state.scenario")
    for way_out in ("#lesson-close", "#views [value=lessons]", "#open-file"):
        dash.page.click("#open-help")
        dash.page.click("#help-tour")
        dash.until("state.scenario.method === 'alone'")
        if way_out == "#lesson-close":
            dash.until("history.state.lesson")
            dash.reload()
        while not dash.page.is_visible(way_out):
            dash.page.click("#lesson-next")
        dash.page.click(way_out)
        assert dash("[state.scenario, [...state.chosen]]") == [own, ["alpha", "agents"]]
        expect(dash.page.locator("#lesson")).to_be_hidden()


def test_leaving_a_tour_that_a_link_opened_goes_to_the_opening_run(visit, web):
    dash = visit(f"{web.url}#lesson=tour-2-alone")
    dash.page.click("#lesson-close")
    assert (dash.solved(), dash("state.scenario.method")) == ("converged", "tracking")


def test_a_lesson_asks_for_a_prediction_and_keeps_the_earlier_run(dash):
    page = dash.page
    dash.press("#pin")
    dash.show("Questions")
    page.get_by_role("button", name="What if a ring keeps").click()
    assert dash.solved() == "diverged"
    expect(page.locator("#lesson-title")).to_have_text("11. What if a ring keeps being reshuffled?")
    expect(page.locator(".card:visible")).to_have_count(2)
    page.get_by_role("button", name="Grow faster").click()
    expect(page.locator("#lesson-title")).to_contain_text("The ring that diverges")
    page.get_by_role("button", name="Try: Reshuffle").click()
    assert dash.solved() == "converged"
    expect(page.locator("#lesson-question")).to_contain_text("You said “Grow faster”, but it is “Die away”.")
    expect(page.locator("#distance .chart-key")).to_contain_text("Before")
    before = simulate(load_lessons()["05-ring"].scenarios()[0])
    assert dash.traces("distance")[0]["y"][-1] == pytest.approx(before.distance[-1], rel=1e-3)

    # Reshuffled, it is still drawn as a ring: no link is longer than the way to the next seat.
    places = np.array([dash.centre(f"#network .agent:nth-child({agent + 1}) > rect") for agent in range(8)])
    source, target = dash("['source', 'target'].map((end) => [...player.run.networks.at(-1)[end]])")
    width, height = np.ptp(places, axis=0)
    assert np.linalg.norm(places[source] - places[target], axis=1).max() < 0.45 * max(width, height)
    assert 0.75 < width / height < 1.33

    page.click("#lesson-next")
    expect(page.locator("#lesson-title")).to_have_text("12. What if one agent shouts?")
    assert dash.solved() == "stalled"
    page.click("#lesson-close")
    expect(page.locator("#pinned")).to_be_visible()
    dash.reload()
    dash.show("Questions")
    expect(page.locator("#course-count")).to_have_text("1 of 23 done")
    expect(page.locator(".lesson-tile.done")).to_contain_text("a ring")


def test_a_remedy_inside_a_lesson_works_and_the_lesson_says_that_it_may_not_hold(visit, web):
    dash = visit(f"{web.url}#lesson=05-ring")
    expect(dash.page.locator("#status-action")).to_contain_text("Lower step size")
    expect(dash.page.locator("#status-action")).to_be_hidden()
    dash.page.get_by_role("button", name="Die away").click()
    dash.page.get_by_role("button", name="Lower step size").click()
    assert dash.solved() == "converged"
    expect(dash.page.locator("#lesson-question")).to_contain_text("the text above may not hold")
    dash.page.click("#status-undo")
    expect(dash.page.locator("#lesson-question")).to_contain_text("Predict")
    dash.page.click("#open-painter")
    expect(dash.page.locator("#decision")).to_be_visible()
    expect(dash.page.locator("#lesson")).to_be_hidden()


def test_lessons_one_and_three_show_their_evidence(visit, web):
    first = visit(f"{web.url}#lesson=01-alone")
    first.solved()
    expect(first.page.locator("#network .veil")).to_have_count(5)
    expect(first.page.locator("#network .lone:not([d=''])")).to_have_count(4)
    third = visit(f"{web.url}#lesson=03-tracker")
    third.solved()
    expect(third.page.locator("#no-curves")).to_be_visible()
    third.page.click("#lesson-try")
    third.solved()
    expect(third.page.locator("#no-curves")).to_be_hidden()


def test_after_a_lessons_change_the_picture_names_it_and_labels_its_curves(visit, web):
    dash = visit(f"{web.url}#lesson=05-ring")
    dash.solved()
    expect(dash.page.locator("#lesson-change")).to_be_hidden()
    dash.page.click("#lesson-try")
    expect(dash.page.locator("#lesson-change")).to_have_text("The change: Reshuffle the ring as time passes")
    expect(dash.page.locator("#distance .annotation")).to_contain_text(["Fixed ring", "Reshuffled"])
    assert dash("document.querySelector('#distance .graph').layout.yaxis.range") == [-4, 3]


def test_a_teachers_lesson_in_a_group_named_tour_is_a_lesson(visit, web):
    dash = visit(f"{web.url}#view=lessons")
    dash("dsvmModules['model/state.js'].configuration.lessons.at(-1).group = 'Tour'")
    dash.page.locator(".lesson-tile").last.click()
    expect(dash.page.locator("#lesson-title")).to_contain_text("23. ")


@pytest.mark.parametrize("name", ["tour-2-alone", "12-crash", "06-balance"])
def test_a_link_opens_a_lesson_as_its_sender_sees_it(visit, web, name):
    dash = visit(f"{web.url}#lesson={name}")
    strip = dash.page.locator("#lesson")
    dash.page.click("#lesson-try")
    expect(strip).to_contain_text("Start again")
    dash.page.click("#open-share")
    dash.until("document.getElementById('share-link').value")
    friend = visit(dash.page.input_value("#share-link"))
    friend.solved()
    assert friend.page.inner_text("#lesson") == strip.inner_text()


def test_a_lesson_says_that_it_will_start_again_before_it_drops_the_users_change(visit, web):
    dash = visit(f"{web.url}#lesson=tour-6-yours")
    dash.solved()
    dash.type(alpha=2)
    dash.page.get_by_role("button", name="Start again").click()
    expect(dash.page.locator("#lesson-try")).to_have_text("Give them two crescents")
    assert dash("[state.scenario.alpha, state.scenario.dataset]") == [1, "circle"]
