"""What the paper assumes of a network, and how far a given one is from it."""

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import connected_components


def laplacian(W: np.ndarray) -> np.ndarray:
    """Return the paper's W̄, whose eigenvalues have no positive real part."""
    return W - np.diag(W.sum(axis=1))


def parts(W: np.ndarray, connection: str = "strong") -> np.ndarray:
    """Return each agent's connected part, numbered in order of the parts' first agents."""
    labels = connected_components(W > 0, connection=connection)[1]
    return np.argsort(np.argsort(np.unique(labels, return_index=True)[1]))[labels]


def group_count(W: np.ndarray) -> int:
    """Count the sets of agents that have no link between them, in either direction."""
    return int(parts(W, "weak").max()) + 1


def is_strongly_connected(W: np.ndarray) -> bool:
    return not parts(W).any()


def surplus(W: np.ndarray) -> np.ndarray:
    """Return each agent's weight in less its weight out. Rounding error counts as none."""
    inflow = W.sum(axis=1)
    outflow = W.sum(axis=0)
    return np.where(np.abs(inflow - outflow) > 1e-9 * (inflow + outflow), inflow - outflow, 0.0)


def bypassed(W: np.ndarray, agents: list[int]) -> np.ndarray:
    """Return the matrices (..., n, n) with the links led round these agents (Kron reduction).

    Balance and connection are kept.
    """
    W = W.astype(float)
    diagonal = np.arange(W.shape[-1])
    for agent in agents:
        heard = W[..., agent, :]
        share = heard / heard.sum(axis=-1, keepdims=True).clip(min=1e-300)
        listeners = np.flatnonzero(W[..., agent].reshape(-1, len(diagonal)).any(axis=0))
        W[..., listeners, :] += W[..., listeners, agent, None] * share[..., None, :]
        W[..., agent, :] = W[..., agent] = W[..., diagonal, diagonal] = 0
    return W


def algebraic_connectivity(W: np.ndarray) -> float:
    """Return the second eigenvalue of the Laplacian of (W + Wᵀ)/2. For a balanced W, the least rate of agreement."""
    if len(W) < 2 or parts(W, "weak").any():
        return 0.0
    return float(np.linalg.eigvalsh(-laplacian((W + W.T) / 2))[1])


def joining_links(W: np.ndarray) -> list[tuple[int, int]]:
    """Return the fewest links (source, target) that make W strongly connected, by Eswaran and Tarjan's construction."""
    condensed = nx.condensation(nx.from_numpy_array(W.T, create_using=nx.DiGraph))
    if len(condensed) == 1:
        return []
    sources = [part for part in condensed if not condensed.in_degree(part)]
    sinks = [part for part in condensed if not condensed.out_degree(part)]

    # Pair sources with sinks that they reach, until no unpaired source reaches an unpaired sink.
    pairs = []
    spare_sources = []
    for source in sources:
        reached = nx.descendants(condensed, source) | {source}
        sink = next((sink for sink in sinks if sink in reached), None)
        if sink is None:
            spare_sources.append(source)
        else:
            sinks.remove(sink)
            pairs.append((source, sink))

    # The pairs form one loop. Spare sinks feed spare sources, and any left over tie to the loop.
    links = [(sink, pairs[(k + 1) % len(pairs)][0]) for k, (_, sink) in enumerate(pairs)]
    for k in range(max(len(sinks), len(spare_sources))):
        links.append(
            (sinks[k] if k < len(sinks) else pairs[0][1], spare_sources[k] if k < len(spare_sources) else pairs[0][0])
        )
    members = nx.get_node_attributes(condensed, "members")
    return [(max(members[start]), min(members[end])) for start, end in links]


def modes_of(W: np.ndarray) -> np.ndarray:
    """Return the eigenvalues of −W̄ that are not zero: the rates at which differences between agents fade."""
    values = np.linalg.eigvals(-laplacian(W))
    return values[np.abs(values) > 1e-9 * np.abs(values).max()]
