"""The browsers' agent, under Node, against SciPy's optimum."""

import shutil

import numpy as np
import pytest

from components.live.messages import kernels
from tests.live import furthest, node, optimum

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="These tests need Node.js.")


def sectors(n, seed=0):
    """Ten points each, from one sector of the plane."""
    random = np.random.default_rng(seed)
    angles = 2 * np.pi * (np.arange(n)[:, None] + random.random((n, 10))) / n
    radii = random.uniform(0.2, 1.5, (n, 10))
    return np.stack([radii * np.cos(angles), radii * np.sin(angles), np.sign(radii - 0.9)], axis=-1).tolist()


def run(points, *stages, kernel="ovals", seed=0):
    return node("offline.js", given={"kernel": kernels()[kernel], "points": points, "stages": stages, "seed": seed})


@pytest.mark.parametrize(("kernel", "n"), [("lines", 2), ("ovals", 30), ("bends", 12), ("smooth", 6)])
def test_with_loss_and_slow_agents_all_reach_the_optimum_and_say_so_only_when_near(kernel, n):
    points = sectors(n)
    stage = {"seats": list(range(n)), "ticks": 600, "loss": 0.2, "slow": list(range(0, n, 5))}
    found, best = run(points, stage, kernel=kernel), optimum(points, kernel)
    assert furthest(found["results"][0]["x"], best) < 1e-3
    assert furthest(found["results"][0]["declared"], best) < 0.02
    assert furthest(found["lone"][:1], optimum(points[:1], kernel)) < 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_joiners_leavers_reloads_painting_and_new_links_leave_no_bias(seed):
    points, painted = sectors(16, seed), sectors(1, seed + 9)[0]
    points[1], points[2] = [], [point for point in points[2] if point[2] > 0]
    first, everyone, rest = list(range(10)), list(range(16)), [0, 1, 2, 5, 8, 9, 11, 15]
    stages = [
        {"seats": first},
        {"seats": everyone, "reloaded": [3]},
        {"seats": rest},
        {"seats": everyone, "network": "grid"},
        {"seats": rest, "network": "two_way_ring", "painted": {0: painted}},
    ]
    results = run(points, *({"ticks": 700, "loss": 0.1, "slow": [5]} | each for each in stages), seed=seed)["results"]
    for stage, result in zip(stages, results, strict=True):
        held = [stage.get("painted", {}).get(seat, points[seat]) for seat in stage["seats"]]
        assert furthest(result["x"], optimum(held)) < 1e-3, stage


def test_each_half_of_a_split_room_finds_its_own_optimum():
    points, room = sectors(10), {"seats": list(range(10)), "ticks": 400}
    _, apart, together = run(points, room, room | {"split": True}, room)["results"]
    for side in (0, 1):
        assert furthest(apart["x"][side::2], optimum(points[side::2])) < 1e-3
    assert apart["declared"] is None
    assert furthest(together["x"], optimum(points)) < 1e-3


def test_a_student_with_80_points_weighs_as_much_as_one_with_12():
    points = sectors(8)
    wrong = [[u, v, -label] for u, v, label in sectors(1, 5)[0][:4]]
    few, many = (run([*points, wrong * times], {"seats": list(range(9)), "ticks": 500}) for times in (3, 20))
    assert furthest(many["results"][0]["x"], optimum([*points, wrong * 3])) < 1e-3
    assert furthest(few["results"][0]["x"], optimum(points)) > 0.05


@pytest.mark.parametrize("n", [8, 30])
def test_with_the_tracker_off_they_settle_apart_and_with_it_on_they_reach_the_optimum(n):
    points, room = sectors(n), {"seats": list(range(n)), "ticks": 400, "loss": 0.1}
    off = room | {"tracker": False}
    results = run(points, off, room, off, room)["results"]
    distances = [furthest(result["x"], optimum(points)) for result in results]
    assert max(distances[1::2]) < 1e-3 < 0.3 < min(distances[::2])
    assert [result["declared"] is None for result in results[:2]] == [True, False]
