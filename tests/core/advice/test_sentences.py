"""What a verdict says, for each thing that a run can have shown."""

from types import SimpleNamespace

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.advice import causes, verdict
from dsvm_core.advice.event_effects import event_causes, optimum_notes
from dsvm_core.advice.trials import Trial
from dsvm_core.advice.verdict_wording import note_sentence, reason_words
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.wording import brief
from dsvm_core.base.work import to_the_end
from dsvm_core.events.situation import Situation
from dsvm_core.runs.experiment import prepare
from tests.core.advice.test_verdict import LOPSIDED, PAIRS, RING
from tests.core.events.test_events import cut_for_a_while, event


def judged(ending, own, later=(), disagreement=0.0, open_ended=False, repels=False, steps=0, events=()):
    """The verdict on a made-up run. own and later are times with their distances, during the run and after it."""
    times, distance = np.transpose([*own, *later])
    limits = []
    experiment = prepare(Scenario(events=events, finish="arrival"))
    driver = SimpleNamespace(
        experiment=experiment,
        stage=experiment.stages[-1],
        ending=ending,
        open_ended=open_ended,
        monitor=SimpleNamespace(times=times, distance=distance, gap=distance[-1]),
        theory=SimpleNamespace(euler_limit=None, repels=repels),
        steps_in=lambda seconds: 1000 * seconds,
        steps_since_event=steps,
        limit=limits.append,
        follow=list,
    )
    count = len(own)
    frames = SimpleNamespace(times=times[:count], distance=distance[:count], disagreement=[9, 9, disagreement])
    found = to_the_end(verdict.judge(driver, frames))
    return SimpleNamespace(**vars(found), limits=limits)


OWN = [(0, 9), (1, 7), (2, 4)]
END = "The agents end 4 from the optimum, and"


@pytest.mark.parametrize(
    ("ending", "more", "status", "sentence"),
    [
        ("flew apart", {}, "diverged", "The agents flew apart, so the run stopped at t = 2."),
        ("flew apart", {"later": [(3, 99)]}, "diverged", f"{END} left to run they fly apart."),
        ("swinging", {}, "diverged", f"{END} swing to and fro instead of settling."),
        ("unfinished", {"repels": True}, "diverged", f"{END} swing to and fro instead of settling."),
        ("levelled", {"repels": True}, "stalled", "The agents stop getting closer, about 4 from the optimum."),
        ("levelled", {"later": [(9, 3.3)]}, "stalled", "The agents stop getting closer, about 3.3 from the optimum."),
        ("levelled", {"later": [(9, 3.1)]}, "stalled", f"{END} left to run they stay about 3.1 away."),
        ("unfinished", {"disagreement": 2.1}, "stalled", "The agents still disagree, 4 from the optimum."),
        (
            "unfinished",
            {"disagreement": 1.9, "later": [(2.3, 3)]},
            "stalled",
            "The agents still have not arrived, 4 from the optimum.",
        ),
        (
            "unfinished",
            {"later": [(2.2, 3.5), (2.5, 3)]},
            "stalled",
            "The agents still have not arrived, 4 from the optimum, and at t = 2.5 would be 3 away.",
        ),
        (
            "unfinished",
            {"open_ended": True, "events": [event(1.5, "kick", 0)]},
            "stalled",
            "The budget of work ran out at t = 2. The agents still have not arrived, 4 from the optimum.",
        ),
        (
            "unfinished",
            {"events": [event(0.5, "kick", 0), event(2, "kick", 0)]},
            "stalled",
            "The budget of work ran out at t = 2, before the last event.",
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_run_that_has_not_arrived(ending, more, status, sentence):
    found = judged(ending, OWN, **more)
    assert (found.status, found.sentence, found.converged_at, found.cause) == (status, sentence, None, None)
    assert found.ending == ("swinging" if "swing" in sentence else ending)


@pytest.mark.parametrize(("at", "status"), [(59, "converging"), (61, "stalled")])
def test_an_arrival_after_thirty_durations_is_too_slow(at, status):
    found = judged("arrived", OWN, [(at - 1, 1e-2), (at + 1, 1e-4)])
    sentence = f"The agents are still 4 from the optimum. Left to run, they arrive at about t = {at}."
    assert (found.status, found.sentence) == (status, sentence)


@pytest.mark.parametrize(("steps", "more"), [(10, 1000), (5000, 5000)])
def test_a_run_is_followed_on_for_a_second_of_work_or_as_much_again(steps, more):
    assert judged("unfinished", OWN, steps=steps).limits == [more]


@pytest.mark.parametrize(
    ("gone", "last", "sentence"),
    [
        (0, 2e-6, "All 5 agents reached the optimum at t = 0.5, and end within 0.000002 of it."),
        (0, 0, "All 5 agents reached the optimum at t = 0.5, and end within 0.000001 of it."),
        (3, 2e-5, "Both agents who remain reached the optimum at t = 0.5, and end within 0.00002 of it. That"),
        (4, 2e-5, "The one agent who remains reached the optimum at t = 0.5, and ends within 0.00002 of it. That"),
    ],
)
def test_an_arrival_says_who_and_when(gone, last, sentence):
    events = [event(0.1, "leave", agent) for agent in range(gone)]
    found = judged("arrived", [(0, 1e-2), (1, 1e-4), (2, last)], events=events)
    assert (found.status, found.converged_at, found.limits) == ("converged", pytest.approx(0.5), [])
    assert found.sentence.startswith(sentence)


def test_agents_that_fly_apart_from_the_optimum_have_not_arrived():
    assert judged("flew apart", [(0, 1), (1, 1e-4), (2, 1e-4)]).status == "diverged"


@pytest.mark.parametrize(
    ("switching", "start"), [("fixed", "Near the optimum, forward"), ("reshuffle", "held fixed, forward")]
)
def test_a_run_in_euler_steps_is_told_their_limit(switching, start):
    simulation = Simulation(prepare(Scenario(scheme="euler", switching=switching, duration=0.1)))
    sentence = simulation.run().verdict.sentence
    assert start in sentence
    assert sentence.endswith(f"for T below {brief(simulation.driver.theory.euler_limit)}.")


@pytest.mark.parametrize(
    ("ending", "distance", "repels", "seen", "diverged"),
    [
        ("swinging", 1, False, None, True),
        ("flew apart", 1, False, None, True),
        ("unfinished", 1, True, None, False),
        (None, 1e-4, True, "swinging", False),
        (None, 1, True, None, True),
        (None, 1, False, "swinging", True),
        (None, 1, False, "levelled", False),
    ],
)
def test_divergence_without_running_on(ending, distance, repels, seen, diverged):
    monitor = SimpleNamespace(
        distance=[5, distance], ending=lambda method_has_ended: None if method_has_ended else seen
    )
    driver = SimpleNamespace(ending=ending, monitor=monitor, theory=SimpleNamespace(repels=repels))
    assert verdict.has_diverged(driver) == diverged


def cause_of(monkeypatch, ending, settings, without, trial_ending="arrived"):
    """The run is 2 away at its end, t = 10, and 20 away at t = 20. A trial is without(t) away."""
    times = np.arange(201) / 10

    def try_out(scenario, data, seconds, patient):
        assert (scenario.finish, patient, seconds) == ("arrival", True, 0.5)
        yield None
        return trial_ending and Trial(trial_ending, times, without(times) + 0 * times)

    monkeypatch.setattr(causes, "try_out", try_out)
    monitor = SimpleNamespace(times=times, distance=np.where(times <= 10, 2, 20))
    reason = to_the_end(causes.find_cause(prepare(Scenario(**settings)), ending, monitor, 10))
    return getattr(reason, "name", None), reason_words(reason) if reason else ""


def harm_done(experiment, q, gap):
    return "; ".join(map(reason_words, event_causes(experiment, q, gap)))


@pytest.mark.parametrize(
    ("ending", "settings", "without", "trial_ending", "cause"),
    [
        ("levelled", {"tracker_start": "zero"}, lambda _: 0.55, "levelled", "tracker"),
        ("levelled", {"tracker_start": "zero"}, lambda _: 0.65, "levelled", None),
        ("levelled", {"tracker_start": "zero"}, lambda t: 9 * ((t < 9) | (t > 10)), "arrived", "tracker"),
        ("levelled", {"tracker_start": "zero"}, lambda t: 9 * ((t > 9) & (t < 9.5)), "arrived", None),
        ("levelled", {"tracker_start": "zero"}, lambda _: 0, "swinging", None),
        ("levelled", {"tracker_start": "zero"}, lambda _: 0, None, None),
        ("levelled", {"tracker_start": "zero", "method": "push_pull"}, lambda _: 0, "arrived", None),
        ("levelled", {"standardise": False}, lambda _: 0, "arrived", None),
        ("levelled", LOPSIDED | {"method": "push_pull"}, lambda _: 0, "arrived", None),
        ("swinging", {"tracker_start": "zero"}, lambda _: 0, "arrived", None),
        ("swinging", {"tracker_start": "zero", "delay": 0.01}, lambda _: 5, "unfinished", "delay"),
        ("flew apart", {"scheme": "euler"}, lambda _: 5, "unfinished", "sampling"),
        ("unfinished", {"delay": 0.01}, lambda _: 0, "arrived", None),
        ("unfinished", {"messages": "log"}, lambda _: 0, "arrived", "levels"),
    ],
)
def test_a_setting_is_blamed_only_if_the_run_without_it_is_far_closer(
    monkeypatch, ending, settings, without, trial_ending, cause
):
    assert cause_of(monkeypatch, ending, settings, without, trial_ending)[0] == cause


def drawn(*networks):
    drawing = PAIRS["drawing"] | {"networks": [[[*link, 1] for link in links] for links in networks]}
    return {"topology": "drawn", "switching": "loop", "drawing": drawing}


RING_CUT = RING | {"events": [event(1, "cut", source=0, target=1)]}


@pytest.mark.parametrize(
    ("ending", "settings", "reason"),
    [
        ("levelled", PAIRS, "in 2 separate groups"),
        ("unfinished", PAIRS, ""),
        ("levelled", drawn([(0, 1), (1, 2)]), "never heard by the others"),
        ("levelled", RING_CUT, "never heard by the others"),
        ("levelled", RING_CUT | {"topology": "complete"}, ""),
        ("levelled", drawn([(0, 1), (1, 2)], [(2, 0)]), "no way back in its own network"),
        ("levelled", drawn([(0, 1), (1, 2)], [(2, 0)]) | {"method": "push_pull"}, ""),
        ("levelled", LOPSIDED, ""),
        ("levelled", {"method": "penalty"}, "with no tracker"),
        ("unfinished", {"method": "penalty"}, ""),
    ],
)
def test_a_fault_of_the_network_or_method_is_named_once_they_have_levelled_off(monkeypatch, ending, settings, reason):
    cause, found = cause_of(monkeypatch, ending, settings, lambda _: 9)
    assert (cause, reason in found, bool(found)) == (None, True, bool(reason))


@pytest.mark.parametrize(
    ("absent", "flipped", "words"),
    [
        ([], [], None),
        ([2], [2], "leaves out the data of agent 3"),
        ([], [0, 4], "takes the flipped labels of agents 1 and 5 for true"),
        (
            [0, 1, 2, 3],
            [4],
            "leaves out the data of agents 1, 2, 3 and 4, and takes the flipped labels of agent 5 for true",
        ),
        (range(5), [], "leaves out the data of 5 agents"),
    ],
)
def test_the_verdict_says_whose_optimum_it_is(absent, flipped, words):
    situation = Situation(absent=frozenset(absent), flipped=frozenset(flipped))
    assert [*map(note_sentence, optimum_notes(situation))] == ([f"That optimum {words}."] if words else [])


CRASH, CUT = event(1, "crash", 4), event(1, "cut", source=0, target=1)
REMEMBER = "agent 5 crashed, and the others still remember its data"
UNBALANCES = "a cut link unbalances the network, which biases them"


@pytest.mark.parametrize(
    ("events", "settings", "q", "harm"),
    [
        ([CRASH], {}, [2, 0, 0, 0, -2], REMEMBER),
        ([CRASH, event(1, "crash", 3)], {}, [2, 0, 0, 0, -2], REMEMBER),
        (
            [CRASH, event(1, "crash", 3)],
            {},
            [2, 0, 0, -1, -1],
            "agents 4 and 5 crashed, and the others still remember their data",
        ),
        ([CRASH, CUT], {}, [2, 0, 0, 0, -1.7], REMEMBER),
        ([CRASH, CUT], {}, [2, 0, 0, 0, -1.5], f"{REMEMBER}; {UNBALANCES}"),
        ([CRASH, CUT], {}, [2, 0, 0, 0, -0.5], f"{REMEMBER}; {UNBALANCES}"),
        ([CRASH, CUT], {}, [2, 0, 0, 0, -0.3], UNBALANCES),
        (cut_for_a_while(0), {}, [1, 1, 0, 0, 0], "the cut unbalanced the network for a while, and left that bias"),
        (
            [CRASH, *cut_for_a_while(0)],
            {},
            [2, 0, 0, 0, -1],
            f"{REMEMBER}; the cut unbalanced the network for a while, and left a bias",
        ),
        ([CRASH], {"tracker_start": "zero"}, [2, 0, 0, 0, -1], f"{REMEMBER}, on top of a bias that the settings cause"),
        ([CUT], {"tracker_start": "zero"}, [2, 0, 0, 0, 0], ""),
        ([event(1, "kick", 0)], {}, [2, 0, 0, 0, 0], ""),
    ],
)
def test_an_event_is_blamed_for_its_share_of_the_bias(events, settings, q, harm):
    experiment = prepare(Scenario(events=events, **settings))
    assert harm_done(experiment, np.outer(q, [1, 0, 0, 0]), gap=1e-6) == harm


@pytest.mark.parametrize(("share", "harm"), [(0.18, ""), (0.22, REMEMBER)])
def test_a_bias_too_small_to_explain_the_gap_is_not_blamed(share, harm):
    experiment, gap = prepare(Scenario(events=[CRASH])), 3
    bias = share * gap * 4 * experiment.costs.curvature_range[0]
    assert harm_done(experiment, np.outer([bias, 0, 0, 0, -bias], [1, 0, 0, 0]), gap) == harm


def test_events_are_not_blamed_for_a_run_that_is_only_slow():
    run = simulate(Scenario(alpha=0.0001, events=[event(0.1, "split", agents=[0])]))
    assert (run.verdict.ending, "split" in run.verdict.sentence) == ("unfinished", False)
