"""How the network changes during a run."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse

from ..base.memo import MEMO
from ..base.streams import seed_for, stream
from .balancing import balance_parts
from .drawing import Drawing
from .generators import Blueprint, generate
from .links import Links, make_links
from .loops import decompose, take_turns
from .schedule import Schedule
from .structure import group_count, is_strongly_connected, surplus

SWITCHING = {
    "reshuffle": "Reshuffle (the paper)",
    "fixed": "Fixed",
    "loop": "Loop my drawings",
    "failures": "Links fail at random",
    "sparse": "Sparse, in turns",
}
LINKS_PER_BATCH = 20_000
KEPT_BATCHES = 3  # a run reads its first again, for the page, after it has looked ahead


@dataclass(frozen=True)
class NetworkSettings:
    topology: str
    agents: int
    drawing: Drawing | None
    balance: bool
    link_strength: float
    separate_weights: bool
    switching: str
    switch_rate: float
    failure_rate: float
    window: int
    seed: int


@dataclass(frozen=True)
class Network:
    schedule: Schedule
    positions: np.ndarray
    groups: int  # sets of agents that never exchange anything with each other
    strongly_connected: bool  # over time, not at each instant
    balanced: bool
    union: np.ndarray  # positive wherever there ever is a link

    def replaced(self, schedule: Schedule) -> "Network":
        """Return the same agents on the fixed network that a method needs.

        One with no links is no fault of the user's.
        """
        W = schedule.matrices_in(0, len(self.positions))[0]
        return _described(schedule, self.positions, W if W.any() else 1 - W, [W])


def _described(schedule: Schedule, positions: np.ndarray, union: np.ndarray, matrices: list[np.ndarray]) -> Network:
    connected = is_strongly_connected(union)
    groups = 1 if connected else group_count(union)
    return Network(
        schedule, positions, groups, connected, balanced=not any(surplus(W).any() for W in matrices), union=union
    )


def build_network(settings: NetworkSettings) -> Network:
    """Return the network with its schedule."""
    return MEMO.recall(settings, lambda: _built(settings), lambda network: _size_of(network, settings))


def _size_of(network: Network, settings: NetworkSettings) -> int:
    """Estimate the bytes that a network takes, with the batches that its schedule keeps and its key's drawing."""
    schedule = network.schedule
    links = settings.agents**2 if settings.switching == "failures" else len(schedule.links_in(0)[0])
    in_batches = len(schedule.batch(0).source) if schedule.repeats else KEPT_BATCHES * schedule.batch_size * links
    drawn = sum(map(len, settings.drawing.networks)) if settings.drawing else 0
    return 3 * network.union.nbytes + 24 * in_batches + 120 * drawn


def _built(settings: NetworkSettings) -> Network:
    blueprints = blueprints_of(settings)
    if settings.topology == "drawn" and settings.balance:
        blueprints = [Blueprint([balance_parts(drawn.weights)], drawn.positions) for drawn in blueprints]
    mode = settings.switching if settings.switch_rate else "fixed"
    if mode == "loop":
        matrices = [blueprint.weights for blueprint in blueprints]
    elif mode == "sparse":
        matrices = take_turns(blueprints[0].weights, settings.window)
    else:
        matrices = [blueprints[0].weights]

    period = math.inf if mode == "fixed" else 1 / settings.switch_rate
    union = np.sum(matrices, axis=0)
    if mode == "reshuffle" and union.any():
        schedule = _reshuffled(blueprints[0], settings, period)
        union = np.ones_like(union)  # sooner or later a link falls on every pair
    elif mode == "failures" and union.any():
        schedule = _failing(union, settings, period)
    else:
        random = stream(settings.seed, "tracker_weights")
        k = settings.link_strength
        pairs = [(k * W, k * (_redrawn(W, random) if settings.separate_weights else W)) for W in matrices]
        schedule = Schedule.looping(pairs, period)
    return _described(schedule, blueprints[0].positions, union, matrices)


def blueprints_of(settings: NetworkSettings) -> list[Blueprint]:
    """Return the networks as generated or drawn, before balancing and switching."""
    if settings.topology != "drawn" or settings.drawing is None:
        shape = settings.topology, settings.agents
        blueprint = MEMO.recall(
            ("blueprint", *shape, settings.seed),
            lambda: generate(*shape, seed_for(settings.seed, "network")),
            lambda made: sum(layer.nbytes for layer in made.layers),
        )
        return [blueprint]
    matrices = settings.drawing.matrices()[: None if settings.switching == "loop" else 1]
    positions = np.array(settings.drawing.positions)
    return [Blueprint([W], positions) for W in matrices]


def _pieces(W: np.ndarray) -> tuple[np.ndarray, np.ndarray, sparse.csr_array]:
    """Return the sources, the targets, and each loop's share of each link's weight, as (links, loops)."""
    target, source = np.nonzero(W)
    number = np.zeros(W.shape, dtype=int)
    number[target, source] = np.arange(len(source))
    loops = decompose(W)
    lengths = [len(sources) for sources, _, _ in loops]
    links = np.concatenate([number[targets, sources] for sources, targets, _ in loops])
    shares = np.repeat([weight for _, _, weight in loops], lengths)
    return source, target, sparse.csr_array((shares, (links, np.repeat(np.arange(len(loops)), lengths))))


def _redrawn(W: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Draw other weights on the same links, balanced if W is."""
    A = np.zeros_like(W)
    for sources, targets, weight in decompose(W):
        A[targets, sources] += weight * random.uniform(0.5, 1.5)
    return A


def _batched(period: float, links: int, draw: Callable[[int, int], tuple[np.ndarray, ...]]) -> Schedule:
    """Make a schedule that draws its networks in batches.

    draw(batch, size) gives sources, targets, w and a, each of shape (size, links).
    """
    size = min(64, max(1, LINKS_PER_BATCH // links))

    @lru_cache(maxsize=KEPT_BATCHES)
    def batch(number: int) -> Links:
        source, target, w, a = np.broadcast_arrays(*draw(number, size))
        live = w > 0
        return make_links(np.append(0, live.sum(axis=1).cumsum()), source[live], target[live], w[live], a[live])

    return Schedule(period, batch, size)


def _reshuffled(blueprint: Blueprint, settings: NetworkSettings, period: float) -> Schedule:
    target, source = np.nonzero(blueprint.weights)
    layers = settings.link_strength * np.array([layer[target, source] for layer in blueprint.layers])

    def draw(number: int, size: int) -> tuple[np.ndarray, ...]:
        random = stream(settings.seed, "switching", number)
        order = random.permuted(np.tile(np.arange(settings.agents), (size, 1)), axis=1)
        w, a = 2 * (1 - random.random((2, size, len(layers)))) @ layers
        return order[:, source], order[:, target], w, a if settings.separate_weights else w

    return _batched(period, len(source), draw)


def _failing(W: np.ndarray, settings: NetworkSettings, period: float) -> Schedule:
    source, target, shares = _pieces(settings.link_strength * W)

    def draw(number: int, size: int) -> tuple[np.ndarray, ...]:
        luck, factor = stream(settings.seed, "switching", number).random((2, shares.shape[1], size))
        working = (luck >= settings.failure_rate).astype(float)
        w = (shares @ working).T
        return source, target, w, (shares @ (working * (0.5 + factor))).T if settings.separate_weights else w

    return _batched(period, len(source), draw)
