"""The agents, names, places and links of a networkx graph."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import networkx as nx

from ...base.errors import InputError
from ...base.wording import quoted
from .listing import Link, Listing, Reading, check_size, likeliest_weight, refuse_weight

NO_WEIGHTS = {"id", "label", "other", "edge id"}


def listing_of(graph: nx.Graph, reading: Reading) -> Listing:
    check_size(len(graph), graph.number_of_edges())
    if reading.choices.source is not None or reading.choices.target is not None:
        raise InputError("A graph says for itself where its links run, so no source or target can be chosen.")
    counts = Counter(map(str, graph))
    keys = {node: repr(node) if counts[str(node)] > 1 else str(node) for node in graph}  # as with 1 and "1"
    default = graph.graph.get("edge_default")
    edges = [
        (keys[u], keys[v], (default if isinstance(default, dict) else {}) | data)
        for u, v, data in graph.edges(data=True)
    ]
    name = _weights_name([data for _, _, data in edges], reading)
    links = []
    for source, target, data in edges:
        weight = _number(data.get(name))
        if not (_is_blank(data.get(name)) if weight is None else weight >= 0):
            raise refuse_weight(f"The link from {quoted(source)} to {quoted(target)}", data[name])
        links.append(Link(source, target, weight, is_two_way=not graph.is_directed()))
    nodes = {
        keys[node]: {str(key).casefold(): value for key, value in data.items()} for node, data in graph.nodes(data=True)
    }
    listing = Listing(list(nodes), links, labels=_labels(nodes))
    on_earth, flat = (
        {key: place for key, data in nodes.items() if (place := find(data))} for find in (_on_earth, _flat)
    )
    listing.is_on_earth = 2 * len(on_earth) >= len(nodes)
    listing.places = on_earth if listing.is_on_earth else flat
    return listing


def _is_blank(value: Any) -> bool:
    return str(value).strip().lower() in ("none", "", "nan", "na")


def _number(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def _weights_name(edges: list[Mapping[Any, Any]], reading: Reading) -> Any:
    """Return the attribute that holds the weights, or None."""
    numeric = {}
    for name in dict.fromkeys(name for data in edges for name in data if str(name).casefold() not in NO_WEIGHTS):
        numbers = [_number(data[name]) for data in edges if not _is_blank(data.get(name))]
        if numbers and 2 * numbers.count(None) <= len(numbers):
            numeric[name] = numbers
    names = list(numeric)
    reading.columns = [str(name) for name in names]
    number = reading.chosen_column("weight")
    if number is None:
        likely = [
            place
            for place in likeliest_weight(reading.columns)
            if "weight" in reading.columns[place].lower() or all((each or 0) > 0 for each in numeric[names[place]])
        ]
        number = likely[0] + 1 if likely else 0
    reading.roles = {"weight": number}
    reading.notes.append(
        f"The weights are the links’ {quoted(names[number - 1])}."
        if number
        else "No attribute is taken as the links’ weights."
    )
    return names[number - 1] if number else None


def _labels(nodes: dict[str, dict[str, Any]]) -> dict[str, str]:
    """Return the names from the attribute that tells most agents apart."""
    found = [
        {
            key: str(data[name])
            for key, data in nodes.items()
            if str(data.get(name) or "").strip() or data.get(name) == 0
        }
        for name in ("label", "name")
    ]
    return max(
        found, key=lambda labels: len({each for each in labels.values() if not each.isdigit()}) + 0.1 * bool(labels)
    )


def _pair(x: Any, y: Any) -> tuple[float, float] | None:
    across, up = _number(x), _number(y)
    return None if across is None or up is None else (across, up)


def _on_earth(data: dict[str, Any]) -> tuple[float, float] | None:
    longitude = next((data[name] for name in ("longitude", "lon", "lng", "long") if name in data), None)
    place = _pair(longitude, data.get("latitude", data.get("lat")))
    return place if place and abs(place[0]) <= 360 and abs(place[1]) <= 90 else None


def _flat(data: dict[str, Any]) -> tuple[float, float] | None:
    """Return a position with y downwards. Gephi's and networkx's have it upwards."""
    for holder in (data, data.get("graphics")):
        if isinstance(holder, dict) and (place := _pair(holder.get("x"), holder.get("y"))):
            return place
    viz = data.get("viz")
    values: Any = data.get("pos", data.get("position", ()))
    if isinstance(viz, dict) and isinstance(viz.get("position"), dict):
        values = [viz["position"].get(axis) for axis in "xy"]
    if isinstance(values, str):
        values = re.findall(r"[+-]?[\d.]+(?:[eE][+-]?\d+)?", values)
    place = _pair(*list(values)[:2]) if hasattr(values, "__len__") and len(values) > 1 else None
    return place and (place[0], 1 - place[1])
