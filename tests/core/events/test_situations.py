"""Events as values: their words, what they add up to, and the stages that they make."""

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.events.checks import ImpossibleEvents
from dsvm_core.events.event import Event, last_time
from dsvm_core.events.situation import Situation
from dsvm_core.runs.experiment import prepare
from tests.core.events.test_events import BASE, EVERYONE, ends_at, event, minimiser, q_at, run_with


@pytest.mark.parametrize(
    ("values", "title"),
    [
        (event(0, "kick", 0), "“agent 1 is kicked” at t = 0"),
        (event(0.123, "cut", source=0, target=4), "“link 1 → 5 is cut” at t = 0.123"),
        (event(1e7, "set", changes={"mu": 2, "C": 0.5}), "“μ = 2, C = 0.5 from now on” at t = 1e+07"),
    ],
)
def test_an_event_is_named_with_agents_counted_from_one(values, title):
    assert Event.parse(values).title == title


def test_events_are_checked_at_their_limits():
    assert last_time((Event(at=3, kind="rejoin"), Event(at=1, kind="rejoin"))) == 3
    assert last_time(()) == 0
    assert len(Event.parse(event(1, "add_points", 0, points=[[-1e12, 1e12, 1]] * 100)).points) == 100
    for bad in (
        event(-0.1, "rejoin"),
        event(1.1e7, "rejoin"),
        event(1, "kick", -1),
        event(1, "add_points", 0, points=[[0, 0, 1]] * 101),
        event(1, "add_points", 0, points=[[2e12, 0, 1]]),
        event(1, "add_points", 0, points=[[-2e12, 0, 1]]),
    ):
        with pytest.raises(ValueError, match="is not valid"):
            Event.parse(bad)
    with pytest.raises(ValueError, match="not “seed”"):
        Event.parse(event(1, "set", changes={"seed": 1, "points": 1}))


@pytest.mark.parametrize(("count", "ending"), [(3, "is not split."), (4, "is not split; and 1 more.")])
def test_a_refusal_names_three_events_and_keeps_the_possible_ones(count, ending):
    with pytest.raises(ImpossibleEvents) as raised:
        run_with(event(0, "kick", 0), *[event(1, "rejoin")] * count)
    assert (str(raised.value).count("joined again"), str(raised.value).endswith(ending)) == (3, True)
    assert (raised.value.count, raised.value.possible) == (count, [Event(at=0, kind="kick", agent=0)])


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([event(1, "leave", 0), event(2, "kick", 0)], "that agent is away"),
        ([event(1, "cut", source=0, target=1)] * 2, "it is cut already"),
        ([event(1, "mend", source=0, target=1)], "it is not cut"),
        ([event(1, "cut", source=0, target=6)], "only 6 agents"),
        ([event(1, "split", agents=[0])] * 2, "it is split already"),
        ([event(1, "add_points", 0, points=[[1, 1, 1], [1, 1]])], "needs 2 inputs"),
        ([event(1, "add_points", 0, points=[[1, 1, 1], [1, 1, -2]])], "must be -1 or 1"),
        ([event(30, "kick", 0)], "the run ends at t = 30"),
    ],
)
def test_more_events_that_cannot_happen(events, words):
    with pytest.raises(ValueError, match=words):
        prepare(BASE.replace(events=events))


def test_a_cut_matters_only_between_agents_who_could_hear_each_other():
    situation = Situation(
        absent=frozenset([5]), side=frozenset([0, 1]), cuts=frozenset([(0, 1), (1, 2), (3, 2), (4, 5)])
    )
    assert situation.live_cuts == [(0, 1), (3, 2)]
    assert situation.sides(6) == [{0, 1}, {2, 3, 4}]


@pytest.mark.parametrize("changes", [{"mu": 1}, {"C": 2}])
def test_each_setting_of_the_cost_changes_the_optimum_by_itself(changes):
    ends_at(run_with(event(1, "set", changes=changes)), EVERYONE, minimiser(EVERYONE, **changes))


def test_who_leaves_hands_its_q_to_the_neighbour_who_hears_it_best():
    drawing = {"positions": [[0, 0]] * 6, "networks": [[[k, (k + 1) % 6, 0.2] for k in range(6)] + [[2, 0, 1]]]}
    run = run_with(event(0.05, "leave", 2), topology="drawn", drawing=drawing, link_strength=1)
    after = run.times[run.times > 0.05][0]
    before, handed = q_at(run, 0.05), q_at(run, after) - q_at(run, 0.05)
    np.testing.assert_allclose(handed[[0, 3]], [before[2], 0 * before[2]], atol=0.02 * abs(before[2]).max())


def test_a_kick_is_one_more_than_the_classifiers_size():
    run = run_with(event(20, "kick", 1), alpha=0.001, link_strength=0.1)
    frame = run.times.tolist().index(20)
    jump = np.linalg.norm(run.x[frame + 1] - run.x[frame], axis=1)
    np.testing.assert_allclose(jump, np.eye(6)[1] * (1 + np.linalg.norm(run.x[frame, 1])), atol=1e-3)


def test_with_three_classes_a_flip_gives_each_point_the_next_and_a_new_point_its_own():
    point = [5, 3, 4, 1, 2]
    events = [event(0.5, "flip", 0), event(0.5, "add_points", 1, points=[point])]
    experiment = prepare(Scenario(dataset="iris3", kernel="linear", events=events))
    classes = np.argmax([part.signed[:, -1] for part in experiment.costs.parts], axis=0)
    old, new = experiment.first_costs.holdings, experiment.costs.holdings
    np.testing.assert_array_equal(classes[new[0]], (experiment.data.targets[old[0]] + 1) % 3)
    assert classes[new[1]].tolist() == [*experiment.data.targets[old[1]], 2]


def test_events_between_changes_of_online_data_keep_each_stages_data():
    plain = prepare(Scenario(online="arrive"))
    mixed = prepare(Scenario(online="arrive", events=[event(0.3, "kick", 0)]))
    assert [stage.start for stage in plain.stages] == pytest.approx([0, 0.2, 0.4, 0.6, 0.8, 1])
    held = [stage.costs.held for stage in plain.stages]
    assert [stage.costs.held for stage in mixed.stages] == [*held[:2], *held[1:]]
    assert mixed.stages[2].costs is mixed.stages[1].costs


def test_points_arrive_in_equal_parts_and_both_classes_are_there_from_the_start():
    stages = prepare(Scenario(online="arrive", points=6000)).stages
    assert [stage.arrived.mean() for stage in stages[:-1]] == pytest.approx(np.arange(1, 6) / 6, abs=0.03)
    for seed in range(20):
        experiment = prepare(Scenario(online="arrive", points=10, share=0.2, seed=seed))
        held = [np.concatenate(experiment.stages[k].costs.holdings) for k in (0, -1)]
        assert set(experiment.data.targets[held[0]]) == set(experiment.data.targets[held[1]])


def test_points_drift_outwards_from_their_mean():
    experiment = prepare(Scenario(online="drift", kernel="linear", dataset="moons"))
    points = experiment.stages[-1].costs.features()[:, :-1]
    for stage, spread in zip(experiment.stages, [0.6, 0.68, 0.76, 0.84, 0.92, 1], strict=True):
        assert stage.spread == pytest.approx(spread)
        moved = points.mean(axis=0) + spread * (points - points.mean(axis=0))
        np.testing.assert_allclose(stage.costs.features()[:, :-1], moved, atol=1e-12)
    assert simulate(experiment.scenario.replace(alpha=2, duration=20)).verdict.status == "converged"
