"""GraphML, GEXF, GML, Pajek, graph6 and node-link JSON."""

import contextlib
import json
import random
import warnings

import networkx as nx
import pytest

from pace.core.errors import InputError
from pace.formats.markup import gexf, gml, graph6, graphml, node_link, pajek
from pace.formats.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

WRITERS = {
    graphml: lambda graph: "\n".join(nx.generate_graphml(graph)),
    gexf: lambda graph: "\n".join(nx.generate_gexf(graph)),
    gml: lambda graph: "\n".join(nx.generate_gml(graph)),
    pajek: lambda graph: "\n".join(nx.generate_pajek(graph)),
    node_link: lambda graph: json.dumps(
        {
            "directed": graph.is_directed(),
            "nodes": [{"id": node} for node in graph],
            "links": [{"source": tail, "target": head} for tail, head in graph.edges],
        }
    ),
}


def read(reader, text, **options):
    return reader.read(text.encode(), ReadOptions(**options))


def pairs(graph):
    return {
        (graph.labels[tail], graph.labels[head])
        for tail, head in zip(graph.tails, graph.heads, strict=True)
    }


def shown(graph):
    """Like 'a b c: a-b', with '>' for arcs."""
    mark, order = (">", tuple) if graph.directed else ("-", sorted)
    edges = sorted({mark.join(map(str, order(pair))) for pair in pairs(graph)})
    return f"{' '.join(map(str, graph.labels))}: {' '.join(edges)}"


def assert_same(found, graph):
    copy = type(graph)(list(pairs(found)))
    copy.add_nodes_from(found.labels)
    assert found.directed == graph.is_directed()
    assert nx.utils.graphs_equal(copy, graph)


def in_graphml(body, keys=""):
    return f'<graphml xmlns:y="y">{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def in_json(nodes, *links):
    edges = [{"source": tail, "target": head} for tail, head in links]
    return json.dumps({"directed": False, "nodes": nodes, "edges": edges})


@pytest.mark.parametrize("reader", WRITERS)
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes(reader, directed):
    for seed in range(10):
        graph = nx.gnm_random_graph(12, 9, seed, directed)
        graph = nx.relabel_nodes(graph, lambda node: f"Köln & <{node * 7 % 12}>")
        assert_same(read(reader, WRITERS[reader](graph)), graph)


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 8, 16, 17, 32, 62, 63, 64, 130])
def test_graph6_of_networkx(write, count):
    for seed in range(20):
        graph = nx.gnm_random_graph(count, seed * count // 8, seed)
        assert_same(read(graph6, write(graph, header=seed % 2).decode()), graph)


MIXED = [
    (
        graphml,
        in_graphml(
            '<node id="1"/><node id="2"/><node id="3"/>'
            '<edge source="1" target="2"/><edge source="2" target="3" directed="true"/>'
        ),
    ),
    (
        gexf,
        '<gexf><graph defaultedgetype="directed"><nodes><node id="1"/><node id="2"/><node id="3"/>'
        '</nodes><edges><edge source="1" target="2" type="mutual"/><edge source="2" target="3"/>'
        "</edges></graph></gexf>",
    ),
    (
        gml,
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]"
        " edge [ source 1 target 2 ] edge [ source 2 target 3 directed 1 ] ]",
    ),
    (pajek, "*Vertices 3\n*Arcs\n2 3 1.5\n*Edges\n1 2\n"),
    (pajek, "*Vertices 3\n*Edgeslist\n1 2\n3\n*Arcslist\n2 3\n"),
    (pajek, "*Vertices 3\n*Matrix\n0 1 0\n1 0 .5\n0 0 0\n"),
    (
        node_link,
        '{"nodes": [1, 2, 3], "links": [{"source": 1, "target": 2},'
        ' {"source": 2, "target": 3, "directed": true}]}',
    ),
]


@pytest.mark.parametrize(("reader", "text"), MIXED)
def test_an_edge_among_arcs_goes_both_ways(reader, text):
    assert shown(read(reader, text)) == "1 2 3: 1>2 2>1 2>3"
    assert shown(read(reader, text, directed=False)) == "1 2 3: 1-2 2-3"


READ = [
    (graphml, in_graphml('<node id="a"><data key="undeclared">\x01</data></node>'), "a: "),
    (gml, 'graph [ node [ id 1 label "a" x -Inf y 1e-05 a.b NA ] # ]\n ]', "a: "),
    (gml, 'graph[node[id "x" label "R&D\n &amp; [#1]"]]', "R&D & [#1]: "),
    (pajek, '*Vertices 2\n2 "b c" .1 .2\n1 z\n*Edges\n1 1\n', "b c z: z-z"),
    (pajek, "*Vertices 2\n0 a\n1 b\n*Edges\n0 1\n", "a b: a-b"),
    (pajek, "*Vertices 4\n*Edgeslist\n1 2 3\n*Edges\n3 4 2\n", "1 2 3 4: 1-2 1-3 3-4"),
    (pajek, "*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n", "1 2 3 4 5: 1-3 1-5 2-4"),
    (pajek, "*Vertices 2\n*Matrix\n0 1\n1 0\n*Partition p\n*Vertices 2\n1\n1\n", "1 2: 1-2"),
    (pajek, '*Network n\n*Date "1/2"\n*Vertices 3\n*Edges\n1 2\n*Date\n2 3\n', "1 2 3: 1-2 2-3"),
    (pajek, '*Vertices 3\n*Arcs :1 "bus"\n*Arcs\n1: 1 2\n1:2 3 5\n', "1 2 3: 1>2 2>3"),
    (pajek, "*Vertices 3\n*Arcslist\n-1 2 -3\n", "1 2 3: 1>2 1>3"),
    (graph6, "&DI?AO?", "0 1 2 3 4: 0>2 0>4 3>1 3>4"),
    (graph6, ":Fa@x^", "0 1 2 3 4 5 6: 0-1 0-2 1-2 5-6"),
    (graph6, "?", ": "),
    (node_link, in_json([{"name": "b"}, {"name": "a"}, {"name": "c"}], (0, 2)), "a b c: b-c"),
    (node_link, in_json([{"name": "a"}, {"name": "b"}], ("a", "b")), "a b: a-b"),
    (node_link, in_json([{"id": "b"}, {"id": "a"}, {"id": "c"}], (0, 2)), "a b c: b-c"),
    (node_link, in_json([{"id": [0, 1]}], ([0, 1], {"id": [0, 1]})), "(0, 1): (0, 1)-(0, 1)"),
]


@pytest.mark.parametrize(("reader", "text", "expected"), READ)
def test_read(reader, text, expected):
    assert shown(read(reader, text)) == expected


NOTED = [
    (gml, 'graph [ node [ id 1 label "a" ] node [ id 2 label "" ] ]', "--label id", "1 2: "),
    (gml, 'graph [ node [ id 1 label "a" ] node [ id 2 label "a " ] ]', "--label id", "1 2: "),
    (pajek, '*Vertices 3\n1 "a"\n2 "a"\n3 "b"\n*Arcs\n*Edges\n1 3\n', "--label id", "1 2 3: 1-3"),
    (
        pajek,
        '% x\n*Network n\n*vertices 3\n2 "b"\n*edges :1 "r"\n1 2\n',
        "--label id",
        "1 2 3: 1-2",
    ),
    (node_link, in_json([{"name": "a"}, {"name": "a"}], (0, 1)), "positions from 0", "0 1: 0-1"),
    (node_link, in_json([{"id": 2}, {"id": 0}, {"id": 1}], (0, 2)), "read as ids", "0 1 2: 0-2"),
    (gml, 'graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] ]', "ids of other", "1 2: "),
    (pajek, '*Vertices 3\n*Arcs :1 "x"\n1 2\n*Arcs\n2: 2 3\n', "2 relations", "1 2 3: 1>2 2>3"),
    (
        graphml,
        in_graphml(
            '<node id="g"><graph edgedefault="directed"><node id="x"/><node id="y"/>'
            '<edge source="x" target="y"/></graph></node>'
        ),
        "inside nodes",
        "g x y: x>y",
    ),
    (graphml, in_graphml('<node id="a"/><edge source="a" target="b"/>'), "like 'b'", "a b: a-b"),
    (graphml, in_graphml('<node id="a"/><node id="a"/>'), "one vertex", "a: "),
    (
        gexf,
        '<gexf><graph><nodes><node id="g"><nodes><node id="x"/></nodes>'
        '<edges><edge source="x" target="g"/></edges></node></nodes></graph></gexf>',
        "inside nodes",
        "g x: g-x",
    ),
    (
        gexf,
        '<gexf><graph mode="dynamic"><nodes><node id="a" end="3"/></nodes></graph></gexf>',
        "with time",
        "a: ",
    ),
]


@pytest.mark.parametrize(("reader", "text", "note", "expected"), NOTED)
def test_read_with_a_note(reader, text, note, expected):
    with pytest.warns(UserWarning, match=note):
        assert shown(read(reader, text)) == expected


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (graphml, "<graphml><graph/><graph/></graphml>", "holds 2 graphs"),
        (graphml, in_graphml("<hyperedge/>"), "hyperedges"),
        (graphml, in_graphml('<node id="a"><locator/></node>'), "another file"),
        (graphml, in_graphml('<node id="a"/><node id="a "/>'), "'a' and 'a ' differ"),
        (graphml, in_graphml('<edge source="a"/>'), "no target"),
        (graphml, "<svg/>", "root element is 'svg'"),
        (gexf, '<!DOCTYPE a [<!ENTITY b "c">]><gexf/>', "entities"),
        (gexf, '<gexf><graph defaultedgetype="both"/></gexf>', "'both'"),
        (gml, "graph [ ] graph [ ]", "holds 2 graphs"),
        (gml, "graph [ node [ id 1 graph [ node [ id 2 ] ] ] ]", "inside"),
        (gml, "graph [ node [ id 1 ] node [ id 01 ] ]", "two nodes have the id '1'"),
        (gml, "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "ends at '2'"),
        (gml, "graph [\nnode [ id 1 ]", "line 2: .*ends too early"),
        (pajek, "*Vertices 1\n*Network b\n*Vertices 1\n", "holds 2 graphs"),
        (pajek, "*Vertices 2\n*Edges\n0 1\n", "line 3: there is no vertex 0"),
        (pajek, "*Vertices 2\n*Edges\n1 -2\n", "found '-2'"),
        (pajek, "*Vertices 2\n*Edges\n1: 2\n", "two vertices"),
        (pajek, "*Vertices 2\n*Matrix\n0 1\n", "2 x 2 numbers"),
        (pajek, "*Vertices 2\n*Events\n", "Events' is not read"),
        (pajek, "*Vertices 2\n*Vector v\n*Vertices 2\n*Edges\n1 2\n", "belongs to no"),
        (pajek, "*Vertices 99999999999\n", "too large"),
        (graph6, "A_\nA?\n", "holds 2 graphs"),
        (graph6, "FhCG", "expected 4 characters"),
        (graph6, ":B~~~~", "leaves the 3 vertices"),
        (graph6, ":~~~~~~~~", "too large"),
        (node_link, in_json(["a"], ("a", "b")), "ends at 'b'"),
        (node_link, in_json(["1", "0", "2"], (0, 2)), "positions or ids"),
        (node_link, in_json([1, "1"]), "two nodes have the id"),
        (node_link, '{"nodes": [], "links": [1], "edges": [2]}', "both"),
        (node_link, '{"nodes": [], "adjacency": []}', "no list of 'links'"),
    ],
)
def test_refused(reader, text, cause):
    with pytest.raises(InputError, match=cause):
        read(reader, text)


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (node_link, '{"nodes": ["a", "b"], "links": [{"source": "a", "target": "b"}]}'),
        (
            graphml,
            '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/>'
            "</graph></graphml>",
        ),
    ],
)
def test_a_file_that_names_no_direction(reader, text):
    with pytest.warns(UserWarning, match="--undirected .*--directed"):
        assert shown(read(reader, text)) == "a b: a-b"
    assert shown(read(reader, text, directed=False)) == "a b: a-b"
    assert shown(read(reader, text, directed=True)) == "a b: a>b"


@pytest.mark.parametrize("reader", [graphml, gexf, gml])
def test_labels(reader):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "c", 1: "a", 2: "b"}, "town")
    nx.set_node_attributes(graph, "x", "kind")
    graph.nodes[0]["rare"] = "y"
    text = WRITERS[reader](graph)
    assert shown(read(reader, text, label="town")) == "a b c: a-b a-c"
    assert shown(read(reader, text, label="id")) == "0 1 2: 0-1 1-2"
    for label, cause in (("kind", "both called 'x'"), ("rare", "'1' has no"), ("z", "no node")):
        with pytest.raises(InputError, match=cause):
            read(reader, text, label=label)


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (graphml, in_graphml('<node id="n"><data><y:NodeLabel>a\nb</y:NodeLabel></data></node>')),
        (
            graphml,
            in_graphml(
                '<node id="n"/>', '<key id="k" attr.name="label"><default>a b</default></key>'
            ),
        ),
        (gexf, '<gexf><graph><nodes><node id="n" label="a b"/></nodes></graph></gexf>'),
        (pajek, '*Vertices 1\n1 "a b"'),
        (node_link, in_json([{"id": "n", "label": "a b"}])),
    ],
)
def test_where_a_label_stands(reader, text):
    assert read(reader, text, label="label").labels == ["a b"]


def test_damaged_files_are_read_or_refused():
    warnings.simplefilter("ignore")
    rng, samples = random.Random(0), [case[:2] for case in (*MIXED, *READ, *NOTED)]
    tokens = ["", *'\n 0-"[]*~²', "9" * 30, "null", "{}", "[]", "NaN", "\\ud800"]
    accepted = 0
    for _ in range(10_000):
        reader, text = rng.choice(samples)
        place = rng.randrange(len(text))
        text = text[:place] + rng.choice(tokens) + text[place + rng.choice([0, 1, 3, 9]) :]
        with contextlib.suppress(InputError):
            graph = read(reader, text, label=rng.choice([None, None, "label"]))
            assert all(0 <= end < len(graph.labels) for end in (*graph.tails, *graph.heads))
            accepted += 1
    assert 1000 < accepted < 9000
