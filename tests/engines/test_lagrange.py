import itertools
import math
import random
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import (
    as_piece,
    brute_force,
    covers,
    highs_optimum,
    instances,
    of_graph,
    of_sets,
    run_engine,
)

from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.core.subtree import WHOLE, Subtree
from pace.engines import lagrange
from pace.engines.lagrange import orbits, sifting, tree
from pace.engines.lagrange import root as root_module
from pace.engines.lagrange.tree import Tree
from pace.heuristics import diving
from pace.structure.symmetry import Symmetries


def settled(piece):
    bounds, root = Bounds(piece, np.arange(piece.candidates)), lagrange.Root(piece)
    Budget().spend_on(root.settle(bounds))
    return root, bounds


def set_cover(seed, demands=60, size=400, density=0.06):
    rng = np.random.default_rng(seed)
    sets = [rng.choice(size, int(density * size), replace=False) for _ in range(demands)]
    return as_piece(of_sets(sets, size, rng.integers(1, 101, size)))


def one_above(piece, optimum):
    """With the tightest bound that still admits the optimum, any pruning too many shows."""
    bounds = Bounds(piece, np.arange(piece.candidates))
    bounds.upper = bounds.cutoff = optimum + 1
    return bounds


@given(instances().map(as_piece), st.sampled_from([2**20, 2**41, 2**54]), st.randoms())
def test_heavy_weights_with_near_ties(piece, unit, rng):
    weights = [rng.choice([0, 1, 1, 2]) * unit + rng.randint(1, 3) for _ in piece.weights]
    piece = piece._replace(weights=np.array(weights))
    optimum = brute_force(piece)[0]
    bounds = run_engine("lagrange", piece)
    assert bounds.lower == bounds.upper == optimum


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_found_from_one_above(seed):
    graph = of_graph(nx.gnm_random_graph(60, 150 + 20 * seed, seed))
    weighted = graph._replace(weights=np.random.default_rng(seed).integers(20, 71, 60))
    for piece in (graph, weighted, set_cover(seed)):
        optimum = highs_optimum(piece)
        assert run_engine("lagrange", piece, bounds=one_above(piece, optimum)).lower == optimum


@pytest.mark.parametrize("multipliers", [math.nan, math.inf, -1.0, 1e30])
def test_no_multipliers_can_make_the_bound_wrong(multipliers):
    piece = set_cover(0, 12, 14, 0.3)
    root, bounds = (
        lagrange.Root(piece, np.full(12, multipliers)),
        Bounds(piece, np.arange(piece.candidates)),
    )
    Budget().spend_on(lagrange.search(root, bounds, 0, lambda effort: None))
    assert bounds.lower == bounds.upper == brute_force(piece)[0]


def test_the_bound_is_that_of_the_lp():
    torus = of_graph(nx.grid_2d_graph(20, 20, periodic=True))
    assert 79.5 < settled(torus)[0].bound <= 80
    assert settled(of_graph(nx.hypercube_graph(8)))[1].lower == 29


def test_reduced_costs_rule_out_most_candidates_but_no_optimum():
    piece = set_cover(1)
    best, root = run_engine("mip", piece), settled(piece)[0]
    unfixed = root.unfixed(best.upper + 1)
    assert unfixed[best.best].all()
    assert unfixed.sum() < piece.candidates / 3
    assert piece.covered_by(root.core_problem(1)).all()


@pytest.mark.parametrize("seed", range(4))
def test_subtrees_that_are_given_away_complete_the_search(seed):
    piece = of_graph(nx.random_regular_graph(4, 70, seed))
    optimum, root = run_engine("cores", piece).upper, settled(piece)[0]
    bounds, everything = one_above(piece, optimum), np.ones(70, np.bool_)
    waiting, handed = [WHOLE], 0
    while waiting:
        worker = Tree(root, bounds, everything)
        for _ in worker.search(waiting.pop()):
            given = worker.give_away(int(worker._tally["open"]) // 2)
            waiting, handed = waiting + given, handed + len(given)
    assert handed
    assert bounds.upper == optimum


@pytest.mark.parametrize("seed", range(4))
def test_a_full_stack_spills(monkeypatch, seed):
    monkeypatch.setattr(tree, "_MOST_SLOTS", 0)
    spills, give_away = [], Tree.give_away
    monkeypatch.setattr(Tree, "give_away", lambda *given: spills.append(1) or give_away(*given))
    piece = of_graph(nx.random_regular_graph(4, 70, seed))
    assert run_engine("lagrange", piece).lower == run_engine("cores", piece).upper
    assert spills


@given(instances(weighted=True).map(as_piece), st.randoms())
def test_a_subtree_holds_what_it_describes(piece, rng):
    assume(piece.candidates > 1)
    taken, banned = rng.sample(range(piece.candidates), 2)
    rest = [[v for v in row if v != banned] for row in piece.options.lists()] + [[taken]]
    root, bounds = settled(piece)[0], one_above(piece, int(piece.weights.sum()))
    subtree = Subtree(np.array([taken]), np.array([banned]))
    Budget().spend_on(Tree(root, bounds, np.ones(piece.candidates, bool)).search(subtree))
    if all(rest):
        assert bounds.upper == brute_force(of_sets(rest, piece.candidates, piece.weights))[0]
    else:
        assert bounds.upper > piece.weights.sum()


@pytest.mark.parametrize(
    ("graph", "sizes"),
    [
        (nx.hypercube_graph(5), {32}),
        (nx.grid_2d_graph(5, 5), {1, 4, 8}),
        (nx.petersen_graph(), {10}),
        (nx.frucht_graph(), {1}),
        (
            nx.disjoint_union(nx.cycle_graph(12), nx.disjoint_union_all([nx.cycle_graph(6)] * 2)),
            None,
        ),
    ],
)
def test_orbits(graph, sizes):
    piece, roles = of_graph(graph), np.zeros(len(graph), np.int64)
    found = [Symmetries(piece).orbit(vertex, roles) for vertex in range(len(graph))]
    if sizes:
        assert {int(orbit.sum()) for orbit in found} == sizes
    else:  # colours alone cannot tell these apart
        assert not any(orbit[:12].any() and orbit[12:].any() for orbit in found)


def test_orbits_keep_weights_and_roles():
    ring, roles = of_graph(nx.cycle_graph(8)), np.zeros(8, np.int64)
    heavy = Symmetries(ring._replace(weights=1 + np.arange(8) % 2)).orbit(0, roles)
    assert np.flatnonzero(heavy).tolist() == [0, 2, 4, 6]
    roles[0] = 1
    assert np.flatnonzero(Symmetries(ring).orbit(1, roles)).tolist() == [1, 7]


@pytest.mark.parametrize("seed", range(15))
def test_orbital_branching_keeps_an_optimum(monkeypatch, seed):
    monkeypatch.setattr(orbits, "_FIRST_TRIAL", 0)
    monkeypatch.setattr(tree, "_WORK_PER_SLICE", 64)
    piece = of_graph(nx.circulant_graph(41 + seed, random.Random(seed).sample(range(1, 20), 3)))
    optimum = run_engine("dense", piece).upper
    bounds = one_above(piece, optimum)
    whole = Tree(settled(piece)[0], bounds, np.ones(piece.candidates, bool))
    orbital = orbits.OrbitalTree(whole, piece)
    Budget().spend_on(orbital.search(WHOLE))
    assert bounds.upper == optimum
    assert orbital.saving >= piece.candidates


@given((instances() | instances(weighted=True)).map(as_piece))
def test_the_bound_of_a_core_holds_for_all_candidates(piece):
    with (
        patch.multiple(root_module, _LONG=0, _LONG_ARCS=0),
        patch.object(sifting, "_PER_DEMAND", 1),
    ):
        bounds = run_engine("lagrange", piece)
    assert bounds.lower == bounds.upper == brute_force(piece)[0]


def test_a_small_core_gives_the_bound_of_the_whole(monkeypatch):
    piece = set_cover(0, 100, 6000, 0.1)
    on_core = settled(piece)[0]
    assert len(on_core._core.next(on_core.lp)[1]) < piece.candidates / 10
    monkeypatch.setattr(root_module, "_LONG", 999)
    assert on_core.bound == pytest.approx(settled(piece)[0].bound, rel=0.005)


@given(instances().map(as_piece), st.integers(1, 3), st.randoms())
def test_the_cheapest_options_of_each_demand(piece, count, rng):
    reduced = np.array(rng.sample(range(-9, 9), piece.candidates))
    ranked = [sorted(options, key=reduced.__getitem__) for options in piece.options.lists()]
    expected = {option for options in ranked for option in options[:count]}
    assert set(np.flatnonzero(sifting.cheapest(piece, reduced, count))) == expected


def test_the_forecast_tells_a_small_tree_from_a_huge_one():
    def forecast(size):
        piece, told = of_graph(nx.gnm_random_graph(size, 5 * size, 1)), []
        bounds = run_engine("local search", piece, 6)
        search = lagrange.search(lagrange.Root(piece), bounds, 0, told.append)
        list(itertools.takewhile(lambda _: not told, search))
        return told[0]

    assert forecast(180) < 3 < 3000 < forecast(500)


@given(instances(weighted=True).map(as_piece))
def test_diving_gives_a_minimal_solution(piece):
    best = run_engine("diving", piece, 60).best
    assert not any(covers(piece, np.delete(best, index)) for index in range(len(best)))


@pytest.mark.parametrize("seed", range(3))
def test_a_dive_comes_close_and_refining_arrives(seed):
    piece = set_cover(seed, 150, 900, 0.03)
    optimum, (root, bounds) = highs_optimum(piece), settled(piece)
    Budget().spend_on(diving.dive(root, bounds, seed))
    assert bounds.upper <= 1.1 * optimum
    Budget(effort=0.5).spend_on(diving.refine(root, bounds, seed))
    assert covers(piece, bounds.best)
    assert bounds.upper == optimum


def discs(seed, size=150):
    return of_graph(nx.random_geometric_graph(size, 0.24, seed=seed))


@pytest.mark.parametrize("most", [1, 48])
def test_same_pairs_lose_no_solution_even_in_subtrees_that_are_given_away(monkeypatch, most):
    monkeypatch.setattr(tree, "_MOST_SAME_PAIRS", most)
    paired = 0
    for seed in range(12):
        piece = discs(seed)
        if seed % 3 == 0:
            piece = piece._replace(weights=np.random.default_rng(seed).integers(20, 24, 150))
        bounds, waiting = Bounds(piece, np.arange(150)), [WHOLE]
        Budget().spend_on((root := lagrange.Root(piece, overlaps=True)).settle(bounds))
        while waiting:
            worker = Tree(root, bounds, np.ones(150, np.bool_))
            for _ in worker.search(subtree := waiting.pop()):
                waiting += worker.give_away(int(worker._tally["open"]) // 2)
            paired += bool(subtree.same_pairs)
        assert covers(piece, bounds.best) and bounds.upper == highs_optimum(piece)
    assert paired > 10


@given(instances(weighted=True).map(as_piece) | instances().map(as_piece))
def test_same_pairs_and_dominance_against_brute_force(piece):
    root, bounds = lagrange.Root(piece, overlaps=True), Bounds(piece, np.arange(piece.candidates))
    with patch.object(tree, "_SWEEPS", 1):  # weak multipliers make it branch
        Budget().spend_on(Tree(root, bounds, np.ones(piece.candidates, bool)).search())
    assert bounds.upper == brute_force(piece)[0]


def test_the_branch_that_bans_a_candidate_bans_those_that_it_dominates():
    ring = [[v, (v + 1) % 9] for v in range(9)]
    piece = of_sets([[*row, *(v + 9 for v in row)] for row in ring])  # each has a twin
    root, bounds = settled(piece)[0], Bounds(piece, np.arange(18))
    worker = Tree(root, bounds, np.ones(18, bool))
    worker._tally["open"] = 0
    worker._open(WHOLE)
    worker._advance(1)
    banning = worker.rest()[0]
    assert sorted(banning.banned) == [worker.first_branch % 9, worker.first_branch % 9 + 9]
