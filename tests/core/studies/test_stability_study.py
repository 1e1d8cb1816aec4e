"""The stability study, held to spectrum and to runs."""

import numpy as np
import pytest

from dsvm_core import Scenario, simulate, spectrum, stability

RING = Scenario(topology="ring", switching="fixed", alpha=2, finish="arrival")


def test_its_eigenvalues_are_those_of_the_runs_own_arrays():
    run = simulate(Scenario())
    own = spectrum(run.shards, *run.network(0), alpha=10, C=1.5, mu=3)
    np.testing.assert_allclose(np.sort(stability(Scenario()).eigenvalues.real), np.sort(own.real), atol=1e-8)


def test_runs_bear_out_its_limit_and_its_best_step():
    study = stability(RING)
    statuses = [simulate(RING.replace(alpha=factor * study.unstable_from)).verdict.status for factor in (0.97, 1.03)]
    assert statuses == ["converged", "diverged"]
    rates = [stability(RING.replace(alpha=factor * study.best_alpha)).growth_rate for factor in (0.9, 1, 1.1)]
    assert min(rates) == rates[1] < 0


@pytest.mark.parametrize("settings", [{"delay": 0.05}, {"scheme": "euler", "step": 0.05}], ids=str)
def test_a_delay_or_time_steps_that_make_the_run_diverge_make_errors_grow(settings):
    study = stability(RING.replace(**settings))
    assert (study.growth_rate > 0, "some errors grow" in study.conclusion) == (True, True)
    assert study.eigenvalues.real.max() < 1e-9


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"switching": "reshuffle", "alpha": 10}, "The run itself converges. Its network switches"),
        ({"tracker_start": "zero", "alpha": 0.5}, "The run itself does not arrive."),
        (
            {"events": [{"at": 9, "kind": "set", "changes": {"alpha": 20}}]},
            "no small error grows. The run itself diverges.",
        ),
        ({"method": "alone"}, "not the one now chosen"),
        ({"scheme": "euler", "delay": 0.001}, "M leaves out the delay."),
        ({"dataset": "iris3", "kernel": "linear"}, "against the rest, which is the least stable."),
    ],
    ids=lambda value: str(value)[:30],
)
def test_it_says_what_it_leaves_out_and_when_the_run_ends_otherwise(settings, words):
    assert words in stability(RING.replace(**settings)).conclusion


def test_it_states_its_size_limit():
    with pytest.raises(ValueError, match="1,600 rows, and this study stops at 800"):
        stability(Scenario(agents=200))


def test_its_figures():
    study = stability(RING.replace(alpha=4))
    names = [trace.name for trace in study.figure().data]
    assert {"α = 4", "Growing", "4 zeros", "Frozen M", "Stability lost"} <= set(names)
    assert study.figure("rates").data[-1].x == (4,)


def test_with_three_classes_the_best_step_is_the_same_from_wherever_it_is_asked():
    three = Scenario(dataset="iris3", kernel="linear", alpha=2)
    first = stability(three)
    there = stability(three.replace(alpha=first.best_alpha))
    assert (there.best_alpha, there.growth_rate <= first.growth_rate) == (first.best_alpha, True)
