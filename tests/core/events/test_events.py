"""Each kind of event against SciPy: where the agents end, and the way there."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import root

from dsvm_core import Scenario, simulate
from dsvm_core.advice.remedy_wording import in_words
from dsvm_core.events.checks import ImpossibleEvents
from dsvm_core.networks.structure import bypassed, is_strongly_connected, surplus
from dsvm_core.runs.experiment import prepare
from tests.problems import gradient

BASE = Scenario(agents=6, alpha=2, topology="complete", switching="fixed", split="equal", duration=30)
EVERYONE = range(6)


def event(at, kind, agent=None, **more):
    return {"at": at, "kind": kind, **({} if agent is None else {"agent": agent}), **more}


def cut_for_a_while(start):
    return [event(start, "cut", source=0, target=1), event(start + 0.2, "mend", source=0, target=1)]


def run_with(*events, **changes):
    return simulate(BASE.replace(events=events, **changes))


def shards():
    experiment = prepare(BASE)
    features, labels = experiment.feature_map(experiment.data.inputs), experiment.data.labels
    return [(features[rows], labels[rows]) for rows in experiment.costs.holdings]


def minimiser(agents, own=None, C=1.5, mu=3, tilt=0):
    own = own or shards()
    return root(lambda x: sum(gradient(own[k], x, C, mu) for k in agents) + tilt, np.zeros(4), tol=1e-12).x


def ends_at(run, agents, point):
    np.testing.assert_allclose(run.x[-1, list(agents)], np.tile(point, (len(agents), 1)), atol=1e-5)


def q_at(run, t):
    frame = run.times.tolist().index(t)
    return run.y[frame] - [gradient(shard, x, 1.5, 3) for shard, x in zip(shards(), run.x[frame], strict=True)]


@pytest.mark.parametrize("at", [0, 0.05, 10])
def test_after_a_leave_they_reach_the_optimum_of_the_rest(at):
    run, rest = run_with(event(at, "leave", 2)), [0, 1, 3, 4, 5]
    ends_at(run, rest, minimiser(rest))
    np.testing.assert_allclose(run.optimum, minimiser(rest), atol=1e-8)
    assert np.ptp(run.x[run.times >= at, 2], axis=0).max() == 0
    assert run.verdict.sentence.startswith("All 5 agents who remain reached the optimum")


def test_after_a_crash_they_remember_its_data():
    rest, early, late = [0, 1, 3, 4, 5], run_with(event(0.05, "crash", 2)), run_with(event(15, "crash", 2))
    ends_at(early, rest, minimiser(rest, tilt=-q_at(early, 0.05)[2]))
    ends_at(late, rest, minimiser(EVERYONE))
    assert "agent 3 crashed, and the others still remember its data" in late.verdict.sentence


@pytest.mark.parametrize(
    "events",
    [
        [event(0.05, "leave", 2), event(1, "return", 2)],
        [event(0.05, "crash", 2), event(1, "return", 2)],
        [event(0.05, "crash", 2), event(0.5, "restart_trackers"), event(1, "return", 2)],
        [event(5, "kick", 0)],
        [*cut_for_a_while(0), event(1, "restart_trackers")],
        cut_for_a_while(15),
        [event(0, "split", agents=[0, 1]), event(3, "rejoin")],
        [event(15, "split", agents=[0, 1])],
        [event(1, "flip", 3), event(2, "flip", 3)],
        [event(0.1, "set", changes={"alpha": 1, "link_strength": 20})],
    ],
    ids=lambda events: " ".join(each["kind"] for each in events),
)
def test_these_leave_no_trace(events):
    run = run_with(*events)
    ends_at(run, EVERYONE, minimiser(EVERYONE))
    assert run.verdict.status == "converged"


def test_new_points_flipped_labels_and_other_costs_give_a_new_optimum():
    own = shards()
    own[1] = (own[1][0], -own[1][1])
    own[4] = (np.vstack([own[4][0], prepare(BASE).feature_map(np.array([[1, 0.5]]))]), np.append(own[4][1], -1))
    changes = event(3, "set", changes={"C": 4, "mu": 2})
    run = run_with(event(1, "flip", 1), event(2, "add_points", 4, points=[[1, 0.5, -1]]), changes)
    ends_at(run, EVERYONE, minimiser(EVERYONE, own, C=4, mu=2))


def test_split_from_the_start_each_side_finds_its_own_optimum():
    run = run_with(event(0, "split", agents=[0, 1, 2]))
    for side in ([0, 1, 2], [3, 4, 5]):
        ends_at(run, side, minimiser(side))
    assert "the network is split" in run.verdict.sentence


def test_a_cut_and_a_leave_follow_the_printed_equations_and_the_cut_leaves_a_bias():
    run, own = run_with(*cut_for_a_while(0), event(0.3, "crash", 5), event(0.4, "return", 5)), shards()
    W = prepare(BASE).network.schedule.matrices_in(0, 6)[0]
    cut, without = W.copy(), W + np.outer(W[:, 5], W[5]) / W[5].sum()
    cut[1, 0] = without[5] = without[:, 5] = 0

    def rates(_, flat, weights):
        (x, q), mix = flat.reshape(2, 6, 4), weights - np.diag(weights.sum(axis=1))
        y = q + [gradient(shard, row, 1.5, 3) for shard, row in zip(own, x, strict=True)]
        return np.ravel([mix @ x - 2 * y * weights.any(axis=1)[:, None], mix @ y])

    state, start = np.ravel([run.x[0], 0 * run.x[0]]), 0
    for end, weights in ((0.2, cut), (0.3, W), (0.4, without), (30, W)):
        state = solve_ivp(rates, (start, end), state, "LSODA", args=(weights,), rtol=1e-10, atol=1e-10).y[:, -1]
        np.testing.assert_allclose(run.x[run.times == end][0], state.reshape(2, 6, 4)[0], atol=1e-4)
        start = end
    ends_at(run, EVERYONE, minimiser(EVERYONE, tilt=run.q_sum[-1]))
    assert "the cut unbalanced the network for a while" in run.verdict.sentence


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([event(1, "crash", 2)], "Restart the trackers"),
        (cut_for_a_while(0), "Restart the trackers"),
        (cut_for_a_while(0)[:1], "Mend the link, then restart the trackers"),
        ([event(0, "split", agents=[0])], "Join the network again"),
        ([event(1, "flip", agent) for agent in range(3)], "Flip the labels back"),
    ],
)
def test_the_remedy_is_a_further_event_that_works(events, words):
    scenario = Scenario(alpha=3, finish="arrival", events=events)
    remedy = simulate(scenario).remedy
    assert in_words(scenario, remedy) == words
    healed = simulate(scenario.replace(**remedy))
    assert (healed.verdict.status, healed.warnings) == ("converged", [])


VARIANTS = [{}, {"scheme": "euler"}, {"scheme": "tustin", "step": 0.01}, {"delay": 0.002}, {"online": "arrive"}]


@pytest.mark.parametrize("variant", [*VARIANTS, {"dataset": "iris", "kernel": "linear"}], ids=str)
def test_an_event_changes_nothing_before_it_and_a_run_goes_on_past_it(variant):
    plain = Scenario(alpha=1, finish="arrival", **variant)
    first, before = event(0.3, "leave", 0), simulate(plain)
    once = simulate(plain.replace(events=[first]))
    twice = simulate(plain.replace(events=[event(once.times[-1], "kick", 1), first]))
    past = int((before.times < 0.3).sum())
    np.testing.assert_array_equal(once.x[:past], before.x[:past])
    np.testing.assert_array_equal(twice.x[: len(once)], once.x)
    assert twice.verdict.converged_at > once.times[-1] > once.verdict.converged_at > 0.3


@pytest.mark.parametrize("scheme", ["continuous", "euler"])
def test_the_penalty_flow_takes_events(scheme):
    run, rest = run_with(event(1, "crash", 2), method="penalty", scheme=scheme, alpha=0.2, duration=60), [0, 1, 3, 4, 5]
    W = prepare(BASE).network.schedule.matrices_in(0, 6)[0]
    W, own = (W + np.outer(W[:, 2], W[2]) / W[2].sum())[np.ix_(rest, rest)], shards()
    x = run.x[-1, rest]
    pulls = [gradient(own[agent], row, 1.5, 3) for agent, row in zip(rest, x, strict=True)]
    np.testing.assert_allclose((W - np.diag(W.sum(axis=1))) @ x, 0.2 * np.array(pulls), atol=1e-5)


def test_a_new_switching_rate_holds_from_then_on():
    stages = prepare(Scenario(events=[event(1, "set", changes={"switch_rate": 4})])).stages
    assert [stage.schedule.period for stage in stages] == [0.05, 0.25]
    assert (
        simulate(Scenario(events=[event(0.1, "set", changes={"switch_rate": 0})], alpha=1, duration=9)).distance[-1]
        < 1e-3
    )


def random_events(random):
    drawn = []
    for at in np.sort(random.integers(0, 20, 14)) / 20:
        agent, other = random.choice(5, 2, replace=False).tolist()
        kinds = [event(at, kind, agent) for kind in ("leave", "leave", "crash", "return", "return", "kick", "flip")]
        kinds += [event(at, "split", agents=[agent, other]), event(at, "rejoin"), event(at, "restart_trackers")]
        kinds += [event(at, "cut", source=agent, target=other), event(at, "add_points", agent, points=[[0, 1, 1]])]
        kinds += [event(at, "set", changes={"C": 1 + agent, "switch_rate": 10 + 9 * other})]
        drawn.append(kinds[random.integers(len(kinds))])
    try:
        return list(prepare(Scenario(events=drawn)).scenario.events)
    except ImpossibleEvents as error:
        return error.possible


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_whatever_happened_a_whole_network_with_fresh_trackers_reaches_the_optimum(seed):
    events = random_events(np.random.default_rng(seed))
    scenario = Scenario(alpha=1, finish="arrival", events=events)
    situation = prepare(scenario).stages[-1].situation
    healing = [event(1, "mend", source=source, target=target) for source, target in situation.cuts]
    healing += [event(1, "rejoin")] * bool(situation.side) + [event(1, "restart_trackers")]
    healed = scenario.replace(events=[*events, *healing])
    run = simulate(Scenario.from_json(healed.to_json()))
    assert run.verdict.status == "converged"
    assert np.abs(run.gradient_sum[-1]).max() < 0.1
    if not {"crash", "cut"} & {each.kind for each in events}:
        assert np.abs(run.q_sum).max() < 1e-8


@given(st.integers(0, 10**6))
def test_leading_links_round_agents_keeps_balance_and_connection(seed):
    random = np.random.default_rng(seed)
    W = sum(random.random() * np.roll(np.eye(7), 1, 0)[np.ix_(p, p)] for p in (random.permutation(7) for _ in "ab"))
    gone = random.choice(7, 3, replace=False).tolist()
    rest, reduced = np.setdiff1d(range(7), gone), bypassed(W, gone)
    assert not surplus(reduced).any()
    assert not reduced[gone].any()
    assert is_strongly_connected(reduced[np.ix_(rest, rest)])


@pytest.mark.parametrize(
    ("events", "changes", "words"),
    [
        ([event(1, "leave", 0), event(1, "crash", 1)], {"agents": 2}, "“agent 2 crashes” at t = 1, as the last agent"),
        ([event(1, "cut", source=0, target=3)], {"topology": "ring"}, "as there is no such link"),
        ([event(1, "cut", source=2, target=2)], {"switching": "reshuffle"}, "as there is no such link"),
        ([event(1, "leave", 5), event(2, "return", 5)], {"agents": 4}, "2 events cannot happen.*only 4 agents"),
        ([event(1, "return", 0)], {}, "is not away"),
        ([event(1, "rejoin")], {}, "is not split"),
        ([event(1, "split", agents=list(EVERYONE))], {}, "each side needs an agent"),
        ([event(40, "kick", 0)], {}, "the run ends at t = 30"),
        ([event(1, "kick", 0)], {"method": "admm"}, "“Consensus ADMM” cannot take events"),
        ([event(1, "restart_trackers")], {"method": "penalty"}, "has no trackers"),
        ([event(1, "add_points", 0, points=[[1, 1]])], {}, "needs 2 inputs and a class"),
        ([event(1, "add_points", 0, points=[[1, 1, 2]])], {}, "must be -1 or 1"),
        ([event(1, "set", changes={"switch_rate": 3})], {}, "a fixed network has no switching rate"),
        ([event(1, "set", changes={"C": -1})], {}, "must be a number from"),
        ([event(1, "set", changes={"agents": 3})], {}, "can change during a run, not “agents”"),
        ([event(1, "explode")], {}, "kind must be one of"),
        ([event(1, "leave")], {}, "“leave” needs agent"),
        ([event(1, "leave", 0, source=1)], {}, "takes at, agent and no more"),
        ([event(1, "kick", 0)] * 101, {}, "up to 100 events"),
    ],
)
def test_an_impossible_event_gets_one_sentence(events, changes, words):
    with pytest.raises(ValueError, match=words) as caught:
        run_with(*events, **changes)
    assert "\n" not in str(caught.value)


def test_cuts_that_divide_the_network_are_told_as_separate_groups():
    cuts = [event(0.02, "cut", source=source, target=target) for source, target in [(0, 1), (1, 0), (2, 3), (3, 2)]]
    run = run_with(*cuts, topology="two_way_ring", finish="arrival")
    assert "2 separate groups" in run.verdict.sentence
