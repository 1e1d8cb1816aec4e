import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks.lsoda import solve_by_lsoda
from dsvm_core import Scenario, simulate
from dsvm_core.api.simulation import Simulation
from dsvm_core.networks.generators import GENERATORS
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.frames import MAX_FRAMES
from tests.problems import relative_error


def test_the_default_is_the_papers_example_and_matches_lsoda():
    experiment, run = prepare(Scenario()), simulate(Scenario())
    z, labels = experiment.data.inputs, experiment.data.labels
    features = np.column_stack([z[:, 0] ** 2, z[:, 1] ** 2, np.sqrt(2) * z[:, 0] * z[:, 1]])
    assert [len(rows) for rows in experiment.costs.holdings] == [30] * 5
    problem = {
        "shards": [(features[rows], labels[rows]) for rows in experiment.costs.holdings],
        "networks": [experiment.network.schedule.matrices_in(period, 5) for period in range(41)],
        **{"period": 0.05, "alpha": 10, "C": 1.5, "mu": 3, "x0": experiment.x0, "times": run.times},
    }
    x, y = solve_by_lsoda(problem, 1e-9)
    assert relative_error(run.x, x) < 1e-4
    assert relative_error(run.y, y) < 1e-3
    assert (run.times < 0.1).sum() > 100
    assert run.train_accuracy > 0.95


def test_weak_links_hide_behind_a_good_loss_and_gradient_sum():
    run = simulate(Scenario(link_strength=1))
    assert np.abs(run.gradient_sum[-1]).max() < 0.01 < 0.1 < run.distance[-1]
    assert run.loss[-1] < simulate(Scenario()).loss[-1]


def test_a_stronger_link_is_a_faster_clock():
    fast = simulate(Scenario())
    slow = simulate(Scenario(link_strength=1, alpha=10 / 50, switch_rate=20 / 50, duration=100))
    np.testing.assert_allclose(fast.x[-1], slow.x[-1], atol=1e-6)


def test_one_setting_disturbs_nothing_else():
    before, after = prepare(Scenario()), prepare(Scenario(alpha=3, mu=9, agents=7, share=0.7, switch_rate=2))
    np.testing.assert_array_equal(before.data.inputs, after.data.inputs)
    np.testing.assert_array_equal(before.x0, after.x0[:5])
    assert all(set(old) < set(new) for old, new in zip(before.costs.holdings, after.costs.holdings, strict=False))
    assert not np.array_equal(before.data.inputs, prepare(Scenario(seed=1)).data.inputs)


def test_frames_are_bounded_however_long_the_run():
    assert len(simulate(Scenario(duration=200, switch_rate=200)).times) == MAX_FRAMES


def test_the_core_knows_nothing_of_the_web():
    script = "import sys, dsvm_core; print(sorted({'dash', 'flask', 'plotly', 'components'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[3], text=True) == "[]\n"


@pytest.mark.parametrize(
    "change",
    [
        *({"alpha": alpha} for alpha in (0.01, 0.3, 100, 3000)),
        *({"link_strength": strength} for strength in (1, 5, 5000)),
        *({"switch_rate": rate} for rate in (0, 0.1, 1000)),
        *({"topology": name} for name in GENERATORS),
        *({"switching": name} for name in ("failures", "sparse")),
        *[{"points": 3000}, {"share": 1}, {"agents": 2}, {"agents": 60}, {"mu": 300}, {"C": 300}, {"kernel": "rbf"}],
    ],
    ids=str,
)
def test_one_move_from_the_default_arrives_and_then_ends(change):
    run = simulate(Scenario(finish="arrival", **change))
    assert (run.verdict.status, run.warnings, run.remedy) == ("converged", [], None)
    assert run.distance[-1] <= 1e-3
    assert run.verdict.converged_at < run.times[-1] < 3 * run.verdict.converged_at
    assert len(run.times) <= MAX_FRAMES


def test_a_run_to_arrival_takes_the_same_path_whatever_the_duration():
    open_ended = simulate(Scenario(finish="arrival", alpha=100))
    np.testing.assert_array_equal(simulate(Scenario(finish="arrival", alpha=100, duration=0.1)).x, open_ended.x)
    timed = simulate(Scenario(alpha=100, duration=open_ended.times[200]))
    np.testing.assert_allclose(timed.x[-1], open_ended.x[200], atol=1e-4)


@pytest.mark.parametrize(
    "settings", [{"alpha": 100}, {"method": "penalty"}, {"method": "admm"}, {"delay": 0.1}], ids=str
)
def test_it_ends_at_the_same_frame_however_it_is_sliced(settings):
    scenario = Scenario(finish="arrival", **settings)
    sliced = Simulation(prepare(scenario))
    while not sliced.driver.finished:
        sliced.advance(3)
    np.testing.assert_array_equal(sliced.frames.x, simulate(scenario).x)


def test_it_ends_when_its_budget_does(monkeypatch):
    monkeypatch.setattr("dsvm_core.runs.budget.RUN_SECONDS", (0, 0))
    simulation = Simulation(prepare(Scenario(finish="arrival", link_strength=1)))
    verdict = simulation.run().verdict
    assert (simulation.driver.stepper.steps, verdict.status) == (2000, "stalled")
    assert "budget of work ran out" in verdict.sentence


def test_a_run_can_be_pickled_and_still_finds_its_remedy():
    assert pickle.loads(pickle.dumps(simulate(Scenario(duration=1)))).remedy == {"finish": "arrival"}
