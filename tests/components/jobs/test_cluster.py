"""What Celery leaves in a real Redis, and whom it trusts."""

import base64
import json
import subprocess

import pytest
import redis
from kombu.exceptions import OperationalError

from components.application import create_app
from components.jobs.cluster import SIGN_OF_LIFE, CeleryExecutor
from components.jobs.lanes import Busy
from components.jobs.records import Order
from components.jobs.runner import Runner
from components.settings import Settings
from components.storage.backends import open_store
from tests.problems import as_text, sample_rows
from tests.servers import Redis, free_port


def executor(url, **settings):
    settings = Settings(redis_url=url, **settings)
    return CeleryExecutor(Runner(settings, open_store(settings)))


def ask(celery, job, owner):
    jobs = celery._runner.jobs
    jobs.submit(job, Order("task", owner=owner), "light", "viewer")
    celery.enqueue(jobs.get(job).entry(job))
    return len(jobs.store.messages_in("dsvm-light"))


def test_only_a_message_that_is_lost_is_sent_again(tmp_path):
    with Redis(tmp_path) as server:
        celery = executor(server.url, queue=2)
        assert [ask(celery, job, job) for job in ("first", "second", "first")] == [1, 2, 2]
        with pytest.raises(Busy):
            ask(celery, "third", "third")
        redis.Redis.from_url(server.url).rpop("dsvm-light")
        assert [ask(celery, job, job) for job in ("second", "first")] == [1, 2]


def test_one_browser_gets_only_its_share_of_the_queue(tmp_path):
    with Redis(tmp_path) as server:
        celery = executor(server.url, queue=4)
        ask(celery, "first", "aaaa")
        ask(celery, "second", "aaaa")
        with pytest.raises(Busy):
            ask(celery, "third", "aaaa")
        ask(celery, "other", "bbbb")
        celery._runner.jobs.cancel("first", "viewer")
        assert ask(celery, "third", "aaaa") == 4


def test_the_backlog_follows_the_pace_of_the_queue_but_not_in_a_burst_or_with_no_worker(tmp_path, monkeypatch):
    with Redis(tmp_path) as server:
        celery, client, now = executor(server.url), redis.Redis.from_url(server.url), 100.0
        store = celery._runner.jobs.store
        monkeypatch.setattr(store, "now", lambda: now)
        store.set(SIGN_OF_LIFE, b"1", 60)
        assert celery.backlog() == 0
        for number in range(10):
            ask(celery, f"job{number}", f"owner{number}")
        now += 0.5
        assert celery.backlog() == 0
        client.rpop("dsvm-light", 3)
        now += 1.5
        assert celery.backlog() == 7 * 0.5  # the fourth message is due after 2 s
        client.rpop("dsvm-light", 6)
        ask(celery, "late", "late")
        client.rpop("dsvm-light")
        now += 0.5
        assert celery.backlog() == 0.25  # the queue has not been empty, so this is no new burst
        client.delete(f"dsvm:{SIGN_OF_LIFE}")
        assert celery.backlog() == 0


def test_a_message_from_an_earlier_release_does_no_harm(tmp_path):
    with Redis(tmp_path) as server:
        celery = executor(server.url)
        celery._task.apply_async(("old", "light"), queue="dsvm-light")
        assert (ask(celery, "new", "new"), celery.backlog()) == (2, 0)


def test_a_message_has_its_job_run(tmp_path, monkeypatch):
    with Redis(tmp_path) as server:
        celery, runs = executor(server.url), []
        monkeypatch.setattr(celery._runner, "run", lambda *arguments: runs.append(arguments))
        celery._task("job", "light")
        assert runs == [("job", "light", celery.enqueue, celery.backlog)]


def test_with_no_worker_nothing_of_a_users_stays_for_ever(tmp_path):
    with Redis(tmp_path) as server:
        client, secret = redis.Redis.from_url(server.url, decode_responses=True), "5ec2e7" * 5 + "00"
        user = create_app(Settings(redis_url=server.url)).server.test_client()
        file = user.post("/api/uploads", data=as_text(sample_rows()), headers={"X-Secret": secret}).json
        order = {"task": "run", "scenario": {"dataset": "file", "file": file | {"name": "patients.csv"}}}
        assert user.post("/api/jobs?viewer=v", json=order, headers={"X-Secret": secret}).status_code == 503

        lasting = {key for key in client.scan_iter() if client.ttl(key) == -1 and not key.startswith("_kombu.binding.")}
        assert lasting == {"dsvm-files"}
        (message,) = client.lrange("dsvm-files", 0, -1)
        (job, _), named, _ = json.loads(base64.b64decode(json.loads(message)["body"]))
        assert (named, "patients" in message, secret in message) == ({}, False, False)
        waiting = client.get(f"dsvm:job:{job}")
        assert ("patients" in waiting, secret in waiting) == (True, False)


def test_celery_checks_the_certificate_as_the_store_does(tmp_path, monkeypatch):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]

    def connect(url):
        with executor(url).celery.connection_for_write() as connection:
            return connection.ensure_connection(max_retries=0).connected

    with Redis(tmp_path, *tls):
        trusting = f"?ssl_ca_certs={certificate}"
        assert connect(f"rediss://127.0.0.1:{port}/0{trusting}")
        with pytest.raises(OperationalError, match="signed certificate"):
            connect(f"rediss://127.0.0.1:{port}/0")
        with pytest.raises(OperationalError, match="Hostname mismatch"):
            connect(f"rediss://localhost:{port}/0{trusting}")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert connect(f"rediss://127.0.0.1:{port}/0")
