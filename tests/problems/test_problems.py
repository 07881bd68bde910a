import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from fuzzing import oracles
from fuzzing import small as fuzz
from fuzzing.random_cases import random_case
from peers import connected as baseline_connected
from support import as_piece, of_graph

import pace
from pace.core.bounds import Bounds
from pace.core.budget import Budget, finished
from pace.problems.catalog import PROBLEMS
from pace.problems.connected import program
from pace.problems.connected.part import Part
from pace.problems.partial import ilp, lagrange, maximum, tree
from pace.problems.partial.demands import Demands
from pace.structure.decomposition import decomposition
from pace.structure.graphs import undirected
from pace.structure.min_degree import min_degree_order


@pytest.mark.parametrize("problem", PROBLEMS)
def test_against_brute_force_with_terms_and_lowered_thresholds(problem):
    for seed in range(120):
        case = random_case(random.Random(seed), problem, 10)
        assert fuzz.fault(case, seed) is None, (seed, case)


@pytest.mark.parametrize("width", [1, 3, 8])
@pytest.mark.parametrize("seed", range(6))
def test_relaxed_connected_against_the_flow_milp(seed, width, monkeypatch):
    """By cuts alone, by both, and by the dynamic program alone. Most graphs are not planar."""
    monkeypatch.setattr(program, "MAX_WIDTH", width)
    graph = nx.connected_watts_strogatz_graph(16, 4, 0.4, seed=seed)
    nx.add_cycle(graph, [0, 16, 17, 18, 19])
    nx.add_path(graph, [17, 20, 21])
    expected = len(baseline_connected.solve(22, list(graph.edges)))
    assert pace.relaxed_connected_dominating_set(graph).value == expected


def test_a_disconnected_graph_names_two_vertices():
    with pytest.raises(pace.Infeasible, match="'a' and 'c' are not joined"):
        pace.relaxed_connected_dominating_set(nx.Graph(["ab", "cd"]))


def test_relaxed_connected_has_the_degree_bound_at_once():
    assert (
        pace.relaxed_connected_dominating_set(nx.grid_2d_graph(20, 20), time_limit=0).bound == 100
    )


def test_the_connectivity_program_keeps_to_its_memory():
    graph = of_graph(nx.grid_2d_graph(5, 30))
    graph = undirected(graph.options.owners(), graph.options.items, 150)
    tree, everyone = decomposition(graph, min_degree_order(graph, 8)), np.ones(150, bool)
    part = Part(graph, everyone, ~everyone, np.ones(150, np.int64))
    assert program.solve(part, tree, False, Budget()) is not None
    assert program.solve(part, tree, False, Budget(memory=1000)) is None


@pytest.mark.parametrize(
    ("coverage", "picks"), [(5 / 6, 1), ("5/6", 1), (Fraction(5, 6), 1), (0.834, 2), ("0.8334", 2)]
)
def test_coverage_as_a_ratio(coverage, picks):
    graph = nx.disjoint_union(nx.star_graph(4), nx.empty_graph(1))
    assert pace.partial_dominating_set(graph, coverage=coverage).value == picks


def unit(instance, picks):
    return Demands.of(instance, np.ones(instance.demands, np.int64), picks)


def by_tree(instance, picks, bounds):
    return tree.search(unit(instance, picks), bounds, bounds.offer)


def by_ilp(instance, picks, bounds):
    merged = unit(instance, picks).merged()
    return ilp.search(merged, bounds.best, bounds.offer, bounds.prove, Budget())


def by_multipliers(instance, picks, bounds):
    return lagrange.search(unit(instance, picks).merged(), bounds, bounds.offer)


def partial_cases():
    for seed in range(40):
        graph, picks = nx.gnm_random_graph(13, 10 + seed % 12, seed), 1 + seed % 5
        lines = tuple((one + 1, other + 1) for one, other in graph.edges)
        yield (
            as_piece(of_graph(graph)),
            picks,
            13 - oracles.optimum(oracles.Case("partial", 13, lines, budget=picks)),
        )


@pytest.mark.parametrize("engine", [by_tree, by_ilp, by_multipliers])
def test_each_engine_of_partial_domination_alone(engine):
    for instance, picks, uncovered in partial_cases():
        bounds = Bounds(unit(instance, picks), np.empty(0, int))
        Budget().spend_on(engine(instance, picks, bounds))
        assert bounds.lower == bounds.upper == uncovered
        assert len(bounds.best) <= picks


def test_the_lagrangian_keeps_every_better_solution():
    discarded = 0
    for instance, picks, uncovered in partial_cases():
        bounds = maximum.start(unit(instance, picks))
        root = lagrange.Node.root(unit(instance, picks))
        finished(lagrange.tighten(root, bounds, lagrange.ROOT_STEPS))
        unfixed = root.candidates
        rest = Bounds(unit(instance, picks).only(unfixed), np.empty(0, int))
        Budget().spend_on(by_tree(instance.restrict(unfixed, np.arange(13)), picks, rest))
        assert bounds.lower <= uncovered == min(bounds.upper, rest.upper)
        discarded += 13 - len(unfixed)
    assert discarded > 100
