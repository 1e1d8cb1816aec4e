"""Thumbnails show the data, the network and the run that they stand for."""

import re
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest

from components.pictures import CLASS_COLOURS, MOST_POINTS, RED, SIDE, run_picture, setting_picture
from dsvm_core import Scenario, simulate
from dsvm_core.runs.experiment import prepare


def shapes(picture, tag, panel=0):
    return [each.attrib for each in ElementTree.fromstring(picture)[panel] if each.tag.endswith(tag)]


def corners(path):
    return np.array(re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path["d"]), dtype=float)


def centres(circles):
    return np.array([[circle["cx"], circle["cy"]] for circle in circles], dtype=float)


@pytest.mark.parametrize("dataset", ["circle", "moons"])
def test_a_data_set_shows_each_point_in_its_place_and_its_class_colour(dataset):
    data = prepare(Scenario(dataset=dataset, points=MOST_POINTS, kernel="linear")).data
    points = shapes(setting_picture("dataset", dataset), "path")
    assert Counter(point["fill"] for point in points) == Counter(CLASS_COLOURS[target] for target in data.targets)
    for target in (0, 1):
        drawn = np.vstack([corners(point) for point in points if point["fill"] == CLASS_COLOURS[target]])
        assert 0 < drawn.min() < drawn.max() < SIDE
        for axis, sign in enumerate([1, -1]):  # a picture's y runs downwards
            true = np.sort(data.inputs[data.targets == target, axis])
            assert np.corrcoef(np.sort(sign * drawn[:, axis]), true)[0, 1] > 0.9999


def test_a_network_shows_an_arrow_from_each_source_to_just_short_of_its_target():
    picture = setting_picture("topology", "star")
    places = centres(shapes(picture, "circle"))
    links = set()
    for arrow in shapes(picture, "path"):
        start, tip, left, _, right = corners(arrow)
        source, target = (np.linalg.norm(places - end, axis=1).argmin() for end in (start, tip))
        assert np.linalg.norm(places[target] - tip) == pytest.approx(7, abs=0.1)
        assert np.linalg.norm(left - right) == pytest.approx(5, abs=0.2)
        assert np.linalg.norm(left - start) < np.linalg.norm(tip - start)
        links.add((source, target))
    assert links == {pair for agent in range(1, 8) for pair in [(0, agent), (agent, 0)]}


def test_an_agent_that_crashes_is_crossed_out():
    picture = run_picture(Scenario(events=[{"kind": "crash", "at": 0.5, "agent": 2}]), [])
    (cross,) = (path for path in shapes(picture, "path") if path["stroke"] == RED)
    assert corners(cross)[0].tolist() == centres(shapes(picture, "circle"))[2].tolist()


def test_a_run_against_time_ends_where_the_agents_do():
    scenario = Scenario(method="alone", duration=1)
    lines = [corners(path) for path in shapes(run_picture(scenario, ["parameters"]), "path", panel=1)]
    assert all((np.diff(line[:, 0]) > 0).all() for line in lines)
    ends = [line[-1, 1] for line in lines]
    assert np.corrcoef(ends, simulate(scenario).x[-1][:, [0, -1]].ravel())[0, 1] < -0.999


@pytest.mark.parametrize(("method", "arrives"), [("tracking", True), ("descent", False)])
def test_a_landscape_rings_the_optimum_and_marks_where_the_agents_end(method, arrives):
    picture = run_picture(Scenario(method=method, duration=10), ["landscape"])
    ring, *ends = centres(shapes(picture, "circle", panel=1))
    assert len(ends) == 5
    assert (np.abs(ends - ring).max() < 0.5) == arrives
