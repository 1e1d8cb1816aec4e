"""Whatever is sent gets a refusal in words, never a server error."""

import json
import mimetypes
import re
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from components.application import create_app
from components.settings import Settings
from components.web.delivery import _compressed
from dsvm_core import DataFile, Scenario, simulate
from tests.problems import as_text, sample_rows
from tests.servers import wait_until

SECRET = {"X-Secret": "a" * 32}
JOBS = "/api/jobs?viewer=v"
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just("\ud800"),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["positions", "networks", "name", "label"]), inner)
    ),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    return create_app(Settings(store_dir=tmp_path_factory.mktemp("store")))


@pytest.fixture(scope="module")
def client(app):
    return app.server.test_client()


def post_routes(app):
    rules = [rule.rule for rule in app.server.url_map.iter_rules() if "POST" in rule.methods]
    return [re.sub("<.*>", "csv", rule) + "?viewer=v" for rule in rules]


@pytest.mark.parametrize(
    "body",
    ["", "null", "[]", "{}", "NaN", "1e999", '{"task": 1}', "[" * 200_000, b"\xff\xfe\x00", "9" * 5000],
    ids=lambda body: repr(body[:12]),
)
def test_no_route_fails_on_a_senseless_body(app, client, body):
    routes = post_routes(app)
    assert len(routes) >= 7
    for route in routes:
        reply = client.post(route, data=body, headers=SECRET, content_type="application/json")
        assert reply.status_code < 500, route
        assert reply.status_code == 200 or reply.json["error"]


@pytest.mark.parametrize("field", Scenario.model_fields)
@given(values)
def test_no_value_of_any_setting_gives_a_server_error(client, field, value):
    reply = client.post("/api/networks/generate", data=json.dumps({field: value}))
    assert reply.status_code in (200, 400)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"alpha": -1}, "Step size (alpha) must be"),
        ({"mu": float("nan")}, "Sharpness (mu) must be"),
        ({"points": 10**30}, "Points (points) must be"),
        ({"agents": 200, "points": 100_000, "share": 1, "kernel": "rbf"}, "MB of memory, and this server allows 800"),
        (
            {"agents": 200, "degree": 5, "kernel": "polynomial", "duration": 1000, "link_strength": 10_000},
            "and this server allows 300",
        ),
        ({"dataset": "painted"}, "Paint points of at least two"),
        ({"dataset": "file", "file": {"content": "AAAA"}}, "Upload the file first"),
    ],
)
def test_a_bad_or_oversized_scenario_is_refused_before_it_starts(client, scenario, words):
    reply = client.post(JOBS, data=json.dumps({"task": "run", "scenario": scenario}), headers=SECRET)
    assert (reply.status_code, words in reply.json["error"]) == (400, True), reply.json


@pytest.mark.parametrize(
    ("path", "code"),
    [
        (f"/api/jobs/s{'0' * 39}?viewer=v", 404),
        ("/api/jobs/nonsense?viewer=v", 400),
        (f"/api/jobs/s{'0' * 39}?viewer=v&cursor=-1", 400),
        (f"/api/jobs/s{'0' * 39}", 400),
        ("/api/nothing", 404),
        ("/assets/nothing.js", 404),
        ("/_dash-component-suites/nothing/nothing.js", 400),
    ],
)
def test_unknown_things_are_refused(client, path, code):
    assert client.get(path, headers=SECRET).status_code == code


def test_an_oversize_body_is_refused_unread_on_every_route(app):
    class Unreadable:
        def read(self, *_):
            raise AssertionError("the body was read")

    for route in [*post_routes(app), "/", "/healthz"]:
        environ = {"CONTENT_LENGTH": "99000000", "wsgi.input": Unreadable()}
        assert app.server.test_client().post(route, headers=SECRET, environ_overrides=environ).status_code == 413


def test_debug_mode_is_off_and_other_hosts_are_barred(app, client):
    page = client.get("/")
    assert not app.server.debug
    assert '"ui":false' in client.get("/_dash-part").text
    assert page.headers["Content-Security-Policy"].startswith("default-src 'self';")


def test_a_bad_environment_variable_is_named(monkeypatch):
    monkeypatch.setenv("DSVM_STORE_MB", "lots")
    with pytest.raises(ValueError, match="DSVM_STORE_MB is not valid: it must be a whole number, with no unit"):
        Settings.from_environment()


def test_scripts_and_styles_keep_their_types_whatever_the_system_says(tmp_path):
    for ending in (".js", ".css", ".svg"):
        mimetypes.add_type("text/plain", ending)
    client = create_app(Settings(store_dir=tmp_path)).server.test_client()
    named = re.findall(r'(?:src|href)="(/[^"]*)"', client.get("/").text)
    named.remove("/class")
    assert {client.get(path).mimetype for path in named} == {"text/javascript", "text/css", "image/svg+xml"}


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        ({"painted": [[]] * 800_000}, 413, "more values than any scenario"),
        (dict.fromkeys(map(str, range(201))), 400, "far more than exist"),
        ({"events": [{}] * 101}, 400, "up to 100 events"),
    ],
)
def test_a_body_with_far_too_many_parts_is_refused_before_they_are_checked(client, body, code, words):
    reply = client.post("/api/scenarios", json=body, headers=SECRET)
    assert (reply.status_code, words in reply.json["error"]) == (code, True)


@pytest.mark.parametrize(
    "values",
    [
        {"painted": [[]] * 99},
        {"events": [{"at": 1, "kind": "split", "agents": ["a"] * 99}] * 9},
        {"events": [{"at": 1, "kind": "add_points", "agent": 0, "points": [["a"] * 99] * 9}]},
        {"drawing": {"positions": [[0, 0]], "networks": [["a"] * 99] * 8}},
        {"file": {"features": ["a"] * 99}},
    ],
)
def test_checking_a_list_stops_at_its_first_bad_item(values):
    with pytest.raises(ValidationError) as raised:
        Scenario.model_validate(values)
    assert raised.value.error_count() <= 3


def test_large_requests_take_turns_and_too_many_are_told_to_wait(app, client, monkeypatch):
    working, released = [], threading.Event()
    monkeypatch.setattr(
        "components.web.network_routes.read_drawing", lambda *_: working.append(1) or released.wait() / 0
    )
    monkeypatch.setattr("components.web.guards.log.error", lambda *_, **__: None)

    def send():
        return app.server.test_client().post("/api/networks/import", data=bytes(200_000)).status_code

    with ThreadPoolExecutor(34) as pool:
        replies = [pool.submit(send) for _ in range(34)]
        try:
            assert next(as_completed(replies, 60)).result() == 429
            assert wait_until(lambda: len(working)) == 1
            assert client.post("/api/networks/generate", json={}).status_code == 200
        finally:
            released.set()
    assert (len(working), send()) == (33, 500)


def test_the_server_packs_and_unpacks_links_for_browsers_that_cannot(client):
    packed = client.post("/api/links/deflate", data=b'{"alpha": 3}').data
    assert zlib.decompress(packed) == client.post("/api/links/inflate", data=packed).data == b'{"alpha": 3}'
    for bad in (packed[:-3], b"nonsense", zlib.compress(bytes(5_000_000))):
        assert "damaged or cut short" in client.post("/api/links/inflate", data=bad).json["error"]


def test_a_typed_row_is_answered_at_once_and_its_messages_name_no_row(client):
    file = DataFile(content=as_text(sample_rows()).encode(), fill_gaps=True)
    classifier = simulate(Scenario(dataset="file", file=file, kernel="linear")).classifier

    def ask(**row):
        row = {"länge": "8", "town": "Lyon"} | row
        return client.post("/api/classify/row", json={"classifier": classifier.to_json(), "row": row}).json

    (score,) = classifier.decision_function([{"länge": 8, "town": "Lyon", "weight": None}])
    assert ask(weight="") == {
        "name": "ill",
        "score": f"{score:.6g}",
        "notes": ["Had to do without values in: “weight”."],
    }
    assert ask(weight="heavy") == {"error": "The column “weight” holds “heavy”, which is not a usable number."}


@pytest.mark.parametrize("path", ["/class", "/class/ABCDEF"])
def test_a_browser_need_not_fetch_a_page_of_a_class_twice(client, path):
    tag = client.get(path).headers["ETag"]
    assert client.get(path, headers={"If-None-Match": tag}).status_code == 304
    assert client.get("/class/GHJKMN", headers={"If-None-Match": tag}).status_code == 200


def test_the_page_is_the_same_for_every_visit_and_dashs_own_part_is_not(client):
    headers = {"Accept-Encoding": "gzip"}
    tag = client.get("/", headers=headers).headers["ETag"]
    kept = _compressed.cache_info().currsize
    assert client.get("/", headers=headers | {"If-None-Match": tag}).status_code == 304
    first, second = (client.get("/_dash-part", headers=headers) for _ in range(2))
    assert ("_dash-config" in first.text, first.text == second.text, first.cache_control.no_store) == (
        True,
        False,
        True,
    )
    assert _compressed.cache_info().currsize == kept


def test_a_busy_server_says_when_to_come_back(client, monkeypatch):
    monkeypatch.setattr("components.jobs.threads.ThreadExecutor.backlog", lambda _: 9)
    reply = client.post(JOBS, json={"task": "run", "scenario": {"seed": 429}}, headers=SECRET)
    assert (reply.status_code, reply.headers["Retry-After"], reply.json) == (429, "1", {"error": "The server is busy."})
