"""Where the agents of a graph stand."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from dsvm_core import read_network


def placed(graph, places=(), names=("x", "y")):
    for node, place in zip(graph, places, strict=False):
        graph.nodes[node].update(zip(names, place, strict=True))
    found = read_network(graph)
    return np.array(found.drawing.positions), " ".join(found.notes)


def test_with_no_positions_distances_follow_the_hops_and_fill_the_square():
    graph = nx.disjoint_union(nx.path_graph(4), nx.path_graph(2))
    positions, _ = placed(graph)
    hops = np.minimum(nx.floyd_warshall_numpy(graph), 4)[np.triu_indices(6, 1)]
    assert np.corrcoef(pdist(positions), hops)[0, 1] > 0.95
    np.testing.assert_allclose(positions.min(axis=0) + positions.max(axis=0), 1, atol=1e-3)
    assert np.ptp(positions, axis=0).max() == pytest.approx(1)


@pytest.mark.parametrize(
    ("scale", "shift", "is_kept"), [(1, 0, True), (3, -1, True), (1, -1.5, False), (2.5, 0, False), (0.01, 0, False)]
)
def test_positions_within_the_editors_frame_are_kept_and_others_fitted(scale, shift, is_kept):
    corners = np.array([[0, 0], [1, 0], [0, 0.5]])
    positions, _ = placed(nx.cycle_graph(3), scale * corners + shift)
    np.testing.assert_allclose(positions, scale * corners + shift if is_kept else np.add(corners, [0, 0.25]), atol=1e-3)


@pytest.mark.parametrize(("latitude", "width"), [(0, 1), (60, 0.5), (84, 0.2)])
@pytest.mark.parametrize("west", [-5, 175])
def test_a_map_has_north_at_the_top_and_is_cut_where_nobody_is(west, latitude, width):
    east = (west + 190) % 360 - 180
    places = [(west, latitude + 5), (east, latitude + 5), (east, latitude - 5), (west, latitude - 5)]
    positions, notes = placed(nx.cycle_graph(4), places, ("lon", "lat"))
    left, right = 0.5 - width / 2, 0.5 + width / 2
    np.testing.assert_allclose(positions, [[left, 0], [right, 0], [right, 1], [left, 1]], atol=1e-3)
    assert "longitudes and latitudes" in notes


def test_an_agent_with_no_position_stands_among_its_neighbours():
    graph = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (4, 1)])
    graph.add_node(5)
    positions, notes = placed(graph, [(0, 0), (9, 0), (9, 9)])
    np.testing.assert_allclose(positions[3:], [[1 / 3, 0], [2 / 3, 0], [0.5, 0.5]], atol=1e-3)
    assert "Put 3 agents with no position" in notes


@pytest.mark.parametrize("places", [[(0, 0), (9, 9)], [(1, 1)] * 5, [(1e101 * k, 0) for k in range(5)]], ids=str)
def test_too_few_positions_or_senseless_ones_are_not_used(places):
    positions, notes = placed(nx.cycle_graph(5), places)
    np.testing.assert_allclose(positions, placed(nx.cycle_graph(5))[0])
    assert "own positions" not in notes


@pytest.mark.parametrize(("n", "gap"), [(4, 0.15), (36, 0.075)])
def test_agents_on_one_spot_are_eased_just_apart(n, gap):
    positions, _ = placed(nx.cycle_graph(n), [(0, 0), (10, 10), *[(5, 5)] * (n - 2)])
    assert 0.9 * gap < pdist(positions).min() < 1.05 * gap
    np.testing.assert_allclose(positions[2:].mean(axis=0), 0.5, atol=0.02)
