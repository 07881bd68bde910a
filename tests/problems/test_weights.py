import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest
from fuzzing import small as fuzz
from fuzzing.random_cases import random_case

import pace


@pytest.mark.parametrize("problem", ["ds", "hs", "power"])
def test_near_ties_beyond_64_bits(problem):
    for seed in range(60):
        rng = random.Random(seed)
        case = random_case(rng, problem, 11)
        case.weights.update(
            (vertex + 1, rng.randint(1, 3) * 10**25 + rng.randint(0, 2))
            for vertex in range(case.size)
        )
        assert fuzz.fault(case, seed) is None, (seed, case)


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(4, 200), nx.random_labeled_tree(3000, seed=1)])
def test_floats_with_ties_reach_the_rules_and_elimination(graph):
    thirds = {node: 1 + index * index % 3 for index, node in enumerate(graph)}
    expected = Fraction(pace.dominating_set(graph, weight=thirds).value, 3)
    result = pace.dominating_set(graph, weight={node: thirds[node] / 3 for node in graph})
    assert result.optimal
    assert result.value == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize(
    ("weight", "cause"),
    [(1e308, "more than a float"), (Decimal("1e-10001"), "digits"), (Decimal("1e5000"), "digits")],
)
def test_weights_whose_total_cannot_be_written(weight, cause):
    with pytest.raises(pace.InputError, match=cause):
        pace.dominating_set(nx.empty_graph(2), weight={0: weight, 1: weight})
