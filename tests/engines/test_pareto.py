import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from support import as_piece, brute_force, highs_optimum, instances, of_graph, of_sets, run_engine

from pace.core.bounds import Bounds
from pace.core.budget import finished
from pace.engines import pareto
from pace.engines.pareto import passes, program, tables
from pace.engines.pareto.read_back import chosen_nodes
from pace.engines.pareto.steps import make_steps
from pace.structure.decomposition import decomposition, rerooted_order
from pace.structure.graphs import vertex_graph
from pace.structure.min_degree import min_degree_order


def decomposed(piece):
    graph = vertex_graph(piece)
    return graph, decomposition(graph.neighbours, min_degree_order(graph.neighbours, 31))


def solved(piece, memory=2**30):
    graph, tree = decomposed(piece)
    bounds = Bounds(piece, np.arange(piece.candidates))
    finished(pareto.search(piece, bounds, graph, memory, tree))
    assert piece.covered_by(np.isin(np.arange(piece.candidates), bounds.best)).all()
    assert bounds.closed
    return bounds.upper


@pytest.mark.parametrize("cheap", [0, 10**6])
def test_against_brute_force(monkeypatch, cheap):
    """Without cheap steps, each is made in a pass, from the smallest slices and room."""
    monkeypatch.setattr(passes, "_CHEAP", cheap)
    if not cheap:
        monkeypatch.setattr(passes, "_WORK_PER_SLICE", 20)
        monkeypatch.setattr(program, "_WIDE", 0)
        monkeypatch.setattr(tables, "_STATES_PER_NODE", 0)

    @given((instances() | instances(pairs=True)).map(as_piece))
    def check(piece):
        assert solved(piece) == brute_force(piece)[0]

    check()


@pytest.mark.parametrize("seed", range(8))
def test_a_pass_finds_a_solution_just_within_its_target(monkeypatch, seed):
    """With no slack, any pruning too many shows. One pick lower, it prunes and refutes."""
    monkeypatch.setattr(passes, "_CHEAP", 10)
    graph = nx.random_regular_graph(3, 36 if seed % 2 else 70, seed)
    piece = of_sets([list(graph[vertex]) for vertex in graph]) if seed % 2 else of_graph(graph)
    optimum, steps = highs_optimum(piece), make_steps(piece, *decomposed(piece))
    start, states = passes.Pass(steps, 2**30), []
    finished(start.begin(Bounds(piece, np.arange(piece.candidates))))
    for target in (np.inf, optimum, optimum - 1):
        one, bounds = start.fork(), Bounds(piece, np.arange(piece.candidates))
        finished(one.advance(bounds, target))
        assert bounds.lower == optimum
        assert target < optimum or len(chosen_nodes(steps, one.tables)) == optimum
        states.append(one.tables.cursor["used"][0])
    assert states[0] > states[1] > states[2]


@pytest.mark.parametrize("seed", range(4))
def test_each_table_is_a_front(seed):
    piece = of_graph(nx.random_regular_graph(3, 80, seed))
    steps = make_steps(piece, *decomposed(piece))
    whole, largest = passes.Pass(steps, 2**30), 0
    finished(whole.begin(Bounds(piece, np.arange(80))))
    made = whole.tables
    for first, end in zip(made.first[81:], made.end[81:], strict=True):
        states, costs = made.states[first:end][:1500], made.costs[first:end][:1500]
        worse = states[:, None] & ~states
        flaws = np.bitwise_count((worse | worse >> np.uint64(32)).astype(np.uint32))
        dominates = (flaws <= costs - costs[:, None]) & (flaws < 8)
        assert dominates.sum() == len(states)  # each only itself
        largest = max(largest, end - first)
    assert largest > 512  # several blocks


def test_a_better_decomposition_takes_over(monkeypatch):
    monkeypatch.setattr(passes, "_CHEAP", 100)
    monkeypatch.setattr(program, "_LONG", 0.01)
    piece = of_graph(nx.grid_2d_graph(6, 18))
    graph, narrow = decomposed(piece)
    wide, efforts = decomposition(graph.neighbours, np.arange(108)), []
    assert narrow.width < 10 < wide.width
    for trees in ([wide], [wide, narrow]):
        bounds = Bounds(piece, np.arange(108))
        efforts.append(sum(pareto.search(piece, bounds, graph, 2**30, *trees)))
        assert bounds.lower == bounds.upper == highs_optimum(piece)
    assert efforts[1] < efforts[0]


def test_the_domination_number_of_a_grid():
    """It is OEIS A104519."""
    assert run_engine("pareto", of_graph(nx.grid_2d_graph(13, 13))).lower == 40


def test_tables_stay_within_the_memory():
    with pytest.raises(MemoryError):
        solved(of_graph(nx.grid_2d_graph(13, 13)), memory=10**6)


def test_it_declines_what_is_too_wide():
    graph = nx.complete_graph(34)
    assert run_engine("pareto", of_graph(graph)).lower == 0
    graph.remove_nodes_from([32, 33])
    assert run_engine("pareto", of_graph(graph)).lower == 1


@pytest.mark.parametrize("seed", range(4))
def test_a_new_root_widens_no_bag(seed):
    graph, tree = decomposed(of_graph(nx.random_regular_graph(3, 70, seed)))
    node = tree.scopes.sizes()[:20].argmax()
    other = decomposition(
        graph.neighbours, rerooted_order(tree, np.arange(len(tree.order)) == node)
    )
    assert other.width <= tree.width
    assert other.order[-1] in tree.order[np.append(tree.scopes.at(node), node)]
