import io

import networkx as nx
import pytest

from dsvm_core.networks.drawing import Drawing
from dsvm_core.networks.files import read_network, write_edge_list, write_graphml

DRAWING = Drawing(
    positions=[[0, 0], [1, 0.25], [0.5, 1], [0.3, 0.3]], networks=[[(0, 1, 0.1), (1, 2, 2.5), (2, 0, 1 / 3)]]
)


def test_graphml_keeps_links_and_positions():
    assert read_network(write_graphml(DRAWING)) == DRAWING
    assert nx.read_graphml(io.BytesIO(write_graphml(DRAWING))).edges["2", "3"]["weight"] == 2.5


def test_an_edge_list_keeps_links_and_a_lone_agent():
    read = read_network(write_edge_list(DRAWING))
    assert (read.networks, len(read.positions)) == (DRAWING.networks, 4)


@pytest.mark.parametrize(
    "content",
    [
        b"a b 0.5\nb c 2\n",
        b"# my network\r\nFrom, To, Weight\r\n10, 20, 0.5\r\n\r\n20, 30, 2\r\n",
        "source;target;weight\nKöln;New York;0,5\nNew York;Lyon;2\n".encode("utf-16"),
        b"2\t3\t2\n1\t2\t0.5\n1\t1\t9",
    ],
)
def test_edge_lists_as_people_write_them(content):
    assert read_network(content).networks == (((0, 1, 0.5), (1, 2, 2)),)


def test_an_undirected_graph_gets_links_both_ways():
    assert len(read_network("\n".join(nx.generate_graphml(nx.path_graph(3))).encode()).networks[0]) == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "needs 2 to 200 agents"),
        (b"1 2 1\n2 1 -3", "Line 2 has the weight “-3”"),
        (b"1,2,nan", "Line 1 has the weight"),
        (b"1,2,3,4", "Line 1 has 4 values"),
        (b"".join(b"%d,%d\n" % (k, k + 1) for k in range(300)), "at most 200 agents"),
        (b"<graphml><graph>", "not GraphML"),
        (b'<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "not GraphML"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_explained(content, message):
    with pytest.raises(ValueError, match=message):
        read_network(content)


def test_graphml_with_far_too_many_agents_is_refused_before_it_is_parsed():
    with pytest.raises(ValueError, match="this file has 5,000"):
        read_network(b"<graphml>" + b'<node id="a"/>' * 5000 + b"<damaged")
