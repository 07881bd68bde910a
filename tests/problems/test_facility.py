"""p-center, costs and curves against brute force."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from support import of_sets

import pace
from pace import Distances
from pace.core.bounds import Bounds
from pace.core.budget import Budget, finished
from pace.core.run import Run
from pace.heuristics.annealing import Annealer
from pace.problems.partial import breeding, ilp, lagrange, maximum
from pace.problems.partial.demands import Demands
from pace.problems.partial.relaxation import Relaxation
from pace.strategy import thresholds


def subsets(size, include=(), exclude=()):
    free = sorted(set(range(size)) - {*include, *exclude})
    for count in range(len(free) + 1):
        yield from ([*include, *extra] for extra in itertools.combinations(free, count))


def radius_of(matrix, sites):
    return max(min(row[list(sites)], default=math.inf) for row in matrix)


@pytest.mark.parametrize("seed", range(60))
def test_center_of_a_matrix(seed):
    rng, size = random.Random(seed), seed % 8 + 1
    values = [0, 1, 2, 2, 3.5, 7, 9, *[math.inf] * rng.choice([0, 1, 9])]
    matrix = np.array([rng.choices(values, k=size) for _ in range(rng.randint(1, 12))])
    order = rng.sample(range(size), size)
    terms = {"include": set(order[: rng.randrange(2)]), "exclude": set(order[1 : rng.randrange(3)])}
    for k in (0, 1, 2, 3, size + 2):
        radii = {
            frozenset(one): radius_of(matrix, one)
            for one in subsets(size, **terms)
            if len(one) <= k
        }
        if (best := min(radii.values(), default=math.inf)) == math.inf:
            with pytest.raises(pace.Infeasible):
                pace.k_center(Distances(matrix), k, **terms)
            continue
        result = pace.k_center(Distances(matrix), k, **terms)
        assert result.optimal and result.value == result.bound == best == radii[result.vertices]
        rushed = pace.k_center(Distances(matrix), k, time_limit=0, **terms)
        assert rushed.bound <= best <= rushed.value == radii[rushed.vertices]
        if k == 2:
            found = [
                one.vertices for one in pace.optima(pace.k_center, Distances(matrix), k, **terms)
            ]
            assert sorted(map(sorted, found)) == sorted(
                sorted(one) for one in radii if radii[one] == best
            )


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_center_of_points(seed, dense, monkeypatch):
    if dense:
        monkeypatch.setattr(thresholds, "CENTER_BALL", 0)
    rng = np.random.default_rng(seed)
    places = rng.integers(0, 9, (22, 2)) / 10 if seed % 2 else rng.random((22, 2))
    given = {"lat": places[:, 0] + 50, "lon": places[:, 1]} if seed % 3 == 0 else places
    distances = Distances.from_points(given)
    matrix = np.array(
        [[one for _, one in distances.nearest([site]).values()] for site in range(22)]
    ).T
    include, exclude = {0} if seed % 4 == 0 else set(), {1, 2, 3}
    choices = (
        one for one in itertools.combinations({*range(22)} - exclude, 3) if include <= {*one}
    )
    best = min(matrix[:, one].min(axis=1).max() for one in choices)
    result = pace.k_center(distances, 3, include=include, exclude=exclude)
    assert (result.value, result.optimal) == (best, True)
    assert max(one.distance for one in distances.nearest(result).values()) == best


def test_the_radius_is_the_least_at_which_set_cover_needs_no_more():
    distances = Distances.from_points(np.random.default_rng(3).random((400, 2)))
    result = pace.k_center(distances, 12)
    assert result.optimal and pace.set_cover(distances.within(result.value)).value <= 12
    assert pace.set_cover(distances.within(math.nextafter(result.value, 0))).value > 12

    assert pace.k_center(distances, 12, target=1.1 * result.value).value <= 1.1 * result.value
    assert pace.k_center(distances, 12, target=0.9 * result.value).bound > 0.9 * result.value
    assert pace.k_center(distances, 12, start=result, time_limit=0).value == result.value
    told = []
    pace.k_center(distances, 12, on_progress=told.append)
    assert all(one.bound <= result.value <= one.value for one in told) and told[-1].optimal


def test_a_site_serves_along_one_way_streets():
    result = pace.k_center(Distances.from_graph(nx.path_graph(4, nx.DiGraph), None), 1)
    assert (result.vertices, result.value) == ({0}, 3)


def test_many_clients_get_a_guess_first_and_the_same_optimum_later(monkeypatch):
    points = np.random.default_rng(0).random((90, 2))
    distances, rounds = Distances.from_points(points), []
    expected = pace.k_center(distances, 40, include=[0], exclude=[1]).value
    monkeypatch.setattr("pace.problems.center.radii._CENTER_ROUGH", 90)
    assert pace.k_center(distances, 40, include=[0], exclude=[1], time_limit=99).value == expected
    monkeypatch.setattr("pace.problems.center.radii._farthest_of_each", rounds.append)
    guess = pace.k_center(distances, 40, include=[0], exclude=[1], time_limit=0)
    assert guess.bound <= expected < guess.value
    assert 20 < len(guess.vertices) <= 40
    assert not rounds


@pytest.mark.parametrize("sites", [1, 3, 31])
def test_a_sample_of_many_clients_gives_a_first_bound(sites, monkeypatch):
    distances = Distances.from_points(np.random.default_rng(sites).random((130, 2)))
    optimum = pace.k_center(distances, sites).value
    monkeypatch.setattr("pace.problems.center.radii._CENTER_ROUGH", 130)
    monkeypatch.setattr("pace.problems.center.radii.Radii.minimise", lambda self: None)
    assert 0 < pace.k_center(distances, sites, time_limit=99).bound < optimum


def test_center_without_clients():
    result = pace.k_center(Distances(np.zeros((0, 2))), 0)
    assert (result.vertices, result.value, result.optimal) == (frozenset(), 0, True)


COSTS = {
    "whole": lambda rng: rng.randint(0, 5),
    "decimal": lambda rng: Decimal(rng.randint(1, 30)) / 10,
    "long floats": lambda rng: rng.random() * 10 ** rng.randint(-3, 3),
}


def random_sets(rng, size=9):
    sets = [set(rng.sample(range(16), rng.randint(0, 5))) for _ in range(size)]
    return sets, {element: rng.randint(0, 9) for element in range(17)}


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("seed", range(15))
def test_costs_and_curves(seed, kind):
    rng = random.Random(seed)
    (sets, worth), costs = random_sets(rng), [COSTS[kind](rng) for _ in range(9)]
    exact = [Fraction(str(cost)) for cost in costs]
    table = [
        (
            sum(exact[at] for at in one),
            sum(worth[at] for at in set().union(*(sets[at] for at in one))),
        )
        for one in subsets(9)
    ]
    budgets = [0, *(cost for cost, _ in rng.sample(table, 4)), Fraction(7, 3), 10**6]
    results = pace.coverage_curve(sets, budgets, worth, weight=costs, universe=range(17))
    for budget, result in zip(budgets, results, strict=True):
        best = max(value for cost, value in table if cost <= budget)
        alone = pace.max_coverage(sets, budget, worth, weight=costs, universe=range(17))
        for one in (result, alone):
            assert (one.value, one.optimal, one.coverage) == (
                best,
                True,
                best / sum(worth.values()),
            )
            assert sum(exact[at] for at in one.vertices) <= budget


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("seed", range(10))
def test_the_least_cost_for_a_share(seed, kind):
    rng = random.Random(seed)
    graph, costs = nx.gnm_random_graph(10, 9, seed), [COSTS[kind](rng) for _ in range(10)]
    enough = (one for one in subsets(10) if len({*one}.union(*(graph[at] for at in one))) >= 7)
    best = min(sum(Fraction(str(costs[at])) for at in one) for one in enough)
    result = pace.partial_dominating_set(graph, coverage=0.7, weight=costs)
    assert result.optimal and result.coverage >= 0.7
    assert sum(Fraction(str(costs[at])) for at in result.vertices) == best


def test_a_budget_is_exact():
    sets, costs = [[1], [2], [3]], [0.1, 0.2, 0.7]
    assert pace.max_coverage(sets, 0.3, weight=costs).value == 2
    assert pace.max_coverage(sets, 0.2999999, weight=costs).value == 1
    with pytest.raises(pace.Infeasible, match=r"cost 0\.7, but only 0\.5"):
        pace.max_coverage(sets, 0.5, weight=costs, include=[2])
    for budget in (1.5, -1):
        with pytest.raises(pace.InputError, match="whole number"):
            pace.coverage_curve(sets, [budget])


def test_a_curve_never_falls_even_without_time():
    sets = Distances.from_points(np.random.default_rng(0).random((500, 2))).within(0.12)
    results = pace.coverage_curve(sets, range(40, -1, -1), time_limit=0)[::-1]
    assert all(len(result.vertices) <= k for k, result in enumerate(results))
    for smaller, larger in itertools.pairwise(results):
        assert smaller.value <= larger.value and smaller.value <= smaller.bound <= larger.bound


def small_demands(seed):
    """With costs for odd seeds, and their least uncovered worth."""
    rng = random.Random(seed)
    rows = [{demand % 12, *rng.sample(range(12), 2)} for demand in range(30)]
    costs = [rng.randint(1, 4) for _ in range(12)] if seed % 2 else None
    worth = np.array([rng.randint(1, 20) for _ in rows])
    demands = Demands.of(of_sets(rows, 12, costs), worth, 7 if costs else 3)
    return demands, min(demands.cost(np.array(one, int)) for one in subsets(12))


@pytest.mark.parametrize("seed", range(16))
def test_each_search_of_maximum_coverage_alone(seed):
    demands, best = small_demands(seed)
    by_tree, by_ilp = (Bounds(demands, np.arange(0)) for _ in range(2))
    finished(lagrange.search(demands, by_tree, by_tree.offer))
    finished(ilp.search(demands, by_ilp.best, by_ilp.offer, by_ilp.prove, Budget()))
    assert by_tree.lower == by_tree.upper == by_ilp.lower == by_ilp.upper == best


def test_annealing_and_breeding_mend_what_greedy_misses():
    by_greedy = by_annealing = by_breeding = 0
    for seed in range(30):
        demands, best = small_demands(seed)
        bounds = maximum.start(demands)
        by_greedy += bounds.upper == best
        annealer = Annealer(demands.instance, demands.sizes, demands.allowance, 5.0, 7, seed)
        annealed = finished(annealer.run(bounds.best, (30.0, 3.0), 5000))
        assert demands.affords(annealed)
        by_annealing += demands.cost(annealed) == best
        Budget(effort=0.1).spend_on(breeding.search(demands, np.arange(12), 0.0, bounds, Run()))
        by_breeding += bounds.upper == best
    assert by_greedy < min(by_breeding, by_annealing) and by_annealing >= 27


def test_multipliers_and_probing_keep_every_optimum():
    dropped = 0
    for seed in range(30):
        demands, best = small_demands(seed)
        bounds, root = maximum.start(demands), lagrange.Node.root(demands)
        bounds.offer = lambda chosen: None  # so that the optima stay below the cut-off
        bounds.upper = bounds.cutoff = best + 1
        relaxation = Relaxation(root, bounds)
        finished(relaxation.refine(20))
        before = len(root.candidates)
        if not root.affords_all:
            finished(relaxation.probe())
        dropped += before - len(root.candidates)
        optima = (one for one in subsets(12) if demands.cost(np.array(one, int)) == best)
        assert set().union(*optima) <= set(root.candidates)
        assert bounds.lower <= best or root.affords_all
    assert dropped > 10


def test_the_bound_reaches_the_lp():
    from scipy.optimize import linprog

    rng = np.random.default_rng(0)
    places, worth = rng.random((200, 2)), rng.integers(100, 1000, 200)
    near = np.linalg.norm(places[:, None] - places, axis=2) < 0.15
    rows = np.block([[-1 * near, -np.eye(200)], [np.ones(200), np.zeros(200)]])
    lp = linprog(np.append(np.zeros(200), worth), rows, np.append(-np.ones(200), 12), bounds=(0, 1))
    demands = Demands.of(of_sets(map(np.flatnonzero, near), 200), worth, 12)
    bounds = Bounds(demands, np.arange(0))
    bounds.offer = lambda chosen: None  # fixing would lift the bound beyond the LP's
    finished(Relaxation(lagrange.Node.root(demands), bounds).refine(200))
    assert lp.fun - 2e-4 * worth.sum() <= bounds.lower <= lp.fun + 1


@pytest.mark.parametrize("has_costs", [False, True])
def test_without_time_each_point_of_a_curve_is_as_good_as_greedy(has_costs):
    rng = np.random.default_rng(0)
    near, worth = rng.random((60, 200)) < 0.05, rng.integers(1, 10**6, 200)
    costs = rng.integers(1, 9, 60) if has_costs else None
    curve = pace.coverage_curve(near, range(30), worth, weight=costs, time_limit=0)
    for budget, point in enumerate(curve):
        assert (
            point.value >= pace.max_coverage(near, budget, worth, weight=costs, time_limit=0).value
        )


def test_worths_may_span_more_digits_than_a_float_has_range():
    near = np.random.default_rng(0).random((40, 80)) < 0.08
    worth = {client: 1.0 + client % 3 for client in range(80)}
    found = pace.max_coverage(near, 8, worth | {0: 1e-310})
    assert found.optimal and found.value == pace.max_coverage(near, 8, worth | {0: 0.0}).value
