"""Ready-made networks for any number of agents. To add one, add it to GENERATORS."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import networkx as nx
import numpy as np

from .balancing import balance
from .structure import joining_links


@dataclass(frozen=True)
class Blueprint:
    """A network as a sum of layers. A reshuffle scales each layer by one random factor, which keeps balance."""

    layers: list[np.ndarray]
    positions: np.ndarray  # (n, 2), in the unit square

    @property
    def weights(self) -> np.ndarray:
        return np.sum(self.layers, axis=0)


@dataclass(frozen=True)
class Generator:
    label: str
    build: Callable[[int, int], Blueprint]  # from the number of agents and a seed


def generate(name: str, n: int, seed: int) -> Blueprint:
    """Return a strongly connected, balanced network.

    Row sums are at most ½, so doubled weights still meet Assumption 1.
    """
    raw = GENERATORS[name].build(n, seed)
    scale = 0.5 / raw.weights.sum(axis=1).max()
    return Blueprint([layer * scale for layer in raw.layers], raw.positions)


def on_circle(n: int) -> np.ndarray:
    angles = 2 * np.pi * np.arange(n) / n
    return 0.5 + 0.5 * np.column_stack([np.sin(angles), -np.cos(angles)])


def _matrix(graph: nx.Graph) -> np.ndarray:
    return nx.to_numpy_array(graph, nodelist=sorted(graph)).T


def _round(graph: nx.Graph) -> Blueprint:
    return Blueprint([_matrix(graph)], on_circle(len(graph)))


def _hops(n: int, hops: Iterable[int]) -> Blueprint:
    # A hop that comes back to its start, as 2 does among two agents, is no link.
    return Blueprint([np.roll(np.eye(n), hop, axis=0) for hop in hops if hop % n], on_circle(n))


def _star(n: int, _: int) -> Blueprint:
    return Blueprint([_matrix(nx.star_graph(n - 1))], np.vstack([[0.5, 0.5], on_circle(n - 1)]))


def _grid(n: int, _: int) -> Blueprint:
    side = math.ceil(math.sqrt(n))
    cells = [divmod(agent, side) for agent in range(n)]
    places = np.array(cells, dtype=float)[:, ::-1]
    positions = 0.5 + (places - places.max(axis=0) / 2) / (side - 1)
    return Blueprint([_matrix(nx.grid_2d_graph(side, side).subgraph(cells))], positions)


def _random(n: int, seed: int) -> Blueprint:
    W = _matrix(nx.gnp_random_graph(n, min(0.5, 1.5 * math.log(n) / n), seed=seed, directed=True))
    for source, target in joining_links(W):
        W[target, source] = 1
    return Blueprint([balance(W)], on_circle(n))


def _small_world(n: int, seed: int) -> Blueprint:
    return _round(nx.connected_watts_strogatz_graph(n, 4 if n > 5 else 2, 0.2, tries=1000, seed=seed))


def _geometric(n: int, seed: int) -> Blueprint:
    positions = np.random.default_rng(seed).random((n, 2))
    radius = math.sqrt(math.log(n) / (math.pi * n))  # about where such a graph becomes connected
    while not nx.is_connected(graph := nx.random_geometric_graph(n, radius, pos=dict(enumerate(positions)))):
        radius *= 1.1
    return Blueprint([_matrix(graph)], positions)


GENERATORS = {
    "paper": Generator("2-hop cycle (the paper)", lambda n, _: _hops(n, [1, 2])),
    "ring": Generator("One-way ring", lambda n, _: _hops(n, [1])),
    "two_way_ring": Generator("Two-way ring", lambda n, _: _round(nx.cycle_graph(n))),
    "exponential": Generator("Exponential", lambda n, _: _hops(n, 2 ** np.arange((n - 1).bit_length()))),
    "complete": Generator("Complete", lambda n, _: _round(nx.complete_graph(n))),
    "star": Generator("Star", _star),
    "grid": Generator("Grid", _grid),
    "random": Generator("Random, one-way", _random),
    "small_world": Generator("Small world", _small_world),
    "geometric": Generator("Geometric", _geometric),
}
