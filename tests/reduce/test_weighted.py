"""The rules that create candidates and change weights, each alone against brute force."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from support import brute_force, covers, highs_optimum, of_graph, of_sets

from pace.core.budget import Budget, finished
from pace.core.goal import Goal
from pace.core.instance import LARGEST_TOTAL, mask_of
from pace.core.report import Report
from pace.core.run import Run
from pace.heuristics.greedy import completed
from pace.pipeline import stages
from pace.pipeline.gaps import widest_gap
from pace.pipeline.peel import peel_blocks
from pace.pipeline.weights import solve_any_weights
from pace.reduce import graph, local
from pace.reduce.contract import contract
from pace.structure.graphs import pair_graph
from pace.structure.rows import clique_cover

HEAVIEST = (2, 3, 20, LARGEST_TOTAL // 13)  # many ties, few, and no room to grow


def drawn(seed, pairs=False):
    rng = random.Random(seed)
    size = rng.randint(3, 13)
    edges = nx.gnm_random_graph(size, rng.randint(size - 2, 2 * size), seed)
    if pairs or seed % 3:
        widths = [0] if pairs else [0, 0, 0, 1, 2]
        sets = [[*edge, *rng.choices(range(size), k=rng.choice(widths))] for edge in edges.edges]
        instance = of_sets(sets, size)
    else:
        instance = of_graph(edges)
    weights = [2, *(rng.randint(1, HEAVIEST[seed % 4]) for _ in range(size - 1))]
    return instance._replace(weights=np.array(weights))


def by_graph_rule(rule):
    return lambda one: graph.apply_graph_rules(one, Budget(), Report(), LARGEST_TOTAL, {rule})


def by_local_rule(rule):
    return lambda one: local.apply_local_rules(one, Budget(), Report(), frozenset([rule]))


def by_blocks(instance):
    return peel_blocks(contract(instance), lambda leaf: brute_force(leaf)[1], Budget(), 1.0)


RULES = {
    "edge": by_graph_rule(graph.EDGE),
    "transfer": by_graph_rule(graph.TRANSFER),
    "struction": by_graph_rule(graph.STRUCTION),
    "cheaper cover": by_local_rule(local.CHEAPER),
    "struction of sets": by_local_rule(local.STRUCTION),
    "blocks": by_blocks,
    "all": lambda one: stages.shrink(one, Run()),
}


@pytest.mark.parametrize("name", RULES)
def test_a_rule_alone_keeps_the_optimum_lifts_any_solution_and_fires(name):
    fired = 0
    for seed in range(240):
        instance = drawn(seed, pairs=seed % 5 < 2)
        if not (result := RULES[name](instance)):
            continue
        rest, step = result
        assert rest.weights.min(initial=1) > 0 and sum(rest.weights.tolist()) <= LARGEST_TOTAL
        optimum, best = brute_force(rest)
        assert instance.cost(step.lift(best)) == optimum + step.offset == brute_force(instance)[0]
        start = np.random.default_rng(seed).random(instance.candidates) < 0.6
        for chosen in (best, np.flatnonzero(completed(rest, step.project(start)))):
            assert covers(instance, lifted := step.lift(chosen))
            assert instance.cost(lifted) <= rest.cost(chosen) + step.offset
        fired += (rest.candidates, rest.arcs) != (instance.candidates, instance.arcs)
    assert fired > 40


@pytest.mark.parametrize("name", ["struction", "struction of sets", "transfer"])
def test_an_optimum_projects_to_an_optimum(name):
    for seed in range(60):
        instance = drawn(4 * seed + 2, pairs=True)
        rest, step = RULES[name](instance)
        projected = step.project(mask_of(brute_force(instance)[1], instance.candidates))
        assert rest.covered_by(projected).all() and rest.cost(projected) == brute_force(rest)[0]


@pytest.mark.parametrize("rules", [graph.apply_graph_rules, local.apply_local_rules])
def test_a_weight_that_would_grow_too_much_stops_the_rule(rules):
    square = of_sets(nx.cycle_graph(4).edges, weights=[5, 9, 9, 9])
    only = frozenset([graph.STRUCTION if rules is graph.apply_graph_rules else local.STRUCTION])
    assert rules(square, Budget(), Report(), heaviest=3, enabled=only)[0].candidates == 4
    assert rules(square, Budget(), Report(), heaviest=99, enabled=only)[0].candidates < 4


def test_blow_up_goes_beyond_the_rules():
    gained = 0
    for seed in range(8):
        mesh = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(12, 22))
        weights = np.random.default_rng(seed).integers(50, 100, len(mesh))
        whole = of_sets(mesh.edges, weights=weights)
        piece, first = stages.shrink(whole, Run())
        rest, trail = finished(graph.blow_up(piece, seed))
        best = solve_any_weights(rest, Run(engine="cover"))
        lifted = first.lift(trail.lift(best.chosen))
        assert covers(whole, lifted) and whole.cost(lifted) == highs_optimum(whole)
        assert whole.cost(lifted) == best.value + trail.offset + first.offset
        gained += rest.candidates < piece.candidates
    assert gained > 3


@pytest.mark.parametrize("seed", range(20))
def test_the_cliques_are_maximal_and_hold_every_edge(seed):
    edges = nx.gnp_random_graph(14, 0.5, seed)
    piece = of_sets(edges.edges, 14, np.random.default_rng(seed).integers(1, 9, 14))
    cliques = list(map(frozenset, clique_cover(pair_graph(piece), piece.weights).lists()))
    assert set(cliques) <= set(map(frozenset, nx.find_cliques(edges)))
    assert all(any(map(set(edge).issubset, cliques)) for edge in edges.edges)


@pytest.mark.parametrize("seed", range(30))
def test_a_closed_gap_keeps_the_order_of_all_sums(seed):
    rng = random.Random(seed)
    wide = rng.choice([10**20, 2**70, 7 * 10**25 + 3])
    is_mixed = wide % 10 != 3 and seed % 2
    weights = [wide * rng.randint(1, 4) + is_mixed * rng.randrange(9) for _ in range(3)]
    weights = np.array([*weights, *rng.choices(range(50), k=4)], object)
    gap = widest_gap(weights)
    closed = gap.closed(weights)
    assert closed.dtype == np.int64
    for mask in map(np.array, itertools.product([False, True], repeat=7)):
        cost, small = weights[mask].sum(), int(closed[mask].sum())
        assert gap.opened(small) == cost
        for limit in (cost - 1, cost, cost + 1, cost + wide // 2):
            goal = gap.goal(Goal(limit, limit))
            assert (small < goal.ceiling, small <= goal.enough) == (cost < limit, cost <= limit)


def test_weights_without_a_gap():
    assert (
        widest_gap(
            np.array([10**20 + 7 * 10**19 + 1, 9 * 10**19 + 10**18 + 7, 10**20 // 3], object)
        )
        is None
    )
