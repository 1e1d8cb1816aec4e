"""Each rival, on a property that its theory gives, and against tvopt's iterates where tvopt has it."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsvm_core import Scenario, simulate, solve
from dsvm_core.methods.saddle import prescribed_gain
from dsvm_core.networks.structure import laplacian
from dsvm_core.runs.experiment import prepare
from tests.problems import CASES, gradient, random_problem

TWO_WAY = Scenario(topology="two_way_ring", switching="fixed", alpha=0.5, split="class", finish="arrival")
ROUND = 0.02


def small_problem():
    """A two-way ring, whose round lasts 0.02 and mixes with weights 1/2, 1/4 and 1/4."""
    W = 12.5 * (np.roll(np.eye(4), 1, axis=0) + np.roll(np.eye(4), -1, axis=0))
    return random_problem(5) | {"networks": [(W, W)], "alpha": 1, "times": ROUND * np.arange(1, 7)}


@pytest.mark.parametrize("method", ["dgd", "extra"])
def test_it_matches_tvopts_iterates(method):
    """They were made with tvopt 0.2.7: pg_extra, and dpgm one step at a time with steps 0.02/√k."""
    expected = json.loads((CASES.parent / "core/methods/tvopt.json").read_text())[method]
    np.testing.assert_allclose(solve(**small_problem(), method=method).x, expected, atol=1e-10)


def test_diminishing_steps_close_the_gap_as_one_over_the_root_of_their_number():
    early, late = (
        simulate(TWO_WAY.replace(method="dgd", alpha=3, finish="duration", duration=t)).distance[-1] for t in (50, 200)
    )
    assert early / late == pytest.approx(2, rel=0.1)


def test_extra_arrives_with_a_fixed_step_at_which_plain_descent_stops_short():
    assert simulate(TWO_WAY.replace(method="extra")).verdict.status == "converged"
    assert simulate(TWO_WAY.replace(method="penalty", scheme="euler", step=ROUND)).distance[-1] > 0.1


@settings(max_examples=8)  # each is a long run
@given(st.integers(0, 10**6))
def test_push_pull_keeps_the_gradient_sum_and_arrives_without_balance(seed):
    problem, random = random_problem(seed), np.random.default_rng(seed)
    W = random.uniform(5, 20, (4, 4)) * (np.roll(np.eye(4), 1, axis=0) + np.diag([0, 1], 2))
    result = solve(**problem | {"networks": [(W, W)], "alpha": 0.2, "times": [0.2, 60]}, method="push_pull")
    pulls = [gradient(shard, x, 1.5, 3) for shard, x in zip(problem["shards"], result.x[0], strict=True)]
    np.testing.assert_allclose(result.y[0].sum(axis=0), np.sum(pulls, axis=0), atol=1e-9)
    np.testing.assert_allclose(result.x[-1] - result.optimum, 0, atol=1e-3)


def test_fedavg_is_gradient_descent_with_one_local_step_and_drifts_with_more(monkeypatch):
    assert simulate(TWO_WAY.replace(method="fedavg")).distance[-1] > 0.1
    assert simulate(TWO_WAY.replace(method="fedavg", split="shares", share=1)).verdict.status == "converged"
    monkeypatch.setattr("dsvm_core.methods.fedavg.LOCAL_STEPS", 1)
    problem = small_problem()
    stepped = [
        x - ROUND * gradient(shard, x, 1.5, 3) for shard, x in zip(problem["shards"], problem["x0"], strict=True)
    ]
    np.testing.assert_allclose(solve(**problem, method="fedavg").x[1, 0], np.mean(stepped, axis=0))
    assert simulate(TWO_WAY.replace(method="fedavg")).verdict.status == "converged"


@given(st.integers(0, 10**6), st.integers(3, 12), st.floats(0.1, 300))
def test_the_prescribed_gain_makes_the_saddle_flow_stable(seed, n, lipschitz):
    random = np.random.default_rng(seed)
    W = 20 * np.roll(np.eye(n), 1, axis=0) + random.random() * np.eye(n)[random.permutation(n)]
    mix, H = laplacian(W), np.diag(lipschitz * random.uniform(0.05, 1, n))
    values = np.linalg.eigvals(np.block([[prescribed_gain(W, lipschitz) * mix - H, mix], [-mix, 0 * mix]]))
    assert np.sort(values.real)[-2] < 0  # the largest is the zero of Σz


def test_the_saddle_flow_arrives_on_a_ring_of_8_where_a_gain_of_3_diverges():
    ring = Scenario(method="saddle", topology="ring", agents=8, switching="fixed", alpha=1, finish="arrival")
    assert simulate(ring).verdict.status == "converged"
    assert simulate(ring.replace(gain=3)).verdict.status == "diverged"


def test_on_a_switching_network_the_saddle_flow_never_comes_to_rest():
    run = simulate(Scenario(method="saddle", own_network=False, alpha=1, duration=20))
    assert run.distance[-100:].min() > 0.005


@pytest.mark.parametrize("network", [{}, {"topology": "star", "switching": "fixed"}], ids=["switching", "star"])
def test_support_vectors_need_only_a_strongly_connected_network(network):
    scenario = Scenario(method="sv_cycle", split="equal", C=20, finish="arrival", **network)
    anywhere = scenario.replace(own_network=False)
    assert not prepare(anywhere).network_note
    np.testing.assert_allclose(simulate(anywhere).x[-1], simulate(scenario).x[-1], atol=2e-3)
