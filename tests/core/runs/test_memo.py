"""Each stage of a run's set-up is made again only if a setting that it depends on has changed."""

import gc
import hashlib
import random
import weakref

import numpy as np
import pytest

from dsvm_core import DataFile, Scenario, simulate
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.memo import MEMO, USUAL_MEGABYTES, Memo
from dsvm_core.models.unseen_rows import fresh_points
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from tests.problems import as_text, sample_rows

TABLE = as_text(sample_rows()).encode()
VALUES = {
    "dataset": ["circle", "moons", "iris3"],
    "points": [40, 60],
    "noise": [0, 0.2],
    "seed": [0, 1],
    "test_share": [0, 0.3],
    "split": ["shares", "region", "class"],
    "share": [0.5, 0.75],
    "kernel": ["linear", "quadratic"],
    "standardise": [True, False],
    "class_weights": [True, False],
    "agents": [3, 5],
    "C": [1, 5],
    "mu": [2, 3],
    "alpha": [1, 5],
    "link_strength": [20, 50],
    "switching": ["fixed", "reshuffle"],
    "start": ["random", "alone"],
    "events": [[], [{"at": 0.05, "kind": "flip", "agent": 1}]],
}


def stages(scenario):
    experiment = prepare(scenario)
    made = [load_data(scenario), experiment.feature_map, fresh_points(experiment, "fresh"), experiment.costs]
    return dict(zip(["data", "map", "fresh", "costs", "network"], [*made, experiment.network], strict=True))


@pytest.mark.parametrize(
    ("change", "made_again"),
    [
        ({"alpha": 1}, []),
        ({"link_strength": 9}, ["network"]),
        ({"C": 9}, ["costs"]),
        ({"kernel": "linear"}, ["map", "fresh", "costs"]),
        ({"noise": 0.3}, ["data", "map", "fresh", "costs"]),
    ],
)
def test_a_change_makes_again_only_what_depends_on_it(change, made_again):
    before, after = stages(Scenario()), stages(Scenario(**change))
    assert [name for name in before if before[name] is not after[name]] == made_again


def outcome(scenario):
    run = simulate(scenario)
    return run.x.tobytes(), run.optimum.tobytes(), run.verdict.sentence, run.warnings, run.sites


@pytest.mark.parametrize("seed", range(3))
def test_after_any_changes_a_run_is_what_it_would_be_with_nothing_kept(seed):
    luck, scenarios = random.Random(seed), [Scenario(duration=0.1, dataset=VALUES["dataset"][seed])]
    for name in luck.sample(list(VALUES), len(VALUES)):
        others = [value for value in VALUES[name] if value != getattr(scenarios[-1], name)]
        scenarios.append(scenarios[-1].replace(**{name: luck.choice(others)}))
    kept = [outcome(scenario) for scenario in scenarios]
    for scenario, expected in zip(scenarios, kept, strict=True):
        MEMO.reset(USUAL_MEGABYTES)
        assert outcome(scenario) == expected, scenario


def test_changing_what_a_run_returns_spoils_no_later_run():
    scenario = Scenario(duration=0.1, start="alone")
    expected = outcome(scenario)
    run = simulate(scenario)
    for array in (run.optimum, run.x, run.classifier.weights, *run.shards[0], *run.network(0)):
        array[:] = 0
    assert outcome(scenario) == expected


def test_a_files_points_go_only_to_someone_who_has_its_rows():
    whole = Scenario(dataset="file", file=DataFile(content=TABLE, sha256=hashlib.sha256(TABLE).hexdigest()))
    named = whole.replace(file=whole.file.replace(content=None))
    assert load_data(whole) is load_data(named, whole.file.table())
    assert load_data(whole.replace(file=whole.file.replace(label="town"))) is not load_data(whole)
    other = whole.replace(file=whole.file.replace(content=TABLE.rsplit(b"\n", 3)[0]))
    assert len(load_data(other)) < len(load_data(whole))
    with pytest.raises(ValueError, match="file"):
        load_data(named)


def test_it_keeps_what_was_used_last_within_its_bytes():
    memo, made = Memo(1), []

    def recall(key, megabytes=0.4):
        return memo.recall(key, lambda: made.append(key) or np.zeros(int(1e6 * megabytes), "u1"), len)

    for key in "abacab":
        recall(key)
    for _ in range(2):
        recall("huge", 2)
    recall("b")
    assert made == ["a", "b", "c", "b", "huge", "huge"]


@pytest.mark.parametrize("settings", [{}, {"method": "admm"}, {"events": [{"at": 0.1, "kind": "kick", "agent": 0}]}])
def test_a_runs_arrays_are_freed_with_it_and_need_no_collector(settings, request):
    gc.disable()
    request.addfinalizer(gc.enable)
    simulation = Simulation(prepare(Scenario(**settings)))
    simulation.run()
    stage = weakref.ref(simulation.experiment.stages[0])
    del simulation
    assert stage() is None
