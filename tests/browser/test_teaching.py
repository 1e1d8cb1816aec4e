"""A teacher's own lessons, the students' predictions, and files that play with the server off."""

import json
import zipfile

import pytest
from playwright.sync_api import expect

from components.lessons import load_lessons, load_tour
from dsvm_core import Scenario, simulate
from tests.browser.dashboard import Dashboard
from tests.servers import ROOT, Web

WORDS = {"title": "<b>Small</b> steps", "text": "α is 10.", "question": "=They arrive…", "notice": "</script> Later."}
SAVED = json.loads((ROOT / "tests/saved/courses.json").read_text("utf-8"))


def make_lesson(dash, **changes):
    dash.press("#pin")
    dash.type(**changes)
    dash.solved()
    dash.page.click("#make-lesson")
    expect(dash.page.locator("#maker [name=title]")).to_be_focused()
    for key, words in WORDS.items():
        dash.page.fill(f"#maker [name={key}]", words)
    for number, words in ((1, "Sooner"), (3, "Later")):
        dash.page.get_by_placeholder(f"Choice {number}").fill(words)
    dash.page.get_by_label("Choice 3 is right").check()


def link_of(dash):
    dash.page.click("#maker-link")
    expect(dash.page.locator("#maker-note")).to_contain_text("The link holds the right answers")
    return dash.page.input_value("#maker-address")


def predict(dash, choice):
    dash.page.locator("#lesson-choices").get_by_role("button", name=choice).click()
    dash.page.click("#lesson-try")
    return dash.solved()


@pytest.fixture
def offline(browser, tmp_path):
    """Opens a saved file with no network. Any error or request fails the test."""
    opened = []
    with browser.new_context(offline=True, reduced_motion="reduce") as context:

        def open_file(path):
            opened.append(Dashboard(context.new_page(), path.rename(tmp_path / f"{len(opened)}.html").as_uri()))
            return opened[-1]

        yield open_file
    assert [error for each in opened for error in each.errors] == []
    assert {
        url for each in opened for url in each.requests if not url.startswith(("data:", "blob:", tmp_path.as_uri()))
    } == set()


def test_a_lesson_is_made_in_the_page_and_travels_in_a_link(dash, visit):
    make_lesson(dash, alpha=0.5)
    dash.reload()
    dash.show("Questions")
    dash.press("#open-maker")
    student = visit(link_of(dash))
    expect(student.page.locator("#lesson-title")).to_have_text("1. <b>Small</b> steps")
    expect(student.page.locator("#lesson-own")).to_be_visible()
    assert (student.solved(), student("state.scenario.alpha")) == ("converged", 10)
    predict(student, "Sooner")
    expect(student.page.locator("#lesson-question")).to_contain_text("You said “Sooner”, but it is “Later”.")
    assert student("player.run.verdict.sentence") == simulate(Scenario(alpha=0.5, finish="arrival")).verdict.sentence
    student.until("location.hash.includes('tried')")
    friend = visit(student.page.url)
    expect(friend.page.locator("#lesson-text")).to_have_text("Notice: </script> Later.")
    friend.page.click("#lesson-edit")
    expect(friend.page.locator("#maker [name=question]")).to_have_value(WORDS["question"])


def test_a_course_with_a_copy_and_a_table_is_saved_as_files_that_a_host_can_install(dash, visit, people, tmp_path):
    page = dash.page
    dash.upload(people)
    dash.solved()
    make_lesson(dash, C=0.1)
    page.keyboard.press("Escape")
    dash.show("Questions")
    page.click(".lesson-tile[value='05-ring']")
    page.click("#lesson-edit")
    expect(page.locator("#maker-list option")).to_have_count(2)
    page.click("#maker-earlier")
    page.fill("#maker-course", "Week 3")
    saved = dash.download("#maker-save")
    zipfile.ZipFile(saved).extractall(tmp_path / "lessons")
    ring, own = list(load_lessons(tmp_path / "lessons").values())[-2:]
    assert ring.scenarios() == load_lessons()["05-ring"].scenarios()
    assert (ring.labels, own.group) == (load_lessons()["05-ring"].labels, "Week 3")

    other = visit(f"{page.url.partition('#')[0]}#view=lessons")
    other.press("#open-maker")
    other.give_file("#maker-open", saved)
    other.page.select_option("#maker-list", "1")
    assert link_of(other) == link_of(dash)
    other.page.click("#maker-preview")
    predict(other, "Later")
    assert other("player.run.verdict.sentence") == simulate(own.scenarios()[1]).verdict.sentence

    with Web(tmp_path, DSVM_LESSONS_DIR=str(tmp_path / "lessons")) as host:
        student = visit(f"{host.url}#lesson=own-02-b-small-b-steps")
        predict(student, "Later")
        assert student("player.run.verdict.sentence") == other("player.run.verdict.sentence")
        student.page.goto("about:blank")
    for each in (student, other):
        each.excuse("410")  # the server asks for the lesson's table


@pytest.mark.parametrize("version", SAVED)
def test_a_saved_course_link_opens(visit, web, version):
    dash = visit(web.url + SAVED[version])
    expect(dash.page.locator("#lesson-title")).to_have_text("1. Is a star quick?")
    assert (predict(dash, "Sooner"), dash("state.scenario.topology")) == ("converged", "complete")


def test_a_link_that_is_cut_short_is_explained(visit, web):
    expect(visit(web.url + SAVED["v1"][:-20]).page.locator("#status")).to_contain_text("damaged or cut short")


def test_predictions_are_handed_in_and_counted_in_the_browser(visit, web, tmp_path):
    files = []
    for name, choice in (("=Ann", "Die away"), ("", "Grow faster"), ("Bo", "Die away")):
        student = visit(f"{web.url}#lesson=05-ring")
        predict(student, choice)
        student.page.click("#lesson-try")
        predict(student, "Die away")  # too late
        student.show("Questions")
        student.page.click("#open-answers")
        student.page.fill("#answers-name", name)
        files.append(student.download("#answers-save").rename(tmp_path / f"{len(files)}.csv"))
    assert '"\'=Ann"' in files[0].read_text("utf-8")
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    teacher = visit(f"{web.url}#view=lessons")
    teacher.solved()
    teacher.page.context.set_offline(True)
    teacher.press("#open-tally")
    teacher.give_file("#answers-choose", [*files, files[0], tmp_path / "other.csv"])
    expect(teacher.page.locator("#answers-note")).to_have_text(
        "From 3 students: =Ann, Bo, 1 with no name. No predictions were found in “other.csv”."
    )
    expect(teacher.page.locator("#answers-tally .right")).to_have_text("Die away ✓2 of 3")
    teacher.excuse("ERR_INTERNET_DISCONNECTED")


def test_the_whole_course_plays_from_one_file_under_15_mb(dash, offline):
    dash.show("Questions")
    dash.reach("#offline-course")
    path = dash.download("#offline-course")
    assert path.stat().st_size < 15e6
    copy = offline(path)
    lessons = load_lessons()
    for name, lesson in lessons.items():
        expect(copy.page.locator("#lesson-question")).to_contain_text(lesson.question)
        statuses = [copy.solved(), predict(copy, lesson.choices[lesson.answer - 1])]
        expect(copy.page.locator("#lesson-question")).to_contain_text("You were right")
        if name == "05-ring":
            assert statuses == [simulate(scenario).verdict.status for scenario in lesson.scenarios()]
            expect(copy.page.locator("#distance .chart-key")).to_contain_text("Before")
        if "landscape" in lesson.charts:
            copy.explained()
        if lesson.listen:
            expect(copy.page.locator("#listener-text")).to_contain_text("first message")
        copy.page.click("#lesson-next")
    copy.page.click("#open-answers")
    assert copy.download("#answers-save").read_text("utf-8").count("\n") == 1 + len(lessons)


def test_the_tour_an_own_course_and_a_run_play_from_files(dash, offline):
    dash.press("#open-export")
    replay = offline(dash.download("#export-replay"))
    assert (replay.solved(), replay("[...player.run.stateAt(50)]")) == (
        dash.solved(),
        dash("[...player.run.stateAt(50)]"),
    )
    expect(replay.page.locator(".js-plotly-plot:visible")).to_have_count(4)
    dash.page.keyboard.press("Escape")

    make_lesson(dash, alpha=0.5)
    own = offline(dash.download("#maker-offline"))
    predict(own, "Later")
    expect(own.page.locator("#lesson-text")).to_have_text("Notice: </script> Later.")
    dash.page.keyboard.press("Escape")

    dash.show("Questions")
    dash.reach("#offline-tour")
    tour = offline(dash.download("#offline-tour"))
    for step in load_tour().values():
        tour.page.get_by_role("button", name=step.try_this).click()
        tour.solved()
        tour.page.click("#lesson-next")
    expect(tour.page.locator("#lesson-title")).to_contain_text("1 of 6")
