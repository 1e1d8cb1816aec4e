from types import SimpleNamespace

import pytest

from components.jobs.fair_queue import FairQueue
from components.jobs.lanes import Busy, share_of
from components.jobs.records import QueueEntry


@pytest.fixture
def clock(monkeypatch):
    state = SimpleNamespace(now=100)
    monkeypatch.setattr("components.jobs.fair_queue.time", SimpleNamespace(monotonic=lambda: state.now))
    return state


def queue_of(*jobs, length=20, megabytes=0):
    """A job's first letter is its owner. One whose name ends in ! is no longer wanted."""
    queue = FairQueue(length, 100, lambda entry: not entry.job.endswith("!"))
    put(queue, *jobs, megabytes=megabytes)
    return queue


def put(queue, *jobs, megabytes=0):
    for job in jobs:
        queue.put(QueueEntry(job, "light", job[0], megabytes))


def take(queue):
    assert queue._next_due()
    with queue.take() as entry:
        return entry.job


def test_browsers_take_turns_and_a_superseded_or_repeated_job_takes_none():
    queue = queue_of("a1", "a!", "a2", "a2", "a3", "b1", "c1")
    assert [take(queue) for _ in range(5)] == ["a1", "b1", "c1", "a2", "a3"]
    assert queue._next_due() is None


@pytest.mark.parametrize(("megabytes", "beside"), [(50, "b1"), (51, None), (500, None)])
def test_a_second_job_runs_only_for_another_browser_and_within_the_lanes_memory(megabytes, beside):
    queue = queue_of("a1", "a2", "b1", megabytes=megabytes)
    with queue.take():
        assert getattr(queue._next_due(), "job", None) == beside


def test_a_full_queue_drops_what_is_stale_and_then_refuses():
    queue = queue_of("a1", "b!", "c1", length=3)
    put(queue, "d1", "a1")
    with pytest.raises(Busy):
        put(queue, "e1")
    assert [take(queue) for _ in range(3)] == ["a1", "c1", "d1"]


def test_a_browsers_share_is_half_a_short_queue_and_four_of_a_long_one():
    assert [share_of(length) for length in (1, 3, 4, 7, 500)] == [1, 1, 2, 3, 4]


def test_a_burst_is_no_backlog_and_a_standing_queue_is_measured_by_its_pace(clock):
    queue = queue_of(*(f"{chr(k)}1" for k in range(310)), length=500)
    clock.now += 0.9
    assert (queue.backlog, queue.is_idle) == (0, False)
    for _ in range(300):
        with queue.take():
            clock.now += 0.1
    assert queue.backlog == pytest.approx(10 * 0.1, rel=0.01)
    for _ in range(10):
        take(queue)
    assert (queue.backlog, queue.is_idle) == (0, True)
    put(queue, "a2")
    assert queue.backlog == 0
