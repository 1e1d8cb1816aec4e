"""Who may do what in a room, and how much."""

import json
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.application import create_app
from components.live import limits, rooms
from components.live.messages import MAX_LISTENED
from components.settings import Settings
from components.storage.sqlite_store import SQLiteStore

SEATS = 60  # of a small room
PLAN = {"phase": "learning", "round": 1, "kernel": "lines", "network": "grid", "rate": 8, "loss": 0}
PLAN |= {"split": False, "locked": False, "revealed": False, "shape": [0, 0, 1, 1, 0], "removed": []}


class Browser:
    def __init__(self, app, address="192.0.2.1"):
        self.client, self.secret, self.tab = app.server.test_client(), secrets.token_hex(16), secrets.token_hex(4)
        self.client.environ_base["REMOTE_ADDR"] = address

    def post(self, route, **body):
        headers = {"X-Secret": self.secret}
        return self.client.post(f"/api/class/{route}", data=json.dumps({"tab": self.tab} | body), headers=headers)

    def open(self):
        reply = self.post("open", plan=PLAN, address="http://school.test/svm/")
        self.code = reply.json.get("code")
        return reply

    def steer(self, **changes):
        return self.post("steer", plan=PLAN | changes)

    def join(self, code, **more):
        reply = self.post("join", **{"code": code, "name": ""} | more)
        self.code, self.seat = code, reply.json.get("seat")
        return reply

    def say(self, **more):
        usual = {
            "code": self.code,
            "seat": self.seat,
            "round": 1,
            "x": [1, 2, 3],
            "pull": 0,
            "totals": {},
            "listen": [],
        }
        return self.post("relay", **usual | more)


@pytest.fixture
def clock(monkeypatch):
    """Every request moves it on a little, so that none comes too soon."""
    state = SimpleNamespace(now=time.time(), step=0.04)
    post = Browser.post

    def post_later(*arguments, **body):
        state.now += state.step
        return post(*arguments, **body)

    monkeypatch.setattr(Browser, "post", post_later)
    monkeypatch.setattr(SQLiteStore, "now", lambda _: state.now)
    return state


@pytest.fixture
def app(tmp_path, clock):
    return create_app(Settings(store_dir=tmp_path, class_rooms=2))


@pytest.fixture
def small_rooms(monkeypatch):
    monkeypatch.setattr(rooms, "SEATS", SEATS)


@pytest.fixture
def room(app):
    teacher, *students = (Browser(app) for _ in range(4))
    teacher.open()
    for student in students:
        student.join(teacher.code)
        student.say()
    teacher.steer()
    return teacher, *students


def test_a_student_gets_x_and_only_the_total_that_is_theirs(room):
    teacher, first, second, _ = room
    first.say(x=[4, 5, 6], totals={1: [7, 8, 9], 2: [0, 0, 1]})
    assert second.say(listen=[0]).json["letters"] == [{"seat": 0, "x": [4, 5, 6], "total": [7, 8, 9]}]
    shown = {"seat", "id", "name", "round", "x", "pull", "push", "wrong", "uses_shape"}
    assert set(teacher.steer().json["students"][0]) == shown
    teacher.steer(loss=0.5)
    assert 25 < sum(len(second.say(listen=[0]).json["letters"]) for _ in range(100)) < 75
    teacher.steer(round=2)
    assert second.say(listen=[0]).json["letters"] == []


def test_only_the_teacher_steers_and_only_a_student_speaks_for_themselves(app, room):
    teacher, first, second, _ = room
    assert first.steer(phase="closed").status_code == 404
    wrong_secret, wrong_code = second.say(seat=0, x=[9, 9, 9]), second.say(code="BBBBB")
    assert (wrong_secret.status_code, wrong_secret.json) == (404, wrong_code.json)
    assert Browser(app).join(teacher.code, seat=0).json == {"seat": 3}
    shown = teacher.steer()
    assert shown.json["students"][0]["x"] == [1, 2, 3]
    assert not any(each.secret in shown.text + first.say().text for each in room)


def test_the_newest_tab_is_the_one_writer(room):
    teacher, student, *_ = room
    for browser, enter, act in [
        (student, lambda: student.join(teacher.code), student.say),
        (teacher, teacher.open, teacher.steer),
    ]:
        old, browser.tab = browser.tab, "abcdef12"
        assert enter().status_code == act().status_code == 200
        browser.tab = old
        assert act().status_code == 409
    assert student.seat == 0


def test_the_silent_are_forgotten_and_may_come_back(room, clock):
    teacher, first, second, _ = room
    clock.now += 11
    assert first.say().json["room"]["led"] is False
    assert teacher.steer().json["seats"] == [0]
    assert first.say(listen=[1]).json["letters"] == []
    second.say()
    assert teacher.steer().json["seats"] == [0, 1]


def test_a_removed_student_stays_out_and_frees_the_seat(app, room):
    teacher, first, *_ = room
    removed = [teacher.steer().json["students"][0]["id"]]
    assert teacher.steer(removed=removed).json["seats"] == [1, 2]
    assert (first.say().status_code, first.join(teacher.code).status_code) == (404, 423)
    assert Browser(app).join(teacher.code).json == {"seat": 0}
    teacher.steer(removed=removed, locked=True)
    assert "locked the door" in Browser(app).join(teacher.code).json["error"]
    assert room[2].join(teacher.code).json == {"seat": 1}


def test_wrong_codes_bar_the_door_to_that_address_but_stop_no_student(app, room):
    teacher, student, *_ = room
    guesser = Browser(app)
    answers = [guesser.join("../XX").status_code for _ in range(limits.TRIES + 1)]
    assert (answers[0], answers[-1], guesser.join(teacher.code).status_code) == (404, 429, 429)
    assert student.join(teacher.code, seat=0).status_code == teacher.open().status_code == 200
    assert student.say().status_code == Browser(app, "192.0.2.2").join(teacher.code).status_code == 200


@pytest.mark.parametrize("attempt", [lambda browser: browser.join("BBBBB"), Browser.open], ids=["joining", "opening"])
def test_an_address_has_twenty_tries_in_ten_seconds(tmp_path, clock, attempt):
    app = create_app(Settings(store_dir=tmp_path, class_rooms=30))
    assert [attempt(Browser(app)).status_code == 429 for _ in range(21)] == [False] * 20 + [True]
    clock.now += 9
    assert attempt(Browser(app)).status_code == 429
    clock.now += 1
    assert attempt(Browser(app)).status_code != 429


def test_a_muted_student_keeps_their_seat_and_nobody_hears_them_until_it_is_undone(room):
    teacher, first, second, _ = room
    muted = [teacher.steer().json["students"][0]["id"]]
    shown = teacher.steer(muted=muted).json
    assert (shown["seats"], len(shown["students"])) == ([1, 2], 3)
    assert first.say().json["room"]["isMuted"]
    heard = second.say(listen=[0])
    assert (heard.json["letters"], heard.json["room"]["isMuted"], muted[0] in heard.text) == ([], False, False)
    assert teacher.steer().json["seats"] == [0, 1, 2]
    assert len(second.say(listen=[0]).json["letters"]) == 1


@pytest.mark.usefixtures("small_rooms")
def test_one_address_may_fill_a_room_but_must_make_way_for_others(app):
    teacher = Browser(app)
    teacher.open()
    crowd = [Browser(app, "192.0.2.66") for _ in range(SEATS + 1)]
    assert [each.join(teacher.code).status_code for each in crowd] == [200] * SEATS + [423]
    school = [Browser(app, "192.0.2.7") for _ in range(31)]
    assert [each.join(teacher.code).status_code for each in school] == [200] * 30 + [423]
    assert [each.seat for each in school[:30]] == list(range(59, 29, -1))
    assert (crowd[0].say().status_code, crowd[59].say().status_code) == (200, 404)
    assert crowd[59].join(teacher.code, seat=59).status_code == 423
    assert Browser(app, "192.0.2.8").join(teacher.code).status_code == 200


@pytest.mark.usefixtures("small_rooms")
def test_in_a_full_room_the_longest_silent_gives_up_their_seat(app, clock):
    teacher, *students = (Browser(app) for _ in range(SEATS + 1))
    teacher.open()
    for student in students:
        student.join(teacher.code)
    clock.now += 11
    for student in students[:7] + students[9:]:
        student.say()
    assert [Browser(app).join(teacher.code).json.get("seat") for _ in range(3)] == [7, 8, None]


def test_one_address_cannot_keep_all_rooms_with_empty_ones(tmp_path, clock):
    app = create_app(Settings(store_dir=tmp_path, class_rooms=3))
    first, second, busy = (Browser(app, "192.0.2.66") for _ in range(3))
    for teacher in (first, second, busy):
        teacher.open()
    Browser(app).join(busy.code)
    busy.steer()
    assert [Browser(app, "192.0.2.7").open().status_code for _ in range(2)] == [200, 409]
    assert [teacher.steer().status_code for teacher in (first, second, busy)] == [200, 404, 200]
    assert second.open().status_code == 409


def test_a_room_keeps_its_slot_for_as_long_as_its_teacher_is_there(app, room, clock, monkeypatch):
    monkeypatch.setattr("components.storage.sqlite_store.time", SimpleNamespace(time=lambda: clock.now))
    teacher, gone = room[0], Browser(app)
    gone.open()
    for _ in range(7):
        clock.now += 100
        assert teacher.steer().status_code == 200
    assert gone.steer().status_code == 404
    assert [Browser(app).open().status_code for _ in range(2)] == [200, 409]


def test_a_student_gets_their_old_seat_back_if_it_is_free(app, room):
    assert Browser(app).join(room[0].code, seat=17).json == {"seat": 17}


def test_a_message_from_an_old_round_is_not_kept_or_passed_on(room):
    teacher, first, second, _ = room
    teacher.steer(round=2, kernel="ovals")
    assert first.say(round=1, x=[4, 5, 6], totals={1: [7, 8, 9]}).json["room"]["round"] == 2
    shown = teacher.steer(round=2, kernel="ovals").json["students"][0]
    assert (shown["round"], shown["x"]) == (None, [])
    first.say(round=1, x=[4] * 6)
    assert second.say(round=2, x=[0] * 6, listen=[0]).json["letters"] == []
    first.say(round=2, x=[4] * 6)
    assert second.say(round=1, listen=[0]).json["letters"] == []
    assert len(second.say(round=2, x=[0] * 6, listen=[0]).json["letters"]) == 1


def test_a_takeover_is_not_undone_by_the_old_tabs_last_message(app, room, monkeypatch):
    teacher, student, *_ = room
    newer, write = Browser(app), SQLiteStore.compare_and_set
    newer.secret = student.secret

    def overtaken(*arguments):
        monkeypatch.setattr(SQLiteStore, "compare_and_set", write)
        ThreadPoolExecutor(1).submit(newer.join, teacher.code).result()
        return write(*arguments)

    monkeypatch.setattr(SQLiteStore, "compare_and_set", overtaken)
    assert (student.say().status_code, newer.say().status_code) == (409, 200)


@pytest.mark.parametrize(
    "letter", ["👩‍👩‍👧‍👦", "👩🏽‍🚀", "🇳🇿", "❤️", "🏴\U000e0067\U000e0062\U000e0077\U000e006c\U000e0073\U000e007f", "é"]
)
def test_a_name_is_cut_between_letters_and_emoji_stay_whole(room, letter):
    teacher, student, *_ = room
    student.join(teacher.code, name="x" * 22 + letter * 3)
    assert teacher.steer().json["students"][0]["name"] == "x" * 22 + letter * 2


def test_rooms_seats_rates_and_lifetimes_are_bounded(app, room, clock):
    teacher, student, *_ = room
    other, third = Browser(app), Browser(app)
    assert other.open().json["link"] == f"http://school.test/svm/class/{other.code}"
    assert "allows 2 classes at once" in third.open().json["error"]
    other.steer(phase="closed")
    assert Browser(app).join(other.code).status_code == other.open().status_code == 410
    assert third.open().status_code == 200

    clock.step = 0.02  # so that nobody falls silent while the hall fills
    answers = [Browser(app).join(teacher.code) for _ in range(298)]
    assert (answers[-2].json, answers[-1].json["error"]) == ({"seat": 299}, "This class is full: it has 300 seats.")
    clock.step = 0.001
    assert [student.say().status_code for _ in range(2)] == [200, 429]
    clock.now += rooms.LIFE_SECONDS
    assert "at most 4 hours" in teacher.steer().json["error"]
    assert student.say().status_code == 410


@pytest.mark.parametrize(
    ("nonsense", "status"),
    [
        ({"x": [1, 2]}, 400),
        ({"x": [1, 2, float("nan")]}, 400),
        ({"x": [1, 2, 1e300]}, 400),
        ({"totals": {1: [1, 2, float("inf")]}}, 400),
        ({"totals": {1: [1]}}, 400),
        ({"totals": {300: [1, 2, 3]}}, 400),
        ({"listen": list(range(MAX_LISTENED + 1))}, 400),
        ({"points": [[0, 0, 1]]}, 400),
        ({"x": [0.123456789] * 9000}, 413),
    ],
)
def test_a_bad_message_is_refused_and_reaches_nobody(room, nonsense, status):
    _, first, second, _ = room
    assert first.say(**nonsense).status_code == status
    assert second.say(listen=[0]).json["letters"] == [{"seat": 0, "x": [1, 2, 3], "total": None}]


def test_no_value_causes_a_server_error(room):
    teacher, student, *_ = room
    code, seat = student.code, student.seat
    odd = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.just("\ud800") | st.just({})

    @given(
        st.sampled_from(["code", "seat", "name", "x", "totals", "tab", "round", "shape", "address"]),
        odd | st.lists(odd),
    )
    def check(name, value):
        replies = [student.post("join", **{"code": code, "name": ""} | {name: value})]
        replies += [student.say(**{"seat": seat} | {name: value}), teacher.steer(**{name: value})]
        replies += [teacher.post("open", **{"plan": PLAN, "address": "http://a/"} | {name: value})]
        assert all(reply.status_code < 500 for reply in replies)

    check()


def test_a_name_is_tidied_and_a_code_stays_text(app, room):
    teacher, student, *_ = room
    student.join(teacher.code, name="  Zoë\u202e\n <b>" + "x" * 50)
    assert teacher.steer().json["students"][0]["name"] == "Zoë <b>" + "x" * 17
    assert "<IMG" not in student.client.get("/class/<img src=x>").text


def test_a_room_that_was_lost_comes_back_unlocked_and_can_be_closed(app):
    for _ in range(3):  # more than there are slots
        teacher = Browser(app)
        assert teacher.post("open", plan=PLAN | {"locked": True, "phase": "closed"}, address="http://a/").json["fresh"]
        assert teacher.open().json["fresh"] is False
        assert Browser(app).join(teacher.code).status_code == teacher.steer(phase="closed").status_code == 200


def test_a_host_can_turn_it_off(tmp_path):
    browser = Browser(create_app(Settings(store_dir=tmp_path, class_rooms=0)))
    page = browser.client.get("/class")
    assert (page.status_code, page.text) == (404, browser.open().json["error"])
    assert "Live class" not in browser.client.get("/_dash-layout").text


def test_a_code_that_another_teacher_has_is_refused(app, monkeypatch):
    first = Browser(app)
    first.open()
    monkeypatch.setattr(rooms, "code_of", lambda _: first.code)
    refusal = Browser(app).open()
    assert refusal.status_code == 409
    assert "That code is in use" in refusal.text
    assert first.steer().status_code == 200
