import itertools
import random
from collections import Counter
from functools import reduce
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from generators import families
from hypothesis import given
from support import as_piece, brute_force, covers, instances, of_graph, of_sets, run_engine

from pace.compiled import csr
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.heuristics import crossover, greedy, probsat, surplus, symmetric, vertex_weighting
from pace.heuristics.coverage import new_coverage, start_from
from pace.strategy import thresholds
from pace.structure.components import components
from pace.structure.packing import Packing, pack


@given(instances() | instances(weighted=True))
def test_greedy_brackets_the_optimum_with_a_minimal_set(instance):
    chosen = np.flatnonzero(greedy.greedy_cover(instance))
    assert covers(instance, chosen)
    assert not any(covers(instance, np.delete(chosen, index)) for index in range(len(chosen)))
    assert 0 < greedy.greedy_multipliers(instance).sum() <= brute_force(instance)[0]


@pytest.mark.parametrize("name", ["local search", "swaps"])
@given((instances() | instances(weighted=True)).map(as_piece))
def test_local_search_finds_the_optimum_of_a_small_piece(name, piece):
    assert run_engine(name, piece, slices=3).upper == brute_force(piece)[0]


@given((instances() | instances(weighted=True)).map(as_piece))
def test_the_savings_of_the_swaps_stay_true(piece):
    coverage = new_coverage(piece, 0)
    start_from(coverage, np.arange(piece.candidates), droppable=False)
    slots = vertex_weighting.new_slots(coverage)
    vertex_weighting.advance(coverage, slots, 0, 20_000)
    matrix = np.zeros((piece.demands, piece.candidates), np.int64)
    matrix[piece.options.owners(), piece.options.items] = 1
    alone = coverage.demands["row_weight"] * (matrix @ coverage.candidates["chosen"] == 1)
    lost = alone[:, None] * matrix[:, slots.picks] * (slots.picks >= 0)
    assert sorted(slots.picks[slots.picks >= 0]) == list(coverage.candidates["chosen"].nonzero()[0])
    assert (slots.losses.ravel() == lost.sum(axis=0)).all()
    assert (slots.saved.reshape(piece.candidates, -1) == matrix.T @ lost).all()


def test_swaps_get_further_than_row_weighting_where_sets_overlap():
    points, totals = np.random.default_rng(0).random((4, 700, 2)), Counter()
    for near in np.linalg.norm(points[:, :, None] - points[:, None], axis=3) < 0.14:
        piece = of_sets(list(map(np.flatnonzero, near)))
        totals.update(
            {name: run_engine(name, piece, 8).upper for name in ("swaps", "local search")}
        )
    assert totals["swaps"] < totals["local search"]


@pytest.mark.parametrize("encode", [families.sat, families.cover_of_sat])
def test_the_search_alone_meets_the_packing_bound(encode):
    piece = of_sets(encode(60, random.Random(0), ratio=3).lines)
    bounds, packing = Bounds(piece, np.arange(piece.candidates)), pack(piece)
    list(itertools.islice(probsat.search(piece, bounds, packing, 0), 100))
    assert covers(piece, bounds.best)
    assert bounds.upper == packing.bound(piece)


def test_regions_find_the_optimum_of_a_grid_larger_than_one():
    assert run_engine("regions", of_graph(nx.grid_2d_graph(4, 150)), slices=300).upper == 150


@given((instances() | instances(weighted=True)).map(as_piece))
def test_regions_against_brute_force(piece):
    piece = components(piece).piece(0)  # a region does not leave its component
    assert run_engine("regions", piece, slices=2).upper == brute_force(piece)[0]


@given((instances() | instances(pairs=True)).map(as_piece))
def test_the_surplus_search_against_brute_force(piece):
    bounds, optimum = Bounds(piece, np.arange(piece.candidates)), brute_force(piece)[0]
    for _ in itertools.islice(surplus.search(piece, bounds, pack(piece), 0), 30):
        assert covers(piece, bounds.best)
    assert bounds.upper == optimum


@pytest.mark.parametrize("encode", [families.sat, families.cover_of_sat])
def test_the_surplus_search_ends_at_the_packing_bound(encode):
    piece = of_sets(encode(60, random.Random(0), ratio=3).lines)
    bounds, packing = Bounds(piece, np.arange(piece.candidates)), pack(piece)
    assert len(list(itertools.islice(surplus.search(piece, bounds, packing, 0), 100))) < 100
    assert covers(piece, bounds.best)
    assert bounds.upper == packing.bound(piece)


def test_the_surplus_search_pays_once_for_each_contradiction():
    clauses = [[0, 1], [2, 3], [0, 2], [0, 3], [1, 2], [1, 3]]  # no assignment of two variables
    piece = of_sets([[4 * copy + one for one in row] for copy in range(50) for row in clauses])
    pairs = Packing(csr.from_lists(np.arange(200).reshape(-1, 2).tolist()), np.arange(0))
    bounds = Bounds(piece, np.arange(200))
    list(itertools.islice(surplus.search(piece, bounds, pairs, 0), 5))
    assert covers(piece, bounds.best)
    assert bounds.upper == 150


@given((instances() | instances(weighted=True)).map(as_piece))
def test_crossover_against_brute_force(piece):
    with patch.object(thresholds, "WIDE", 99), patch.object(thresholds, "WIDE_WEIGHTED", 99):
        assert run_engine("crossover", piece, slices=20).upper == brute_force(piece)[0]


def test_crossover_gets_further_on_a_mesh_than_its_searchs_do():
    piece = of_graph(nx.grid_2d_graph(8, 400))
    with patch.object(crossover, "solve_among", return_value=(None, 0.0)):
        walked = run_engine("crossover", piece, slices=20).upper
    assert run_engine("crossover", piece, slices=20).upper < walked


def test_crossover_gives_up_on_a_wide_piece():
    piece = of_graph(nx.random_regular_graph(12, 3000, 0))
    bounds = Bounds(piece, np.flatnonzero(greedy.greedy_cover(piece)))
    with patch.object(crossover, "_PASSES", 20):
        assert 0 < len(list(itertools.islice(crossover.search(piece, bounds, 0), 200))) < 200


def test_a_symmetry_gives_a_good_covering_code():
    """The football pool for six matches: the best known has 73 words."""
    piece = of_graph(reduce(nx.cartesian_product, [nx.complete_graph(3)] * 6))
    bounds = Bounds(piece, np.flatnonzero(greedy.greedy_cover(piece)))
    Budget(effort=0.6).spend_on(symmetric.search(piece, bounds, 0))
    assert covers(piece, bounds.best)
    assert bounds.upper <= 75


@pytest.mark.parametrize(
    "graph", [nx.random_regular_graph(5, 60, 0), nx.gnm_random_graph(60, 200, 0)]
)
def test_without_a_symmetry_the_search_ends(graph):
    piece = of_graph(graph)
    assert len(list(symmetric.search(piece, Bounds(piece, np.arange(60)), 0))) <= 4


@pytest.mark.parametrize("size", range(6, 15, 2))
def test_symmetric_solutions_against_brute_force(size):
    piece = of_graph(nx.cycle_graph(size))._replace(weights=np.resize([2, 3], size))
    assert run_engine("symmetric", piece, 40).upper == brute_force(piece)[0]
