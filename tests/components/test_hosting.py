"""Real servers, and what happens when parts of them fail."""

import contextlib
import http.client
import json
import signal
import socket
import sqlite3
import sys
from functools import cache
from pathlib import Path

import numpy as np
import psutil
import pytest
import redis
import requests

from components.jobs.records import JobTable
from components.storage.redis_store import RedisStore
from components.web.connections import allow_connections
from dsvm_core import Scenario, simulate
from tests.client import HEAVY, SLOW, User
from tests.problems import as_text, sample_rows
from tests.servers import Process, Redis, Web, celery_worker, wait_until


@cache
def slow_distances():
    return simulate(Scenario(**SLOW)).distance


def assert_whole(watch):
    """No frame is missing, doubled or from another run."""
    got = np.concatenate([packet["series"][0]["distance"] for packet in watch.finish().frames])
    np.testing.assert_allclose(got, slow_distances(), rtol=1e-5)


def slow_run(web, unique):
    """A setting that has no effect here gives each test its own job."""
    watch = User(web).watch(**SLOW, window=unique).until_frames()
    assert not watch.ended
    return watch


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    with Web(tmp_path_factory.mktemp("web")) as server:
        yield server


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with (
        Redis(folder) as store,
        celery_worker(folder, store) as worker,
        Web(folder, DSVM_REDIS_URL=store.url) as server,
    ):
        yield server, store, worker


def test_an_upload_and_its_run_are_out_of_another_users_reach(web):
    owner, other = User(web), User(web)
    file = owner.post("uploads", data=as_text(sample_rows()).encode()).json()
    watch = owner.watch(dataset="file", file=file).finish()
    assert watch.packets[0]["rows"] == 60
    assert other.post("jobs?viewer=v", json=watch.order).status_code == 410
    assert other.http.get(f"{other.api}jobs/{watch.name}?viewer=v").status_code == 404


# These wipe the store, which a worker can take a moment to notice. Only the page sends a lost upload again.


def test_killed_web_workers(web):
    watch = slow_run(web, 2)
    for worker in web.children():
        worker.kill()
    assert_whole(watch)
    assert 404 not in watch.codes


def test_a_wiped_store(web):
    watch = slow_run(web, 3)
    web.wipe_store()
    assert_whole(watch)


def test_an_unusable_store_fails_the_health_check_until_it_is_back(web):
    web.block_store()
    health = wait_until(lambda: [reply] if not (reply := requests.get(f"{web.url}healthz")).ok else None)[0]
    assert (health.status_code, health.json()) == (503, {"status": "failing", "store": False})
    watch = User(web).watch(seed=5)
    wait_until(lambda: watch.poll().codes[-1] == 503)
    web.store.unlink()
    assert sum(len(packet["network"]) for packet in watch.finish().frames) == 400
    for route in ("healthz", "health"):
        assert requests.get(web.url + route).json() == {"status": "ok", "store": True}


def test_gunicorn_answers_an_oversize_body_before_it_is_sent(web):
    with socket.create_connection(("127.0.0.1", web.port), timeout=20) as connection:
        connection.sendall(b"POST /api/uploads HTTP/1.1\r\nHost: x\r\nContent-Length: 900000000\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_it_binds_to_loopback_and_stops_cleanly_in_mid_run(web):
    listening = [
        connection.laddr
        for connection in psutil.Process(web.process.pid).net_connections()
        if connection.status == "LISTEN"
    ]
    assert listening == [("127.0.0.1", web.port)]
    User(web).watch(**HEAVY).until_frames()
    workers = web.children()
    web.process.send_signal(signal.SIGTERM)
    assert web.process.wait(30) == 0
    assert not any(worker.is_running() for worker in workers)


@pytest.mark.parametrize("limit", ["-Sn", "-n"], ids=["soft limit", "hard limit"])
@pytest.mark.parametrize("program", ["dsvm serve", "gunicorn app:server"])
def test_300_phones_with_six_connections_each_under_a_limit_of_256_files(tmp_path, program, limit):
    allow_connections()
    command = ["sh", "-c", f"ulimit {limit} 256; exec '{Path(sys.executable).parent}'/{program}"]
    with Web(tmp_path, command, WEB_CONCURRENCY=1) as server, contextlib.ExitStack() as stack:
        for number in range(1800):
            connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
            stack.callback(connection.close)
            if number % (2 if limit == "-Sn" else 6) == 1:  # a browser opens some connections ahead of need
                connection.connect()
                continue
            connection.request("GET", "/healthz")
            with connection.getresponse() as reply:
                assert json.load(reply)["store"]
        assert User(server).watch().finish().packets[-2]["status"] == "converged"
        assert ("dsvm" in program) == (f"Open {server.url}" in server.log.read_text())
        assert "Traceback" not in server.log.read_text()


def test_celery_solves_a_light_run_beside_a_heavy_one(cluster):
    web, store, _ = cluster
    heavy = User(web).watch(**HEAVY).until_frames()
    assert User(web).watch().finish().packets[-2]["status"] == "converged"
    assert heavy.poll().status["state"] == "running"
    heavy.cancel()
    assert JobTable(RedisStore(store.url), 60).get(heavy.name).state == "cancelled"
    User(web).watch(**HEAVY, seed=1).until_frames().cancel()  # the lane's one worker is free again
    assert not web.store.exists()
    client = redis.Redis.from_url(store.url)
    assert all(client.ttl(key) != -1 for key in client.keys("dsvm:*"))


def test_killed_celery_workers(cluster):
    web, store, worker = cluster
    watch = slow_run(web, 2)
    for lane in worker.children():
        lane.kill()
    client = redis.Redis.from_url(store.url, decode_responses=True)
    assert [key for key in client.scan_iter() if client.ttl(key) == -1 and not key.startswith("_kombu.binding.")] == []
    assert_whole(watch)
    assert 404 not in watch.codes


def test_a_job_says_that_no_worker_runs_until_one_does(tmp_path):
    with Redis(tmp_path) as store, Web(tmp_path, DSVM_REDIS_URL=store.url, WEB_CONCURRENCY=1) as web:
        watch = User(web).watch().poll()
        assert "solver is not running" in watch.status["message"]
        owner = User(web)
        file = owner.post("uploads", data=as_text(sample_rows()).encode()).json()
        unread = owner.post("jobs?viewer=v", json=owner.watch(dataset="file", file=file).order)
        assert (unread.status_code, "solver is not running" in unread.text) == (503, True)
        with celery_worker(tmp_path, store):
            assert watch.finish().status["state"] == "done"
            assert owner.watch(dataset="file", file=file).finish().packets[0]["rows"] == 60
            User(web).watch(**HEAVY).until_frames()
            behind = User(web).watch(**HEAVY, seed=1).poll()
            assert (behind.status["state"], behind.status["message"]) == ("queued", "")


def test_a_restarted_redis(cluster):
    web, store, _ = cluster
    watch = slow_run(web, 3)
    store.kill()
    assert watch.poll().codes[-1] == requests.get(f"{web.url}healthz").status_code == 503
    store.start()
    assert_whole(watch)


def test_a_full_redis(cluster):
    web, store, _ = cluster
    watch, client = slow_run(web, 4), redis.Redis.from_url(store.url)
    client.config_set("maxmemory", 1)
    wait_until(lambda: watch.poll().codes[-1] == 503)
    client.config_set("maxmemory", 0)
    assert_whole(watch)


@pytest.mark.parametrize("program", ["dsvm serve", "gunicorn app:server"])
def test_a_study_keeps_two_processes_at_work_until_it_is_stopped_and_none_outlives_the_server(tmp_path, program):
    name, *arguments = program.split()
    with Web(tmp_path, [Path(sys.executable).with_name(name), *arguments]) as server:
        slow = {"values": {"alpha": [1, 2, 3, 4]}}
        watch = User(server).watch("sweep", slow, agents=40, points=10_000, duration=10)
        database = sqlite3.connect(f"file:{server.store}/database/store.sqlite?mode=ro", uri=True)

        def parts_taken():
            return database.execute("SELECT count(*) FROM entries WHERE value = ?", [b"taken"]).fetchall()[0][0]

        wait_until(lambda: watch.poll() and parts_taken() == 2)
        watch.cancel()
        wait_until(lambda: parts_taken() == 0)
        database.close()
        others = server.children()
        server.process.terminate()
        wait_until(lambda: all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in others))
        assert len(others) == (1 if name == "dsvm" else 2)
        assert "MB and" in server.log.read_text()


@pytest.mark.parametrize(("flags", "variable"), [(["-w", "3"], ""), ([], "--workers=3")])
def test_gunicorns_own_number_of_workers_shares_out_the_memory(tmp_path, flags, variable):
    command = [sys.executable, "-m", "gunicorn", *flags, "app:server"]
    with Web(tmp_path, command, DSVM_MEMORY_MB=2048, GUNICORN_CMD_ARGS=variable) as web:
        assert "3 processes, a store of 204 MB, runs of up to 180 MB" in web.log.read_text()


def test_gunicorn_names_a_store_folder_that_it_cannot_use_with_no_traceback(tmp_path):
    (tmp_path / "store").write_text("in the way")
    with pytest.raises(AssertionError), Web(tmp_path):
        pass
    assert (tmp_path / "web.log").read_text().startswith(f"The store folder {tmp_path / 'store'} cannot be used")


def test_a_race_that_is_terminated_takes_its_workers_with_it(tmp_path):
    command = [Path(sys.executable).with_name("dsvm"), "compare", "--seeds", 9, "--workers", 2]
    with Process(command, tmp_path / "race.log") as race:
        wait_until(lambda: sum(child.cpu_times().user > 1 for child in race.children()) == 2)
        workers = [child for child in race.children() if child.cpu_times().user > 1]
        race.process.terminate()
        assert race.process.wait(60) == 128 + signal.SIGTERM
        assert not any(worker.is_running() for worker in workers)
