"""Endings that are easy to misjudge, each held to a far longer run."""

import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.trial import run_trial

RING = {"topology": "ring", "switching": "fixed"}


def growth(run, settings, far):
    return simulate(Scenario(**settings, duration=far)).distance[-1] / run.distance[-1]


@pytest.mark.parametrize(
    "settings",
    [
        {"dataset": "iris3", "kernel": "linear", "events": [{"at": 0.1, "kind": "split", "agents": [0]}]},
        {"kernel": "linear", "events": [{"at": 0.3, "kind": "split", "agents": [0, 1]}]},
    ],
    ids=["three classes", "two"],
)
def test_a_part_with_one_class_that_drifts_away_has_diverged(settings):
    settings = settings | {"split": "class"}
    run = simulate(Scenario(**settings, finish="arrival"))
    assert (run.verdict.status, run.verdict.ending) == ("diverged", "running away")
    assert "split" in run.verdict.sentence
    assert growth(run, settings, 30 * run.times[-1]) > 10


@pytest.mark.parametrize("alpha", [10, 30, 100])
def test_shrinking_steps_recover_from_a_swing(alpha):
    run = simulate(Scenario(method="dgd", alpha=alpha, finish="arrival"))
    assert (run.verdict.status, run.distance[-1] < run.distance.max() / 30) == ("stalled", True)


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        (RING | {"alpha": 2.73}, "converged"),
        (RING | {"alpha": 2.8}, "diverged"),
        (RING | {"alpha": 2, "delay": 0.05}, "diverged"),
        (RING | {"alpha": 2, "scheme": "euler", "step": 0.05}, "diverged"),
        (RING | {"alpha": 4, "scheme": "backward", "step": 0.1}, "converged"),  # its steps damp the swing
    ],
    ids=str,
)
def test_a_swing_is_divergence_only_if_it_lasts(settings, status):
    assert simulate(Scenario(**settings, finish="arrival")).verdict.status == status
    assert (simulate(Scenario(**settings, duration=1000)).distance[-1] < 1e-3) == (status == "converged")


@pytest.mark.parametrize("settings", [{"method": "dgd"}, {"link_strength": 0.1}], ids=str)
def test_a_run_that_is_far_too_slow_is_stopped_with_most_of_its_work_unspent(settings):
    driver = RunDriver(prepare(Scenario(**settings, finish="arrival")))
    outcome = to_the_end(run_trial(driver))
    assert (outcome.ending, outcome.stopped_early, outcome.steps < driver.budget.run / 3) == ("unfinished", True, True)


def test_an_early_stop_does_not_depend_on_how_the_work_is_sliced():
    ends = set()
    for frames in (1, 7, 400):
        driver = RunDriver(prepare(Scenario(method="dgd", finish="arrival")))
        while not driver.finished:
            driver.advance(frames)
        ends.add(driver.monitor.times[-1])
    assert len(ends) == 1


def test_a_classifier_that_only_fits_its_training_points_is_of_little_use():
    run = simulate(Scenario(dataset="blobs", finish="arrival"))
    assert (run.train_accuracy > 0.6, run.sites[0].together < 0.52) == (True, True)
    assert [caveat.kind for caveat in run.caveats] == ["useless"]
    assert not simulate(Scenario(dataset="blobs", finish="arrival").replace(**run.remedy)).warnings


def test_a_swing_under_slow_switching_is_followed_to_its_ending_whatever_the_duration():
    slow = Scenario(topology="ring", delay=0.01, alpha=1.96, switch_rate=0.464)
    assert {simulate(slow.replace(**end)).verdict.status for end in ({"duration": 8}, {"finish": "arrival"})} == {
        "diverged"
    }
    assert "step size" in simulate(slow.replace(alpha=7.66, duration=8)).verdict.sentence
