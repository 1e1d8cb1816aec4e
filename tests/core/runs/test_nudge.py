"""An arrival has to last, even when a late event has moved nobody."""

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.nudge import NudgeTest
from dsvm_core.runs.theory import Theory

RING = Scenario(topology="ring", switching="fixed", alpha=0.3, finish="arrival")


def late(changes, **settings):
    return RING.replace(events=[{"at": 12, "kind": "set", "changes": changes}], **settings)


UNSTABLE = [
    late({"alpha": 10}),
    late({"link_strength": 1}),
    late({"link_strength": 400}, delay=0.005),
    late({"link_strength": 400}, scheme="euler", step=0.005),
]


@pytest.mark.parametrize("scenario", UNSTABLE)
def test_the_run_goes_on_until_the_instability_shows(scenario):
    run = simulate(scenario)
    assert run.distance[run.times.searchsorted(12)] < 1e-3
    assert (run.verdict.status, run.distance[-1] > 1) == ("diverged", True)
    assert "from now on” at t = 12 made them unstable" in run.verdict.sentence
    assert simulate(scenario.replace(**run.remedy)).verdict.status == "converged"


@pytest.mark.parametrize("scenario", UNSTABLE)
def test_a_run_that_ends_before_it_shows_is_not_called_converged(scenario):
    run = simulate(scenario.replace(finish="duration", duration=12.01))
    assert (run.verdict.status, run.distance[-1] < 1e-3) == ("diverged", True)


@pytest.mark.parametrize("settings", [{}, {"delay": 0.001}, {"switching": "reshuffle"}, {"scheme": "euler"}], ids=str)
def test_a_harmless_late_event_leaves_them_arrived(settings):
    verdict = simulate(late({"alpha": 0.6}, **settings)).verdict
    assert (verdict.status, verdict.converged_at < 12) == ("converged", True)


@pytest.mark.parametrize("alpha", np.geomspace(0.2, 30, 9).round(2).tolist())
def test_the_nudge_agrees_with_the_spectrum(alpha):
    experiment = prepare(late({"alpha": alpha}))
    blind = Theory(experiment)
    blind._growth_rate = None
    nudge = NudgeTest(experiment, blind, steps=100_000, slice_steps=1000)
    while not nudge.done:
        nudge.advance()
    assert (nudge.escape_time is not None) == Theory(experiment).is_unstable


def test_a_run_is_followed_on_for_a_second_of_work_or_as_much_again():
    for allowed in (10_000, 1):
        driver = RunDriver(prepare(Scenario(duration=0.5)))
        while not driver.finished:
            driver.advance(400)
        limits = []
        driver.budget.look_ahead, driver.limit, steps = allowed, limits.append, driver.stepper.steps
        to_the_end(driver.outcome())
        assert limits == [max(allowed, steps)]
