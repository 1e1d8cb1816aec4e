"""Cuts a network into loops. A loop of equal weights is balanced, so loops can come and go without breaking balance."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from ..base.errors import InputError
from .structure import is_strongly_connected

Piece = tuple[list[int], list[int], float]  # sources, targets and their one weight


def _shortest_loop(W: np.ndarray, source: int, target: int) -> list[int] | None:
    """Return the agents, in order, on a shortest loop through the link from source to target."""
    if W[source, target] > 0:
        return [source, target]
    onward = np.flatnonzero((W[:, target] > 0) & (W[source] > 0))
    if onward.size:
        return [source, target, int(onward[source % onward.size])]
    towards_source = breadth_first_order(W > 0, source)[1]
    if towards_source[target] < 0:
        return None
    loop = [source, target]
    while (following := int(towards_source[loop[-1]])) != source:
        loop.append(following)
    return loop


def _links(W: np.ndarray) -> Iterator[tuple[int, int]]:
    return ((source, target) for source, target in np.argwhere(W.T > 0).tolist())


def decompose(W: np.ndarray) -> list[Piece]:
    """Find loops that add up to W. If W is unbalanced, what is left over comes as single links."""
    left = W.copy()
    pieces: list[Piece] = []
    for source, target in _links(W):
        while left[target, source] > 0:
            loop = _shortest_loop(left, source, target)
            sources, targets = (loop, loop[1:] + loop[:1]) if loop else ([source], [target])
            weight = left[targets, sources].min()
            rest = left[targets, sources] - weight
            left[targets, sources] = np.where(rest > 1e-12 * W[targets, sources], rest, 0)
            pieces.append((sources, targets, weight))
    return pieces


def take_turns(W: np.ndarray, window: int) -> list[np.ndarray]:
    """Find balanced networks that together connect what W connects. Each leaves an agent out, so none is connected.

    There are about window of them: more if the loops are too long to fit, fewer if there are too few loops.
    """
    n = len(W)
    sleepers = [turn * n // window for turn in range(window)]
    turns = [np.zeros((n, n)) for _ in sleepers]
    sizes = [0] * window
    covered = np.zeros((n, n), dtype=bool)
    for source, target in _links(W):
        loop = None if covered[target, source] else _shortest_loop(W, source, target)
        if loop is None or len(loop) == n:
            continue
        if all(sleeper in loop for sleeper in sleepers):
            sleepers.append(min(set(range(n)) - set(loop)))
            turns.append(np.zeros((n, n)))
            sizes.append(0)
        turn = min((k for k, sleeper in enumerate(sleepers) if sleeper not in loop), key=sizes.__getitem__)
        cells = (loop[1:] + loop[:1], loop)
        turns[turn][cells] += W[cells].mean()
        sizes[turn] += len(loop)
        covered[cells] = True
    if not covered.any() or (is_strongly_connected(W) and not is_strongly_connected(covered)):
        raise InputError(
            "Sparse switching needs loops that leave some agent out, and this network has too few: "
            "choose one with more agents and two-way links, such as the two-way ring."
        )
    # Loops overlap, and a link that many of them share would outgrow the rest.
    ceiling = W.sum(axis=1).max()
    return [turn * min(1, ceiling / turn.sum(axis=1).max()) for turn in turns if turn.any()]
