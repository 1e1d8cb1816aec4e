"""Every claim of a verdict is held to a longer run, or to the same run without what it blames."""

import re

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.runs.frames import MAX_FRAMES

RING = {"topology": "ring", "agents": 8, "switching": "fixed", "alpha": 3}
PAIRS = {
    "topology": "drawn",
    "switching": "fixed",
    "drawing": {"positions": [[0, 0], [1, 0], [1, 1]], "networks": [[[0, 1, 1], [1, 0, 1]]]},
}
LOPSIDED = PAIRS | {
    "balance": False,
    "drawing": PAIRS["drawing"] | {"networks": [[[0, 1, 3], [1, 2, 1], [2, 0, 1], [1, 0, 1]]]},
}


def number_after(words, sentence):
    return float(re.search(rf"{words} (\d+\.?\d*\d|\d)", sentence)[1])


@pytest.mark.parametrize(
    "settings",
    [{"alpha": 100}, {"duration": 1.5}, {"alpha": 0.05}, {"delay": 0.02}, {"method": "admm", "duration": 0.1}],
    ids=str,
)
def test_a_promised_arrival_comes_when_it_was_promised(settings):
    verdict = simulate(Scenario(**settings)).verdict
    promised = number_after("arrive at about t =", verdict.sentence)
    later = simulate(Scenario(**settings | {"duration": 2 * promised})).verdict
    assert (verdict.status, later.status) == ("converging", "converged")
    assert promised == pytest.approx(later.converged_at, rel=0.1)


@pytest.mark.parametrize("finish", ["duration", "arrival"])
@pytest.mark.parametrize(
    ("settings", "gap", "words"),
    [
        ({"method": "penalty", "alpha": 1}, 0.1, "with no tracker"),
        ({"method": "penalty", "switching": "fixed", "alpha": 0.03, "duration": 150}, 0.0037, "with no tracker"),
        ({"method": "penalty", "switching": "fixed", "split": "class", "link_strength": 5}, 3.8, "with no tracker"),
        ({"method": "sign", "alpha": 1}, 0.008, "chattering"),
        ({"messages": "log", "coarseness": 0.005}, 0.007, "coarse messages"),
        ({"messages": "clip", "clip": 0.5}, 0.34, "clipped messages"),
        ({"tracker_start": "zero"}, 3.2, "wrong classifier"),
        ({"method": "alone"}, 0.37, "only its own points"),
        ({"method": "sv_cycle"}, 0.39, "exact hinge"),
    ],
    ids=lambda value: str(value)[:70],
)
def test_what_stops_short_is_promised_nothing(settings, gap, words, finish):
    verdict = simulate(Scenario(**settings, finish=finish)).verdict
    assert (verdict.status, words in verdict.sentence) == ("stalled", True), verdict.sentence
    assert number_after("about", verdict.sentence) == pytest.approx(gap, rel=0.25)


@pytest.mark.parametrize(
    ("settings", "status", "cause"),
    [
        ({"delay": 0.1}, "diverged", "delay"),
        ({"delay": 0.02, "link_strength": 150}, "diverged", "delay"),
        ({"scheme": "euler", "step": 0.05}, "diverged", "sampling"),
        ({"link_strength": 1, "tracker_start": "zero"}, "stalled", "tracker"),
        ({"dataset": "wine", "kernel": "linear", "standardise": False}, "stalled", "scales"),
        (LOPSIDED, "stalled", "balance"),
        # In each of these a suspect is there, but the run is as bad without it.
        ({"messages": "log", "coarseness": 0.2, "link_strength": 3}, "stalled", None),
        ({"messages": "clip", "clip": 1000, "alpha": 0.001}, "stalled", None),
        ({"delay": 0.001, "link_strength": 1}, "stalled", None),
        (LOPSIDED | {"share": 1, "alpha": 0.001}, "stalled", None),
        (PAIRS | {"share": 1, "alpha": 0.001}, "stalled", None),
        (RING | {"delay": 0.001, "duration": 20}, "diverged", "step"),
        (RING | {"scheme": "euler", "step": 0.0001}, "diverged", "step"),
        (RING | {"tracker_start": "zero", "duration": 10}, "diverged", "step"),
    ],
    ids=lambda value: str(value)[:70],
)
def test_a_cause_is_named_only_if_it_is_one(settings, status, cause):
    verdict = simulate(Scenario(**settings)).verdict
    assert (verdict.status, verdict.cause) == (status, cause), verdict.sentence
    assert len(verdict.finding.reasons) == (cause is not None)


@pytest.mark.parametrize(
    ("settings", "status", "words"),
    [
        ({}, "converged", "All 5 agents reached the optimum at t = 1.9"),
        ({"link_strength": 1}, "stalled", "still disagree"),
        ({"alpha": 0.0001}, "stalled", "still have not arrived"),
        ({"method": "sign", **PAIRS}, "stalled", "2 separate groups"),
        (RING, "diverged", "swing to and fro"),
        (RING | {"finish": "arrival"}, "diverged", "swing to and fro"),
        (RING | {"agents": 20, "alpha": 10, "C": 0.001, "duration": 100}, "diverged", "flew apart"),
    ],
    ids=lambda value: str(value)[:70],
)
def test_verdicts(settings, status, words):
    run = simulate(Scenario(**settings))
    assert (run.verdict.status, words in run.verdict.sentence) == (status, True), run.verdict.sentence
    assert all(np.isfinite(values).all() for values in (run.x, run.y, run.loss, run.gradient_sum, run.distance))
    assert (len(run.times) < MAX_FRAMES) == (words == "flew apart" or "finish" in settings)


def test_agents_that_start_at_their_own_best_and_only_descend_never_get_closer():
    run = simulate(Scenario(dataset="line", kernel="linear", method="descent", start="alone"))
    assert np.ptp(run.x, axis=0).max() < 1e-3
    assert "never get closer" in str(run.verdict)
