import random

import networkx as nx
import numpy as np
import pytest
from generators import families
from hypothesis import given
from support import (
    as_piece,
    brute_force,
    highs_optimum,
    instances,
    of_graph,
    of_sets,
    run_engine,
)

from pace.backends.highs import safe_ceiling
from pace.compiled.csr import from_lists
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.engines import elimination, maxsat, tiny, treewidth
from pace.engines.treewidth import tables
from pace.structure.components import components
from pace.structure.decomposition import decomposition
from pace.structure.graphs import primal_graph, vertex_graph
from pace.structure.min_degree import min_degree_order
from pace.structure.packing import pack

KINDS = {
    "treewidth": instances(most=10) | instances(most=10, weighted=True),
    "elimination": instances() | instances(weighted=True),
    "maxsat": instances() | instances(weighted=True),
    "mip": instances() | instances(weighted=True),
    "cores": instances() | instances(pairs=True),
    "dense": instances(),
    "lagrange": instances() | instances(weighted=True) | instances(pairs=True),
    "cuts": instances() | instances(weighted=True) | instances(pairs=True),
    "cover": instances(most=14, pairs=True) | instances(most=14, pairs=True, weighted=True),
}


def assert_solves(name, piece, optimum):
    bounds = run_engine(name, piece)
    assert bounds.lower == bounds.upper == optimum


@pytest.mark.parametrize("name", KINDS)
def test_against_brute_force(name):
    @given(KINDS[name].map(as_piece))
    def check(piece):
        assert_solves(name, piece, brute_force(piece)[0])

    check()


@given(instances(weighted=True).map(as_piece))
def test_elimination_on_long_integers(piece):
    long = piece._replace(weights=piece.weights.astype(object) * 10**30)
    assert_solves("elimination", long, brute_force(piece)[0] * 10**30)


@pytest.mark.parametrize("seed", range(3))
def test_maxsat_breaks_near_ties_after_the_heavy_weights(seed):
    rng = np.random.default_rng(seed)
    piece = of_graph(nx.random_regular_graph(3, 80, seed))
    piece = piece._replace(weights=rng.integers(1, 4, 80) * 10_000 + rng.integers(0, 3, 80))
    bounds = Bounds(piece, np.arange(80))
    gaps = [bounds.upper - bounds.lower for _ in maxsat.search(piece, bounds, from_lists([]))]
    assert any(0 < gap < 100 for gap in gaps)
    assert bounds.lower == bounds.upper == highs_optimum(piece)


@pytest.mark.parametrize("optimum", [0, 7, 8_323_183_291, 2**45])
def test_an_exact_bound_of_highs_survives_the_margin(optimum):
    assert safe_ceiling(optimum) == safe_ceiling(optimum + 0.2) == optimum


@given(instances() | instances(weighted=True))
def test_tiny_against_brute_force(instance):
    parts = components(instance)
    solved, chosen = tiny.solve_components(parts, Budget())
    assert solved.all()
    assert parts.whole.cost(chosen) == brute_force(instance)[0]


@pytest.mark.parametrize(("size", "fits"), [(63, True), (64, True), (65, False)])
def test_tiny_uses_the_whole_word(size, fits):
    parts = components(of_sets([[size - 1, other] for other in range(size - 1)]))
    solved, chosen = tiny.solve_components(parts, Budget())
    assert (solved.tolist(), chosen.sum()) == ([fits], fits)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["treewidth", "elimination", "maxsat", "cores", "lagrange"])
def test_mid_sized_meshes(name, seed):
    piece = of_graph(nx.Graph(families.mesh(70 + 10 * seed, random.Random(seed)).lines))
    assert_solves(name, piece, highs_optimum(piece))


@pytest.mark.parametrize("size", [63, 64, 65, 127, 128, 129])
def test_bitsets_around_a_word(size):
    dense = of_graph(nx.watts_strogatz_graph(size, size // 5, 0.1, size))
    assert_solves(
        "dense", dense, run_engine("cores", dense).upper if size < 100 else highs_optimum(dense)
    )
    pairs = of_sets(nx.connected_watts_strogatz_graph(size, 6, 0.3, seed=size).edges)
    assert_solves("cover", pairs, run_engine("cores", pairs).upper)


@pytest.mark.parametrize("seed", range(25))
def test_bitset_searches_find_the_optimum_from_one_above(seed):
    """With the best bound that still admits the optimum, any pruning too many shows."""
    graph = nx.connected_watts_strogatz_graph(45, 4 + seed % 3 * 2, 0.5, seed=seed)
    for name, piece in (("dense", of_graph(graph)), ("cover", of_sets(graph.edges))):
        best = run_engine("cores", piece).best
        bounds = Bounds(piece, np.arange(piece.candidates))
        bounds.offer(np.append(best, np.setdiff1d(np.arange(45), best)[0]))
        assert run_engine(name, piece, bounds=bounds).upper == len(best)


@pytest.mark.parametrize("size", [40, 63, 64, 65, 129])
def test_weighted_cover_finds_the_optimum_from_one_above(size):
    graph, rng = nx.gnp_random_graph(size, 0.5, size), np.random.default_rng(size)
    weights = rng.integers(1, 50, size) * 10**9 + rng.integers(0, 3, size)
    others = nx.complement(graph)
    nx.set_node_attributes(others, dict(enumerate(weights.tolist())), "weight")
    optimum = weights.sum() - nx.max_weight_clique(others)[1]
    piece = of_sets(graph.edges, size, weights)
    bounds = Bounds(piece, np.arange(size))
    bounds.cap(optimum + 1)
    assert run_engine("cover", piece, bounds=bounds).upper == bounds.lower == optimum


@pytest.mark.parametrize("name", ["elimination", "treewidth"])
def test_saturated_entries(name):
    """Leaving out a hub costs far more than a byte holds."""
    sets = [[hub, leaf] for leaf in range(2, 702) for hub in (0, 1)]
    assert_solves(name, of_sets(sets), 2)


def test_elimination_across_blocks_and_slices(monkeypatch):
    monkeypatch.setattr(elimination.program, "_VECTORS_PER_SLICE", 1000)
    piece = of_graph(nx.grid_2d_graph(9, 9))
    graph, bounds = primal_graph(piece), Bounds(piece, np.arange(piece.candidates))
    tree = decomposition(graph, np.arange(81))
    assert tree.width == 18
    assert len(list(elimination.search(piece, bounds, tree))) > 100
    assert bounds.lower == bounds.upper == 20


def partial_k_tree(width, size, seed):
    rng, graph = random.Random(seed), nx.empty_graph(width)
    cliques = [list(range(width))]
    for vertex in range(width, size):
        clique = rng.choice(cliques)
        graph.add_edges_from((vertex, other) for other in clique if rng.random() < 0.5)
        cliques.append([*rng.sample(clique, width - 1), vertex])
    return graph


@pytest.mark.parametrize("fast_from", [0, 99])
@pytest.mark.parametrize("seed", range(5))
def test_the_fast_join_and_the_plain_one(monkeypatch, seed, fast_from):
    monkeypatch.setattr(tables, "FAST_JOIN_FROM", fast_from)
    piece = of_graph(partial_k_tree(6, 80, seed))
    assert_solves("treewidth", piece, highs_optimum(piece))


@pytest.mark.parametrize(("name", "size"), [("treewidth", 18), ("elimination", 43)])
def test_a_table_program_declines_what_is_too_wide(name, size):
    assert run_engine(name, of_graph(nx.complete_graph(size))).lower == 0


def test_width_12_with_hubs():
    graph = nx.complete_bipartite_graph(12, 3)
    rng = random.Random(0)
    graph.add_edges_from((hub, leaf) for leaf in range(15, 400) for hub in rng.sample(range(4), 2))
    piece = of_graph(nx.compose(graph, nx.complete_graph(12)))
    vertices, bounds = vertex_graph(piece), Bounds(piece, np.arange(piece.candidates))
    tree = decomposition(vertices.neighbours, min_degree_order(vertices.neighbours, 12))
    assert tree.width == 12
    list(treewidth.search(piece, bounds, vertices, tree))
    assert bounds.lower == bounds.upper == 3


@pytest.mark.parametrize("encode", [families.sat, families.cover_of_sat])
def test_the_packing_bound_is_met_or_refuted(encode):
    for planted in (True, False):
        piece = of_sets(encode(40, random.Random(1), ratio=7, planted=planted).lines)
        bound, bounds = pack(piece).bound(piece), run_engine("packing", piece)
        assert bound == 40 + (560 if encode is families.cover_of_sat else 0)
        assert (bounds.lower, bounds.closed) == (bound + (not planted), planted)


@given((instances() | instances(pairs=True)).map(as_piece))
def test_packing_against_brute_force(piece):
    optimum, bounds = brute_force(piece)[0], run_engine("packing", piece)
    assert bounds.lower == min(optimum, pack(piece).bound(piece) + 1)
    assert bounds.closed or optimum > pack(piece).bound(piece)


@pytest.mark.parametrize(
    "name", ["cores", "maxsat", "mip", "dense", "elimination", "treewidth", "pareto", "lagrange"]
)
def test_stopping_mid_search_leaves_true_bounds(name):
    piece = of_graph(nx.grid_2d_graph(10, 10))
    first, _, last = stops = [run_engine(name, piece, slices) for slices in (1, 3, 30)]
    assert all(bounds.lower <= 24 <= bounds.upper for bounds in stops)
    assert not first.closed
    assert last.lower > 0
