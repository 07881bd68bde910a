import random

import networkx as nx
import pytest
from generators import families
from hypothesis import given
from support import brute_force, covers, highs_optimum, instances, of_graph, of_sets

from pace.core.budget import Budget
from pace.core.run import Run
from pace.formats.numbered.pace import read as read_pace
from pace.formats.options import ReadOptions
from pace.pipeline.stages import solve
from pace.problems.explicit import instance_of
from pace.strategy.catalog import EXACT as ENGINES

SIZES = {
    "planted-sat": 40,
    "unsat": 25,
    "planted-cover": 15,
    "unsat-cover": 8,
    "cover": 45,
    "geometric": 400,
    "mesh": 150,
    "watts-strogatz": 70,
    "regular": 80,
    "tree": 500,
    "sparse": 150,
}


def generated(family, size, numbering=0):
    lines = families.FAMILIES[family](size, random.Random(0))
    return instance_of(
        read_pace(families.shuffled_text(lines, random.Random(numbering)).encode(), ReadOptions())
    )


def optimum(instance, run=None):
    chosen, value, bound = solve(instance, run or Run())
    assert covers(instance, chosen)
    assert instance.cost(chosen) == value == bound
    return value


@given(instances(most=14) | instances(weighted=True))
def test_against_brute_force(instance):
    assert optimum(instance) == brute_force(instance)[0]


@pytest.mark.parametrize("family", SIZES)
def test_against_highs_under_any_numbering(family):
    expected = highs_optimum(generated(family, SIZES[family]))
    assert {optimum(generated(family, SIZES[family], numbering)) for numbering in range(3)} == {
        expected
    }


@pytest.mark.parametrize("engine", ENGINES)
def test_a_forced_engine_gets_the_piece(engine):
    run = Run(engine=engine)
    graph = nx.petersen_graph()
    instance, least = (of_graph(graph), 3) if engine == "pareto" else (of_sets(graph.edges), 6)
    assert optimum(instance, run) == least
    assert run.report.engines[engine]["pieces"] == 1
    assert "tiny" not in run.report.engines or engine == "blow-up"  # which hands its rest on


@pytest.mark.parametrize(
    ("family", "size", "engine"),
    [
        ("planted-cover", 100, "packing"),
        ("ladder", 2000, "elimination"),
        ("cover", 150, "cover"),
        ("watts-strogatz", 150, "dense"),
    ],
)
def test_each_family_gets_its_engine(family, size, engine):
    run = Run()
    optimum(generated(family, size), run)
    assert run.report.engines[engine]["pieces"] == 1


def test_tables_beyond_the_memory_budget_are_not_built():
    for budget, built in ((Budget(), True), (Budget(memory=1000), False)):
        assert optimum(of_graph(nx.grid_2d_graph(9, 9)), run := Run(budget)) == 20
        assert bool({"elimination", "treewidth"} & set(run.report.engines)) == built


def test_the_same_seed_gives_the_same_set():
    instance = generated("unsat", 90)
    assert (
        solve(instance, Run(seed=3)).chosen.tolist() == solve(instance, Run(seed=3)).chosen.tolist()
    )


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (lambda: nx.path_graph(60_000), 20_000),
        (lambda: nx.cycle_graph(60_001), 20_001),
        (lambda: nx.wheel_graph(60_000), 1),
        (lambda: nx.complete_bipartite_graph(3, 30_000), 2),
        (lambda: nx.disjoint_union_all([nx.cycle_graph(7)] * 3000), 9000),
    ],
)
def test_long_thin_and_many(graph, expected):
    assert optimum(of_graph(graph())) == expected
