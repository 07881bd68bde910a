import itertools

import networkx as nx
import numpy as np
import pytest
from support import as_piece, brute_force, covers, highs_optimum, of_sets

from pace.core.bounds import Bounds
from pace.core.budget import Budget, finished
from pace.core.subtree import Subtree
from pace.engines import lagrange
from pace.engines.lagrange import cuts
from pace.engines.lagrange.tree import Tree
from pace.engines.lagrange.zero_half import Rows, violated_cuts


def short_sets(seed, size, demands):
    rng = np.random.default_rng(seed)
    sets = [rng.choice(size, rng.choice([2, 2, 3]), replace=False) for _ in range(demands)]
    return as_piece(of_sets(sets, size, rng.integers(4, 5 + 3 * (seed % 2), size)))


def strengthened(piece):
    bounds = Bounds(piece, np.arange(piece.candidates))
    return finished(cuts.strengthened(lagrange.Root(piece), bounds, 0))


def test_an_odd_cycle_is_cut():
    piece = of_sets(nx.cycle_graph(7).edges)
    rows = Rows(piece.options, np.ones(7, np.int64))
    found = violated_cuts(rows, np.full(7, 0.5), 9, np.random.default_rng(0))
    assert [sorted(cut) for cut in found.options.lists()] == [list(range(7))]
    assert found.needs.tolist() == [4]


def test_every_solution_satisfies_every_cut():
    needs, repeats = set(), 0
    for seed in range(40):
        root = strengthened(piece := short_sets(seed, 12, 30))
        matrix = np.zeros((root.piece.demands, piece.candidates), np.int64)
        np.add.at(matrix, (root.piece.options.owners(), root.piece.options.items), 1)
        sets = np.array(list(itertools.product([0, 1], repeat=piece.candidates)))
        holds = sets @ matrix.T >= root.needs
        assert holds[holds[:, : piece.demands].all(axis=1)].all()
        assert root.whole_bound <= brute_force(piece)[0]
        needs, repeats = needs | set(root.needs), repeats + (matrix > 1).sum()
    assert needs >= {2, 3, 4}
    assert repeats  # so some coefficients were above 1


@pytest.mark.parametrize("seed", range(6))
def test_the_tree_with_cuts_finds_the_optimum_from_one_above(seed, monkeypatch):
    monkeypatch.setattr(cuts, "_MOST_ROUNDS", 2)  # so that a tree is left
    piece = short_sets(seed, 60, 220)
    root, optimum, plain = strengthened(piece), highs_optimum(piece), lagrange.Root(piece)
    Budget().spend_on(plain.settle(Bounds(piece, np.arange(piece.candidates))))
    assert plain.bound + 1 < root.bound < optimum - 1
    bounds, some = Bounds(piece, np.arange(piece.candidates)), np.arange(3)
    bounds.cap(optimum + 1)
    tree = Tree(root, bounds, np.ones(piece.candidates, np.bool_))
    for count in range(4):  # a partition of the tree, so that picks count towards the cuts
        Budget().spend_on(tree.search(Subtree(some[:count], some[count:][:1])))
    assert covers(piece, bounds.best)
    assert bounds.upper == optimum
