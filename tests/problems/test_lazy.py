import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from fuzzing import oracles, small
from hypothesis import given
from support import as_piece, brute_force, covers, instances, of_graph, of_sets

import pace
from pace import verify
from pace.core.budget import Budget
from pace.core.inputs import Graph
from pace.core.instance import mask_of
from pace.core.run import Run
from pace.problems.explicit import _solve_covering, _within
from pace.problems.implicit import steps
from pace.problems.lazy import balls, listed
from pace.problems.terms import make_terms
from pace.strategy import thresholds


def discs(size, radius):
    points = np.random.default_rng(0).random((size, 2))
    near = np.linalg.norm(points[:, None] - points, axis=2) <= radius
    return [np.flatnonzero(options).tolist() for options in near]


@pytest.mark.parametrize("share", [0.0, 0.5, 1.0])
def test_listed_demands_against_brute_force(share, monkeypatch):
    """With a small share the loop gives up, and the whole instance is solved."""
    monkeypatch.setattr(thresholds, "LAZY_SHARE", share)

    @given(instances().map(as_piece))
    def check(instance):
        found = listed.solve_lazily(instance, Run())
        assert covers(instance, found.chosen)
        assert found.value == found.bound == brute_force(instance)[0]

    check()


def test_few_of_many_overlapping_demands_decide(monkeypatch):
    sets, sizes, solve = discs(900, 0.3), [], steps.solve_any_weights

    def counted(instance, run):
        sizes.append(instance.demands)
        return solve(instance, run)

    monkeypatch.setattr(steps, "solve_any_weights", counted)
    result = pace.hitting_set(sets)
    assert result.optimal
    assert 0 < max(sizes) < 150
    monkeypatch.setattr("pace.problems.explicit._LAZY_SET", 999)
    assert result.value == pace.hitting_set(sets).value


@pytest.mark.parametrize(
    ("sets", "engine", "is_lazy"),
    [
        (discs(900, 0.3), None, True),
        (discs(900, 0.3), "dense", False),
        (discs(900, 0.1), None, False),
        (of_graph(nx.watts_strogatz_graph(600, 200, 0.3, 0)).options.lists(), None, False),
    ],
)
def test_only_large_overlapping_sets_are_lazy(sets, engine, is_lazy, monkeypatch):
    calls, solve = [], listed.solve_lazily
    monkeypatch.setattr(listed, "solve_lazily", lambda *given: calls.append(1) or solve(*given))
    _solve_covering(of_sets(sets), Run(Budget(effort=0.01), engine=engine))
    assert bool(calls) == is_lazy


def test_shifting_keeps_the_known_demands_and_covers_more():
    instance = of_sets([[0, 1], [1, 2], [1, 2], [2, 3], [2, 3], [2, 3]])
    demands = listed.Listed(instance)
    assert demands.missed(mask_of([2], 4)).lists() == [[0, 1]]
    assert demands.shifted(mask_of([0], 4)).tolist() == [False, True, False, False]


@pytest.mark.parametrize("seed", range(30))
def test_balls_against_brute_force(seed):
    rng, distance = np.random.default_rng(seed), 2 + seed % 2
    graph = of_graph(nx.gnm_random_graph(13, 11 + seed % 9, seed, directed=not seed % 3))
    weights = rng.integers(1, 1 + (9 if seed % 4 else 1), 13)
    terms = make_terms(range(13), dict(enumerate(weights.tolist())))
    whole = _within(graph, distance)._replace(weights=terms.weights)
    found = balls.solve_within(graph, distance, terms, Run())
    assert covers(whole, found.chosen)
    assert found.value == found.bound == brute_force(whole)[0]


def test_missed_balls_share_no_vertex():
    graph = of_graph(nx.path_graph(12))
    separator = balls.Balls(graph, 2, make_terms(range(12), None, include=[11], exclude=[1]))
    missed = separator.missed(np.zeros(12, np.bool_)).lists()
    assert list(map(sorted, missed)) == [[0, 2], [3, 4, 5, 6, 7]]


def test_the_balls_around_hubs_are_never_all_listed():
    """They would have 800 million entries."""
    graph = nx.disjoint_union(nx.star_graph(20_000), nx.star_graph(20_000))
    result = pace.dominating_set(graph, distance=2, exclude=[0])
    assert (result.value, result.optimal) == (2, True)
    assert not balls.are_large(of_graph(nx.grid_2d_graph(40, 40)), 12)


@pytest.mark.parametrize("seed", range(60))
def test_the_first_answer_of_a_variant_needs_no_balls(seed, monkeypatch):
    """With no time at all, no ball is listed, and value and bound still enclose the optimum."""
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(9, rng.randint(10, 24), seed)
    case = oracles.Case(
        "ds",
        9,
        tuple((one + 1, other + 1) for one, other in graph.edges),
        distance=rng.choice([1, 2, 6]),
        total=seed % 2 == 0,
        redundant=seed % 3 == 0,
        weights={
            vertex: rng.choice([0, 1, 5, 10**30 if seed % 5 == 0 else 9]) for vertex in (1, 2)
        },
        include=frozenset(rng.sample([3, 4], rng.randint(0, 1))),
        exclude=frozenset(rng.sample([5, 6, 7], rng.randint(0, 2))),
    )
    problem, best = small.problem_of(case), oracles.optimum(case)
    monkeypatch.setattr(thresholds, "QUICK_ENTRIES", 0)
    monkeypatch.delattr("pace.problems.explicit._within")
    if best is None:
        with pytest.raises(pace.Infeasible):
            problem.solve(Run(Budget.of(0)))
        return
    found = problem.solve(Run(Budget.of(0)))
    assert oracles.is_solution(case, frozenset((found.chosen + 1).tolist()))
    assert found.bound <= best <= found.value == problem.value(problem.mask(found.chosen))


def test_scattered_picks_use_the_whole_distance():
    chosen = balls.scattered(of_graph(nx.path_graph(100)), 9, make_terms(range(100)))
    assert np.flatnonzero(chosen).tolist() == list(range(1, 100, 10))


@pytest.mark.parametrize("seed", range(40))
def test_the_checker_counts_dominators_as_networkx_does(seed):
    rng = np.random.default_rng(seed)
    network = nx.gnm_random_graph(30, 34, seed, directed=seed % 2 == 0)
    edges = np.array([*network.edges, *[*network.edges][:3], (0, 0), (1, 1)], np.int32)
    graph = Graph(range(30), edges[:, 0].copy(), edges[:, 1].copy(), directed=seed % 2 == 0)
    chosen = rng.random(30) < rng.choice([0.1, 0.5, 1])
    for distance, total, need in product((0, 1, 2, 7), (False, True), (1, 2)):
        expected = np.zeros(30, int)
        for source in np.flatnonzero(chosen).tolist():
            ball = nx.single_source_shortest_path_length(network, source, distance)
            expected[[vertex for vertex in ball if not (total and vertex == source)]] += 1
        counts = verify.dominators(graph, chosen, distance, total, need)
        assert (np.minimum(counts, need) == np.minimum(expected, need)).all()
