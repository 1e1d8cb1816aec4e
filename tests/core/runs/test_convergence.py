"""The rules for ending a run, each on both sides of its threshold, on made-up distances."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from dsvm_core.runs.convergence import ConvergenceMonitor
from dsvm_core.runs.rates import arrival_time, decay_rate, measured_rate

TIMES = np.arange(161) / 10
USUAL_THEORY = {
    "settling_time": 0.1,
    "jitters": False,
    "is_unstable": False,
    "rests_only_at_optimum": False,
    "steps_shrink": False,
    "is_leaving": lambda x, move: x * move > 0,
    "is_flat": lambda *_: True,
}


def watched(distance, times=TIMES, swing=0.0, event_at=None, **theory):
    """One agent stands still. The other goes to and fro, by this much in all over the later half of the time."""
    last_stage = SimpleNamespace(start=event_at or 0, events=[] if event_at is None else ["an event"])
    monitor = ConvergenceMonitor(SimpleNamespace(**USUAL_THEORY | theory), last_stage)
    x = np.zeros((len(times), 2, 1))
    x[1::2, 1] = swing / 80
    monitor.add(times, x, np.broadcast_to(distance, times.shape))
    return monitor


def steps(first, early, middle, late):
    """A distance that changes at an eighth, a quarter and half of the time."""
    return np.select([TIMES < 2, TIMES < 4, TIMES < 8], [first, early, middle], late)


def test_arrival_is_when_the_distance_last_falls_through_a_thousandth():
    assert arrival_time(TIMES, np.exp(-TIMES)) == pytest.approx(math.log(1000))
    assert arrival_time(np.arange(5.0), np.array([1, 1e-4, 1e-2, 1e-4, 0])) == pytest.approx(2.5)
    assert arrival_time(np.array([3.0, 4]), np.array([1e-3, 1e-4])) == 3
    assert arrival_time(np.array([3.0, 4]), np.array([1e-4, 2e-3])) is None


@pytest.mark.parametrize("rate", [0.5, -0.2])
def test_the_rate_is_that_of_the_later_part(rate):
    distance = np.where(TIMES < 6, 1e9, np.exp(-rate * TIMES))
    assert decay_rate(TIMES, distance) == pytest.approx(rate, rel=0.01)
    assert decay_rate(TIMES / 16, distance) == pytest.approx(16 * rate, rel=0.01)
    assert decay_rate(np.zeros(1), np.ones(1)) == 0


def test_the_measured_rate_stops_short_of_rounding_error():
    assert measured_rate(TIMES, np.exp(-3 * TIMES).clip(min=5e-10)) == pytest.approx(3, rel=0.01)


def test_the_gap_is_the_usual_distance_in_the_later_half_since_the_last_event():
    assert watched(TIMES).usual_distance == pytest.approx(12)
    assert watched(TIMES, event_at=8).usual_distance == pytest.approx(14)
    monitor = watched(1, swing=80)
    monitor.add(np.array([17.0]), np.full((1, 2, 1), 7), np.ones(1))
    assert monitor.state_at(-1).tolist() == [[7], [7]]


@pytest.mark.parametrize(
    ("within", "since", "ending"),
    [(4e-4, 14.3, "arrived"), (4e-4, 14.6, None), (6e-4, 14.3, None), (9e-4, 7.9, "arrived"), (9e-4, 8.2, None)],
)
def test_they_have_arrived_only_once_they_have_stayed(within, since, ending):
    monitor = watched(np.where(since > TIMES, 1, within))
    assert monitor.ending(method_has_ended=False) == ending
    assert monitor.ending(method_has_ended=True) == "arrived"


@pytest.mark.parametrize(("close_frames", "ending"), [(2, None), (3, "arrived")])
def test_an_arrival_needs_three_frames_however_far_apart_they_are(close_frames, ending):
    distance = np.where(np.arange(20) < 20 - close_frames, 1, 1e-4)
    assert watched(distance, times=1.2 ** np.arange(20)).ending(False) == ending


@pytest.mark.parametrize(
    ("event_at", "settling_time", "ending"), [(15.5, 0.4, "arrived"), (15.5, 0.6, None), (16, 0, None)]
)
def test_after_an_event_a_run_lasts_a_settling_time(event_at, settling_time, ending):
    assert watched(1e-4, event_at=event_at, settling_time=settling_time).ending(False) == ending
    assert watched(1e-4, settling_time=100).ending(False) == "arrived"


@pytest.mark.parametrize(("still_since", "ending"), [(7.9, "levelled"), (8.2, None)])
def test_a_method_that_has_ended_is_shown_standing_still_for_half_the_time(still_since, ending):
    assert watched(np.where(still_since > TIMES, 2, 1)).ending(method_has_ended=True) == ending


@pytest.mark.parametrize(
    ("levels", "swing", "theory", "ending"),
    [
        ((5, 3, 1, 0.995), 0, {}, "levelled"),
        ((5, 3, 1, 0.985), 0, {}, None),
        ((5, 3, 2, 1.995), 0, {"settling_time": 5}, "levelled"),
        ((5, 3, 1, 1), 0, {"settling_time": 5.5}, None),
        ((5, 3, 1, 1), 0, {"rests_only_at_optimum": True}, None),
        ((2, 2, 2, 2), 0.55, {}, "levelled"),
        ((2, 2, 2, 2), 0.65, {}, "swinging"),
        ((2, 2, 2, 1.85), 9, {}, "swinging"),
        ((2, 1, 2, 1.75), 9, {}, None),
        ((2, 2, 1, 1.75), 9, {}, None),
        ((2, 2, 2, 2), 9, {"settling_time": 0.5}, "swinging"),
        ((2, 2, 2, 2), 9, {"settling_time": 0.55}, None),
        ((2, 2, 2, 2), 9, {"settling_time": 5, "is_unstable": True}, "swinging"),
        ((2, 2, 2, 2), 9, {"settling_time": 5.5, "is_unstable": True}, None),
        ((2, 3, 5, 6.2), 9, {"settling_time": 99}, "swinging"),
        ((2, 2, 5, 5.8), 9, {"settling_time": 99}, None),
        ((2, 3.2, 5, 6.2), 9, {"settling_time": 99}, None),
        ((2, 2, 1.7, 1.7), 9, {"jitters": True}, "levelled"),
        ((2, 2, 1.5, 1.5), 9, {"jitters": True}, None),
        ((2, 2, 2, 2), 9, {"jitters": True}, "levelled"),
        ((2, 3, 5, 6.2), 9, {"steps_shrink": True}, None),
    ],
    ids=str,
)
def test_levelling_off_and_swinging(levels, swing, theory, ending):
    assert watched(steps(*levels), swing=swing, **theory).ending(False) == ending


@pytest.mark.parametrize(("back", "ending"), [(0.3, "levelled"), (0.4, "swinging")])
def test_moving_on_steadily_is_no_swing(back, ending):
    monitor = watched(1, times=TIMES[:81])
    moves = np.tile([1, -back], 40).cumsum()
    monitor.add(TIMES[81:], np.stack([0 * moves, moves], axis=1)[..., None], np.ones(80))
    assert monitor.ending(False) == ending


@pytest.mark.parametrize(
    ("times", "ending"),
    [([0, 2, 3, 4, 6, 8, 16], "levelled"), ([0, 1, 3, 4, 6, 8, 16], None), ([0, 2, 3, 6, 8, 9, 16], None)],
)
def test_too_few_frames_decide_nothing(times, ending):
    assert watched(1, times=np.array(times, dtype=float)).ending(False) == ending


@pytest.mark.parametrize(
    ("position", "offset", "is_flat", "ending"),
    [
        (TIMES, 0, True, "running away"),
        (TIMES, 0, False, None),  # a point may yet hold it back
        (TIMES / 100, 9, True, None),  # the drift is not yet most of the distance
        (np.log1p(TIMES), 9, True, "levelled"),
        (99 - TIMES / 100, 0, True, "levelled"),
    ],
)
def test_a_steady_drift_outwards_is_never_taken_for_levelling_off(position, offset, is_flat, ending):
    theory = SimpleNamespace(**USUAL_THEORY | {"is_flat": lambda *_: is_flat})
    monitor = ConvergenceMonitor(theory, SimpleNamespace(start=0, events=[]))
    monitor.add(TIMES, position[:, None, None], offset + position)
    assert monitor.ending(False) == ending
