"""Who is let into a standing queue."""

import random
from types import SimpleNamespace

import pytest

from components.jobs.lanes import Busy
from components.jobs.shedding import LoadShedder


@pytest.fixture
def clock(monkeypatch):
    state = SimpleNamespace(now=0)
    monkeypatch.setattr("components.jobs.shedding.time", SimpleNamespace(monotonic=lambda: state.now))
    return state


def is_let_in(shedder, owner, job, backlog):
    try:
        shedder.admit(owner, job, backlog)
    except Busy:
        return False
    return True


@pytest.mark.parametrize(
    ("job", "after", "limit"),
    [("old", 3, 0.15), ("new", 0, 0.35), ("new", 2.5, 0.45), ("old", 10, 0.6), ("new", 40, 0.75)],
)
def test_the_longer_a_browser_has_been_turned_away_the_longer_the_queue_that_it_may_join(clock, job, after, limit):
    shedder = LoadShedder()
    assert not any(is_let_in(shedder, owner, "old", 0.36) for owner in "ab")
    clock.now += after
    assert is_let_in(shedder, "a", job, limit - 0.01)
    assert not is_let_in(shedder, "b", job, limit + 0.01)
    assert not is_let_in(shedder, "a", "next", 0.36)


@pytest.mark.parametrize("users", [600, 1500])
def test_far_past_its_capacity_a_server_stays_full_of_timely_work_and_serves_everyone(clock, users):
    """It solves 80 jobs a second. Each user changes a setting every 5 s, and comes back once if turned away."""
    shedder, luck = LoadShedder(), random.Random(0)
    starts = [luck.uniform(0, 5) for _ in range(users)]
    asks = [
        (start + 5 * k + late, user, k, late) for user, start in enumerate(starts) for k in range(24) for late in (0, 3)
    ]
    free_at, served, timely = 0, set(), 0
    for clock.now, user, change, late in sorted(asks):
        backlog = max(0, free_at - clock.now)
        if (user, change) not in served and is_let_in(shedder, user, change, backlog):
            free_at = clock.now + backlog + 1 / 80
            served.add((user, change))
            timely += late + backlog < 1
    assert timely > 0.9 * 80 * 120
    assert len({user for user, _ in served}) == users


def test_the_longer_an_overload_has_lasted_the_later_a_page_is_to_come_back(clock):
    shedder, told = LoadShedder(), []
    for clock.now in (0, 1.5, 3, 4.5, 6, 7.5, 10):
        with pytest.raises(Busy) as refusal:
            shedder.admit("a", "job", 9)
        told.append(refusal.value.come_back_seconds)
    assert told == [1, 2, 4, 5, 6, 6, 1]
