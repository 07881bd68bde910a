import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from support import as_piece, brute_force, covers, instances, of_graph, of_sets

import pace
from pace.core.instance import mask_of
from pace.core.run import Run
from pace.problems.explicit import _within
from pace.problems.lazy import balls, listed
from pace.problems.terms import make_terms
from pace.strategy import thresholds
from pace.strategy.plan import is_lazy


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
    sets, sizes, solve = discs(900, 0.3), [], listed.descent.solve_any_weights

    def counted(instance, run):
        sizes.append(instance.demands)
        return solve(instance, run)

    monkeypatch.setattr(listed.descent, "solve_any_weights", counted)
    result = pace.hitting_set(sets)
    assert result.optimal
    assert 0 < max(sizes) < 150
    monkeypatch.setattr(thresholds, "LAZY_SET", 999)
    assert result.value == pace.hitting_set(sets).value


def test_only_large_overlapping_sets_are_lazy():
    assert is_lazy(of_sets(discs(900, 0.3)), None)
    assert not is_lazy(of_sets(discs(900, 0.3)), "dense")
    assert not is_lazy(of_sets(discs(900, 0.1)), None)
    assert not is_lazy(of_graph(nx.watts_strogatz_graph(600, 200, 0.3, 0)), None)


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
