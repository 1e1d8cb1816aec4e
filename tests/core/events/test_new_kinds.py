"""A kind of event or a method that a contributor adds is treated as those that ship are."""

from dataclasses import replace

import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.events.kinds import KINDS, LINK, Kind
from dsvm_core.methods import METHODS, refusal_of_events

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
    assert f"“{METHODS['dgd'].label}” can." in refusal_of_events(METHODS["admm"])
    with pytest.raises(RuntimeError, match="must go on from"):
        simulate(BASE.replace(method="dgd", events=[{"at": 0.5, "kind": "kick", "agent": 0}]))
