"""Where a file's agents stand: at its own positions, or else where the structure shows."""

import networkx as nx
import numpy as np

from ...base.wording import counted
from .listing import Listing, Reading

LEAST_GAP = 0.45  # times 1/√n, between two agents in the unit square


def positions_of(listing: Listing, agents: list[str], W: np.ndarray, reading: Reading) -> np.ndarray:
    graph = nx.from_numpy_array((W + W.T) > 0)
    known = [agent for agent, key in enumerate(agents) if key in listing.places]
    places = np.array([listing.places[agents[agent]] for agent in known]).reshape(-1, 2)
    is_usable = 2 * len(known) >= len(agents) and np.abs(places).max() < 1e100 and np.ptp(places, axis=0).any()
    source = "longitudes and latitudes" if listing.is_on_earth else "positions"
    if not is_usable or not reading.guesses.assume("positions", f"The agents stand at their own {source}."):
        return _apart(_fitted(_layout(graph)))
    is_in_frame = places.min() >= -1 and places.max() <= 2 and np.ptp(places, axis=0).max() > 0.02
    if len(known) == len(agents) and is_in_frame and not listing.is_on_earth:
        return places  # as the editor saves them
    places = _fitted(_on_a_map(places) if listing.is_on_earth else places)
    if len(known) < len(agents):
        reading.notes.append(f"Put {counted(len(agents) - len(known), 'agent')} with no position among the others.")
        places = _among_neighbours(graph, known, places)
    return _apart(places)


def _layout(graph: nx.Graph) -> np.ndarray:
    """Lay the agents out so that their distances are about their numbers of hops."""
    hops = dict(nx.all_pairs_shortest_path_length(graph))
    far = 1 + max(max(own.values()) for own in hops.values())
    distances = {one: {other: hops[one].get(other, far) for other in graph} for one in graph}
    return np.array(list(nx.kamada_kawai_layout(graph, dist=distances).values()))


def _on_a_map(places: np.ndarray) -> np.ndarray:
    """Project longitudes and latitudes with north at the top, cutting the globe where there is no agent."""
    longitudes = places[:, 0] % 360
    ordered = np.sort(longitudes)
    west = np.roll(ordered, -1)[np.argmax(np.diff(ordered, append=ordered[0] + 360))]
    narrowing = max(0.2, np.cos(np.radians(places[:, 1].mean())))
    return np.column_stack([narrowing * ((longitudes - west) % 360), -places[:, 1]])


def _fitted(places: np.ndarray) -> np.ndarray:
    middle = (places.max(axis=0) + places.min(axis=0)) / 2
    return 0.5 + (places - middle) / (np.ptp(places, axis=0).max() or 1)


def _among_neighbours(graph: nx.Graph, known: list[int], places: np.ndarray) -> np.ndarray:
    """Put each other agent at the mean of its neighbours."""
    everyone = np.full((len(graph), 2), 0.5)
    everyone[known] = places
    others = [agent for agent in graph if agent not in known and graph.degree(agent)]
    for agent in 30 * others:
        everyone[agent] = everyone[list(graph[agent])].mean(axis=0)
    return everyone


def _apart(places: np.ndarray) -> np.ndarray:
    """Ease apart the agents who would hide each other."""
    n = len(places)
    least = min(0.15, LEAST_GAP / np.sqrt(n))
    turns = 2.4 * np.arange(n)
    places = places + 1e-6 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(100):
        ways = places[:, None] - places
        gaps = np.linalg.norm(ways, axis=2) + np.eye(n)
        if gaps.min() > 0.95 * least:
            break
        places = places + 0.3 * (ways * (np.maximum(0, least - gaps) / (gaps + 1e-12))[..., None]).sum(axis=1)
    return _fitted(places)
