"""Files whose name tells nothing, and whose start may pass for another format."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
from support import parsed

from pace.core.errors import InputError
from pace.core.inputs import Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def read(text, **options):
    return parsed(text.encode(), "-", **options)


def edges(graph):
    pairs = zip(graph.tails, graph.heads, strict=True)
    return {tuple(sorted(graph.labels[end] for end in pair)) for pair in pairs}


@pytest.mark.parametrize("comment", ["undirected graph", "Nodes: 4 Edges: 4"])
def test_a_comment_that_fits_any_graph_does_not_make_an_edge_list(comment):
    assert edges(read(f"% {comment}\n4 4\n2 4\n1 3\n2 4\n3 1\n")) == {
        (1, 2),
        (2, 3),
        (3, 4),
        (1, 4),
    }
    with pytest.raises(InputError, match="--format matrix"):
        read(f"# {comment}\n0 1 0\n1 0 1\n0 1 0\n")
    with pytest.raises(InputError, match="--format adjlist"):
        read(f"# {comment}\n1 2 3 4\n2 1\n3 1\n")
    assert edges(read(f"# {comment}\n1 2 5\n1 3\n")) == {(1, 2), (1, 3)}


def test_a_small_set_cover_wrapped_anywhere_is_no_list_of_sets():
    text = "3 4 1 1 1 1 2 1\n2 2 2 3 1 4\n"
    with pytest.raises(InputError, match=r"--format orlib.*--format sets"):
        read(text, accepts=("sets", "pairs"))
    assert read(text, format="orlib").sets.items.tolist() == [0, 1, 1, 2, 3]


def test_two_numbered_columns_are_no_set():
    with pytest.raises(InputError, match="--format matrix"):
        read("1,2\n1,0\n1,1\n", accepts=("sets", "pairs"))
    text, matrix = "0,1\n1,0\n1,1\n", {"accepts": ("sets", "pairs"), "format": "matrix"}
    with pytest.raises(InputError, match="--header or --no-header"):
        read(text, **matrix)
    assert read(text, header=True, **matrix).sets.items.tolist() == [0, 0, 1]


def test_nodes_far_into_a_json_file():
    links = [{"source": 1, "target": 2}]
    document = {"graph": {"notes": "x" * 200_000}, "nodes": [1, 2], "links": links}
    assert edges(read(json.dumps(document), directed=False)) == {(1, 2)}


def test_graph6_that_starts_like_a_json_array():
    text = "[[" + "?" * 62
    assert edges(read(text)) == set(nx.from_graph6_bytes(text.encode()).edges)


def test_graph6_is_no_set_of_one_element():
    assert isinstance(read("IheA@GUAo\n", accepts=("sets", "pairs")), Graph)
    assert read("Cu\n", accepts=("sets", "pairs")).labels == ["Cu"]


@pytest.mark.parametrize("name", ["", "Bus"])
def test_psse_without_comments_or_quoted_names(name):
    text = (Path(__file__).parent / "cases" / "grid.raw").read_text()
    assert edges(read(re.sub("/.*", "", re.sub("'[ABC]'", name, text)))) == {(1, 2), (2, 3)}


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ('Creator "x" Version 1 graph [ node [ id 7 ] ]', [7]),
        (r'graph [ node [ id 1 label "a \"b\" c" ] ]', ['a "b" c']),
        (r'graph [ node [ id 1 label "5\" disk" ] ]', ['5" disk']),
        (r'graph [ node [ id 1 label "a\" ] node [ id 2 label "b\" ] ]', ["a\\", "b\\"]),
        ('<g:graphml xmlns:g="x"><g:graph><g:node id="a"/></g:graph></g:graphml>', ["a"]),
    ],
)
def test_markup_of_other_writers(text, labels):
    assert read(text).labels == labels


def test_times_in_pajek_get_a_note():
    with pytest.warns(UserWarning, match="changes with time"):
        assert edges(read("*Vertices 3\n*Edges\n1 2 1 [1-3]\n2 3 1 [4-*]\n")) == {(1, 2), (2, 3)}


@pytest.mark.parametrize("start", ["/* roads */ graph G", "graph Zürich", "graph 1.5"])
def test_dot_is_named(start):
    with pytest.raises(InputError, match="DOT, which is not read"):
        read(start + " {\na -- b\n}\n")
