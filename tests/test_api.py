import random
import signal
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import pace

PATH = nx.path_graph("abc")


def test_labels_directions_multigraphs_and_loops():
    assert pace.dominating_set(nx.Graph([((0, 1), "x"), ("x", 2.5)])).vertices == {"x"}
    assert pace.dominating_set(nx.DiGraph([(1, 0), (2, 0), (3, 0)])).vertices == {1, 2, 3}
    assert pace.dominating_set(nx.MultiGraph([(0, 1), (0, 1), (1, 1), (1, 2)])).vertices == {1}
    assert pace.vertex_cover(nx.Graph([(0, 0), (0, 1)])).vertices == {0}
    assert pace.hitting_set(iter([iter("ab"), {"b", "c"}])).vertices == {"b"}
    assert (
        pace.dominating_set(nx.Graph())
        == pace.hitting_set([])
        == pace.Result(frozenset(), 0, 0, True)
    )


@pytest.mark.parametrize(
    ("weights", "value"),
    [
        ((2, 9, 4), 6),
        ((np.int32(2), np.int64(9), np.uint8(4)), 6),
        ((0.1, 0.31, 0.2), 0.3),
        ((Decimal("0.1"), Decimal("0.31"), Decimal("0.2")), Decimal("0.3")),
        ((Fraction(1, 3), 1, Fraction(1, 7)), Fraction(10, 21)),
        ((10**30, 2 * 10**30 + 1, 10**30), 2 * 10**30),
        ((0, 1, 0), 0),
    ],
)
def test_weights_are_exact_and_keep_their_kind(weights, value):
    result = pace.dominating_set(PATH, weight=dict(zip("abc", weights, strict=True)))
    assert (result.vertices, result.value, type(result.value)) == ({"a", "c"}, value, type(value))
    assert result.optimal


def test_random_floats_by_attribute():
    graph, rng = nx.random_regular_graph(3, 120, seed=1), random.Random(1)
    nx.set_node_attributes(graph, {node: rng.uniform(1, 10) for node in graph}, "cost")
    result = pace.dominating_set(graph, weight="cost")
    assert result.optimal
    assert result.value == pytest.approx(sum(graph.nodes[node]["cost"] for node in result.vertices))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"weight": {"a": -1}}, "negative"),
        ({"weight": {"a": float("nan")}}, "not finite"),
        ({"weight": {"a": Decimal("inf")}}, "not finite"),
        ({"weight": {"a": "1"}}, "no number"),
        ({"weight": {"z": 1}}, "'z' is no vertex"),
        ({"weight": "cost"}, "no node has the attribute"),
        ({"include": ["z"]}, "'z' is no vertex"),
        ({"include": ["a"], "exclude": ["a"]}, "both included and excluded"),
        ({"exclude": 3}, "iterable"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(pace.InputError, match=cause):
        pace.dominating_set(PATH, **arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "either k or coverage"),
        ({"k": -1}, "k: expected"),
        ({"k": 1.5}, "k: expected"),
        ({"coverage": 2}, "coverage: expected"),
        ({"k": 1, "coverage": 1}, "either k or coverage"),
    ],
)
def test_bad_arguments_of_partial_domination(arguments, cause):
    with pytest.raises(pace.InputError, match=cause):
        pace.partial_dominating_set(PATH, **arguments)


@pytest.mark.parametrize(
    ("sets", "remedy"),
    [
        ({"s1": [1, 2], "s2": [3, 4]}, r"\.values\(\)"),
        ("abc", "a list"),
        (PATH, r"\.edges\(\)"),
        (SimpleNamespace(columns=["one", "other"]), "its rows"),
    ],
)
def test_names_are_not_taken_for_sets(sets, remedy):
    with pytest.raises(pace.InputError, match=remedy):
        pace.hitting_set(sets)


def test_strings_and_edges_are_sets():
    assert pace.hitting_set(["ab", "bc"]).vertices == pace.hitting_set(PATH.edges).vertices == {"b"}


def test_a_string_is_vertices_unless_it_names_one():
    assert pace.dominating_set(PATH, include="ac").vertices == {"a", "c"}
    with pytest.raises(pace.InputError, match=r"include: .*pass \['ab'\]"):
        pace.dominating_set(nx.path_graph(["a", "b", "ab"]), include="ab")


def test_partial_domination_at_its_edges():
    assert [pace.partial_dominating_set(PATH, k).value for k in (0, 1, 99)] == [0, 3, 3]
    assert pace.partial_dominating_set([[1, 2], [2, 3], [4], []], 1).value == 2
    assert pace.partial_dominating_set(nx.empty_graph(10), coverage=0.7).value == 7


def test_infeasible_names_the_reason():
    with pytest.raises(pace.Infeasible, match="vertex 'a'"):
        pace.dominating_set(PATH, exclude=["a", "b"])
    with pytest.raises(pace.Infeasible, match="set 2"):
        pace.hitting_set([[1], []])


@pytest.mark.parametrize("limit", [0, 0.5])
@pytest.mark.parametrize(
    "solve",
    [
        pace.dominating_set,
        pace.vertex_cover,
        pace.power_dominating_set,
        pace.relaxed_connected_dominating_set,
        lambda graph, **limit: pace.dominating_set(
            graph, weight={node: 5 + node % 3 for node in graph}, **limit
        ),
        lambda graph, **limit: pace.partial_dominating_set(graph, coverage=0.97, **limit),
    ],
)
def test_a_time_limit_gives_a_set_and_a_bound(solve, limit):
    result = solve(nx.random_regular_graph(5, 1500, seed=0), time_limit=limit)
    assert not result.optimal
    assert 0 <= result.bound < result.value


def test_a_call_leaves_no_trace(capfd):
    graph = nx.grid_2d_graph(12, 12)
    copy, handler = graph.copy(), signal.getsignal(signal.SIGINT)
    assert pace.dominating_set(graph).value == 35
    assert nx.utils.graphs_equal(graph, copy)
    assert signal.getsignal(signal.SIGINT) is handler
    assert capfd.readouterr() == ("", "")


INCIDENCE = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 1, 1, 1]], bool)
STORED_ZERO = sparse.coo_array(([1, 0, 1, 1], ([0, 0, 1, 2], [0, 1, 1, 1])), shape=(3, 4))


@pytest.mark.parametrize(
    "matrix",
    [
        INCIDENCE,
        INCIDENCE.view(np.matrix),
        INCIDENCE.tolist(),
        list(INCIDENCE),
        sparse.csc_matrix(INCIDENCE * 2.5),
        sparse.dok_array(INCIDENCE),
        STORED_ZERO,
    ],
    ids=range(7),
)
def test_the_rows_of_a_matrix_are_sets(matrix):
    assert pace.hitting_set(matrix, weight={0: 5}).vertices == {0, 1}
    assert pace.partial_dominating_set(matrix, 1).vertices == {1}


@pytest.mark.parametrize(
    "rows",
    [INCIDENCE * 1, INCIDENCE * 1.0, (INCIDENCE * 1).tolist(), (INCIDENCE * 1).view(np.matrix)],
)
def test_zeros_and_ones_are_ambiguous(rows):
    with pytest.raises(pace.InputError, match="dtype=bool"):
        pace.hitting_set(rows)


def test_integer_rows_are_sets():
    assert pace.hitting_set(np.array([[0, 1], [1, 1]])).vertices == {1}
    assert pace.hitting_set(np.array([[0, 1, 2], [2, 3, 4]])).vertices == {2}
    assert pace.hitting_set([{True}, {True, False}]).vertices == {True}


def test_an_empty_row_cannot_be_hit():
    with pytest.raises(pace.Infeasible, match="set 2"):
        pace.hitting_set(np.array([[True, False], [False, False]]))


def test_a_sparse_adjacency_matrix_is_a_graph():
    matrix = nx.to_scipy_sparse_array(nx.path_graph(7))
    assert pace.dominating_set(matrix, weight={0: 2}).value == 3
    assert pace.vertex_cover(matrix).vertices == {1, 3, 5}
    assert pace.power_dominating_set(matrix).value == 1
    assert pace.partial_dominating_set(matrix, 1).value == 3
    for other, cause in (
        (sparse.triu(matrix), "not symmetric"),
        (STORED_ZERO, "square"),
        (matrix.toarray(), "csr_array"),
        (matrix * np.nan, "NaN"),
    ):
        with pytest.raises(pace.InputError, match=cause):
            pace.dominating_set(other)
    with pytest.raises(pace.InputError, match="a graph or rows of sets"):
        pace.partial_dominating_set(sparse.triu(matrix), 1)


def test_an_element_in_no_set_may_be_excluded_but_not_included():
    assert pace.hitting_set(["ab", "bc"], exclude=["west"]).vertices == {"b"}
    with pytest.raises(pace.InputError, match="west"):
        pace.hitting_set(["ab", "bc"], include=["west"])
