"""Makes each agent's incoming weight equal its outgoing weight."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import breadth_first_order

from ..base.arguments import adjacency
from ..base.errors import InputError
from .structure import is_strongly_connected, parts, surplus


def balance(W: ArrayLike) -> np.ndarray:
    """Balance the weights, with the least total relative change. No link loses more than half its weight.

    Parameters
    ----------
    W : array of shape (n, n)
        W[i, j] is the link from j to i. It must be strongly connected.

    Returns
    -------
    array of shape (n, n)
        The same links, with which each agent's weights in and out have the same sum.

    Examples
    --------
    >>> balance([[0, 0, 1], [1, 0, 0], [0, 1.5, 0]]).round(9).tolist()
    [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
    """
    W = adjacency("W", W).copy()
    if not is_strongly_connected(W):
        raise InputError(
            "Only a strongly connected network can be balanced: every agent must be able to reach every other."
        )
    if not surplus(W).any():
        return W
    target, source = np.nonzero(W * (1 - np.eye(len(W))))
    scale = np.median(W[target, source])
    w = W[target, source] / scale
    link = np.arange(len(source))
    incidence = sparse.coo_array((np.repeat([1.0, -1.0], len(w)), (np.append(target, source), np.tile(link, 2))))
    # The unknowns are each link's rise, then its fall. Halving a link costs as much as doubling it.
    price = np.clip(1 / w, 1e-6, 1e6)
    plan = linprog(
        np.append(price, 2 * price),
        A_eq=sparse.hstack([incidence, -incidence]).tocsr()[1:],  # the first row follows from the others
        b_eq=-(incidence @ w)[1:],
        bounds=np.column_stack([np.zeros(2 * len(w)), np.append(np.full(len(w), np.inf), w / 2)]),
    )
    if plan.success:
        W[target, source] = scale * np.maximum(w + plan.x[: len(w)] - plan.x[len(w) :], w / 2)
    if surplus(W).any():
        _route_surplus(W)
    return W


def _route_surplus(W: np.ndarray) -> None:
    """Clear what the solver's tolerance left, by sending it through the best-linked agent along shortest paths."""
    left = surplus(W)
    hub = int(W.sum(axis=1).argmax())
    for links, load in ((W, np.maximum(left, 0)), (W.T, np.maximum(-left, 0))):
        order, towards_hub = breadth_first_order(links > 0, hub)
        for agent in order[:0:-1]:
            links[towards_hub[agent], agent] += load[agent]
            load[towards_hub[agent]] += load[agent]


def balance_parts(W: np.ndarray) -> np.ndarray:
    """Balance each strongly connected part. Links between parts lie on no loop, so they stay as they are."""
    balanced = W.copy()
    labels = parts(W)
    for part in range(labels.max() + 1):
        members = np.ix_(labels == part, labels == part)
        balanced[members] = balance(W[members])
    return balanced
