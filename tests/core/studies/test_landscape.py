"""The landscape's arrows, bowls and trackers, and the two methods that have one term."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import minimize

from components.lessons import LINE, OPENING
from dsvm_core import Scenario, compare, simulate, solve, sweep
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.work import to_the_end
from dsvm_core.methods import METHODS
from dsvm_core.networks.speed import agreement_speed
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.terms import own_gradients, terms_of
from dsvm_core.studies.landscape import GRID, _ranges, hinge_of, landscape_of, trackers_of

ON_A_LINE = Scenario(**LINE)
FIXED = Scenario(switching="fixed", alpha=1, link_strength=10)


def played(scenario):
    simulation = Simulation(prepare(scenario))
    for _ in simulation.progress():
        pass
    return simulation.driver.experiment, simulation.frames


def cost(x, shard, C=1.5, mu=3):
    features, labels = shard
    return x[:-1] @ x[:-1] + C / mu * np.logaddexp(0, mu * (1 - labels * (features @ x[:-1] + x[-1]))).sum()


@pytest.mark.parametrize(
    "scenario",
    [
        *(ON_A_LINE.replace(method=name, start="random") for name in ("descent", "average", "penalty", "tracking")),
        FIXED,
        FIXED.replace(tracker_start="zero", separate_weights=True),
        FIXED.replace(dataset="iris3", kernel="linear", alpha=0.2),
        FIXED.replace(delay=0.02),
        FIXED.replace(messages="clip", clip=0.5),
        FIXED.replace(switching="reshuffle", switch_rate=2),
        FIXED.replace(events=[{"at": 0.2, "kind": "crash", "agent": 1}]),
        FIXED.replace(events=[{"at": 0.2, "kind": "set", "changes": {"alpha": 2, "link_strength": 20}}]),
    ],
)
def test_the_arrows_add_up_to_the_velocity(scenario):
    experiment, frames = played(scenario.replace(duration=1))
    found = to_the_end(landscape_of(experiment, frames, experiment.data.problems - 1))
    velocity = np.gradient(found.paths, frames.times, axis=0)
    is_smooth = np.abs(frames.times[:, None] - [0, 0.2, 0.5, 1]).min(axis=1) > 0.03
    errors = np.linalg.norm(found.arrows.sum(axis=2) - velocity, axis=(1, 2))[is_smooth]
    speeds = np.linalg.norm(velocity, axis=(1, 2))[is_smooth]
    assert (errors < 0.03 * speeds + 0.005 * speeds.max()).all()
    assert found.is_exact == (scenario.dataset == "line") == ("projected" not in found.note)


def test_on_a_line_a_point_is_the_classifier_and_a_bowl_is_the_agents_cost():
    found = to_the_end(landscape_of(*played(ON_A_LINE)))
    run = simulate(ON_A_LINE)
    np.testing.assert_array_equal(found.paths, run.x)
    nodes = np.stack(np.meshgrid(*(np.linspace(*span, GRID) for span in found.ranges)), axis=-1).reshape(-1, 2)
    for bowl, shard in zip(found.bowls[0], run.shards, strict=True):
        assert np.corrcoef(bowl.ravel(), [cost(node, shard) for node in nodes])[0, 1] > 1 - 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_on_a_line_the_story_can_be_seen_with_any_seed(seed):
    scenario = ON_A_LINE.replace(seed=seed, finish="arrival")
    average, penalty, tracking = (
        simulate(scenario.replace(method=name)) for name in ("average", "penalty", "tracking")
    )
    assert min(average.distance[-1], penalty.disagreement[-1]) > 1
    assert average.train_accuracy < tracking.train_accuracy - 0.06
    assert (tracking.verdict.status, list(tracking.warnings)) == ("converged", [])


def test_own_gradients_stay_apart_while_the_trackers_merge_at_zero():
    found = trackers_of(*played(ON_A_LINE.replace(finish="arrival")))
    np.testing.assert_allclose(found.gradients.sum(axis=1), found.trackers.sum(axis=1), atol=1e-9)
    assert np.abs(found.trackers[-1]).max() < 0.01 < 5 < np.ptp(found.gradients[-1]) < 2 * found.reach
    assert trackers_of(*played(ON_A_LINE.replace(method="penalty"))).trackers is None


def test_averaging_is_the_exponential_of_the_laplacian():
    run = simulate(FIXED.replace(method="average", alpha=10, duration=0.4))
    W = run.network(0)[0]
    np.testing.assert_allclose(run.x[-1], expm(0.4 * (W - np.diag(W.sum(axis=1)))) @ run.x[0], atol=1e-4)
    solved = solve(run.shards, [(W, W)], period=1, alpha=1, C=1.5, mu=3, x0=run.x[0], times=[0, 0.4], method="average")
    np.testing.assert_allclose(solved.x[-1], run.x[-1], atol=1e-4)


def test_descent_is_each_agents_own_gradient_flow():
    run = simulate(Scenario(method="descent", alpha=1, duration=0.2))
    for start, end, shard in zip(run.x[0], run.x[-1], run.shards, strict=True):

        def slope(_, x, shard=shard):
            return [(cost(x - step, shard) - cost(x + step, shard)) / 2e-6 for step in 1e-6 * np.eye(4)]

        np.testing.assert_allclose(end, solve_ivp(slope, (0, 0.2), start, rtol=1e-8, atol=1e-9).y[:, -1], atol=1e-4)


@pytest.mark.parametrize(("method", "words"), [("descent", "its own slope"), ("average", "only average")])
def test_the_verdict_the_sweep_and_the_race_agree_that_one_term_is_not_enough(method, words):
    scenario = Scenario(start="alone", finish="arrival")
    run = simulate(scenario.replace(method=method))
    assert (run.verdict.status, words in run.verdict.sentence) == ("stalled", True)
    assert simulate(scenario.replace(**{"method": method} | run.remedy)).verdict.status == "converged"
    assert sweep(scenario, {"method": [method]}).cells[0].distance == run.distance[-1]
    (entrant,) = compare(scenario, [method]).entrants
    assert (entrant.arrived, entrant.distance) == (False, pytest.approx(run.distance[-1], rel=0.05))


def test_agents_can_start_from_what_each_would_learn_alone():
    run = simulate(Scenario(**OPENING, duration=0.01))
    both_classes = [k for k, (_, labels) in enumerate(run.shards) if np.ptp(labels)]
    for agent in both_classes:
        best = minimize(cost, np.zeros(6), (run.shards[agent], 10), tol=1e-9).x
        np.testing.assert_allclose(run.x[0, agent], best, atol=1e-3)
    assert len(both_classes) == 5


def test_the_speed_of_agreement_is_given_only_where_it_holds():
    def speed(**settings):
        stage = prepare(Scenario(agents=20, **settings)).stages[0]
        return agreement_speed(stage.schedule, stage.present)

    assert speed(topology="grid", switching="fixed") == pytest.approx(2.4, abs=0.05)
    assert speed(topology="grid") is None
    assert speed(method="descent") is None


def test_rounding_is_not_drawn_as_a_slope_and_a_start_at_the_optimum_is_at_time_0():
    found = to_the_end(landscape_of(*played(ON_A_LINE.replace(method="descent"))))
    assert np.abs(found.arrows * found.arrow_times[:, None, None, None]).max() < 1e-3
    alike = Scenario(start="alone", share=1)
    assert np.ptp(to_the_end(landscape_of(*played(alike))).ranges, axis=1).min() > 0.5
    assert "at t = 0," in simulate(alike).verdict.sentence


def test_the_landscape_says_when_the_corrections_do_not_add_up_to_zero():
    crashed = ON_A_LINE.replace(events=[{"at": 0.5, "kind": "crash", "agent": 1}])
    notes = [to_the_end(landscape_of(*played(scenario))).note for scenario in (ON_A_LINE, crashed)]
    assert ["sum of zero" in note for note in notes] == [False, True]


def test_every_method_has_its_equations_and_a_projected_bowl_lies_round_its_agents_own_best():
    assert all(method.terms or method.equations for method in METHODS.values())
    found = to_the_end(landscape_of(*played(Scenario(**OPENING, duration=0.1))))
    for bowl, start in zip(found.bowls[0], found.paths[0], strict=True):
        column, row = np.rint((GRID - 1) * (start - found.ranges[:, 0]) / np.ptp(found.ranges, axis=1)).astype(int)
        assert bowl[row, column] < 0.015


KICKS = [{"at": 0.01 * k, "kind": "set", "changes": {"C": k}} for k in range(1, 9)]
PROJECTED = "A classifier has 4 numbers here, so paths and arrows are projected onto a plane"


@pytest.mark.parametrize(
    ("scenario", "note"),
    [
        (ON_A_LINE, ""),
        (FIXED.replace(agents=6), f"{PROJECTED}, and each bowl is cut through its bottom."),
        (FIXED.replace(agents=7), f"{PROJECTED}. Bowls are drawn for up to 6 agents."),
        (FIXED.replace(agents=13), f"{PROJECTED}. It shows 12 of 13 agents. Bowls are drawn for up to 6 agents."),
        (ON_A_LINE.replace(points=6100), "Bowls are drawn for up to 6,000 points and 7 changes of cost."),
        (ON_A_LINE.replace(events=KICKS), "Bowls are drawn for up to 6,000 points and 7 changes of cost."),
        (ON_A_LINE.replace(split="class"), "The bowl of an agent with one class has no bottom."),
        (ON_A_LINE.replace(method="admm"), "This method moves by other rules, so it has no arrows."),
        (ON_A_LINE.replace(scheme="tustin"), "An implicit step also goes by the arrows at its end."),
        (ON_A_LINE.replace(delay=0.001), "With a delay, the links’ pull is estimated from earlier frames."),
        (ON_A_LINE.replace(scheme="euler", step=0.01, link_strength=900), "Some agents end outside the picture."),
    ],
)
def test_the_note_says_all_that_the_landscape_leaves_out(scenario, note):
    found = to_the_end(landscape_of(*played(scenario.replace(duration=0.1))))
    assert found.note == note
    assert set(found.bowls_at) == ({-1} if "drawn for up to" in note else {0})


def test_the_picture_holds_the_paths_with_room_for_the_longest_arrow():
    found = to_the_end(landscape_of(*played(ON_A_LINE)))
    size = np.ptp(found.ranges, axis=1)
    shares = (found.paths - found.ranges[:, 0]) / size
    assert 0.05 < shares.min() < 0.2 < 0.8 < shares.max() < 0.95
    assert size.min() > 0.5 * size.max()
    lengths = np.linalg.norm(found.arrows * found.arrow_times[:, None, None, None] / size, axis=-1)
    assert lengths.max() == pytest.approx(0.19) == lengths[-1].max()
    assert (found.labels, found.bowls.min(), np.median(found.bowls[0, 0])) == (("weight ω", "offset ν"), 0, 1)


def test_paths_that_run_far_off_do_not_shrink_the_landmarks_to_a_dot():
    landmarks = np.array([[-1, -0.1], [1, 0.1]])
    calm, wild = (_ranges(landmarks, size * landmarks[None]) for size in (1, 1000))
    np.testing.assert_allclose(calm, [[-1.4, 1.4], [-0.84, 0.84]])
    np.testing.assert_allclose(wild, [[-5, 5], [-3, 3]])


def test_a_projected_landscape_has_the_optimum_at_its_origin_and_shortens_no_more_than_it_must():
    experiment, frames = played(Scenario(dataset="iris3", kernel="linear", duration=0.1))
    found = to_the_end(landscape_of(experiment, frames, 1))
    true = np.linalg.norm((frames.x[0] - experiment.costs.optimum).reshape(5, 3, -1)[:, 1], axis=1)
    shown = np.linalg.norm(found.paths[0], axis=1)
    assert (np.abs(found.optimum).max(), found.labels[0]) == (0, "first direction")
    assert ((0.8 * true < shown) & (shown <= true)).all()
    assert "It is for “Versicolor” against the rest." in found.note


@pytest.mark.parametrize("problem", range(3))
def test_the_trackers_chart_follows_the_number_that_ends_furthest_apart(problem):
    scenario = Scenario(
        dataset="iris3", kernel="linear", duration=0.5, events=[{"at": 0.2, "kind": "leave", "agent": 1}]
    )
    experiment, frames = played(scenario)
    found = trackers_of(experiment, frames, problem)
    x = frames.x[-1].reshape(5, 3, -1)[:, problem]
    last = np.delete(experiment.costs.parts[problem].gradients(x), 1, axis=0)
    assert found.parameter == np.ptp(last, axis=0).argmax()
    np.testing.assert_allclose(np.delete(found.gradients[-1], 1), last[:, found.parameter])
    np.testing.assert_array_equal(found.trackers[0], frames.y[0].reshape(5, 3, -1)[:, problem, found.parameter])
    assert np.isnan(found.gradients[:, 1]).tolist() == (frames.times > 0.2).tolist()
    assert 1 < found.reach / np.abs(last[:, found.parameter]).max() < 3.5


def test_with_no_number_ahead_it_follows_the_offset_and_spans_the_whole_run():
    found = trackers_of(*played(Scenario(share=1, finish="arrival", method="descent")))
    assert (found.parameter, found.reach) == (3, pytest.approx(1.1 * np.abs(found.gradients).max()))


def test_the_loss_curve_has_its_corner_and_a_sample_of_the_points_on_it():
    experiment = prepare(Scenario(points=1000, C=0.1))
    found = hinge_of(experiment)
    assert (found.margins[0], found.margins[-1], np.isclose(found.margins, 1).any()) == (-2, 4, True)
    assert 100 < len(found.point_margins) <= 200
    assert found.margins[0] <= found.point_margins.min() < found.point_margins.max() <= found.margins[-1]
    np.testing.assert_allclose(
        found.point_losses, np.interp(found.point_margins, found.margins, found.losses), atol=1e-3
    )


@pytest.mark.parametrize("messages", ["exact", "log"])
def test_an_euler_step_is_the_sum_of_the_terms_at_its_start(messages):
    experiment, frames = played(Scenario(scheme="euler", step=0.001, duration=0.06, messages=messages))
    velocity = sum(terms_of(experiment, frames, own_gradients(experiment, frames)))
    steps = np.floor(frames.times / 0.001 + 1e-6)
    stepped = np.flatnonzero(np.diff(steps) == 1)
    assert len(stepped) > 30
    np.testing.assert_allclose(np.diff(frames.x, axis=0)[stepped], 0.001 * velocity[stepped], atol=1e-9)
