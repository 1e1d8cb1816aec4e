"""Networks from files, against networkx's own writers and against one tidy list."""

import gzip
import io
import random
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from dsvm_core import read_network
from dsvm_core.networks.drawing import Drawing
from dsvm_core.networks.files.writing import write_edge_list, write_graphml

TOWNS = ["Ash", "Beech", "Cork", "Dale", "Elm"]
LINKS = [(0, 1, 3), (1, 2, 2), (2, 3, 5), (3, 4, 1), (4, 0, 8), (2, 0, 4)]
ROWS = [(TOWNS[source], TOWNS[target], weight) for source, target, weight in LINKS]
TIDY = {row[:2]: row[2] for row in ROWS}
MATRIX = nx.to_pandas_adjacency(nx.DiGraph([(u, v, {"weight": w}) for u, v, w in ROWS]))


@pytest.fixture
def read(tmp_path):
    def from_content(content, **choices):
        (tmp_path / "network").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(tmp_path / "network", **choices)

    return from_content


def links_of(found):
    names = found.drawing.shown_names
    return {(names[source], names[target]): weight for source, target, weight in found.drawing.networks[0]}


def lines(pattern, top=""):
    return top + "".join(pattern.format(*row, k=k) + "\n" for k, row in enumerate(ROWS))


def workbook(table, **options):
    out = io.BytesIO()
    table.to_excel(out, engine="openpyxl", **options)
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        lines("{0},{1},{2}", "source,target,weight\n"),
        lines("{0},{1},{2}", "Roads of the county, 2024\n\nsource,target,weight\n") + "Source: a survey\n",
        lines("{0},{1},{2}", "Roads\na,b,weight\n") + "Total,,23\n",
        lines("{2};{1};{0};1999", "Weight;To;From;Year\n").encode("utf-16"),
        lines("{k},{0},{1},-3,{2}", ",from,to,balance,count\n"),
        lines('"{k}" "{0}" "{1}" {2}', '"from" "to" "weight"\n'),
        lines("{0}\t{1}\t{2},0"),
        lines("{2},{0},{1}"),
        lines("{0} {1} {2} # a road", "#roads\n# of the county\n"),
        lines("{0} {1} {2}", "The roads of our county\n"),
        lines("{0} {1} {{'colour': 'red', 'weight': np.float64({2}.0)}}"),
        gzip.compress(lines("{0}|{1}|{2}").encode()),
        pd.DataFrame(ROWS, columns=["source", "target", "value"]).to_json(orient="records"),
        workbook(pd.DataFrame(ROWS, columns=["From", "To", "Weight"]), startrow=3, startcol=2),
        MATRIX.to_csv(),
        MATRIX.to_csv(index=False),
        MATRIX.to_csv(header=False),
        MATRIX.to_csv(index_label=False, sep=" "),
        "Traffic\n" + MATRIX.iloc[::-1].replace(0, np.nan).to_csv(sep=";", decimal=","),
        workbook(MATRIX),
    ],
    ids=range(20),
)
def test_every_way_of_writing_it_gives_the_tidy_network(read, content):
    found = read(content)
    assert (links_of(found), sorted(found.drawing.names)) == (TIDY, TOWNS)


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return out.getvalue()


def sheets(**tables):
    out = io.BytesIO()
    with pd.ExcelWriter(out, engine="openpyxl") as book:
        for name, columns in tables.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    return out.getvalue()


def test_a_long_list_of_numbers_is_read(read):
    assert len(links_of(read("".join(f"{1000 + k}\t{1000 + (k + 1) % 200}\n" for k in range(200))))) == 200


def written(write, graph, **options):
    out = io.BytesIO()
    write(graph, out, **options)
    return out.getvalue()


@pytest.mark.parametrize("seed", range(12))
def test_what_networkx_writes_is_read_as_networkx_has_it(read, seed):
    luck = random.Random(seed)
    n = luck.randint(3, 14)
    graph = nx.gnp_random_graph(n, 0.2, seed, directed=True)
    nx.add_cycle(graph, range(n))
    for _, _, data in graph.edges(data=True):
        data["weight"] = luck.choice([1, 2, 7, 0.5, 1e-05] if seed % 2 else [1, 2, 3])
    graph = nx.relabel_nodes(graph, {k: k + 1 if seed % 3 else f"Ö{k}" for k in graph})
    right = {(str(u), str(v)): weight for u, v, weight in graph.edges(data="weight")}
    writers = [nx.write_edgelist, nx.write_weighted_edgelist, nx.write_graphml, nx.write_gml, nx.write_gexf]
    for content in [*(written(write, graph) for write in writers), nx.to_pandas_adjacency(graph).to_csv()]:
        assert links_of(read(content)) == right, content
    assert links_of(read_network(graph)) == right
    for content in (written(nx.write_adjlist, graph), written(nx.write_edgelist, graph, data=False)):
        assert links_of(read(content)) == dict.fromkeys(right, 0.25), content


@pytest.mark.parametrize(
    ("content", "links"),
    [
        ("a,b\na,c\n", "ab ac ba ca"),
        ("source,target,type\na,b,Directed\na,c,Undirected\n", "ab ac ca"),
        ("name1,name2\na,b\nb,c\nc,a\n", "ab bc ca"),
        ("a: b, c\nb: c\nc: a\n", "ab ac bc ca"),
        ("a -> b 2\nb -> c 3\nc -> a 4\n", "ab bc ca"),
        ("# target,source\nb,a\nc,b\na,c\n", "ab bc ca"),
        ("from,a,b,c\na,0,1,0\nb,1,0,1\n", "ab ba bc"),
        ("a pp b c\nb pp c\nc pp a\n", "ab ac bc ca"),
        ("source,target,source_label,target_label\n7,8,a,b\n8,7,b,a\n", "ab ba"),
        ("a - b\nb - c\nc - a\n", "ab bc ca"),
        ("a\tpp\tb\nb\tpp\tc\nc\tpd\ta\n", "ab bc ca"),
        (",a,b,Total\na,0,1,1\nb,2,0,2\nTotal,2,1,3\n", "ab ba"),
        ('name,friends\na,"b, c"\nb,c\nc,a\n', "ab ac bc ca"),
        ("| from | to | weight |\n|---|---|---|\n| a | b | 1 |\n| b | a | 2 |\n", "ab ba"),
        (written(nx.write_adjlist, nx.DiGraph(nx.complete_graph([1, 2, 3]))), "12 13 21 23 31 32"),
        ("#" * 60 + "\na b\nb a\n", "ab ba"),
        (zipped({"nodes.csv": "id,label\n" + "a,Alder\n" * 9, "edges.csv": "a,b\nb,a\n"}), "ab ba"),
        (sheets(Nodes={"id": list("abc"), "size": [1, 2, 3]}, Edges={"from": ["a", "b"], "to": ["b", "a"]}), "ab ba"),
        ("a -> b\nb -> c\nc -> a\n", "ab bc ca"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 2\n1 3\n", "12 13 21 23 31 32"),
        ("1 2 1\n2 3 1\n3 1 1\n", "12 23 31"),
        ("0 1 0\n0 0 1\n1 0 0\n", "12 23 31"),
        ("5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n", "12 23 34 45 51"),
        ("1001 1 2\n1002 2 3\n1003 3 1\n1004 1 2\n", "12 23 31"),
        ("#a,#b\n#b,#c\n#c,#a\n", "#a#b #b#c #c#a"),
        (written(nx.write_edgelist, nx.grid_2d_graph(1, 2)), "(0,0)(0,1) (0,1)(0,0)"),
    ],
    ids=range(26),
)
def test_small_files_that_are_easy_to_misread(read, content, links):
    assert sorted("".join(pair).replace(" ", "") for pair in links_of(read(content))) == links.split()


def graphml(body, keys):
    return f'<graphml xmlns:y="urn:yworks">{keys}<graph edgedefault="directed">{body}</graph></graphml>'


def yed_edge(source, target, *heads):
    arrows = '<y:PolyLineEdge><y:Arrows source="{}" target="{}"/></y:PolyLineEdge>'.format(*heads)
    return f'<edge source="{source}" target="{target}"><data key="e">{arrows}</data></edge>'


@pytest.mark.parametrize(
    "content",
    [
        graphml(
            '<node id="a"><data key="v">x</data><data key="none"/><port name="p"/></node>'
            '<node id="g"><graph><node id="b"/><node id="c"/></graph></node>'
            '<edge id="1" source="a" target="b" directed="false"><data key="w">thick</data></edge>'
            '<edge id="1" source="b" target="c"/>',
            '<key id="v" for="node" attr.type="int"><default/></key><key id="w" attr.name="weight" attr.type="list"/>',
        ),
        graphml(yed_edge("a", "b", "none", "none") + yed_edge("c", "b", "standard", "none"), '<key id="e"/>'),
        '<gexf xmlns="http://www.gexf.net/1.0"><graph defaultedgetype="directed" timeformat="odd">'
        '<attributes class="node"><attribute id="0" title="tags" type="listint"/></attributes><nodes>'
        '<node id="1" label="a" start="May">'
        '<attvalues><attvalue for="0" value="[1]"/><attvalue for="9"/></attvalues></node>'
        '<node id="2" label="b"/><node id="3" label="c"/></nodes>'
        '<edges><edge source="1" target="2" type="mutual"/><edge source="2" target="3"/></edges></graph></gexf>',
        'Creator "me"\ngraph\n[ directed 1 node [ id 1 label "a" _odd NaN note "two\nlines" ] node [ id 2 label "b" ]\n'
        'node [ id 3 label "c" ] edge [ source 1 target 2 key 0 value -1 ] edge [ source 2 target 1 ] '
        "edge [ source 2 target 3 ] ]",
    ],
    ids=["graphml", "yed", "gexf", "gml"],
)
def test_no_attribute_group_or_mix_of_links_refuses_a_graph(read, content):
    found = read(content)
    assert (links_of(found), len(found.drawing.positions)) == (dict.fromkeys(map(tuple, ["ab", "ba", "bc"]), 0.25), 3)


@pytest.mark.parametrize(
    ("content", "choices", "links"),
    [
        ("a,b\na,c\n", {"overrule": "two-way"}, {"ab": 0.25, "ac": 0.25}),
        ("a,b,1\nb,c,2\nc,a,3\n", {"accept": "two-way"}, {"ab": 1, "ba": 1, "bc": 2, "cb": 2, "ca": 3, "ac": 3}),
        ("a,b,1\nb,a,2\na,b,3\na,a,9\n", {}, {"ab": 4, "ba": 2}),
        ("a,b,1\nb,a,2\na,b,3\n", {"overrule": "repeats"}, {"ab": 1, "ba": 2}),
        ("a,b,5000\nb,a,1e4\n", {}, {"ab": 0.5, "ba": 1}),
        ("a,b,50\nb,a,100\n", {"accept": "scale"}, {"ab": 0.5, "ba": 1}),
        (",a,b\na,0,1\nb,2,0\n", {"overrule": "rows-send"}, {"ab": 2, "ba": 1}),
        ("from,to,km\na,b,1\nb,a,2\n", {}, {"ab": 0.25, "ba": 0.25}),
        ("from,to,km\na,b,1\nb,a,2\n", {"weight": "KM", "source": "to"}, {"ab": 2, "ba": 1}),
        ("a,b,1\nB,a,2\n", {"accept": "case"}, {"ab": 1, "ba": 2}),
        (",a,b\na,0,-1\nb,2,0\n", {"weight": 0}, {"ab": 1, "ba": 1}),
        ("a,b,-1\nb,a,2\n", {"weight": 0}, {"ab": 0.25, "ba": 0.25}),
        ("a,b\nb,c\nc,b\n", {"accept": "headings"}, {"bc": 0.25, "cb": 0.25}),
        ("a,b,1\nb,a,1\nb,c,1\n", {"accept": "largest-part"}, {"ab": 1, "ba": 1}),
    ],
    ids=range(14),
)
def test_each_guess_can_be_decided_the_other_way(read, content, choices, links):
    assert links_of(read(content, **choices)) == {tuple(pair): weight for pair, weight in links.items()}


def test_a_network_that_is_too_large_is_offered_its_largest_part():
    graph = nx.disjoint_union(nx.cycle_graph(150), nx.cycle_graph(60))
    with pytest.raises(ValueError, match=r"has 210, but its largest part fits.*150"):
        read_network(graph)
    assert len(read_network(graph, accept="largest-part").drawing.positions) == 150


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("source,target\n", "no links"),
        ("a\nb\nc\n", "No two columns"),
        ("a,a\nb,b\n", "no link between two agents"),
        ("1 2 1\n2 1 -3", "Row 2 has the weight “-3”"),
        ("length,width,kind\n1.5,0.2,a\n2.5,0.3,b\n2.1,0.1,a\n", "No two columns"),
        (
            "It was late when the letter came.\nNobody in the house had heard it drop.\nSo there it lay all night.",
            "No two",
        ),
        ("".join(f"{k},{k + 1}\n" for k in range(300)), "may have 200 agents, and this one has 301"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', "Pajek"),
        ("digraph G {\na -> b\n}", "Graphviz"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("Id,Label,class\n0,Ash,1\n1,Elm,1\n2,Oak,2\n", "No two columns"),
        (written(nx.write_multiline_adjlist, nx.path_graph(4)), "multi-line adjacency"),
        (written(nx.write_edgelist, nx.davis_southern_women_graph()), "names have spaces"),
        ("depth,load,finish,side\n" + "1.5,2.5,a,b\n2.5,0.5,b,c\n0.1,0.2,c,a\n" * 9, "No two columns"),
        ("<svg/>", "neither GraphML nor GEXF"),
        ("<graphml><graph>", "damaged at line 1"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "DOCTYPE"),
        ("<graphml>" + '<node id="a"/>' * 6000 + "<damaged", "lists 6,000 agents"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "GML file is damaged"),
        (b"\x89PNG\x00\x01\x02\x03", "neither text"),
    ],
    ids=range(21),
)
def test_a_file_that_is_no_network_is_refused_with_its_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"overrule": "scale"}, "Unless they are scaled"),
        ({"overrule": "loops"}, "pulls on nothing"),
        ({"accept": "scales"}, "no guess or offer “scales”"),
        ({"source": "x"}, "no column “x”"),
        ({"source": 1, "target": 1}, "two different columns"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(read, choices, message):
    with pytest.raises(ValueError, match=message):
        read("a,b,5000\nb,a,1\na,a,1\n", **choices)


@pytest.mark.parametrize("write", [write_edge_list, write_graphml])
@pytest.mark.parametrize(
    "names", [(), ("=SUM(A1)", 'Köln, "Süd"', "", "# <b>1"), ("4", "3", "2", "1"), ("to", "from", "0", "x")]
)
def test_what_is_exported_opens_again_unchanged(read, write, names):
    positions = [[0, 0], [1, 0.25], [0.5, 1.2], [0.3, 0.3]]
    drawing = Drawing(positions=positions, networks=[[(1, 0, 900), (2, 0, 1 / 3), (2, 1, 1e-6)]], names=names)
    assert read(write(drawing)).drawing == drawing


def test_an_export_is_plain_to_other_programs_and_runs_no_formula():
    drawing = Drawing(positions=[[0, 0], [1, 1]], networks=[[(0, 1, 2.5), (1, 0, 1)]], names=["=1+1", "b"])
    assert nx.read_graphml(io.BytesIO(write_graphml(drawing))).edges["1", "2"]["weight"] == 2.5
    assert pd.read_csv(io.BytesIO(write_edge_list(drawing))).source.tolist() == ["'=1+1", "b"]


def test_places_on_earth_have_north_at_the_top_and_cross_the_date_line():
    graph = nx.cycle_graph(["Tokyo", "Sydney", "Lima", "Unknown", "Tokyo 2"])
    for name, latitude, longitude in [
        ("Tokyo", 36, 140),
        ("Tokyo 2", 36, 140),
        ("Sydney", -34, 151),
        ("Lima", -12, -77),
    ]:
        graph.nodes[name].update(Latitude=latitude, Longitude=longitude)
    tokyo, sydney, lima, unknown, twin = np.array(read_network(graph).drawing.positions)
    assert tokyo[1] < unknown[1] < lima[1] < sydney[1]
    assert sydney[0] < unknown[0] < lima[0]
    assert 0.05 < np.linalg.norm(tokyo - twin) < 0.2


def test_without_positions_the_layout_shows_the_structure():
    places = np.array(read_network(nx.barbell_graph(6, 0)).drawing.positions)
    gaps = np.linalg.norm(places[:, None] - places, axis=2)
    assert gaps[:6, 6:].mean() > 2 * gaps[:6, :6].mean()


def test_names_are_one_for_each_agent_and_all_differ():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "None", 1: "None", 2: "x" * 200}, "label")
    assert read_network(graph).drawing.names == ("None", "None (2)", "x" * 72 + "…")
    for names, message in [(["a"], "but 1 names"), (["2", ""], "Two agents of the drawing are called “2”")]:
        with pytest.raises(ValueError, match=message):
            Drawing(positions=[[0, 0], [1, 1]], networks=[[]], names=names)


def test_a_square_crosstab_is_read_by_its_names_and_not_its_order(read):
    path = pd.DataFrame(ROWS[:3], columns=["source", "target", "weight"])
    found = read(path.pivot_table("weight", "source", "target", fill_value=0).to_csv())
    assert links_of(found) == {row[:2][::way]: row[2] for row in ROWS[:3] for way in (1, -1)}  # a path is two-way


def test_links_of_weight_zero_are_left_out_and_counted(read):
    found = read(lines("{},{},{}", "source,target,weight\n") + "Ash,Dale,0\nDale,Beech,0\n")
    assert links_of(found) == TIDY
    assert "Left out 2 links of weight 0." in found.notes


def test_the_attribute_that_gave_the_weights_is_named():
    graph = nx.DiGraph([(u, v, {"age": 1, "weight": w, "year": 2}) for u, v, w in ROWS])
    assert "The weights are the links’ “weight”." in read_network(graph).notes


@pytest.mark.parametrize("has_comments", [True, False])
@pytest.mark.parametrize(
    "graph",
    [nx.star_graph(8), nx.balanced_tree(2, 3), nx.barabasi_albert_graph(40, 2, seed=1), nx.les_miserables_graph()],
    ids=["star", "tree", "hubs", "novel"],
)
def test_lists_of_neighbours_may_have_many_rows_with_one_name(read, graph, has_comments):
    content = written(nx.write_adjlist, graph) if has_comments else "\n".join(nx.generate_adjlist(graph))
    drawing = read(content).drawing
    assert nx.is_isomorphic(nx.DiGraph(link[:2] for link in drawing.networks[0]), graph.to_directed())


@pytest.mark.parametrize("headings", ["Pupil,Friend 1,Friend 2,Friend 3", "Name,1st choice,2nd choice,3rd choice"])
def test_numbered_headings_stand_over_lists_of_neighbours(read, headings):
    friends = {"Ann": ["Bob", "Cy", "Di"], "Bob": ["Cy"], "Cy": ["Di", "Ann"], "Di": ["Ann", "Bob"]}
    found = read("\n".join([headings, *(",".join([name, *own, "", ""][:4]) for name, own in friends.items())]))
    assert set(links_of(found)) == {(name, friend) for name, own in friends.items() for friend in own}


@pytest.mark.parametrize(("heading", "names"), [("Label", TOWNS), ("Size", list("12345"))])
def test_a_sheet_of_nodes_names_the_agents_or_is_said_to_be_unused(read, heading, names):
    out = io.BytesIO()
    with pd.ExcelWriter(out, engine="openpyxl") as book:
        pd.DataFrame({"Id": range(1, 6), heading: TOWNS}).to_excel(book, sheet_name="Nodes", index=False)
        links = pd.DataFrame(np.add(LINKS, [1, 1, 0]), columns=["Source", "Target", "Weight"])
        links.to_excel(book, sheet_name="Edges", index=False)
    found = read(out.getvalue())
    assert [name.removeprefix("Agent ") for name in found.drawing.shown_names] == names
    assert ("The sheet “Nodes” is not used." in found.notes) == (heading == "Size")


def test_totals_are_not_counted_among_a_matrixs_agents(read):
    found = read(",A,B,C,Total\nA,0,1,0,1\nB,0,0,2,2\nC,3,0,0,3\nTotal,3,1,2,6\n")
    assert found.guesses["matrix"] == "It is a matrix of 3 agents."
