import numpy as np
import pytest
from scipy.optimize import approx_fprime

from dsvm_core import Scenario, spectrum
from dsvm_core.api.shards import costs_of
from dsvm_core.networks.structure import laplacian
from dsvm_core.numerics.stability import log10_lemma_bound, system_matrix
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.nudge import NudgeTest
from dsvm_core.runs.theory import Theory
from tests.problems import case, gradient


def test_m_has_the_spectrum_of_the_flows_jacobian():
    arguments, _ = case("one-class-agents")
    shards, (W, A) = arguments["shards"], arguments["networks"][0]
    optimum = np.tile(costs_of(shards, 1.5, 3).optimum, (6, 1))

    def gradients(x):
        return np.array([gradient(shard, own, 1.5, 3) for shard, own in zip(shards, x, strict=True)])

    def flow(state):
        x, q = state.reshape(2, 6, 4)
        return np.ravel([laplacian(W) @ x - 10 * (q + gradients(x)), laplacian(A) @ (q + gradients(x))])

    expected = np.linalg.eigvals(approx_fprime(np.ravel([optimum, -gradients(optimum)]), flow))
    found = spectrum(shards, W, A, alpha=10, C=1.5, mu=3)
    assert np.abs(found[:, None] - expected).min(axis=0).max() < 1e-3
    assert (np.diff(found.real) <= 0).all()


def test_at_alpha_zero_the_spectrum_is_the_two_laplacians():
    arguments, _ = case("one-class-agents")
    W, A = arguments["networks"][0]
    expected = np.append(np.linalg.eigvals(laplacian(W)), np.linalg.eigvals(laplacian(A)))
    np.testing.assert_allclose(
        np.sort(spectrum(arguments["shards"], W, A, alpha=0, C=1.5, mu=3).real),
        np.sort(np.repeat(expected.real, 4)),
        atol=1e-5,
    )


def test_the_lemmas_bound_solves_its_equation_and_does_not_underflow():
    arguments, _ = case("paper-weak-links")
    costs, (W, A) = costs_of(arguments["shards"], 1.5, 3), arguments["networks"][0]
    hessians = costs.hessians(costs.optimum)
    power = log10_lemma_bound(hessians, W, A)
    alpha, gamma = 10**power, np.abs(hessians).sum(axis=2).max()
    slowest = np.sort(-np.linalg.eigvals(laplacian(W)).real)[1]
    assert 4 * (4 + 4 * gamma + alpha * gamma) ** (19 / 20) * (alpha * gamma) ** (1 / 20) == pytest.approx(slowest)
    assert -80 < power < -50

    ring = 25 * np.roll(np.eye(200), 1, axis=0)
    assert -1e5 < log10_lemma_bound(np.tile(hessians, (40, 1, 1)), ring, ring) < -400
    assert log10_lemma_bound(hessians, 0 * W, 0 * A) is None


def test_v_can_rise_for_a_moment():
    arguments, _ = case("paper")
    costs = costs_of(arguments["shards"], 1.5, 3)
    M = system_matrix(costs.hessians(costs.optimum), *arguments["networks"][0], 10)
    assert np.linalg.eigvalsh(M + M.T).max() > 1


@pytest.mark.parametrize(
    "variant",
    [{"delay": 0.004}, {"delay": 0.03}, {"scheme": "euler", "step": 0.003}, {"scheme": "backward", "step": 0.3}],
    ids=str,
)
def test_the_rate_with_a_delay_or_time_steps_is_that_of_a_run_from_beside_the_optimum(variant):
    experiment = prepare(Scenario(topology="ring", switching="fixed", alpha=2, **variant))
    theory = Theory(experiment)
    predicted = theory.growth_rate
    theory._growth_rate = None
    nudge = NudgeTest(experiment, theory, steps=10**6, slice_steps=10**6)
    while not nudge.done:
        nudge.advance()
    assert -nudge.decay_rate == pytest.approx(predicted, rel=0.2)
