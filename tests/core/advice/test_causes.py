"""Which settings, events and faults a verdict blames."""

import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.advice.verdict_wording import reason_words
from tests.core.advice.test_verdict import PAIRS, RING
from tests.core.events.test_events import cut_for_a_while, event

SOUND = Scenario(topology="complete", switching="fixed", alpha=2, split="region", finish="arrival")
CRASH = event(1, "crash", 4)
CUT = event(1, "cut", source=0, target=1)
SPLIT = event(1, "split", agents=[0, 1])

REMEMBER = "agent 5 crashed, and the others still remember its data"
UNBALANCES = "a cut link unbalances the network, which biases them"
LEFT_A_BIAS = "the cut unbalanced the network for a while, and left a bias"
SIDES = "the network is split, so each side settles on its own classifier"
ZERO = "with y(0) = 0 they head for a wrong classifier"
STEP = "the step size α is too large"


def reasons(scenario):
    return {reason_words(reason) for reason in simulate(scenario).verdict.finding.reasons}


@pytest.mark.parametrize(
    ("events", "settings", "blamed"),
    [
        ([CRASH], {}, {REMEMBER}),
        ([CRASH, event(1, "crash", 3)], {}, {"agents 4 and 5 crashed, and the others still remember their data"}),
        ([CUT], {}, {UNBALANCES}),
        (cut_for_a_while(0), {}, {LEFT_A_BIAS}),
        ([SPLIT], {}, {SIDES}),
        (
            [CUT],
            {"topology": "ring"},
            {"after the cut some agents are never heard by the others, so the result is biased"},
        ),
        # Either would keep them from the optimum.
        ([CRASH, CUT], {}, {REMEMBER, UNBALANCES}),
        ([CRASH, *cut_for_a_while(0)], {}, {REMEMBER, LEFT_A_BIAS}),
        ([CRASH], {"tracker_start": "zero"}, {REMEMBER, ZERO}),
        ([event(0.5, "crash", 4), SPLIT], {}, {REMEMBER, SIDES}),
        ([SPLIT], {"tracker_start": "zero"}, {SIDES, ZERO}),
        (
            [SPLIT],
            {"messages": "log", "coarseness": 0.2},
            {SIDES, "their coarse messages hide what differences are left"},
        ),
        (
            [SPLIT],
            {"method": "penalty"},
            {SIDES, "with no tracker, each stops where its own pull and its neighbours’ cancel"},
        ),
        # One suspect does no harm.
        ([event(0.5, "kick", 4), SPLIT], {}, {SIDES}),
        ([event(0.5, "leave", 0), CRASH], {}, {REMEMBER}),
        ([CRASH], {"delay": 0.001}, {REMEMBER}),
        ([CRASH, event(2, "restart_trackers"), event(2.01, "split", agents=[0])], {}, {SIDES}),
        ([event(0.5, "kick", 0)], {"tracker_start": "zero"}, {ZERO}),
        ([event(0.1, "split", agents=[0])], {"alpha": 0.0001, "finish": "duration"}, set()),
    ],
    ids=lambda value: "",
)
def test_all_that_does_harm_is_named_and_nothing_else(events, settings, blamed):
    assert reasons(SOUND.replace(events=events, **settings)) == blamed


@pytest.mark.parametrize(
    ("settings", "blamed"),
    [
        (RING, {STEP}),
        (RING | {"events": [event(0.5, "kick", 0)]}, {STEP}),
        (RING | {"scheme": "euler", "step": 0.1}, {STEP, "the sampling period is too long, so each step overshoots"}),
        ({"method": "push_pull"}, {STEP}),
    ],
)
def test_a_run_that_diverges_is_told_why(settings, blamed):
    assert reasons(Scenario(**settings)) == blamed


def drawn(*networks):
    drawing = PAIRS["drawing"] | {"networks": [[[*link, 1] for link in links] for links in networks]}
    return {"topology": "drawn", "switching": "loop", "drawing": drawing}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (PAIRS, "in 2 separate groups"),
        (drawn([(0, 1), (1, 2)]), "never heard by the others"),
        (drawn([(0, 1), (1, 2)], [(2, 0)]), "no way back in its own network"),
        ({"method": "penalty"}, "with no tracker"),
    ],
)
def test_a_fault_of_the_network_or_method_is_named(settings, words):
    (reason,) = reasons(Scenario(**settings))
    assert words in reason


def test_the_refusal_names_the_event_that_leaves_one_class():
    with pytest.raises(ValueError, match="“agent 2 leaves” at t = 1"):
        simulate(Scenario(agents=2, split="class", events=[event(0.5, "kick", 0), event(1, "leave", 1)]))


def test_a_method_with_no_tracker_is_not_told_to_restart_it():
    scenario = SOUND.replace(method="penalty", alpha=0.01, events=[SPLIT])
    kinds = [each["kind"] for each in simulate(scenario).remedy["events"]]
    assert kinds == ["split", "rejoin"]


@pytest.mark.parametrize(
    ("event", "is_blamed"), [({"kind": "crash", "agent": 1}, False), ({"kind": "split", "agents": [0]}, True)]
)
def test_with_no_tracker_an_event_is_blamed_only_for_its_own_harm(event, is_blamed):
    scenario = Scenario(method="penalty", split="region", alpha=1, finish="arrival", events=[{"at": 0.3, **event}])
    sentence = simulate(scenario).verdict.sentence
    assert "with no tracker" in sentence
    own, _, with_a_tracker = sentence.partition("even with a tracker")
    assert (event["kind"] in own, event["kind"] in with_a_tracker) == (is_blamed, not is_blamed), sentence


def test_a_split_after_arrival_is_not_blamed_beside_a_crash():
    events = [{"at": 12, "kind": "split", "agents": [1, 4]}, {"at": 19, "kind": "crash", "agent": 0}]
    sentence = simulate(Scenario(split="region", alpha=2, finish="arrival", events=events)).verdict.sentence
    assert ("crashed" in sentence, "split" in sentence) == (True, False)
