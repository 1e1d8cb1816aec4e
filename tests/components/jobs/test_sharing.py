"""A study's parts, shared among processes through the store."""

import threading
from collections import Counter

import pytest

from components.jobs.helper import Helper
from components.jobs.sharing import SharedParts, asking_for_help, open_studies
from components.settings import Settings
from components.storage.backends import open_store
from components.tasks import TASKS, Request
from components.tasks.task import NoOptions, Study, meanwhile
from components.tasks.wire import decode, encode
from dsvm_core import Scenario
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import Workload
from tests.servers import wait_until

from .test_jobs import SECRET, service  # noqa: F401


class Parts(list):
    """Four parts of two slices each."""

    def __init__(self):
        self.starts = Counter()
        super().__init__(lambda number=number: self._work(number) for number in range(4))

    def _work(self, number):
        self.starts[number] += 1
        yield None
        yield None
        return {"number": number}


@pytest.fixture
def store(tmp_path):
    return open_store(Settings(store_dir=tmp_path))


def test_a_leader_does_later_parts_while_a_helper_has_the_next_and_each_is_done_once(store):
    parts = Parts()
    leader, helper = (SharedParts(store, "job", parts, 60) for _ in range(2))
    helping = helper.do_the_rest()
    next(helping)
    waiting = leader.result_of(0)
    for _ in range(10):
        next(waiting)
    assert parts.starts == dict.fromkeys(range(4), 1)
    to_the_end(helping)
    results = [to_the_end(waiting), *(to_the_end(leader.result_of(number)) for number in (1, 2, 3))]
    assert (results, parts.starts.total()) == ([{"number": number} for number in range(4)], 4)


@pytest.mark.parametrize("fate", ["stopped", "killed"])
def test_a_part_whose_helper_is_gone_is_done_by_the_leader(store, monkeypatch, fate):
    monkeypatch.setattr("components.jobs.sharing.LEASE_SECONDS", 1 if fate == "killed" else 1000)
    parts = Parts()
    helping = SharedParts(store, "job", parts, 60).do_the_rest()
    next(helping)
    if fate == "stopped":
        helping.close()
    assert to_the_end(SharedParts(store, "job", parts, 60).result_of(0)) == {"number": 0}
    assert parts.starts[0] == 2


def test_a_long_part_renews_its_lease(store, monkeypatch):
    monkeypatch.setattr("components.jobs.sharing.RENEW_SECONDS", -1)
    writes = []
    write = store.compare_and_set
    monkeypatch.setattr(store, "compare_and_set", lambda *each: writes.append(each[1]) or write(*each))
    to_the_end(SharedParts(store, "job", Parts(), 60).result_of(0))
    assert writes == [None, b"taken", b"taken"]


def test_a_study_whose_leader_has_died_is_struck_off(service):  # noqa: F811
    (runner,) = service.runners
    with asking_for_help(runner.jobs.store, "job", "token"):
        assert open_studies(runner.jobs.store) == {"job": "token"}
        assert not Helper(runner).help_once()
        assert open_studies(runner.jobs.store) == {}


def endless_study(working):
    def part():
        working.add(threading.current_thread().name)
        try:
            while True:
                yield None
        finally:
            working.remove(threading.current_thread().name)

    def assemble(scenario, data, options, result_of):
        yield from meanwhile(result_of(0), 0.0)

    return Study(lambda *_: Workload(5, 1), lambda *_: [part] * 3, assemble, NoOptions, lambda _: ())


def test_another_process_helps_gives_way_to_its_small_runs_and_stops_with_the_study(service, monkeypatch):  # noqa: F811
    working, asked = set(), []
    monkeypatch.setitem(TASKS, "probe", endless_study(working))
    service.another_process()
    own, other = service.runners
    name = service.ask()["name"]
    wait_until(lambda: working == {"medium"})
    assert not Helper(own).help_once()
    with other.memory.holding(other.memory.total):
        assert not Helper(other).help_once()
    helper = threading.Thread(target=Helper(other, lambda: asked.append(1)).help_once, name="helper")
    helper.start()
    wait_until(lambda: working == {"medium", "helper"} and asked)
    service.jobs.cancel(name, SECRET, "v")
    helper.join()
    wait_until(lambda: not working and not open_studies(own.jobs.store))


@pytest.mark.parametrize(
    ("task", "options"),
    [
        ("sweep", {"values": {"alpha": [1, 2, 900], "method": ["tracking", "admm"]}, "seeds": 2}),
        ("compare", {"methods": ["tracking", "centre", "extra"], "seeds": 2}),
    ],
)
def test_parts_that_come_from_the_store_make_the_same_packets(store, task, options):
    request = Request(task=task, scenario=Scenario(duration=0.2), options=options)
    study = TASKS[task]
    arguments = request.scenario, load_data(request.scenario), request.task_options()
    to_the_end(SharedParts(store, "job", study.parts(*arguments), 60).do_the_rest())
    unable = [None] * len(study.parts(*arguments))
    shared = study.assemble(*arguments, SharedParts(store, "job", unable, 60).result_of)
    alone, helped = (
        [encode(step) for step in steps if isinstance(step, dict)] for steps in (study.produce(*arguments), shared)
    )
    assert helped == alone
    assert decode(alone[-1])[0]["kind"] in ("cells", "standings")
