"""A drawing's first network as a list of links or as GraphML. Each opens again as it was."""

import csv
import io

import networkx as nx

from ...base.spreadsheets import inert
from ..drawing import Drawing


def write_edge_list(drawing: Drawing) -> bytes:
    """Write the links by source. An agent that sends to nobody gets a row to itself, which keeps it and its place."""
    names = [inert(name) for name in drawing.shown_names]
    rows: dict[int, list[list[object]]] = {agent: [] for agent in range(len(names))}
    for source, target, weight in drawing.networks[0]:
        rows[source].append([names[target], weight, "Directed"])
    out = io.StringIO()
    out.write("source,target,weight,type,source_x,source_y\n")
    # In quotes, no name is taken for a comment. The byte-order mark tells Excel the encoding.
    writer = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if drawing.names else csv.QUOTE_MINIMAL)
    for agent, own in rows.items():
        writer.writerows([names[agent], *link, *drawing.positions[agent]] for link in own or [["", "", "Directed"]])
    return out.getvalue().encode("utf-8" if out.getvalue().isascii() else "utf-8-sig")


def write_graphml(drawing: Drawing) -> bytes:
    graph = nx.DiGraph()
    for agent, ((x, y), name) in enumerate(zip(drawing.positions, drawing.shown_names, strict=True)):
        graph.add_node(agent + 1, x=x, y=y, **({"label": name} if drawing.names else {}))
    graph.add_weighted_edges_from((source + 1, target + 1, weight) for source, target, weight in drawing.networks[0])
    out = io.BytesIO()
    nx.write_graphml_xml(graph, out)
    return out.getvalue()
