import itertools
import random
from functools import partial

import networkx as nx
import numpy as np
import pytest
from peers import connected as baseline
from support import pace as command

import pace
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.core.instance import from_options, mask_of
from pace.engines import lagrange
from pace.problems.connected import local_search, program, race
from pace.problems.connected.part import Part
from pace.problems.connected.tree import ConnectedTree
from pace.structure.graphs import undirected

SIZE = 12


def is_backbone(graph, chosen):
    return nx.is_dominating_set(graph, chosen) and nx.is_connected(graph.subgraph(chosen))


def least(graph, weights, include=(), exclude=()):
    """By brute force: the cheapest sets first."""
    free = [vertex for vertex in graph if vertex not in (*include, *exclude)]
    sets = [one for size in range(len(free) + 1) for one in itertools.combinations(free, size)]
    for chosen in sorted(sets, key=lambda one: sum(weights[vertex] for vertex in one)):
        if is_backbone(graph, [*chosen, *include]):
            return sum(weights[vertex] for vertex in chosen)
    return None


def cases():
    """A graph, its part, and the least cost beyond the included vertices."""
    for seed in range(60):
        rng = random.Random(seed)
        graph = nx.connected_watts_strogatz_graph(SIZE, 2, 0.3, seed=seed)
        graph.add_edges_from(rng.sample(range(SIZE), 2) for _ in range(rng.choice([1, 4, 9])))
        if not seed % 10:
            graph.add_edges_from((0, other) for other in range(1, SIZE))
        weights = [rng.randint(1, 9 if seed % 2 else 1) for _ in graph]
        one, two, three = rng.sample(range(SIZE), 3)
        include, exclude = [one, two][: seed % 3], [three][: seed % 4 // 3]
        if (optimum := least(graph, weights, include, exclude)) is not None:
            masks = ~mask_of(exclude, SIZE), mask_of(include, SIZE)
            edges = undirected(*np.array(graph.edges, np.int32).T.copy(), SIZE)
            yield graph, Part(edges, *masks, np.array(weights)), optimum


CASES = list(cases())


def everything(part):
    return Bounds(part, np.flatnonzero(part.free))


def test_the_tree_alone_finds_and_proves_the_optimum():
    beyond_total = 0
    for graph, part, optimum in CASES:
        rows = from_options(race.total_domination(part), SIZE, weights=part.weights)
        for cutoff in (optimum + 1, 999):  # with the first, any pruning too many shows
            bounds = everything(part)
            bounds.upper = bounds.cutoff = cutoff
            root, new_tree = lagrange.Root(rows), partial(ConnectedTree, part)
            Budget().spend_on(lagrange.search(root, bounds, 0, [].append, new_tree))
            assert bounds.lower == bounds.upper == optimum
            assert is_backbone(graph, [*bounds.best, *np.flatnonzero(part.included)])
        bounds = everything(part)
        Budget().spend_on(lagrange.search(root, bounds, 0, [].append))
        beyond_total += bounds.upper < optimum
    assert beyond_total > 20  # so the rows of the groups were needed


def test_the_search_alone_finds_the_optimum():
    for graph, part, optimum in CASES:
        bounds = everything(part)
        for _ in itertools.islice(local_search.search(part, bounds, 0), 3):
            assert is_backbone(graph, [*bounds.best, *np.flatnonzero(part.included)])
        assert bounds.upper == optimum


@pytest.mark.parametrize("width", [1, 8])
@pytest.mark.parametrize("unit", [1, 0.1, 10**30])
def test_weights_by_the_searches_and_by_the_program(width, unit, monkeypatch):
    monkeypatch.setattr(program, "MAX_WIDTH", width)
    for seed, (graph, _, _) in enumerate(CASES[:8]):
        rng = random.Random(seed)
        counts = [rng.choice([0, 1, 2, 5, 9]) for _ in graph]
        weights = {vertex: count * unit + (unit > 1) for vertex, count in enumerate(counts)}
        result = pace.connected_dominating_set(graph, weight=weights)
        assert result.optimal
        assert sum(counts[vertex] for vertex in result.vertices) == least(graph, counts)


def test_a_vertex_that_costs_nothing_stays_only_if_it_is_needed():
    weights = {0: 0, 1: 1, 2: 0, 3: 1, 4: 0}
    assert pace.connected_dominating_set(nx.path_graph(5), weight=weights).vertices == {1, 2, 3}


def test_a_wide_graph_is_proven_by_the_tree():
    graph = nx.random_regular_graph(6, 70, 0)
    result = pace.connected_dominating_set(graph)
    assert result.optimal
    assert result.stats["engines"]["connected tree"]["pieces"] == 1
    assert result.value > pace.dominating_set(graph, total=True).value


@pytest.mark.parametrize("seed", range(3))
def test_against_the_flow_milp(seed, monkeypatch):
    monkeypatch.setattr(program, "MAX_WIDTH", 1)
    graph = nx.connected_watts_strogatz_graph(22, 4, 0.3, seed=seed)
    expected = baseline.solve_strict([[vertex, *graph[vertex]] for vertex in graph])
    assert is_backbone(graph, expected)
    assert pace.connected_dominating_set(graph).value == len(expected)


def test_weights_come_from_the_flag_and_not_from_the_file(tmp_path):
    (tmp_path / "ring.col").write_text("p edge 4 4\nn 1 9\nn 3 9\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n")
    (tmp_path / "costs").write_text("1 2.5\n2 4\n3 3\n4 2\n")
    flags = "solve", tmp_path / "ring.col", "--problem", "connected"
    plain = command(*flags, status=0)
    assert plain.stdout.startswith("2\n")
    assert "takes them only from --weights" in plain.stderr
    weighted = command(*flags, "--weights", tmp_path / "costs", status=0)
    assert weighted.stdout.split() == ["c", "value", "4.5", "2", "1", "4"]
