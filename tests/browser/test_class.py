"""A live class, with a browser context for the teacher and for each student."""

import json
import re
import time

import numpy as np
import pytest
import requests
from playwright.sync_api import expect

from tests.browser.conftest import PHONE
from tests.browser.test_access import AXE, SERIOUS
from tests.live import furthest, optimum
from tests.servers import Redis, Web

SENT = {"join": {"code", "tab", "name", "seat"}}
SENT["relay"] = {"code", "tab", "seat", "round", "x", "pull", "push", "wrong", "uses_shape", "totals", "listen"}


@pytest.fixture
def tab(browser):
    """Opens an address in a new context. An uncaught error, a status 500 or another host fails the test."""
    pages, faults = [], []

    def open_tab(url, **options):
        page = browser.new_context(**options).new_page()
        page.asked = []
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("response", lambda reply: reply.status == 500 and faults.append(reply.url))
        page.on("request", lambda request: page.asked.append(request))
        page.goto(url)
        pages.append(page)
        return page

    yield open_tab
    urls = {request.url for page in pages for request in page.asked}
    for page in pages:
        page.context.close()
    assert faults == []
    assert [url for url in urls if not url.startswith(("http://127.0.0.1:", "data:"))] == []


def start_class(tab, web, width=1366, height=768):
    teacher = tab(f"{web.url}class", viewport={"width": width, "height": height})
    teacher.get_by_role("button", name="Start a class").click()
    expect(teacher.locator("#unreachable")).to_contain_text("listens only on this computer")
    teacher.click("#rehearse")
    teacher.select_option("#rate", "16")
    return teacher


def join(tab, teacher, name):
    student = tab(teacher.get_by_role("link", name="Join").get_attribute("href"), **PHONE)
    student.fill("#name", name)
    student.get_by_role("button", name="Join").tap()
    student.get_by_role("button", name="Give me points").tap()
    return student


def kept(student):
    return student.evaluate("JSON.parse(localStorage[`dsvm-class-${location.pathname.split('/').pop()}`])")


def latest_x(student):
    return next(each.post_data_json["x"] for each in reversed(student.asked) if each.url.endswith("relay"))


def assert_agreed(teacher, students):
    """On the optimum of the points that only the phones know."""
    best, deadline = optimum([kept(student)["points"] for student in students]), time.monotonic() + 90
    while not all(len(x := latest_x(each)) == len(best) and furthest([x], best) < 0.01 for each in students):
        assert time.monotonic() < deadline, teacher.inner_text("#status")
        teacher.wait_for_timeout(300)
    expect(teacher.locator("#status")).to_contain_text(f"All {len(students)} agents agree")
    return best


def test_four_phones_learn_one_curve_and_send_no_point(tab, web):
    teacher = start_class(tab, web)
    names = ["<b>One</b>", "Two", "Three", "Four"]
    students = [join(tab, teacher, name) for name in names]
    expect(teacher.locator("#students bdi")).to_have_text(names)
    weight = """performance.getEntries().filter(({ initiatorType }) => initiatorType !== "fetch")
      .reduce((sum, entry) => sum + (entry.decodedBodySize ?? 0), 0)"""
    assert 10_000 < students[0].evaluate(weight) < 150_000
    teacher.get_by_role("button", name="Start learning").click()
    before = assert_agreed(teacher, students)

    teacher.get_by_role("button", name="Reveal the shape").click()
    expect(students[0].locator("#scores")).to_contain_text("Together:")
    if AXE.exists():
        for page in (teacher, students[0]):
            page.evaluate(AXE.read_text("utf-8"))
            assert page.evaluate(SERIOUS) == []

    for across in (31, 57, 83):
        students[1].tap("#plot", position={"x": across, "y": 43})
    had = kept(students[1])
    students[1].reload()
    expect(students[1].locator("#count")).to_have_text("You have 15 points.")
    assert kept(students[1]) == had
    assert furthest([assert_agreed(teacher, students)], before) > 0.05

    for student in students:
        places = np.abs(np.array(kept(student)["points"])[:, :2].ravel())
        for request in student.asked:
            assert "?" not in request.url
            if request.method == "GET":
                assert "/assets/" in request.url or request.url == student.url
                continue
            body = request.post_data_json
            assert set(body) == SENT[request.url.rpartition("/")[2]]
            vectors = [body.get("x", []), *body.get("totals", {}).values()]
            assert {len(vector) for vector in vectors} <= {0, 6}
            assert np.abs(np.abs(np.concatenate(vectors))[:, None] - places).min(initial=1) > 1e-10

    students.pop().close()
    assert_agreed(teacher, students)
    expect(teacher.locator("#students li").last).to_contain_text("away")
    teacher.once("dialog", lambda question: question.accept())
    teacher.get_by_role("button", name="Close the class").click()
    expect(students[0].locator("#status")).to_have_text("This class has ended.")
    expect(teacher.locator("#start")).to_be_visible()


def test_a_teacher_rehearses_alone_and_removing_a_liar_heals_the_run(tab, web):
    teacher = start_class(tab, web, 1024, 768)
    teacher.click("#simulate")
    teacher.click("#go")
    expect(teacher.locator("#status")).to_contain_text("5 agents are learning")
    assert teacher.evaluate("document.documentElement.scrollHeight") == 768

    def lie(route, **body):
        body |= {"code": teacher.inner_text("#code"), "tab": "f" * 8}
        return requests.post(f"{web.url}api/class/{route}", json.dumps(body), headers={"X-Secret": "f" * 32}, timeout=9)

    seat = lie("join", name="Liar").json()["seat"]
    for _ in range(12):
        teacher.wait_for_timeout(150)
        assert lie("relay", seat=seat, round=1, x=[9e5] * 6, pull=0, totals={0: [9e5] * 6}, listen=[]).ok
    expect(teacher.locator("#status")).to_contain_text("6 agents are learning")
    teacher.get_by_role("button", name="Remove Liar").click()
    expect(teacher.locator("#status")).to_contain_text("All 5 agents agree")

    teacher.click("#change-address")
    teacher.fill("#address", "192.168.1.20")
    teacher.keyboard.press("Enter")
    expect(teacher.locator("#where")).to_have_text(f"192.168.1.20:{web.port}/class")
    teacher.reload()
    teacher.select_option("#kernel", "bends")
    teacher.check("#split")
    halves = re.compile(r"^Each half agrees within itself. Their curves are \d+% and \d+% right")
    expect(teacher.locator("#status")).to_have_text(halves)
    teacher.click("#dismiss")
    expect(teacher.locator("#status")).to_have_text("Nobody is here")


def test_a_prankster_is_named_and_can_be_muted_and_heard_again(tab, web):
    teacher = start_class(tab, web)
    teacher.click("#simulate")
    prankster = join(tab, teacher, "Prank")
    wrong = kept(prankster)
    wrong["points"] = [[u, v, -label] for u, v, label in wrong["points"]] * 6
    prankster.add_init_script(f"localStorage['dsvm-class-{teacher.inner_text('#code')}'] = {json.dumps(wrong)!r}")
    prankster.reload()
    teacher.click("#go")
    status, first = teacher.locator("#status"), teacher.locator("#students li").first
    expect(first).to_have_text(re.compile("Prank.*against the shape"))
    expect(status).to_have_text(re.compile(r"The shared curve is \d+% right.*contradict the hidden shape"))
    teacher.get_by_role("button", name="Mute Prank").click()
    expect(prankster.locator("#status")).to_contain_text("has muted you")
    expect(status).to_have_text(re.compile(r"^All 5 agents agree. The shared curve is \d+% right$"))
    teacher.fill("#find", "prä")
    expect(teacher.locator("#students bdi")).to_have_text(["Prank"])
    teacher.fill("#find", "simuł")
    expect(teacher.locator("#students bdi")).to_have_count(5)
    teacher.fill("#find", "")
    teacher.get_by_role("button", name="Unmute Prank").click()
    expect(status).to_contain_text("6 agents")


def test_a_double_click_acts_on_one_student_once_and_removing_can_be_undone(tab, web):
    teacher = start_class(tab, web)
    teacher.click("#simulate")
    expect(teacher.locator("#students li")).to_have_count(5)
    student = join(tab, teacher, "Ann")
    teacher.check("#locked")
    notes = teacher.locator("#students em")
    teacher.locator("#students li").nth(1).get_by_role("button", name="Mute").dblclick()
    teacher.locator("#students li").nth(2).get_by_role("button", name="Remove").dblclick()
    expect(notes).to_have_text(["", "muted", "removed", "", "", ""])
    teacher.get_by_role("button", name="Remove Ann").click()
    expect(student.locator("#status")).to_contain_text("has removed you")
    teacher.get_by_role("button", name="Let back in Ann").click()
    expect(student.locator("#status")).to_contain_text("Ready")
    expect(teacher.locator("#status")).to_contain_text("4 agents")


def test_the_first_tab_can_take_the_class_back(tab, web):
    teacher = start_class(tab, web)
    student = join(tab, teacher, "Ann")
    second = teacher.context.new_page()
    second.goto(teacher.url)
    second.click("#go")
    expect(teacher.locator("#problem")).to_contain_text("another tab")
    second.close()
    teacher.get_by_role("button", name="Take the class back").click()
    teacher.get_by_role("button", name="Pause").click()
    expect(student.locator("#status")).to_contain_text("has paused")


def test_with_no_hidden_shape_only_the_teachers_own_window_says_who_disagrees(tab, web):
    teacher = start_class(tab, web)
    for name, brush in (("<b>Ann", "Inside"), ("Bo", "Outside")):
        student = join(tab, teacher, name)
        student.tap("#clear")
        student.get_by_role("button", name=brush).tap()
        for step in range(6):
            student.tap("#plot", position={"x": 60 + 4 * step, "y": 60})
    teacher.click("#go")
    with teacher.expect_popup() as opened:
        teacher.click("#open-aside")
    expect(opened.value.locator("li")).to_have_text("<b>Ann (1) and Bo (2)")
    expect(teacher.locator("#students em")).to_have_text(["", ""])
    expect(teacher.locator("#status")).to_have_text("All 2 agents agree")


def test_undo_takes_back_the_use_of_the_hidden_shape(tab, web):
    student = join(tab, start_class(tab, web), "One")
    uses = []
    for button in ("clear", "undo", "undo"):
        student.tap(f"#{button}")
        uses.append(bool(kept(student).get("usesShape")))
    assert uses == [False, True, False]


def test_a_proxy_that_forbids_opening_a_class_is_explained(tab, web):
    teacher = tab(f"{web.url}class")
    teacher.route("**/api/class/open", lambda route: route.fulfill(status=403, body="Forbidden"))
    teacher.get_by_role("button", name="Start a class").click()
    expect(teacher.locator("#problem")).to_contain_text("does not allow this from here")


def test_a_wrong_code_is_explained(tab, web):
    student = tab(f"{web.url}class", **PHONE)
    student.fill("#typed", "bcd fg")
    student.keyboard.press("Enter")
    student.get_by_role("button", name="Join").tap()
    expect(student.locator("#status")).to_contain_text("No class has this code")
    expect(student.get_by_role("link", name="Type another code")).to_be_visible()


def test_behind_a_prefix_on_redis_a_restart_of_everything_loses_nothing(tab, tmp_path):
    with Redis(tmp_path) as store, Web(tmp_path, DSVM_REDIS_URL=store.url, DSVM_PREFIX="/svm/") as web:
        teacher = start_class(tab, web)
        students = [join(tab, teacher, name) for name in ("One", "Two")]
        had = [kept(student) for student in students]
        teacher.click("#go")
        teacher.check("#locked")
        for process in (web, store):
            process.kill()
        expect(students[0].locator("#status")).to_contain_text("your points are safe")
        for process in (store, web):
            process.start()
        expect(students[0].locator("#status")).to_contain_text("Learning with 1 other")
        assert_agreed(teacher, students)
        assert [kept(student) for student in students] == had
