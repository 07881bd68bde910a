import itertools
from unittest.mock import patch

import goatd
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from support import as_piece, brute_force, instances, of_sets

from pace.compiled import csr
from pace.core.errors import InternalError
from pace.structure.decomposition import decomposition
from pace.structure.matching import maximum_matching
from pace.structure.min_degree import min_degree_order
from pace.structure.orders import refined_order, sweep_order
from pace.structure.packing import pack
from pace.structure.rotations import annealed_order


def as_csr(graph):
    return csr.from_lists([list(graph[vertex]) for vertex in range(len(graph))])


def test_the_matching_is_maximum():
    for seed in range(400):
        graph = nx.gnm_random_graph(5 + seed % 60, 4 + seed % 97, seed)
        allowed = np.random.default_rng(seed).random(len(graph)) < 0.9
        mate = maximum_matching(as_csr(graph), allowed)
        pairs = {(one, int(other)) for one, other in enumerate(mate) if one < other}
        part = graph.subgraph(np.flatnonzero(allowed).tolist())
        assert nx.is_matching(part, pairs)
        assert len(pairs) == len(nx.max_weight_matching(part))


@given(instances(weighted=True) | instances(pairs=True))
def test_a_packing_is_disjoint_maximal_and_a_bound(instance):
    piece = as_piece(instance)
    packing, rows = pack(piece), [set(row) for row in piece.options.lists()]
    members = packing.groups(piece).items.tolist()
    assert len(members) == len(set(members))
    assert all(row.intersection(members) for row in rows)
    for clique in packing.cliques.lists():
        assert all(set(pair) in rows for pair in itertools.combinations(clique, 2))
    assert packing.bound(piece) <= brute_force(piece)[0]


@pytest.mark.parametrize(("size", "method"), [(34, "minfill"), (60, "flowcutter")])
def test_flowcutter_gets_no_graph_on_which_it_overruns(size, method):
    with patch("goatd.decompose", wraps=goatd.decompose) as decompose:
        refined_order(as_csr(nx.cycle_graph(size)), 0, by_flow=True)
    assert decompose.call_args.kwargs["order"] == method


@pytest.mark.parametrize("seed", range(10))
def test_every_heuristic_gives_a_valid_decomposition(seed):
    graph = nx.gnm_random_graph(40, 30 + 12 * seed, seed)
    rows = as_csr(graph)
    for order in (
        min_degree_order(rows, 40),
        refined_order(rows, seed),
        refined_order(rows, seed, by_flow=True),
    ):
        tree = decomposition(rows, order)
        scopes = tree.scopes.lists()
        node_of = np.argsort(tree.order)
        for ends in graph.edges:
            early, late = sorted(node_of[list(ends)])
            assert late in scopes[early]
        for scope, parent in zip(scopes, tree.parent, strict=True):
            assert (
                (scope[0] == parent and set(scope[1:]) <= set(scopes[parent]))
                if scope
                else parent < 0
            )


def test_min_degree_respects_its_width():
    assert min_degree_order(as_csr(nx.complete_graph(9)), 7) is None
    assert min_degree_order(as_csr(nx.complete_graph(9)), 8) is not None


def test_an_order_must_be_a_permutation():
    with pytest.raises(InternalError):
        decomposition(as_csr(nx.path_graph(3)), np.array([0, 0, 1]))


def test_a_sweep_finds_the_width_of_a_strip():
    strip = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 60))
    names = np.random.default_rng(0).permutation(720).tolist()
    rows = as_csr(nx.relabel_nodes(strip, dict(enumerate(names))))
    assert decomposition(rows, sweep_order(rows, 13)).width == 12
    assert sweep_order(rows, 11) is None


@pytest.mark.parametrize("seed", range(3))
def test_regrouping_finds_planted_cliques(seed):
    """Model RB, as in the frb instances: 20 cliques of 11, and many edges between them."""
    rng, names = np.random.default_rng(seed), np.random.default_rng(seed).permutation(220)
    edges = {(v, w) for v in range(220) for w in range(v) if v // 11 == w // 11}
    for one, other in (rng.choice(20, 2, replace=False) for _ in range(170)):
        edges |= {(11 * one + v, 11 * other + w) for v, w in rng.integers(11, size=(35, 2))}
    piece = of_sets([names[list(edge)] for edge in sorted(edges)])
    assert pack(piece).bound(piece) >= 200


def test_triangles_do_not_spoil_a_perfect_matching():
    triangles = [(vertex, vertex // 3 * 3 + (vertex + 1) % 3) for vertex in range(27)]
    piece = of_sets(triangles + [(vertex, 27 + vertex) for vertex in range(27)])
    assert pack(piece).bound(piece) == 27


@pytest.mark.parametrize("states", [2, 3])
def test_annealing_shrinks_the_tables_and_never_enlarges_them(states):
    gains = []
    for seed in range(20):
        graph = nx.grid_2d_graph(12, 12) if seed % 2 else nx.gnm_random_graph(60, 3 * seed, seed)
        rows = as_csr(nx.convert_node_labels_to_integers(graph))
        start = decomposition(rows, np.random.default_rng(seed).permutation(rows.height))
        found = decomposition(rows, annealed_order(rows, start, states, 0.01, seed))
        gains.append(start.entries(states) / found.entries(states))
    assert min(gains) >= 1
    assert min(gains[1::2]) > 100


def test_a_part_of_rows_is_whole_in_itself():
    part = csr.from_lists([[0, 1], [2], [1, 2], [0]]).part(1, 3)
    assert (part.lists(), csr.transpose(part, 3).lists()) == ([[2], [1, 2]], [[], [1], [0, 1]])
