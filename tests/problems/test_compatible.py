"""Independent sets and cliques against NetworkX. `test_problems` has them against brute force."""

import networkx as nx
import numpy as np
import pytest
from support import pace as command

import pace
from pace.problems.clique.neighbourhoods import degeneracy_order
from pace.structure.graphs import undirected


def weighted(graph, seed, most):
    weights = np.random.default_rng(seed).integers(1, most + 1, len(graph)).tolist()
    nx.set_node_attributes(graph, dict(zip(graph, weights, strict=True)), "w")
    return graph


@pytest.mark.parametrize("most", [1, 50])
@pytest.mark.parametrize(("size", "density"), [(300, 0.02), (90, 0.3), (60, 0.8), (200, 0.27)])
def test_cliques(size, density, most):
    graph = weighted(nx.gnp_random_graph(size, density, 1), 1, most)
    found = pace.max_clique(graph, "w")
    assert found.optimal and found.value == nx.max_weight_clique(graph, "w")[1]
    assert pace.independent_set(nx.complement(graph), dict(graph.nodes("w"))).value == found.value
    early = pace.max_clique(graph, "w", time_limit=0)
    assert 0 < early.value <= found.value <= early.bound


def test_a_sparse_graph_needs_no_engine():
    graph = nx.barabasi_albert_graph(5000, 4, 0)
    graph.add_edges_from(nx.complete_graph(range(4000, 4009)).edges)
    found = pace.max_clique(graph)
    assert found.vertices == set(range(4000, 4009)) and not found.stats["engines"]


def test_the_order_leaves_no_vertex_more_later_neighbours_than_the_degeneracy():
    graph = nx.powerlaw_cluster_graph(200, 4, 0.5, 0)
    order = degeneracy_order(undirected(*np.array(graph.edges).T, 200)).tolist()
    later = [len(set(graph[vertex]) & set(order[at:])) for at, vertex in enumerate(order)]
    assert sorted(order) == sorted(graph) and max(later) == max(nx.core_number(graph).values())


def test_all_optima_and_what_cannot_be_included():
    ring = nx.cycle_graph(5)
    assert len({one.vertices for one in pace.optima(pace.independent_set, ring)}) == 5
    assert len({one.vertices for one in pace.optima(pace.max_clique, ring)}) == 5
    with pytest.raises(pace.Infeasible, match="0 and 2 are not adjacent"):
        pace.max_clique(ring, include=[0, 2])
    with pytest.raises(pace.Infeasible, match="both ends"):
        pace.independent_set(ring, include=[0, 1])


def test_verify_checks_both_kinds_and_a_proof(tmp_path):
    (graph := tmp_path / "kite.gr").write_text("p ds 4 4\n1 2\n2 3\n1 3\n3 4\n")
    proof, flags = tmp_path / "kite.pbp", ("--problem", "independent-set")
    answer = command("solve", graph, *flags, "--proof", proof, status=0).stdout
    checked = command("verify", graph, "-", *flags, "--proof", proof, stdin=answer, status=0)
    assert checked.stdout == "optimal: value 2\n"
    command("verify", graph, "-", *flags, "--proof", proof, stdin="1\n4\n", status=1)
    wrong = command("verify", graph, "-", "--problem", "clique", stdin=answer, status=1)
    assert "not adjacent" in wrong.stderr
