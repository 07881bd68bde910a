import random

import networkx as nx
import pytest
from hypothesis import given
from support import brute_force, covers, highs_optimum, instances, of_graph

from pace.core.budget import Budget
from pace.core.run import Run
from pace.pipeline.peel import peel_blocks
from pace.pipeline.stages import solve
from pace.reduce.blocks import find_blocks
from pace.reduce.contract import contract
from pace.structure.graphs import vertex_graph


def optimal_set(instance):
    return solve(instance, Run(), peel=False).chosen


@given(instances(most=20))
def test_blocks_agree_with_networkx(instance):
    graph = vertex_graph(instance).neighbours
    blocks = find_blocks(graph)
    found = [
        sorted([*inner, cut]) for inner, cut in zip(blocks.inner.lists(), blocks.cut, strict=True)
    ]
    expected = nx.biconnected_components(nx.Graph(dict(enumerate(graph.lists()))))
    assert sorted(found) == sorted(map(sorted, expected))


@pytest.mark.parametrize("share", [0.4, 1.0])
def test_rule_10_alone_keeps_the_optimum_and_fires(share):
    fired = []

    @given(instances().map(contract) | instances())
    def check(instance):
        if peeled := peel_blocks(instance, optimal_set, Budget(), share):
            rest, step = peeled
            lifted = step.lift(brute_force(rest)[1])
            assert covers(instance, lifted)
            assert len(lifted) == brute_force(instance)[0]
            fired.append(True)

    check()
    assert len(fired) > 20


def cactus(seed, sizes):
    rng, graph = random.Random(seed), nx.empty_graph(1)
    for _ in range(12):
        fresh = range(len(graph), len(graph) + rng.choice(sizes))
        nx.add_cycle(graph, [rng.randrange(len(graph)), *fresh])
    return of_graph(graph)


@pytest.mark.parametrize("seed", range(8))
def test_large_blocks_go_to_the_solver_and_may_be_refused(seed):
    instance, rng, asked = cactus(seed, [1, 3, 4, 5, 69, 70, 71]), random.Random(seed), []

    def sometimes(leaf):
        asked.append(leaf)
        return optimal_set(leaf) if rng.random() < 0.85 else None

    rest, step = peel_blocks(instance, sometimes, Budget(), 0.9)
    lifted = step.lift(optimal_set(rest))
    assert asked
    assert covers(instance, lifted)
    assert len(lifted) == highs_optimum(instance)


def test_a_long_chain_goes_in_one_pass():
    graph = nx.Graph()
    for first in range(0, 20_000, 4):
        nx.add_cycle(graph, [first, first + 1, first + 4, first + 2, first + 3])
    rest, _ = peel_blocks(of_graph(graph), None, Budget(), 0.25)
    assert rest.candidates <= 1
