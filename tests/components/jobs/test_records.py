"""Every change of a job's record, on a clock that the test moves."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from components.jobs.records import JobTable, Order, QueueEntry
from components.storage import sqlite_store
from components.storage.sqlite_store import SQLiteStore

ORDER = Order("task", "{}", "owner", 7)
ENTRY = QueueEntry("job", "light", "owner", 7)


@pytest.fixture
def clock(monkeypatch):
    state = SimpleNamespace(now=1000.0)
    monkeypatch.setattr(sqlite_store, "time", SimpleNamespace(time=lambda: state.now))
    return state


@pytest.fixture
def jobs(tmp_path, clock):
    """A table with one queued job, which the viewer v watches."""
    table = JobTable(SQLiteStore(tmp_path, 10**8), keep_seconds=3600)
    assert table.submit("job", ORDER, "light", "v") == ENTRY
    return table


def status(jobs):
    record = jobs.get("job")
    return record.state, record.chunks, record.progress, record.message


def test_a_job_goes_from_queued_to_done_and_is_not_submitted_twice(jobs, clock):
    assert status(jobs) == ("queued", 0, 0, "")
    assert jobs.submit("job", ORDER, "heavy", "w") is None
    assert jobs.claim("job", "heavy") is jobs.claim("unknown", "light") is None
    claim = jobs.claim("job", "light")
    assert (claim.job, claim.lane, claim.order, status(jobs)) == ("job", "light", ORDER, ("running", 0, 0, ""))
    assert jobs.report(claim, "preparing")
    assert status(jobs) == ("preparing", 0, 0, "")
    assert jobs.report(claim, "running", 2, 0.5)
    assert status(jobs) == ("running", 2, 0.5, "")
    ended = jobs.news_signal("job")
    jobs.finish(claim, "done", 3)
    assert ended.is_set()
    clock.now += 3599
    assert jobs.submit("job", ORDER, "light", "w") is jobs.watch("job", "w") is jobs.claim("job", "light") is None
    assert not jobs.report(claim, "running")
    jobs.cancel("job", "v")
    assert status(jobs) == ("done", 3, 1, "")
    clock.now += 2
    assert jobs.get("job") is None


def test_of_many_claims_at_once_one_wins(jobs):
    with ThreadPoolExecutor(8) as pool:
        for job in map(str, range(30)):
            jobs.submit(job, ORDER, "light", "v")
            assert len([*filter(None, pool.map(jobs.claim, [job] * 8, ["light"] * 8))]) == 1


def test_a_job_is_cancelled_when_its_last_viewer_leaves(jobs):
    claim = jobs.claim("job", "light")
    jobs.watch("job", "w")
    jobs.cancel("job", "v")
    jobs.cancel("job", "a stranger")
    assert jobs.report(claim, "running", 2, 0.5)
    jobs.cancel("job", "w")
    assert not jobs.report(claim, "running", 3, 0.6)
    assert status(jobs) == ("cancelled", 0, 0, "")
    assert jobs.submit("job", ORDER, "light", "v") == ENTRY


def test_a_viewer_counts_for_five_seconds_after_each_poll(jobs, clock):
    claim = jobs.claim("job", "light")
    clock.now += 0.6
    jobs.watch("job", "v")
    clock.now += 4.9
    assert jobs.report(claim, "running")
    clock.now += 0.2
    assert not jobs.report(claim, "running")
    assert status(jobs)[0] == "cancelled"
    assert jobs.watch("job", "v") == ENTRY
    assert status(jobs)[0] == "queued"


def test_an_abandoned_job_is_not_started(jobs, clock):
    assert (jobs.is_waiting("job", "light"), jobs.is_waiting("job", "heavy")) == (True, False)
    assert not jobs.is_waiting("unknown", "light")
    clock.now += 6
    assert not jobs.is_waiting("job", "light")
    assert jobs.claim("job", "light") is None
    assert status(jobs)[0] == "cancelled"


def test_a_crowd_of_viewers_and_quick_polls_cause_few_writes(jobs, clock):
    before = jobs.get("job")
    clock.now += 0.4
    jobs.watch("job", "v")
    assert jobs.get("job") == before
    for viewer in range(300):
        jobs.watch("job", str(viewer))
    assert len(jobs.get("job").viewers) == 8


def test_a_queued_job_is_offered_again_every_five_seconds_in_case_its_queue_died(jobs, clock):
    offers = []
    for _ in range(12):
        clock.now += 1.1
        offers.append(jobs.watch("job", "v"))
    assert offers == [None] * 4 + [ENTRY] + [None] * 4 + [ENTRY, None, None]
    assert jobs.get("job").lost_workers == 0


@pytest.mark.parametrize("sign_of_life", ["renew", "report"])
def test_a_dead_workers_job_goes_to_another_and_the_first_can_change_nothing(jobs, clock, sign_of_life):
    first = jobs.claim("job", "light")
    for _ in range(3):
        clock.now += 4
        assert jobs.watch("job", "v") is None
        jobs.renew(first) if sign_of_life == "renew" else jobs.report(first, "running", 4, 0.5)
    clock.now += 5.1
    assert jobs.watch("job", "v") == ENTRY
    assert status(jobs) == ("queued", 0, 0, "")
    second = jobs.claim("job", "light")
    assert not jobs.report(first, "running", 9)
    assert jobs.move(first, "medium") is None
    jobs.finish(first, "failed")
    assert jobs.report(second, "running", 1)


def test_a_job_that_kills_five_workers_fails(jobs, clock):
    for _ in range(5):
        assert jobs.claim("job", "light")
        clock.now += 6
        jobs.watch("job", "v")
    assert status(jobs) == ("failed", 0, 1, "The server keeps losing this run: try a smaller one.")


def test_changing_lane_is_one_step(jobs):
    claim = jobs.claim("job", "light")
    jobs.report(claim, "running", 2, 0.5)
    assert not jobs.is_waiting("job", "light")
    assert jobs.move(claim, "medium") == QueueEntry("job", "medium", "owner", 7)
    assert status(jobs) == ("queued", 0, 0, "")
    assert jobs.claim("job", "light") is None
    assert jobs.claim("job", "medium").lane == "medium"


@pytest.mark.parametrize(("state", "at_once"), [("failed", False), ("stopped", False), ("missing_input", True)])
def test_a_job_that_did_not_succeed_can_be_tried_again(jobs, clock, state, at_once):
    jobs.finish(jobs.claim("job", "light"), state, message="why")
    assert status(jobs) == (state, 0, 1, "why")
    clock.now += 9
    assert jobs.get("job").is_open_to_submit(clock.now) == at_once
    clock.now += 2
    assert jobs.submit("job", ORDER, "light", "v") == ENTRY
    assert status(jobs) == ("queued", 0, 0, "")


def test_evicted_output_is_made_again_once(jobs):
    jobs.finish(jobs.claim("job", "light"), "done", 2)
    seen = jobs.get("job")
    assert jobs.redo("job", seen, "w") == ENTRY
    assert jobs.redo("job", jobs.get("job"), "x") is None
    claim = jobs.claim("job", "light")
    assert jobs.redo("job", seen, "x") is None
    assert jobs.report(claim, "running")
    assert jobs.get("job").lost_workers == 0


def test_a_job_outlives_its_polls_however_briefly_results_are_kept(jobs, clock):
    brief = JobTable(jobs.store, keep_seconds=1)
    claim = brief.claim("job", "light")
    clock.now += 500
    brief.finish(claim, "done")
    clock.now += 9
    assert status(brief)[0] == "done"


def test_a_reply_stops_growing_once_it_is_large(jobs):
    for number in range(5):
        jobs.write_chunk("job", number, bytes([number]) * 125_000)
    assert [chunk[0] for chunk in jobs.read_chunks("job", 1, 5)] == [1, 2, 3]
    assert jobs.read_chunks("job", 5, 5) == []
    assert jobs.read_chunks("job", 4, 6) is None
