import math

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.advice.remedy_wording import in_words
from dsvm_core.advice.search import rounded
from dsvm_core.advice.trials import try_scenario
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.trial import run_trial
from tests.core.advice.test_sentences import made_up
from tests.core.advice.test_verdict import PAIRS

TIMES = np.linspace(0, 4, 401)


@pytest.mark.parametrize(
    ("name", "values", "results"),
    [
        ("alpha", [1.1, 1.4, 2.1, 3.3, 4.6, 7.5, 9], [1, 1.5, 2, 3, 5, 7, 10]),
        ("alpha", [1e-9, 0.00031, 6900, 1e9], [0.0001, 0.0003, 7000, 10_000]),
        ("step", [1e-9, 1.6e-5], [1e-5, 1.5e-5]),
    ],
)
def test_values_are_rounded_within_their_range(name, values, results):
    assert [rounded(name, value) for value in values] == results


@pytest.mark.parametrize(
    ("ending", "distance", "needs"),
    [
        ("swinging", np.exp(-3 * TIMES), math.inf),
        ("levelled", np.exp(-3 * TIMES), math.inf),
        ("unfinished", np.exp(-3 * TIMES), 4),
        ("unfinished", np.exp(-TIMES / 2), 4 + 1.5 * (2 * math.log(1000) - 4)),
        ("unfinished", np.exp(-TIMES / 5), 4 + 1.5 * (5 * math.log(1000) - 4)),
        ("unfinished", np.exp(-TIMES / 7), math.inf),
        ("unfinished", np.append(0.1, np.exp(-TIMES[1:] * 0.3)), 4 + 1.5 * (math.log(1000) / 0.3 - 4)),
        ("unfinished", np.append(0.1, np.exp(-TIMES[1:] * 0.2)), math.inf),
        ("unfinished", np.append(99, np.exp(TIMES[1:] / 9)), math.inf),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_time_that_a_trial_needs_is_projected_with_room_to_spare(ending, distance, needs):
    assert made_up(ending, np.transpose([TIMES, distance])).time_needed == pytest.approx(needs, rel=0.01)


@pytest.mark.parametrize("finish", ["arrival", "duration"])
def test_the_time_that_a_trial_needs_is_measured_if_it_arrives(finish):
    scenario = Scenario(finish=finish)
    assert (
        to_the_end(try_scenario(scenario, load_data(scenario))).time_needed == simulate(scenario).verdict.converged_at
    )


@pytest.mark.parametrize(("frames", "finite"), [(9, False), (10, True)])
def test_a_few_frames_are_not_projected(frames, finite):
    times = np.linspace(0, 4, frames)
    assert math.isfinite(made_up("unfinished", np.transpose([times, np.exp(-times)])).time_needed) == finite


def test_a_trial_is_left_unfinished_by_its_steps_or_its_callers_limit():
    experiment = prepare(Scenario(finish="arrival"))
    by_steps = to_the_end(run_trial(RunDriver(experiment), steps=100))
    assert (by_steps.ending, by_steps.arrived_at, by_steps.steps) == ("unfinished", None, 100)
    driver = RunDriver(experiment)
    by_time = to_the_end(run_trial(driver, until=lambda: driver.monitor.times[-1] > 0.5))
    assert (by_time.ending, by_time.end) == ("unfinished", pytest.approx(0.52, abs=0.02))


def test_a_trial_that_is_cut_short_at_the_optimum_vouches_for_nothing():
    driver = RunDriver(prepare(Scenario(finish="arrival")))
    trial = to_the_end(run_trial(driver, until=lambda: driver.monitor.distance[-1] < 1e-3))
    assert (trial.status, trial.final_distance < 1e-3) == ("stalled", True)


def test_a_trial_waits_for_a_first_frame_that_takes_more_than_one_slice():
    scenario = Scenario(method="alone", kernel="rbf", fourier_features=256, agents=2, finish="arrival")
    assert not len(RunDriver(prepare(scenario)).advance(1)[1])
    assert to_the_end(try_scenario(scenario, load_data(scenario))).ending == "levelled"


def test_a_trial_is_bit_for_bit_the_run_that_it_vouches_for():
    scenario = Scenario(alpha=3, finish="arrival")
    np.testing.assert_array_equal(
        to_the_end(try_scenario(scenario, load_data(scenario))).distance, simulate(scenario).distance
    )
    assert to_the_end(try_scenario(scenario.replace(scheme="tustin", delay=0.1), load_data(scenario))) is None


def test_a_slow_trial_is_stopped_early_but_a_check_uses_all_its_work():
    scenario = Scenario(finish="arrival", method="dgd")
    budget = RunDriver(prepare(scenario)).budget
    assert to_the_end(try_scenario(scenario, load_data(scenario))).steps < budget.trial / 2
    assert to_the_end(try_scenario(scenario, load_data(scenario), "check")).steps == budget.check


FIELDS = {"mend": {"source": 0, "target": 1}, "set": {"changes": {"alpha": 1}}}


def kinds(*names):
    return {"events": [{"at": 1, "kind": name, **FIELDS[name]} for name in names]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"balance": True}, "Balance the weights"),
        ({"class_weights": True, "standardise": True}, "Weigh the classes equally and standardise the columns"),
        ({"delay": 0.0}, "Remove the delay"),
        ({"delay": 0.002}, "Raise delay on links τ to 0.002"),
        ({"link_strength": 1500.0}, "Raise link strength k to 1,500"),
        ({"step": 0.00003}, "Lower sampling period T to 0.00003"),
        ({"clip": 10.0}, "Raise the clip to 10"),
        ({"components": 7}, "Use 7 principal components"),
        ({"method": "admm"}, "Use the method “Consensus ADMM”"),
        ({"drawing": {"networks": [[1, 2, 3], [4, 5]]}}, "Add 3 links"),
        (kinds("mend"), "Mend the link"),
        (kinds("mend", "mend", "set"), "Mend the links, then go back to the first settings"),
    ],
    ids=str,
)
def test_a_change_in_words(changes, words):
    assert in_words(Scenario(**PAIRS), changes) == words


def test_events_that_are_taken_back_in_words():
    scenario = Scenario(**kinds("set", "set"))
    assert in_words(scenario, kinds("set")) == "Take back “α = 1 from now on” at t = 1"
    assert in_words(scenario, {"events": []}) == "Take back 2 events"
