import itertools
import random

import networkx as nx
import numpy as np
import pytest
from generators import families
from hypothesis import given
from support import as_piece, brute_force, covers, instances, of_graph, of_sets, run_engine

from pace.core.bounds import Bounds
from pace.engines import greedy
from pace.engines.packing import walk
from pace.structure.components import components
from pace.structure.packing import pack


@given(instances() | instances(weighted=True))
def test_greedy_brackets_the_optimum_with_a_minimal_set(instance):
    chosen = np.flatnonzero(greedy.greedy_cover(instance))
    assert covers(instance, chosen)
    assert not any(covers(instance, np.delete(chosen, index)) for index in range(len(chosen)))
    assert 0 < greedy.greedy_prices(instance).sum() <= brute_force(instance)[0]


@given((instances() | instances(weighted=True)).map(as_piece))
def test_local_search_finds_the_optimum_of_a_small_piece(piece):
    assert run_engine("local search", piece, slices=3).upper == brute_force(piece)[0]


@pytest.mark.parametrize("encode", [families.sat, families.cover_of_sat])
def test_the_walk_alone_meets_the_packing_bound(encode):
    piece = of_sets(encode(60, random.Random(0), ratio=3).lines)
    bounds, packing = Bounds(piece, np.arange(piece.candidates)), pack(piece)
    list(itertools.islice(walk.search(piece, bounds, packing, 0), 100))
    assert covers(piece, bounds.best)
    assert bounds.upper == packing.bound(piece)


def test_regions_find_the_optimum_of_a_grid_larger_than_one():
    assert run_engine("regions", of_graph(nx.grid_2d_graph(4, 150)), slices=300).upper == 150


@given((instances() | instances(weighted=True)).map(as_piece))
def test_regions_against_brute_force(piece):
    piece = components(piece).piece(0)  # a region does not leave its component
    assert run_engine("regions", piece, slices=2).upper == brute_force(piece)[0]
