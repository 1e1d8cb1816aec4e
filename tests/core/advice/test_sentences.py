"""What a verdict says, for each thing that a run can have shown."""

import re

import numpy as np
import pytest

from dsvm_core import Scenario
from dsvm_core.advice.event_effects import optimum_notes
from dsvm_core.advice.findings import Finding
from dsvm_core.advice.verdict import Verdict, badge_for
from dsvm_core.advice.verdict_wording import note_sentence
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.wording import brief
from dsvm_core.data.dataset import Caveat
from dsvm_core.events.situation import Situation
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.outcome import Outcome
from dsvm_core.runs.rates import arrival_time


def made_up(ending, own, later=(), disagreement=0.0, open_ended=False, gone=0, **more):
    """own and later are times with their distances, during the run and after it."""
    times, distance = np.transpose([*own, *later])
    return Outcome(
        ending=ending,
        times=times,
        distance=distance,
        own_frames=len(own),
        final=disagreement * np.array([[1], [-1], [0], [0], [0]]),
        present=np.arange(5) >= gone,
        arrived_at=arrival_time(times, distance) if ending == "arrived" else None,
        usual_distance=distance[-1],
        open_ended=open_ended,
        **more,
    )


def judged(*run, **more):
    return Verdict.of(Finding(made_up(*run, **more)))


OWN = [(0, 9), (1, 7), (2, 4)]
END = "The agents end 4 from the optimum, and"


@pytest.mark.parametrize(
    ("ending", "more", "status", "sentence"),
    [
        ("flew apart", {}, "diverged", "The agents flew apart, so the run stopped at t = 2."),
        ("flew apart", {"later": [(3, 99)]}, "diverged", f"{END} left to run they fly apart."),
        ("swinging", {}, "diverged", f"{END} swing to and fro instead of settling."),
        ("running away", {}, "diverged", f"{END} some drift ever further away."),
        ("levelled", {}, "stalled", "The agents stop getting closer, about 4 from the optimum."),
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
            {"open_ended": True, "last_event": 1.5},
            "stalled",
            "The budget of work ran out at t = 2. The agents still have not arrived, 4 from the optimum.",
        ),
        (
            "unfinished",
            {"open_ended": True, "stopped_early": True},
            "stalled",
            "Stopped at t = 2, since at this pace the budget of work would run out. "
            "The agents still have not arrived, 4 from the optimum.",
        ),
        (
            "unfinished",
            {"last_event": 2},
            "stalled",
            "The budget of work ran out at t = 2, before the last event.",
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_run_that_has_not_arrived(ending, more, status, sentence):
    found = judged(ending, OWN, **more)
    assert (found.status, found.sentence, found.converged_at, found.cause) == (status, sentence, None, None)


@pytest.mark.parametrize(("at", "status"), [(59, "converging"), (61, "stalled")])
def test_an_arrival_after_thirty_durations_is_too_slow(at, status):
    found = judged("arrived", OWN, [(at - 1, 1e-2), (at + 1, 1e-4)])
    sentence = f"The agents are still 4 from the optimum. Left to run, they arrive at about t = {at}."
    assert (found.status, found.sentence) == (status, sentence)


AT_REST = [(0, 9), (1, 1e-4), (2, 1e-4)]
WILL_NOT_STAY = "The agents end at the optimum, but the least disturbance would grow and drive them off."


@pytest.mark.parametrize(
    ("ending", "later", "status", "sentence"),
    [
        ("swinging", [], "diverged", WILL_NOT_STAY),
        ("flew apart", [(3, 99)], "diverged", WILL_NOT_STAY),
        ("flew apart", [], "diverged", "The agents flew apart, so the run stopped at t = 2."),
        (
            "arrived",
            [(3, 1e-2), (5, 1e-4)],
            "converging",
            "The agents end at the optimum, but left to run they move off. They are back at about t = 4.",
        ),
    ],
)
def test_agents_that_end_at_the_optimum_and_do_not_stay_have_not_arrived(ending, later, status, sentence):
    found = judged(ending, AT_REST, later)
    assert (found.status, found.sentence, found.converged_at) == (status, sentence, None)


@pytest.mark.parametrize(
    ("gone", "last", "sentence"),
    [
        (0, 2e-6, "All 5 agents reached the optimum at t = 0.5, and end within 0.000002 of it."),
        (0, 0, "All 5 agents reached the optimum at t = 0.5, and end within 0.000001 of it."),
        (3, 2e-5, "Both agents who remain reached the optimum at t = 0.5, and end within 0.00002 of it."),
        (4, 2e-5, "The one agent who remains reached the optimum at t = 0.5, and ends within 0.00002 of it."),
    ],
)
def test_an_arrival_says_who_and_when(gone, last, sentence):
    found = judged("arrived", [(0, 1e-2), (1, 1e-4), (2, last)], gone=gone)
    assert (found.status, found.converged_at) == ("converged", pytest.approx(0.5))
    assert found.sentence == sentence


@pytest.mark.parametrize(
    ("switching", "start"), [("fixed", "Near the optimum, forward"), ("reshuffle", "held fixed, forward")]
)
def test_a_run_in_euler_steps_is_told_their_limit(switching, start):
    simulation = Simulation(prepare(Scenario(scheme="euler", switching=switching, duration=0.1)))
    sentence = simulation.run().verdict.sentence
    assert start in sentence
    assert sentence.endswith(f"for T below {brief(simulation.driver.theory.euler_limit)}.")


def test_a_run_that_only_just_falls_short_is_given_enough_digits_to_show_it():
    run = Simulation(prepare(Scenario(agents=6))).run()
    distance, at = map(float, re.findall(r"still ([\d.]+) from .* t = ([\d.]+)\.$", run.verdict.sentence)[0])
    assert (0.001 < distance < 0.0011, 2 < at < 2.1) == (True, True)


@pytest.mark.parametrize(("step", "is_thrown_off"), [(0.0071, True), (0.004, False)])
def test_an_arrival_is_doubted_if_the_step_is_too_long_for_some_of_the_networks(step, is_thrown_off):
    links = {"topology": "two_way_ring", "agents": 3, "link_strength": 140, "switch_rate": 2, "seed": 909}
    scenario = Scenario(dataset="iris", kernel="linear", alpha=3.1, C=2, scheme="euler", step=step, **links)
    verdict = Simulation(prepare(scenario.replace(finish="arrival"))).run().verdict
    assert (verdict.status, "throw the agents off again" in verdict.sentence) == ("converged", is_thrown_off)
    longer = Simulation(prepare(scenario.replace(duration=180))).run()
    assert (longer.distance[longer.times > 10].max() > 1) == is_thrown_off


@pytest.mark.parametrize(
    ("ending", "own", "later", "caveats", "badge"),
    [
        ("arrived", AT_REST, [], [], ("converged", "Converges")),
        ("arrived", AT_REST, [], [Caveat("leak", ""), Caveat("useless", "")], ("stalled", "Too good?")),
        ("arrived", OWN, [(9, 1e-4)], [Caveat("useless", "")], ("converging", "Not there yet")),
        ("arrived", OWN, [(999, 1e-4)], [], ("stalled", "Too slow")),
        ("unfinished", OWN, [], [], ("stalled", "Too slow")),
        ("levelled", OWN, [], [], ("stalled", "Stalls")),
        ("running away", OWN, [], [], ("diverged", "Diverges")),
    ],
)
def test_badges(ending, own, later, caveats, badge):
    assert badge_for(made_up(ending, own, later), caveats) == badge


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
