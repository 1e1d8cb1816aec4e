"""Scheduling, in one process, with a task whose pace the test controls."""

import itertools
import os
import threading
import time
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import pytest

from components.jobs import lanes
from components.jobs.admission import admit, is_too_long
from components.jobs.lanes import Busy
from components.jobs.runner import Runner
from components.jobs.service import JobService, UnknownJob
from components.jobs.threads import ThreadExecutor
from components.settings import Settings
from components.storage.backends import open_store
from components.storage.store import StoreError
from components.storage.uploads import UploadMissing
from components.tasks import TASKS, Request
from components.tasks.task import Note, Task
from components.tasks.wire import decode, encode
from dsvm_core import DataFile, Scenario, simulate
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import Workload, estimate
from dsvm_core.tables.sites import read_table
from tests.problems import as_text, sample_rows
from tests.servers import wait_until

SECRET = "a" * 32
RUN = Scenario(duration=0.1), load_data(Scenario())


class Service:
    """A probe's duration is its estimate. Unless its seed is 0, it works until it is released."""

    def __init__(self, folder, monkeypatch, **settings):
        self.settings, self.released = Settings(store_dir=folder, **settings), threading.Event()
        self.starts, self.active = Counter(), {}
        monkeypatch.setitem(TASKS, "probe", Task(lambda scenario, *_: Workload(scenario.duration, 1), self.produce))
        self.runners = []
        self.now = time.time()
        self.jobs = self.another_process()
        self.table, self.uploads = self.runners[0].jobs, self.runners[0].uploads

    def another_process(self):
        runner = Runner(self.settings, open_store(self.settings))
        # The clock moves only by skip, so that no claim or viewer lapses while a busy machine holds a thread back.
        runner.jobs.store.now = lambda: self.now
        self.runners.append(runner)
        return JobService(runner, ThreadExecutor(runner))

    def columns_of(self, file):
        with self.jobs.table(SECRET, file) as table:
            return len(table.columns)

    def skip(self, seconds):
        """Moves the jobs' clock on."""
        self.now += seconds

    def poll(self, name, cursor=0, jobs=None):
        status, *packets = decode((jobs or self.jobs).poll(name, SECRET, "v", cursor))
        return status | {"packets": packets}

    def poll_until(self, state, name, **more):
        return wait_until(lambda: (status := self.poll(name, **more))["state"] == state and status)

    def produce(self, scenario, *_):
        self.starts[scenario.seed] += 1
        self.active[scenario.seed] = threading.current_thread().name
        try:
            yield {"seed": scenario.seed}
            while scenario.seed and not self.released.wait(0.002):
                yield 0.5
            assert scenario.mu != 13
        finally:
            del self.active[scenario.seed]

    def ask(self, viewer="v", jobs=None, task="probe", cursor=0, secret=SECRET, **scenario):
        request = Request(task=task, scenario={"duration": 0.1} | scenario)
        status, *packets = decode((jobs or self.jobs).start(request, secret, viewer, cursor))
        return status | {"packets": packets}

    def reach(self, state, **order):
        """A job is "running" once it is claimed, but only its first packet shows that its task has begun."""

        def reached():
            status = self.ask(**order)
            return status["state"] == state and (state != "running" or status["packets"]) and status

        return wait_until(reached)


@pytest.fixture
def service(tmp_path, monkeypatch, request):
    monkeypatch.setattr("components.jobs.service.POLL_SECONDS", 0.02)
    made = Service(tmp_path, monkeypatch, **getattr(request, "param", {}))
    yield made
    made.skip(100)  # or what still waits would run in the next test
    made.released.set()


def test_identical_scenarios_are_solved_once_across_processes(service):
    other = service.another_process()
    service.reach("running", seed=1)
    service.reach("running", seed=1, viewer="w", jobs=other)
    service.released.set()
    assert service.reach("done", seed=1, jobs=other)["packets"] == service.ask(seed=1)["packets"] == [{"seed": 1}]
    assert service.starts == {1: 1}


def test_a_cancelled_job_stops_unless_someone_else_watches(service):
    name = service.reach("running", seed=1)["name"]
    service.jobs.cancel(name, SECRET, "v")
    assert service.table.get(name).state == "cancelled"
    wait_until(lambda: not service.active)

    name = service.reach("running", seed=2)["name"]
    service.ask("w", seed=2)
    service.jobs.cancel(name, SECRET, "w")
    assert service.table.get(name).state == "running"
    assert (service.ask(seed=2)["state"], service.starts[2]) == ("running", 1)


def test_an_abandoned_job_stops_and_a_late_poll_starts_it_again(service):
    name = service.reach("running", seed=1)["name"]
    service.skip(6)
    wait_until(lambda: 1 not in service.active)
    service.released.set()
    assert service.poll_until("done", name)["packets"] == [{"seed": 1}]


def test_a_poll_that_outlasts_its_own_cancel_starts_nothing(service, monkeypatch):
    name = service.reach("running", seed=1)["name"]
    monkeypatch.setattr(service.table, "watch", service.table.cancel)
    assert service.poll(name)["state"] == "queued"
    assert service.table.get(name).state == "cancelled"


def test_a_job_whose_queue_died_with_its_process_is_run_by_another(service, monkeypatch):
    dying = service.another_process()
    monkeypatch.setattr(dying._executor, "enqueue", lambda _: None)
    name = service.ask(jobs=dying)["name"]
    service.skip(6)
    assert service.poll_until("done", name)["packets"] == [{"seed": 0}]


def test_a_long_step_keeps_its_claim(service, monkeypatch):
    def produce(*_):
        service.released.wait()
        yield 1.0

    monkeypatch.setattr("components.jobs.heartbeat.BEAT_SECONDS", 0.01)
    monkeypatch.setitem(TASKS, "probe", replace(TASKS["probe"], produce=produce))
    cleared = []
    monkeypatch.setattr(service.table.store, "remove_expired", lambda: cleared.append(1))
    name = service.ask()["name"]
    service.poll_until("running", name)
    first = service.table.get(name)
    service.skip(100)
    wait_until(lambda: service.table.get(name).deadline > first.deadline + 99 and cleared)
    assert (service.poll(name)["state"], service.table.get(name).token) == ("running", first.token)


def test_a_job_that_met_a_fault_of_the_store_is_run_again(service, monkeypatch):
    def full_once(*_):
        monkeypatch.delattr(service.table, "write_chunk")
        raise StoreError

    monkeypatch.setattr(service.table, "write_chunk", full_once)
    name = service.ask()["name"]
    wait_until(lambda: service.starts[0] and not service.runners[0].heartbeat._claims)
    assert service.poll(name)["state"] == "running"
    service.skip(6)
    assert service.poll_until("done", name)["packets"] == [{"seed": 0}]


def test_evicted_output_is_made_again_and_only_a_wiped_store_forgets_a_job(service):
    name = service.reach("done")["name"]
    service.table.store.delete(f"job:{name}:0")
    assert service.poll(name) == {"name": name, "state": "queued", "progress": 0, "message": "", "packets": []}
    assert (service.poll_until("done", name)["packets"], service.starts[0]) == ([{"seed": 0}], 2)
    service.table.store.delete(f"job:{name}")
    with pytest.raises(UnknownJob):
        service.poll(name)
    assert service.reach("done", cursor=1)["packets"] == []


def test_a_long_result_comes_in_several_replies_and_ends_only_with_the_last(service, monkeypatch):
    def produce(*_):
        yield from ({"text": "x" * 130_000} for _ in range(3))

    monkeypatch.setitem(TASKS, "probe", replace(TASKS["probe"], produce=produce))
    name = service.ask()["name"]
    wait_until(lambda: service.table.get(name).state == "done")
    replies = [service.poll(name, cursor) for cursor in (0, 2)]
    assert [(reply["state"], len(reply["packets"])) for reply in replies] == [("running", 2), ("done", 1)]


def test_packets_and_progress_arrive_before_the_end(service):
    status = wait_until(lambda: (status := service.ask(seed=1))["progress"] and status)
    assert (status["state"], status["progress"], status["packets"]) == ("running", 0.5, [{"seed": 1}])


def test_a_note_reaches_later_jobs_but_not_those_on_another_users_file(service, monkeypatch):
    def produce(scenario, *_):
        yield {"found": (yield Note("past")) == b"kept"}
        yield Note("past", b"kept")

    monkeypatch.setitem(TASKS, "probe", replace(TASKS["probe"], produce=produce))
    found = []
    for seed, secret in enumerate([SECRET, SECRET, browser(1)]):
        file = {"sha256": service.uploads.put(secret, as_text(sample_rows()).encode())}
        found += service.reach("done", seed=seed, secret=secret, dataset="file", file=file)["packets"]
    assert found == [{"found": False}, {"found": True}, {"found": False}]


@pytest.mark.parametrize("service", [{"queue": 4}], indirect=True)
def test_heavy_jobs_wait_in_a_bounded_queue_and_hold_up_no_light_one(service):
    service.reach("running", seed=1, duration=100)
    waiting = [service.ask(seed=seed, duration=100) for seed in (2, 3)]
    assert [status["state"] for status in waiting] == ["queued", "queued"]
    with pytest.raises(Busy):
        service.ask(seed=4, duration=100)
    service.jobs.cancel(waiting[0]["name"], SECRET, "v")
    assert service.ask(seed=4, duration=100)["state"] == "queued"
    service.reach("done", seed=0)
    assert service.active == {1: "heavy"}


def browser(number):
    return f"{number:032x}"


def test_one_browser_takes_neither_a_whole_lane_nor_its_queue(service):
    service.reach("running", seed=1, duration=100)
    assert {service.ask(seed=seed, duration=100)["state"] for seed in range(2, 6)} == {"queued"}
    with pytest.raises(Busy):
        service.ask(seed=6, duration=100)
    service.reach("running", seed=7, duration=100, secret=browser(1))
    assert service.active == {1: "heavy", 7: "heavy"}


def test_a_file_is_read_once_by_a_job_for_all_processes_and_choices_of_column(service, monkeypatch):
    readers, uploads = [], service.uploads

    def slow_reader(*arguments):
        readers.append(threading.current_thread().name)
        service.released.wait()
        return read_table(*arguments)

    monkeypatch.setattr("components.storage.uploads.read_table", slow_reader)
    files = [{"sha256": uploads.put(SECRET, (as_text(sample_rows()) + "\n" * k).encode())} for k in range(4)]
    assert service.ask(dataset="file", file=files[0])["state"] == "reading"
    service.reach("done")  # a run does not wait behind it
    service.released.set()
    for file in files:
        service.reach("done", dataset="file", file=file)
    service.reach("done", dataset="file", file=files[0] | {"features": [1]}, jobs=service.another_process())
    assert readers == ["files"] * 4


def test_a_file_that_cannot_be_read_is_refused_in_the_readers_words(service):
    file = {"sha256": service.uploads.put(SECRET, b"one\n1\n2\n")}
    with pytest.raises(ValueError, match="only one column"):
        service.reach("done", dataset="file", file=file)


def test_a_preview_reads_again_if_its_job_has_left_the_store(service, monkeypatch):
    file = DataFile(sha256=service.uploads.put(SECRET, as_text(sample_rows()).encode()))
    await_news = service.jobs._await_news
    lost = []

    def lose_the_first(job, cursor):
        if not lost:
            lost.append(job)
            raise UnknownJob
        return await_news(job, cursor)

    monkeypatch.setattr(service.jobs, "_await_news", lose_the_first)
    assert (service.columns_of(file), len(lost)) == (5, 1)


def test_evicted_columns_are_read_again_and_an_evicted_upload_is_asked_for(service):
    file = DataFile(sha256=service.uploads.put(SECRET, as_text(sample_rows()).encode()))
    store, key = service.table.store, service.jobs._table_key(SECRET, file)
    assert service.columns_of(file) == 5
    store.delete(key)
    assert service.columns_of(file) == 5

    service.reach("running", seed=1)
    name = service.ask(dataset="file", file=file)["name"]
    store.delete(key)
    service.released.set()
    with pytest.raises(UploadMissing):
        service.poll_until("done", name)
    assert service.reach("done", dataset="file", file=file)["packets"] == [{"seed": 0}]


def classify(service, rows, cursor=0):
    table = DataFile(content=as_text(sample_rows()).encode())
    classifier = simulate(Scenario(dataset="file", file=table, kernel="linear")).classifier
    file = DataFile(sha256=service.uploads.put(SECRET, as_text(rows).encode()))
    return classifier, decode(service.jobs.start_classifying(classifier.to_json(), file, SECRET, "v", cursor))[0]


def test_a_file_is_classified_by_a_job_and_comes_back_whole(service):
    header, *rows = sample_rows(12_000)
    classifier, status = classify(service, [header, *rows])
    packets = []
    while True:
        status = service.poll(status["name"], len(packets))
        packets += status["packets"]
        if status["state"] == "done":
            break
    preview, *pieces = packets
    lines = [line.split(",") for line in "".join(piece["text"] for piece in pieces).splitlines()]
    assert (preview["count"], preview["table"], len(pieces) > 2) == (12_000, lines[:51], True)
    assert [line[-2] for line in lines[1:]] == classifier.predict([dict(zip(header, row, strict=True)) for row in rows])
    with pytest.raises(UnknownJob):
        service.jobs.poll(status["name"], browser(1), "v", 0)


@pytest.mark.parametrize("service", [{"run_mb": 2, "run_seconds": 1e-9}], indirect=True)
def test_classifying_has_the_hosts_limits(service):
    with pytest.raises(ValueError, match=r"about 3 MB of memory, and this server allows 2\. Classify fewer rows"):
        classify(service, sample_rows(5000))
    stopped = service.poll_until("stopped", classify(service, sample_rows())[1]["name"])
    assert stopped["message"].endswith("this server’s limit: use fewer rows.")


@pytest.mark.parametrize(
    "settings",
    [
        {"agents": 200, "points": 20_000, "duration": 1000},
        {"points": 100_000, "switch_rate": 1000, "duration": 1000},
        {"points": 50_000, "link_strength": 10_000, "duration": 1000, "switching": "fixed"},
        {"points": 50_000, "link_strength": 10_000, "duration": 1000, "delay": 0.1},  # it flies apart at once
    ],
    ids=str,
)
def test_a_large_run_that_can_be_quick_is_not_refused(settings):
    scenario = Scenario(**settings)
    assert not is_too_long(estimate(scenario, load_data(scenario)), limit=300)


@pytest.mark.parametrize(
    ("scenario", "advice"),
    [
        ({"scheme": "euler", "step": 1e-5, "duration": 100, "points": 50_000}, "raise “Sampling period"),
        ({"duration": 1000, "link_strength": 10_000, "agents": 150, "kernel": "rbf"}, "lower “Link strength"),
        ({"agents": 200, "points": 100_000, "share": 1, "kernel": "rbf"}, "lower “Points"),
    ],
)
def test_a_refusal_for_size_names_the_setting(service, scenario, advice):
    with pytest.raises(ValueError, match=advice):
        service.ask(task="run", **scenario)


def test_a_refused_sweep_names_the_range_that_is_too_wide(service):
    options = {"values": {"alpha": [1, 2], "agents": [2, 200]}}
    request = Request(task="sweep", scenario={"kernel": "rbf", "points": 100_000, "share": 1}, options=options)
    with pytest.raises(ValueError, match=r"memory.* To bring that down, narrow the sweep of “Agents”, or lower"):
        service.jobs.start(request, SECRET, "v", 0)


@pytest.mark.parametrize(
    ("task", "options", "advice"),
    [
        ("sweep", {"values": {"alpha": [1]}, "seeds": 10}, "that down, use fewer seeds"),
        ("compare", {"methods": ["tracking", "dgd"], "seeds": 10}, "that down, tick fewer methods, or use fewer seeds"),
        ("compare", {"methods": ["tracking", "dgd"]}, r"that down, tick fewer methods\.$"),
    ],
)
def test_a_study_that_is_too_long_is_told_how_to_ask_for_less(task, options, advice):
    request = Request(task=task, scenario={}, options=options)
    with pytest.raises(ValueError, match=advice):
        admit(request, load_data(request.scenario), Settings(run_seconds=1e-4))


def test_an_underestimated_job_leaves_the_light_lane(service, monkeypatch):
    monkeypatch.setitem(lanes.LANES, "light", replace(lanes.LANES["light"], move_after=0))
    wait_until(lambda: service.ask(seed=1) and service.active.get(1) == "medium")
    service.released.set()
    assert service.reach("done", seed=1)["packets"] == [{"seed": 1}]


def test_a_job_is_not_lost_between_two_lanes_even_if_the_second_is_full(service, monkeypatch):
    enqueue, refused = ThreadExecutor.enqueue, []

    def full_once(executor, entry):
        if entry.lane == "medium" and not refused:
            refused.append(entry)
            raise Busy
        enqueue(executor, entry)

    monkeypatch.setitem(lanes.LANES, "light", replace(lanes.LANES["light"], move_after=0))
    monkeypatch.setattr(ThreadExecutor, "enqueue", full_once)
    name = service.ask(seed=1)["name"]
    wait_until(lambda: service.poll(name) and refused)
    service.skip(6)
    service.released.set()
    assert service.poll_until("done", name)["packets"] == [{"seed": 1}]
    assert service.table.get(name).lane == "medium"


def test_a_job_that_runs_out_of_memory_says_so(service, monkeypatch):
    monkeypatch.setitem(TASKS, "probe", replace(TASKS["probe"], produce=lambda *_: bytes(2**60)))
    assert "ran out of memory" in service.reach("failed")["message"]


def test_a_crash_is_reported_and_the_lane_lives_on(service):
    assert "unexpected error" in service.reach("failed", mu=13)["message"]
    service.reach("done")


def test_a_first_start_says_that_it_is_preparing(service, monkeypatch):
    monkeypatch.setattr("components.jobs.warmup.simulate", lambda _: service.released.wait())
    service.reach("preparing")
    assert not service.starts
    service.released.set()
    service.reach("done")


@pytest.mark.parametrize("service", [{"run_seconds": 0.3}], indirect=True)
def test_a_run_out_of_time_ends_with_its_frames_and_a_reason(service, monkeypatch):
    ticks = itertools.count(step=0.01)  # time passes with the steps, however busy the machine is
    monkeypatch.setattr("components.jobs.runner.time", SimpleNamespace(monotonic=ticks.__next__, thread_time=lambda: 0))
    monkeypatch.setitem(TASKS, "run", replace(TASKS["run"], estimate=lambda *_: Workload(0.1, 1)))
    status = service.reach("stopped", task="run", duration=1000, link_strength=10_000)
    assert "Stopped after 0.3 s, this server’s limit: use fewer points" in status["message"]
    assert 0 < sum(len(packet["network"]) for packet in status["packets"][1:]) < 400


@pytest.mark.parametrize("service", [{"run_seconds": 0.1}], indirect=True)
def test_a_job_out_of_time_starts_again_for_a_later_visitor_but_not_for_a_slow_reader(service, monkeypatch):
    service.reach("stopped", seed=1)
    assert service.ask("w", seed=1)["state"] == "stopped"
    service.skip(120)
    assert (service.ask(seed=1, cursor=1)["state"], service.starts[1]) == ("stopped", 1)
    service.reach("stopped", viewer="w", seed=1)
    assert service.starts[1] == 2


def test_a_lane_works_where_its_priority_cannot_be_lowered(service, monkeypatch):
    def forbidden(_):
        raise PermissionError

    monkeypatch.setattr(os, "nice", forbidden)
    assert service.reach("done", duration=100)["packets"] == [{"seed": 0}]


def test_a_lane_outlives_a_fault_outside_the_task(service, monkeypatch):
    run = Runner.run
    monkeypatch.setattr(Runner, "run", lambda *_: monkeypatch.setattr(Runner, "run", run) or 1 / 0)
    service.ask(mu=1)
    assert service.reach("done", mu=2)["packets"] == [{"seed": 0}]


@pytest.mark.parametrize(
    ("service", "seconds", "megabytes", "refusal"),
    [
        ({"run_mb": 300}, 1, 299, None),
        ({"run_mb": 300}, 1, 301, "301 MB of memory, and this server allows 300"),
        ({"run_seconds": 40}, 79, 1, None),
        ({"run_seconds": 40}, 81, 1, "81 s or more, and this server allows 40"),
    ],
    indirect=["service"],
)
def test_the_limits_lie_where_the_host_put_them(service, monkeypatch, seconds, megabytes, refusal):
    monkeypatch.setitem(
        TASKS, "probe", replace(TASKS["probe"], estimate=lambda *_: Workload(9 * seconds, megabytes, seconds))
    )
    if refusal:
        with pytest.raises(ValueError, match=refusal):
            service.ask()
        assert not service.starts
    else:
        assert service.reach("done")["packets"] == [{"seed": 0}]


@pytest.mark.parametrize(
    ("seconds", "megabytes", "lane"),
    [
        (0.25, 50, "light"),
        (0.26, 1, "medium"),
        (0.1, 51, "medium"),
        (10, 200, "medium"),
        (11, 1, "heavy"),
        (1, 201, "heavy"),
    ],
)
def test_each_lane_admits_what_the_manual_says(seconds, megabytes, lane):
    assert lanes.lane_for(Workload(seconds, megabytes)) == lane


def test_where_runs_may_have_less_memory_so_may_each_lane():
    assert [lanes.lane_for(Workload(0.1, mb), run_mb=80) for mb in (5, 6, 21)] == ["light", "medium", "heavy"]


@pytest.mark.parametrize("service", [{"memory_mb": 520, "run_mb": 150}], indirect=True)
def test_jobs_of_different_lanes_share_the_memory_and_a_light_one_waits_for_none(service, monkeypatch):
    monkeypatch.setitem(TASKS, "probe", replace(TASKS["probe"], estimate=lambda s, *_: Workload(s.duration, s.C)))
    service.reach("running", seed=1, duration=100, C=140)
    assert service.ask(seed=2, duration=5, C=11, secret="b" * 32)["state"] == "queued"
    service.reach("done", C=9)
    assert list(service.active) == [1]
    service.released.set()
    service.reach("done", seed=2, duration=5, C=11, secret="b" * 32)


def crowded(service, monkeypatch, seconds):
    monkeypatch.setattr(service.jobs._executor, "backlog", lambda: seconds)


def test_a_crowded_server_turns_a_new_job_away_before_any_work_but_still_gives_a_finished_one(service, monkeypatch):
    service.reach("done", mu=1)
    crowded(service, monkeypatch, 5)
    monkeypatch.setattr("components.jobs.service.load_data", None)
    with pytest.raises(Busy) as refusal:
        service.ask(mu=2)
    assert (refusal.value.come_back_seconds, service.ask(mu=1)["state"]) == (1, "done")


def test_a_crowded_server_sends_frames_and_the_verdict_and_makes_the_same_scores_later(service, monkeypatch):
    whole = [step for step in TASKS["run"].produce(*RUN, TASKS["run"].options()) if isinstance(step, dict)]
    crowded(service, monkeypatch, 0.2)
    first = wait_until(lambda: "come_back_seconds" in (status := service.ask(task="run")) and status)
    assert [packet["kind"] for packet in first["packets"]] == [packet["kind"] for packet in whole[:-1]]
    assert (first["state"], first["come_back_seconds"]) == ("running", 6)
    service.skip(5)
    early = service.poll(first["name"], cursor=len(whole) - 1)
    assert (early["packets"], early["come_back_seconds"]) == ([], 1)
    service.skip(2)
    (scores,) = service.poll_until("done", first["name"], cursor=len(whole) - 1)["packets"]
    assert scores == decode(encode(whole[-1]))[0] | {"lone": scores["lone"]}


def test_a_calm_server_and_a_longer_run_put_nothing_off(service, monkeypatch):
    crowded(service, monkeypatch, 0.05)
    service.reach("done", task="run")
    crowded(service, monkeypatch, 0.2)
    monkeypatch.setitem(TASKS, "run", replace(TASKS["run"], estimate=lambda *_: Workload(1, 1)))
    service.reach("done", task="run", seed=1)


def test_a_job_that_waits_behind_the_first_start_says_so_too(service, monkeypatch):
    monkeypatch.setattr("components.jobs.warmup.simulate", lambda _: service.released.wait())
    service.reach("preparing")
    assert [service.ask(seed=seed)["state"] for seed in range(1, 5)] == ["preparing"] * 4
