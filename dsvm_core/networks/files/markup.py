"""GraphML, GEXF and GML, read by networkx.

networkx refuses a whole file for one attribute of a type that it does not know, and for links of both kinds. So each
file is first made plain: every attribute becomes text, groups are opened, and mixed links become one-way ones.
"""

import copy
import io
import re
from collections.abc import Callable
from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

import networkx as nx
from defusedxml import DefusedXmlException, ElementTree

from ...base.errors import InputError
from .listing import check_size
from .text import INSTEAD

GRAPHML = "http://graphml.graphdrawing.org/xmlns"
GEXF = "http://www.gexf.net/1.2draft"
MAX_PIECES = 1_500_000  # tags, or words of GML
GML_START = re.compile(r"(?<!\S)graph\s*\[")
GML_WORD = re.compile(r'"[^"]*"|[\[\]]|#.*|[^\s\[\]"]+')
FAULTS = (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError, AttributeError, RecursionError)
RESERVED = {"key", "multigraph", "self", "node_for_adding", "u_for_edge", "v_for_edge"}  # in networkx's own calls


def read_markup(text: str, notes: list[str]) -> nx.Graph | None:
    """Return the graph, or None if the text is in none of these formats."""
    if text.lstrip().startswith("<"):
        root = _parsed(text)
        kind = {"graphml": "GraphML", "gexf": "GEXF"}.get(_name(root))
        if kind is None:
            raise InputError(f"This is XML or HTML, but neither GraphML nor GEXF: {INSTEAD}.")
        notes.append(f"Read as {kind}.")
        return _checked(kind, lambda: (_graphml if kind == "GraphML" else _gexf)(root, notes))
    if not GML_START.search(text[:5000]):
        return None
    notes.append("Read as GML.")
    return _checked("GML", lambda: _gml(text))


def _checked(kind: str, read: Callable[[], nx.Graph]) -> nx.Graph:
    try:
        return read()
    except InputError:
        raise
    except FAULTS as error:
        cause = f" ({str(error)[:80]})" if isinstance(error, nx.NetworkXError) else ""
        raise InputError(f"This {kind} file is damaged{cause}: export it again, or use a list of links.") from None


def _check_pieces(count: int) -> None:
    if count > MAX_PIECES:
        raise InputError("This file holds far more than its network: export it again with fewer attributes.")


def _parsed(text: str) -> Element:
    check_size(len(re.findall(r"<node\s", text)), len(re.findall(r"<edge\s", text)))  # parsing would take seconds
    _check_pieces(text.count("<"))
    try:
        # It is decoded already, and networkx would expand entities.
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text).strip(), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError("This file has a DOCTYPE, which is not read, since it can hide entities: remove it.") from None
    except ParseError as error:
        raise InputError(f"This file’s XML is damaged at line {error.position[0]}: export it again.") from None


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _all(parent: Element, name: str) -> list[Element]:
    """Return the elements of this name at any depth, in whichever namespace."""
    return [element for element in parent.iter() if _name(element) == name]


def _only_graph(root: Element) -> Element:
    graphs = [child for child in root if _name(child) == "graph"]
    if len(graphs) != 1:
        raise InputError(f"This file holds {len(graphs)} graphs, and a network is one: export it by itself.")
    return graphs[0]


def _add_edges(parent: Element, edges: list[tuple[Element, bool]], notes: list[str]) -> str:
    """Add edges, each with whether it is two-way, and return the kind that they then all have."""
    two_way = sum(is_two_way for _, is_two_way in edges)
    are_all_two_way = two_way == len(edges)
    if two_way and not are_all_two_way:
        notes.append(f"The file has links of both kinds: {two_way:,} two-way, and {len(edges) - two_way:,} one-way.")
    for edge, is_two_way in edges:
        parent.append(edge)
        if is_two_way and not are_all_two_way:
            parent.append(_reversed(edge))
    return "undirected" if are_all_two_way else "directed"


def _reversed(edge: Element) -> Element:
    back = copy.deepcopy(edge)
    back.attrib |= {"source": edge.attrib["target"], "target": edge.attrib["source"]}
    return back


def _is_agent(node: Element, ends: set[str | None]) -> bool:
    """Return whether a node is more than a frame round others."""
    return node.get("id") in ends or len(_all(node, "node")) == 1


def _graphml(root: Element, notes: list[str]) -> nx.Graph:
    old = _only_graph(root)
    if _all(old, "hyperedge"):
        raise InputError("This file has hyperedges, but a link joins two agents: export it with ordinary edges.")
    plain = Element(f"{{{GRAPHML}}}graphml")
    keys = set()
    for key in _all(root, "key"):
        name = key.get("attr.name") or key.get("id", "")
        if name not in RESERVED:
            keys.add(key.get("id"))
            about = {"id": key.get("id", ""), "for": key.get("for", "all"), "attr.name": name, "attr.type": "string"}
            new = SubElement(plain, f"{{{GRAPHML}}}key", about)
            for default in _all(key, "default"):
                SubElement(new, f"{{{GRAPHML}}}default").text = default.text or " "

    def stripped(element: Element, *kept: str) -> Element:
        new = Element(f"{{{GRAPHML}}}{_name(element)}", {name: element.attrib[name] for name in kept})
        for data in element:
            if _name(data) == "data" and data.get("key") in keys:
                data.tag = f"{{{GRAPHML}}}data"
                new.append(data)
        return new

    edges = []
    for graph in _all(old, "graph"):
        usual = "true" if graph.get("edgedefault") == "directed" else "false"
        for edge in (child for child in graph if _name(child) == "edge"):
            new = stripped(edge, "source", "target")
            # yEd calls every edge directed, and shows what was meant by its arrowheads.
            heads = [[each.get(end, "none") != "none" for end in ("source", "target")] for each in _all(edge, "Arrows")]
            is_two_way = heads[0][0] == heads[0][1] if heads else edge.get("directed", usual) in ("false", "0")
            edges.append((_reversed(new) if heads[:1] == [[True, False]] else new, is_two_way))
    ends = {edge.get(end) for edge, _ in edges for end in ("source", "target")}
    graph = SubElement(plain, f"{{{GRAPHML}}}graph")
    graph.extend([stripped(node, "id") for node in _all(old, "node") if _is_agent(node, ends)])
    graph.set("edgedefault", _add_edges(graph, edges, notes))
    return nx.parse_graphml(tostring(plain, encoding="unicode"), force_multigraph=True)


def _gexf(root: Element, notes: list[str]) -> nx.Graph:
    old = _only_graph(root)
    plain = Element(f"{{{GEXF}}}gexf")
    graph = SubElement(plain, f"{{{GEXF}}}graph")
    known: dict[str, set[str | None]] = {"node": set(), "edge": set()}
    for group in _all(old, "attributes"):
        kind = group.get("class", "")
        if kind not in known:
            continue
        new = SubElement(graph, f"{{{GEXF}}}attributes", {"class": kind})
        for attribute in _all(group, "attribute"):
            title = attribute.get("title") or attribute.get("id", "")
            if title not in RESERVED:
                known[kind].add(attribute.get("id"))
                SubElement(new, f"{{{GEXF}}}attribute", id=attribute.get("id", ""), title=title, type="string")

    def stripped(element: Element, *kept: str) -> Element:
        kind = _name(element)
        new = Element(f"{{{GEXF}}}{kind}", {name: value for name, value in element.items() if name in kept})
        values = SubElement(new, f"{{{GEXF}}}attvalues")
        for child in element:
            if _name(child) == "position" and all(map(_is_float, (child.get("x"), child.get("y")))):
                SubElement(new, f"{{{GEXF}/viz}}position", x=child.attrib["x"], y=child.attrib["y"])
            for value in child if _name(child) == "attvalues" else ():
                if (key := value.get("for", value.get("id"))) in known[kind]:
                    SubElement(values, f"{{{GEXF}}}attvalue", {"for": str(key), "value": value.get("value", "")})
        return new

    usual = old.get("defaultedgetype", "undirected")
    edges = [
        (stripped(edge, "source", "target", "weight"), edge.get("type", usual) != "directed")
        for edge in _all(old, "edge")
    ]
    ends = {edge.get(end) for edge, _ in edges for end in ("source", "target")}
    nodes = [stripped(node, "id", "label") for node in _all(old, "node") if _is_agent(node, ends)]
    SubElement(graph, f"{{{GEXF}}}nodes").extend(nodes)
    graph.set("defaultedgetype", _add_edges(SubElement(graph, f"{{{GEXF}}}edges"), edges, notes))
    return nx.read_gexf(io.BytesIO(tostring(plain)))


def _is_float(word: str | None) -> bool:
    return bool(re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", word or ""))


def _gml(text: str) -> nx.Graph:
    check_size(len(re.findall(r"\bnode\s*\[", text)), len(re.findall(r"\bedge\s*\[", text)))
    words = [word for word in GML_WORD.findall(text) if not word.startswith("#")]
    _check_pieces(len(words))
    lines = []
    key = None
    for word in words:
        if key is None and word == "]":
            lines.append(word)
        elif key is None:
            key = word if re.fullmatch(r"[A-Za-z]\w*", word, re.ASCII) and word not in RESERVED else "other"
        else:
            lines.append(f"{key} {_gml_value(key, word)}")
            key = None
    lines.insert(lines.index("graph [") + 1, "multigraph 1")  # so that a repeated link is no error
    graph = nx.parse_gml(lines, label=None)
    graph.remove_nodes_from(
        [node for node, is_group in graph.nodes(data="isGroup") if is_group and not graph.degree(node)]
    )
    return graph


def _gml_value(key: str, word: str) -> str:
    """Write a value as text, since networkx takes 1e-05 for 1, and refuses a bare word."""
    if word == "[" or (key in ("directed", "isGroup") and word in "01"):
        return word
    return '"{}"'.format(" ".join(word.strip('"').split()))
