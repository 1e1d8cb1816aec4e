"""A kind of event or a method that a contributor adds is treated as those that ship are."""

from dataclasses import replace

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.events.kinds import KINDS, LINK, Kind
from dsvm_core.methods import METHODS, refusal_of_events
from dsvm_core.methods.method import Method, Tick

BASE = Scenario(agents=6, alpha=2, topology="complete", switching="fixed", finish="arrival")


def verdict_after(kind, **fields):
    return simulate(BASE.replace(events=[{"at": 0.02, "kind": kind, **fields}])).verdict.sentence


def test_an_agent_that_goes_with_no_hand_over_counts_as_crashed(monkeypatch):
    vanish = replace(KINDS["crash"], lasts=lambda now, event: replace(now, absent=now.absent | {event.agent}))
    monkeypatch.setitem(KINDS, "vanish", vanish)
    assert "agent 3 crashed" in verdict_after("vanish", agent=2)


def test_any_kind_that_cuts_a_link_is_named_as_the_cause(monkeypatch):
    monkeypatch.setitem(KINDS, "sever", KINDS["cut"])
    assert "a cut link unbalances" in verdict_after("sever", source=0, target=1)


def test_a_jump_knows_its_link(monkeypatch):
    links = []
    monkeypatch.setitem(KINDS, "ping", Kind(LINK, "ping", "Ping", "", jump=lambda _, event: links.append(event.link)))
    verdict_after("ping", source=2, target=3)
    assert links == [(2, 3)]


def test_a_method_cannot_take_events_and_ignore_them(monkeypatch):
    monkeypatch.setitem(METHODS, "dgd", replace(METHODS["dgd"], takes_events=True))
    assert f"“{METHODS['dgd'].label}”" in refusal_of_events(METHODS["admm"])
    with pytest.raises(RuntimeError, match="must go on from"):
        simulate(BASE.replace(method="dgd", events=[{"at": 0.5, "kind": "kick", "agent": 0}]))


def test_no_kind_may_take_every_agent_away(monkeypatch):
    def go(now, event):
        return replace(now, absent=now.absent | set(event.agents))

    monkeypatch.setitem(KINDS, "outage", Kind(("agents",), "agents {agents} go", "Go", "", lasts=go))
    with pytest.raises(ValueError, match=r"“agents 1 and 2 go” at t = 1, as the last agent has to stay"):
        simulate(BASE.replace(agents=2, events=[{"at": 1, "kind": "outage", "agents": [0, 1]}]))


def test_a_method_may_change_its_arrays_in_place(monkeypatch):
    def run_with(step):
        def start(setup):
            x = setup.x0
            for _, end, _ in setup.rounds():
                x = step(x)
                yield Tick(end, x)

        monkeypatch.setitem(METHODS, "dgd", Method(label="New", about="", start=start, message=""))
        return simulate(BASE.replace(method="dgd", finish="duration", duration=1))

    in_place = run_with(lambda x: np.multiply(x, 0.9, out=x))
    np.testing.assert_array_equal(in_place.x, run_with(lambda x: x * 0.9).x)


@pytest.mark.parametrize("jumps_first", [True, False])
def test_an_event_costs_a_method_none_of_its_rounds(monkeypatch, jumps_first):
    def start(setup):
        x = setup.x0
        rounds = setup.rounds()
        while True:
            this_round = None if jumps_first else next(rounds)
            if setup.jump:
                x = setup.jump.x
                setup.jump = None
            _, end, _ = this_round or next(rounds)
            x = 0.9 * x
            yield Tick(end, x)

    monkeypatch.setitem(METHODS, "dgd", Method(label="New", about="", start=start, message="", takes_events=True))
    monkeypatch.setitem(KINDS, "nothing", Kind((), "nothing", "Nothing", ""))
    calm = BASE.replace(method="dgd", finish="duration", duration=1)
    eventful = calm.replace(events=[{"at": at, "kind": "nothing"} for at in (0.1, 0.33, 0.7)])
    np.testing.assert_array_equal(simulate(eventful).x[-1], simulate(calm).x[-1])


def test_a_missing_field_is_named():
    with pytest.raises(ValueError, match="“cut” needs target"):
        BASE.replace(events=[{"at": 1, "kind": "cut", "source": 1}])


def test_a_method_that_has_ended_stays_where_an_event_leaves_it(monkeypatch):
    once = Method(label="Once", about="", start=lambda setup: iter([Tick(0.1, 0 * setup.x0)]), message="")
    monkeypatch.setitem(METHODS, "dgd", replace(once, takes_events=True))
    kick = {"at": 0.5, "kind": "kick", "agent": 1}
    run = simulate(BASE.replace(method="dgd", finish="duration", duration=1, events=[kick]))
    assert np.linalg.norm(run.x[-1], axis=1) == pytest.approx([0, 1, 0, 0, 0, 0])
