"""From what a file lists to a drawing. Each step that changes anything says so, and can be overruled."""

import re
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np

from ...base.errors import InputError
from ...base.wording import counted, quoted
from ..drawing import MAX_AGENTS, MAX_NAME, MAX_WEIGHT, MIN_WEIGHT, Drawing
from .listing import Link, Listing, Reading, check_size, some
from .placing import positions_of

DEFAULT_WEIGHT = 0.25
HEAVY = 10  # links above this make a slow run, since the link strength multiplies them


def drawing_of(listing: Listing, reading: Reading) -> Drawing:
    check_size(len(listing.agents), len(listing.links))
    listing = _without_twins(listing, reading)
    names = _counted_from_one(_names(listing), reading)
    links = _without_loops(_weighed(listing.links, reading), names, reading)
    if not links:
        raise InputError("There is no link between two agents here, so it is no network.")
    graph = _merged(list(names), links, names, reading)
    graph = _largest_part(graph, reading)
    agents = [key for key in names if key in graph]
    W = _in_range(nx.to_numpy_array(graph, agents).T, reading)
    positions = positions_of(listing, agents, W, reading)
    shown = ["" if names[key] == str(agent + 1) else names[key] for agent, key in enumerate(agents)]
    return Drawing.of(W, positions, shown)


def _without_twins(listing: Listing, reading: Reading) -> Listing:
    """Offer to take names that differ only in letter case as one agent's."""
    firsts: dict[str, str] = {}
    one = {key: firsts.setdefault(key.casefold(), key) for key in listing.agents}
    twin = next((key for key, first in one.items() if key != first), None)
    if listing.labels or twin is None:
        return listing
    if not reading.guesses.offer("case", f"Names such as {quoted(one[twin])} and {quoted(twin)} are one agent’s."):
        return listing
    links = [link._replace(source=one[link.source], target=one[link.target]) for link in listing.links]
    return replace(listing, agents=list(firsts.values()), links=links)


def _names(listing: Listing) -> dict[str, str]:
    """Return each agent's name, in order. No two are the same."""
    names = {key: " ".join(listing.labels.get(key, key).split()) or "?" for key in listing.agents}
    if all(re.fullmatch(r"\d{1,9}", name) for name in names.values()) and not listing.places:
        names = dict(sorted(names.items(), key=lambda item: int(item[1])))
    taken = set()
    for key, name in names.items():
        stem = name = name if len(name) <= MAX_NAME else f"{name[: MAX_NAME - 8]}…"
        copies = 1
        while name in taken:
            copies += 1
            name = f"{stem[: MAX_NAME - 7]} ({copies})"
        taken.add(name)
        names[key] = name
    return names


def _counted_from_one(names: dict[str, str], reading: Reading) -> dict[str, str]:
    """Replace names that only count the agents from 0."""
    for prefix in ("", "n"):
        if list(names.values()) == [f"{prefix}{agent}" for agent in range(len(names))]:
            reading.notes.append(f"Agents count from 1 here and in these notes, so its “{prefix}0” is agent 1.")
            return {key: str(agent + 1) for agent, key in enumerate(names)}
    return names


def _weighed(links: list[Link], reading: Reading) -> list[Link]:
    """Give each link a weight, and drop those of weight 0."""
    unweighed = sum(link.weight is None for link in links)
    if unweighed == len(links):
        return [link._replace(weight=DEFAULT_WEIGHT) for link in links]
    if unweighed:
        reading.notes.append(f"Gave the weight 1 to {counted(unweighed, 'link')} with none.")
    if zeros := sum(link.weight == 0 for link in links):
        reading.notes.append(f"Left out {counted(zeros, 'link')} of weight 0.")
    return [link._replace(weight=link.weight or 1) for link in links if link.weight != 0]


def _without_loops(links: list[Link], names: dict[str, str], reading: Reading) -> list[Link]:
    looped = [names[key] for key in dict.fromkeys(link.source for link in links if link.source == link.target)]
    sentence = f"A link from an agent to itself is dropped, at {some(looped)}."
    if looped and not reading.guesses.assume("loops", sentence):
        raise InputError("A link from an agent to itself pulls on nothing, so a network cannot keep one.")
    return [link for link in links if link.source != link.target]


def _merged(agents: list[str], links: list[Link], names: dict[str, str], reading: Reading) -> nx.DiGraph:
    """Return the graph, with each link once in each direction that it runs."""
    said = sum(bool(link.is_two_way) for link in links)
    which = "its links are" if said == len(links) else f"{said:,} of its links {'is' if said == 1 else 'are'}"
    trusts = bool(said) and reading.guesses.assume("two-way", f"It says that {which} two-way.")
    backs = [Link(link.target, link.source, link.weight) for link in links if link.is_two_way and trusts]
    repeated = [pair for pair, count in Counter(link[:2] for link in [*links, *backs]).items() if count > 1]
    adds = False
    if repeated:
        source, target = (quoted(names[key]) for key in repeated[0])
        sentence = f"A repeated link’s weights are added up, as from {source} to {target}. Otherwise the first counts."
        adds = reading.guesses.assume("repeats", sentence)
    graph = nx.DiGraph()
    graph.add_nodes_from(agents)
    for source, target, weight, _ in [*links, *backs]:
        earlier = graph.get_edge_data(source, target, {}).get("weight", 0)
        graph.add_edge(source, target, weight=earlier + weight if adds or not earlier else earlier)
    if not said:
        _make_two_way(graph, is_said=any(link.is_two_way is not None for link in links), reading=reading)
    return graph


def _make_two_way(graph: nx.DiGraph, is_said: bool, reading: Reading) -> None:
    """Add each link's way back, if the file most likely means that, or the user asks for it."""
    one_way = [(u, v, weight) for u, v, weight in graph.edges(data="weight") if not graph.has_edge(v, u)]
    is_each_once = len(one_way) == graph.size()
    is_cut = nx.number_strongly_connected_components(graph) > nx.number_weakly_connected_components(graph)
    is_clear = is_each_once and is_cut and not is_said
    reason = ", since each pair is listed once and one-way links would not connect the agents" * is_clear
    if one_way and reading.guesses.decide("two-way", f"Every link is two-way{reason}.", None, is_clear):
        graph.add_weighted_edges_from((v, u, weight) for u, v, weight in one_way)


def _largest_part(graph: nx.DiGraph, reading: Reading) -> nx.DiGraph:
    """Offer the largest part in which all can reach each other. Refuse a network that is still too large."""
    parts = list(nx.strongly_connected_components(graph))
    largest = max(parts, key=len)
    fits = 2 <= len(largest) <= MAX_AGENTS
    if len(parts) > 1:
        reading.notes.append(f"As given, its agents are in {len(parts):,} parts that cannot all reach each other.")
        sentence = f"Only the largest part is kept: {len(largest)} of the {len(graph):,} agents."
        if fits and reading.guesses.offer("largest-part", sentence):
            return graph.subgraph(largest)
    if len(graph) > MAX_AGENTS:
        way_out = f", but its largest part fits: accept the offer to keep those {len(largest)}" if fits else ""
        raise InputError(f"A network may have {MAX_AGENTS} agents, and this one has {len(graph):,}{way_out}.")
    return graph


def _in_range(W: np.ndarray, reading: Reading) -> np.ndarray:
    least, most = W[W > 0].min(), W.max()
    fits = least >= MIN_WEIGHT and most <= MAX_WEIGHT
    if fits and most <= HEAVY:
        return W
    sentence = f"The weights are divided by {most:,.12g}, so that the largest is 1."
    if not reading.guesses.decide("scale", sentence, None, is_clear=not fits):
        if fits:
            return W
        raise InputError(f"Unless they are scaled, weights must be from {MIN_WEIGHT:f} to {MAX_WEIGHT:,g}.")
    if faint := int(((W > 0) & (MIN_WEIGHT * most > W)).sum()):
        reading.notes.append(f"Raised {counted(faint, 'weight')} to {MIN_WEIGHT:f}, which is the least.")
    return np.where(W > 0, np.maximum(W / most, MIN_WEIGHT), 0)
