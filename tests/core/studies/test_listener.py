import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.problem import load_data
from dsvm_core.studies.listener import overhear


def listen(agent=0, **settings):
    scenario = Scenario(split="equal", alpha=3, **settings)
    return to_the_end(overhear(scenario, load_data(scenario), agent))


@pytest.mark.parametrize("kernel", ["quadratic", "linear"])
def test_noise_hides_one_point_from_a_neighbour_but_not_from_a_listener_who_hears_all(kernel):
    plain, noisy = (listen(agents=10, points=10, kernel=kernel, tracker_noise=noise) for noise in (0, 10))
    assert (plain.first_message_tells, noisy.first_message_tells) == (True, False)
    assert max(plain.errors[0], noisy.errors[0]) < 1e-4
    assert ("mirror" in plain.sentence) == (kernel == "quadratic")


def test_a_few_points_are_all_found():
    heard = listen(agent=2, points=20)
    assert heard.errors.max() < 1e-3
    assert "finds all 4" in heard.sentence


def test_beyond_its_reach_it_claims_no_safety():
    with pytest.raises(ValueError, match="does not make more of them safe"):
        listen(points=1000)


@pytest.mark.parametrize("variant", [{}, {"scheme": "euler"}, {"scheme": "tustin", "step": 0.01}], ids=str)
def test_the_noise_sums_to_zero_and_keeps_the_optimum(variant):
    plain, noisy = (simulate(Scenario(alpha=3, finish="arrival", tracker_noise=noise, **variant)) for noise in (0, 10))
    assert np.abs(noisy.y[0] - plain.y[0]).max() > 5
    assert np.abs(noisy.q_sum).max() < 1e-8
    assert noisy.verdict.status == "converged"
