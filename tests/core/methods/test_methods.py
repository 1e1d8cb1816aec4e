import numpy as np
import pytest
from scipy.integrate import solve_ivp
from sklearn.svm import SVC

from dsvm_core import Scenario, simulate, solve
from dsvm_core.api.simulation import Simulation
from dsvm_core.methods import METHODS
from dsvm_core.networks.structure import laplacian
from dsvm_core.runs.experiment import prepare
from tests.problems import case, gradient


def finished(**settings):
    simulation = Simulation(prepare(Scenario(**settings)))
    return simulation, simulation.run()


def spent(simulation):
    return simulation.driver.stepper.spent(len(simulation.frames))[-1]


def fixed_problem():
    arguments, _ = case("paper")
    return arguments | {"networks": arguments["networks"][:1]}


def gradients(problem, x):
    return np.array([gradient(shard, own, 1.5, 3) for shard, own in zip(problem["shards"], x, strict=True)])


def test_the_penalty_flow_matches_scipy_and_its_gap_falls_tenfold_with_alpha():
    problem = fixed_problem() | {"times": [0.05], "method": "penalty"}
    mix = laplacian(problem["networks"][0][0])
    expected = solve_ivp(
        lambda _, x: (mix @ x.reshape(5, 4) - 10 * gradients(problem, x.reshape(5, 4))).ravel(),
        [0, 0.05],
        problem["x0"].ravel(),
        rtol=1e-9,
        atol=1e-9,
    )
    np.testing.assert_allclose(solve(**problem).x.ravel(), expected.y[:, -1], atol=1e-4)

    results = [solve(**problem | {"alpha": alpha, "times": [20 / alpha]}) for alpha in (0.01, 0.001)]
    wide, narrow = (np.abs(result.x[-1] - result.optimum).max() for result in results)
    assert wide / narrow == pytest.approx(10, rel=0.05)


@pytest.mark.parametrize("method", ["admm", "saddle", "centre"])
@pytest.mark.parametrize(
    "settings", [{}, {"topology": "ring", "switching": "fixed", "agents": 6, "split": "class"}], ids=["paper", "ring"]
)
def test_it_reaches_the_optimum(method, settings):
    assert simulate(Scenario(method=method, alpha=2, duration=10, **settings)).distance[-1] < 1e-5


def test_the_saddle_point_flow_matches_its_equations():
    problem = fixed_problem() | {"times": [0.05], "method": "saddle"}
    L = -laplacian(problem["networks"][0][0])

    def rates(_, state):
        x, z = state.reshape(2, 5, 4)
        return np.ravel([-3 * L @ x - L @ z - 10 * gradients(problem, x), L @ x])

    expected = solve_ivp(rates, [0, 0.05], np.append(problem["x0"], np.zeros(20)), "LSODA", rtol=1e-10, atol=1e-10)
    np.testing.assert_allclose(solve(**problem).x.ravel(), expected.y[:20, -1], atol=1e-5)


def test_the_sign_flow_chatters_in_proportion_to_its_step(monkeypatch):
    def amplitude(steps):
        monkeypatch.setattr("dsvm_core.methods.sign.STEPS_PER_ROUND", steps)
        return (
            simulate(Scenario(method="sign", topology="two_way_ring", switching="fixed", alpha=5))
            .disagreement[-50:]
            .mean()
        )

    assert amplitude(40) / amplitude(160) == pytest.approx(4, rel=0.3)


def test_agents_alone_minimise_their_own_costs_and_send_nothing():
    simulation, run = finished(method="alone")
    np.testing.assert_allclose(simulation.experiment.costs.gradients(run.x[-1]), 0, atol=1e-7)
    assert not spent(simulation)[1]
    assert not simulation.revealed.any()


@pytest.mark.parametrize("method", ["sv_cycle", "sv_centre"])
@pytest.mark.parametrize("split", ["equal", "class"])
def test_support_vector_exchange_finds_the_exact_svm_and_reveals_its_support(method, split):
    simulation, run = finished(method=method, split=split, points=150, C=20)
    experiment = simulation.experiment
    exact = SVC(kernel="linear", C=20 / 10, tol=1e-8).fit(
        experiment.feature_map(experiment.data.inputs), experiment.data.labels
    )
    np.testing.assert_allclose(run.x[-1], np.tile(np.append(exact.coef_, exact.intercept_), (5, 1)), atol=1e-3)
    assert simulation.revealed[exact.support_].all()
    assert simulation.revealed.sum() < 150


def test_numbers_sent_and_points_revealed_are_counted():
    simulation, _ = finished(method="centre", split="equal")
    assert (spent(simulation)[1], simulation.revealed.sum()) == (60 * 4 + 5 * 4, 60)
    # Ten links, each with a weight of 12.5, so a round lasts 0.02.
    for settings, rounds, numbers in [
        ({}, 0, 8),  # a continuous flow has no messages to count
        ({"method": "penalty", "scheme": "euler", "step": 0.002}, 1000, 4),
        ({"method": "push_pull", "alpha": 0.5}, 100, 8),
        ({"scheme": "euler", "step": 0.001}, 2000, 8),
    ]:
        simulation, _ = finished(switching="fixed", **settings)
        assert (spent(simulation)[1], simulation.revealed.any()) == (rounds * 10 * numbers, False)


def test_a_method_says_when_it_needs_another_network():
    assert "needs a fixed two-way network" in simulate(Scenario(method="admm")).verdict.sentence
    assert "needs" not in simulate(Scenario(method="admm", topology="grid", switching="fixed")).verdict.sentence
    with pytest.warns(UserWarning, match="needs a fixed network"):
        solve(**case("paper")[0] | {"method": "saddle", "times": [0.01]})


@pytest.mark.parametrize("method", METHODS)
def test_every_method_copes_with_empty_agents_and_no_links(method):
    drawing = {"positions": [[k / 14, 0] for k in range(14)], "networks": [[]]}
    run = simulate(Scenario(method=method, points=10, split="class", topology="drawn", drawing=drawing, duration=0.2))
    assert np.isfinite(run.x).all()
    assert (run.verdict.status == "converged") == (method == "centre")
