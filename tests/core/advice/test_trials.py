import math
from types import SimpleNamespace

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.advice import trials
from dsvm_core.advice.remedy_wording import in_words
from dsvm_core.advice.trials import Trial, rounded, run_trial, try_out
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.driver import RunDriver
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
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
    assert Trial(ending, TIMES, distance).needs == pytest.approx(needs, rel=0.01)


@pytest.mark.parametrize("finish", ["arrival", "duration"])
def test_the_time_that_a_trial_needs_is_measured_if_it_arrives(finish):
    scenario = Scenario(finish=finish)
    assert to_the_end(try_out(scenario, load_data(scenario))).needs == simulate(scenario).verdict.converged_at


@pytest.mark.parametrize(("frames", "finite"), [(9, False), (10, True)])
def test_a_few_frames_are_not_projected(frames, finite):
    times = np.linspace(0, 4, frames)
    assert math.isfinite(Trial("unfinished", times, np.exp(-times)).needs) == finite


class SteadyDriver:
    """Each advance is ten steps and one unit of time, in which the distance falls at a fixed rate."""

    own_times, ending, finished = range(400), None, False

    def __init__(self, rate, open_ended=True):
        self.rate, self.open_ended, self.asked = rate, open_ended, set()
        self.stepper, self.monitor = SimpleNamespace(steps=0), SimpleNamespace()

    def limit(self, steps):
        self.last_step = steps

    def lasting_arrival(self):
        yield None

    def advance(self, frames):
        self.asked.add(frames)
        self.stepper.steps += 10
        self.monitor.times = np.arange(self.stepper.steps / 10 + 1)
        self.monitor.distance = np.exp(-self.rate * self.monitor.times)
        self.finished = self.stepper.steps >= self.last_step


# After 26 of 100 units, the rest at four times the rate must cover what is left of a factor of 1,000.
ENOUGH = math.log(1000) / (4 * 74 + 26)


@pytest.mark.parametrize(
    ("driver", "options", "last_time"),
    [
        (SteadyDriver(0.98 * ENOUGH), {"patient": False}, 26),
        (SteadyDriver(1.02 * ENOUGH), {"patient": False}, 29),
        (SteadyDriver(0.1), {"patient": False}, 100),
        (SteadyDriver(0, open_ended=False), {"patient": False}, 100),
        (SteadyDriver(0), {}, 100),
        (SteadyDriver(0), {"until": 7.5}, 8),
    ],
)
def test_a_trial_gives_up_when_it_is_hopeless_or_has_been_overtaken(driver, options, last_time):
    trial = to_the_end(run_trial(driver, 1000, **options))
    assert (trial.times[-1], trial.ending) == (last_time, None if last_time == 100 else "unfinished")
    assert driver.asked == {8 if "until" in options else 400}


def test_a_trial_waits_for_a_first_frame_that_takes_more_than_one_slice():
    scenario = Scenario(method="alone", kernel="rbf", fourier_features=256, agents=2, finish="arrival")
    assert not len(RunDriver(prepare(scenario)).advance(1)[1])
    assert to_the_end(try_out(scenario, load_data(scenario))).ending == "levelled"


def test_a_trial_is_bit_for_bit_the_run_that_it_vouches_for():
    scenario = Scenario(alpha=3, finish="arrival")
    np.testing.assert_array_equal(
        to_the_end(try_out(scenario, load_data(scenario))).distance, simulate(scenario).distance
    )
    assert to_the_end(try_out(scenario.replace(scheme="tustin", delay=0.1), load_data(scenario))) is None


def test_a_trial_gets_two_seconds_of_work_and_no_patience(monkeypatch):
    monkeypatch.setattr(trials, "run_trial", lambda _, steps, patient: (yield) or (steps, patient))
    scenario = Scenario(finish="arrival")
    assert to_the_end(try_out(scenario, load_data(scenario))) == (RunDriver(prepare(scenario)).steps_in(2), False)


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
