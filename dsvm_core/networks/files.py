"""Networks as edge lists and GraphML. In both, a link runs from source to target."""

import io
import math
import re
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
from defusedxml import ElementTree

from ..base.errors import InputError
from ..base.wording import quoted
from ..tables.formats.text import decode
from .drawing import MAX_AGENTS, MAX_WEIGHT, MIN_WEIGHT, Drawing
from .generators import on_circle

DEFAULT_WEIGHT = 0.25
HEADER_WORDS = {"source", "from", "src", "target", "to", "dst"}


def read_network(content: bytes) -> Drawing:
    text = decode(content)[0].strip()
    graph = _read_graphml(text) if text.startswith("<") else _read_edge_list(text)
    if not 2 <= len(graph) <= MAX_AGENTS:
        raise _wrong_size(len(graph))
    agents = sorted(graph, key=int) if all(re.fullmatch(r"\d{1,9}", name) for name in graph) else list(graph)
    number = {name: k for k, name in enumerate(agents)}
    W = np.zeros((len(agents), len(agents)))
    default = graph.graph.get("edge_default", {}).get("weight", DEFAULT_WEIGHT)
    for source, target, weight in graph.to_directed().edges(data="weight", default=default):
        if source != target:
            W[number[target], number[source]] += _weight(weight, f"The link from {quoted(source)} to {quoted(target)}")
    return Drawing.of(W, _positions(graph, agents))


def _wrong_size(agents: int) -> InputError:
    return InputError(f"A network needs 2 to {MAX_AGENTS} agents, and this file has {agents:,}.")


def _weight(value: object, where: str) -> float:
    try:
        weight = float(str(value).replace(",", "."))
    except ValueError:
        weight = math.nan
    if weight != 0 and not MIN_WEIGHT <= weight <= MAX_WEIGHT:
        raise InputError(
            f"{where} has the weight {quoted(value)}, "
            f"but a weight must be a number from {MIN_WEIGHT:f} to {MAX_WEIGHT:g}."
        )
    return weight


def _read_edge_list(text: str) -> nx.DiGraph:
    if text.count("\n") > 2 * MAX_AGENTS**2:
        raise InputError(f"This file has more lines than {MAX_AGENTS} agents can have links.")
    graph = nx.DiGraph()
    for number, line in enumerate(text.splitlines(), start=1):
        line = line.partition("#")[0].strip()
        spaced = re.fullmatch(r"[^\s,]+ +[^\s,]+( +\S+)?", line)
        separator = next((mark for mark in (";", "\t") if mark in line), None if spaced else ",")
        cells = [cell for raw in line.split(separator) if (cell := raw.strip(' "'))]
        if not cells or (not graph and {cell.lower() for cell in cells[:2]} <= HEADER_WORDS):
            continue
        if len(cells) > 3:
            raise InputError(
                f"Line {number} has {len(cells)} values, but a link is a source, a target and perhaps a weight."
            )
        graph.add_nodes_from(cells[:2])
        if len(cells) > 1:
            graph.add_edge(
                *cells[:2], weight=_weight(cells[2], f"Line {number}") if len(cells) == 3 else DEFAULT_WEIGHT
            )
        if len(graph) > MAX_AGENTS:
            raise InputError(f"A network may have at most {MAX_AGENTS} agents, and line {number} names one more.")
    return graph


def _read_graphml(text: str) -> nx.Graph:
    text = re.sub(r"^<\?xml[^>]*>", "", text)  # it is decoded already
    nodes = len(re.findall(r"<node\s", text))
    if nodes > 10 * MAX_AGENTS:  # parsing it would take seconds
        raise _wrong_size(nodes)
    try:
        ElementTree.fromstring(text, forbid_dtd=True)  # networkx would expand entities
        return nx.parse_graphml(text)
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("This file is not GraphML that can be read: export it again, or use an edge list.") from None


def _positions(graph: nx.Graph, agents: list[str]) -> np.ndarray:
    try:
        places = np.array([[graph.nodes[name][axis] for axis in "xy"] for name in agents], dtype=float)
    except (KeyError, ValueError):
        return on_circle(len(agents))
    if not (np.abs(places) < 1e100).all() or not np.ptp(places, axis=0).any():
        return on_circle(len(agents))
    if places.min() >= -0.5 and places.max() <= 1.5:
        return places
    return 0.5 + (places - (places.max(axis=0) + places.min(axis=0)) / 2) / np.ptp(places, axis=0).max()


def write_edge_list(drawing: Drawing) -> bytes:
    """Write the first network. An agent with no link gets a line to itself, so that it is not lost."""
    links = drawing.networks[0]
    linked = {agent for link in links for agent in link[:2]}
    lines = ["source,target,weight", *(f"{source + 1},{target + 1},{weight!r}" for source, target, weight in links)]
    lines += [str(agent + 1) for agent in range(len(drawing.positions)) if agent not in linked]
    return "\n".join([*lines, ""]).encode()


def write_graphml(drawing: Drawing) -> bytes:
    graph = nx.DiGraph()
    out = io.BytesIO()
    graph.add_nodes_from((agent + 1, {"x": x, "y": y}) for agent, (x, y) in enumerate(drawing.positions))
    graph.add_weighted_edges_from((source + 1, target + 1, weight) for source, target, weight in drawing.networks[0])
    nx.write_graphml_xml(graph, out)
    return out.getvalue()
