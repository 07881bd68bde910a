import functools
import json
import random
from dataclasses import replace
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest
from fuzzing import oracles
from fuzzing import small as fuzz
from fuzzing.random_cases import random_case
from support import ROOT, pace

import pace as library
from pace.core.budget import Budget
from pace.core.run import Run
from pace.problems.power import forest, sketch
from pace.problems.power.forts import Forts
from pace.problems.power.observation import observe
from pace.problems.power.reduction import ALL_RULES, reduce_network

ONLY_FOR = {"Deg1b": "power", "Deg2c": "power", "GR1": "weak-power"}
KINDS = ["power", "weak-power"]


def feasible_cases(kind, count):
    for seed in range(count):
        rng = random.Random(seed)
        case = replace(random_case(rng, kind, 11), redundant=False)
        if seed % 2:  # many rules want excluded vertices next to an included one
            include = frozenset([rng.randint(1, case.size)])
            exclude = frozenset(vertex for vertex in range(1, case.size + 1) if rng.random() < 0.6)
            case = replace(case, include=include, exclude=exclude - include)
        if oracles.is_solution(case, frozenset(range(1, case.size + 1)) - case.exclude):
            yield case


def as_case(network, weights, kind):
    """The network as a plain instance: its taps come from one included vertex of no weight."""
    size = network.neighbours.height
    lines = [
        (one + 1, other + 1)
        for one, near in enumerate(network.neighbours.lists())
        for other in near
    ]
    lines += [(size + 1, vertex + 1) for vertex in np.flatnonzero(network.tapped)]
    lines += [(size + 1, size + 2)]
    lone = network.propagating & (network.neighbours.sizes() == 0) & network.weak
    lines += [(size + 1, vertex + 1) for vertex in np.flatnonzero(lone)]
    exclude, stops = (
        frozenset((np.flatnonzero(~mask) + 1).tolist())
        for mask in (network.allowed, network.propagating)
    )
    costs = {**dict(enumerate(weights.tolist(), 1)), size + 1: 0}
    return oracles.Case(
        kind, size + 2, tuple(lines), frozenset([size + 1]), exclude | {size + 2}, stops, costs
    )


@functools.cache
def without_rules(kind):
    """Cases with their problem, network, and what no rule at all makes of that."""
    rows = []
    for case in feasible_cases(kind, 4000):
        problem = fuzz.problem_of(case)
        network = problem.network()
        plain, _, _ = reduce_network(network, problem.terms.include, Run(), frozenset())
        rows.append((case, problem, network, plain))
    return rows


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rule", sorted(ALL_RULES))
def test_each_rule_alone_keeps_the_optimum_and_fires(rule, kind):
    fired, applies = 0, ONLY_FOR.get(rule, kind) == kind
    for case, problem, network, plain in without_rules(kind)[: None if applies else 1000]:
        include, weights = problem.terms.include, problem.terms.weights
        rest, kept, selected = reduce_network(network, include, Run(), frozenset([rule]))
        if all(map(np.array_equal, (*plain[0], *plain[1:4]), (*rest[0], *rest[1:4]))):
            continue
        value = oracles.optimum(as_case(rest, weights[kept], kind)) + sum(
            weights[selected].tolist()
        )
        assert problem.in_units(value) == oracles.optimum(case), case
        if (fired := fired + 1) == 60:
            break
    assert (fired > 0) == applies


@pytest.mark.parametrize("kind", KINDS)
def test_forts_are_missed_valid_and_minimal(kind):
    found = 0
    for case in feasible_cases(kind, 120):
        problem, everything = (
            fuzz.problem_of(case),
            frozenset(range(1, case.size + 1)) - case.exclude,
        )
        forts, selection = (
            Forts(problem.network(), problem.terms.weights, Budget(), 0),
            problem.terms.include,
        )
        assert problem.unmet(forts.repaired(selection)) is None
        sets = forts.missed(selection).lists()
        assert bool(sets) != oracles.is_solution(case, case.include)
        for members in sets:
            others = everything - {member + 1 for member in members}
            assert case.include <= others
            assert not oracles.is_solution(case, others)
            assert all(oracles.is_solution(case, others | {member + 1}) for member in members)
            found += 1
    assert found > 30


@pytest.mark.parametrize("kind", KINDS)
def test_observation_agrees_with_the_checker(kind):
    for seed in range(60):
        problem = fuzz.problem_of(random_case(random.Random(seed), kind, 60))
        selection = np.random.default_rng(seed).random(len(problem.source.labels)) < 0.12
        state = observe(problem.network(), selection)
        assert ((state.unobserved.place < 0) == problem.reached(selection)).all()


@pytest.mark.parametrize("weak", [False, True])
def test_the_forest_program_agrees_with_forts(weak, monkeypatch):
    def values():
        for seed in range(15):
            rng, tree = random.Random(seed), nx.random_labeled_tree(70, seed=seed)
            weight = {vertex: rng.randint(1, 1 + seed % 3 * 9) for vertex in tree}
            stops = rng.sample(range(70), seed)
            yield library.power_dominating_set(
                tree, weak=weak, weight=weight, non_propagating=stops
            ).value

    monkeypatch.setattr(forest, "solve_forest", program := Mock(wraps=forest.solve_forest))
    by_program = list(values())
    monkeypatch.setattr(forest, "fits", lambda weights: False)
    assert list(values()) == by_program
    assert [len(call.args[1]) for call in program.call_args_list] == [70] * 15 + [0] * 15


def test_known_grids():
    """Dorfling and Henning: an n x m grid needs ceil(n / 4), or one more if n = 4 mod 8."""
    values = [library.power_dominating_set(nx.grid_2d_graph(n, 9)).value for n in (3, 4, 5, 8)]
    assert values == [1, 2, 2, 2]


def test_json_says_how_each_bus_is_observed():
    case = ROOT / "instances/feeder.m"
    answer = json.loads(pace("solve", case, "--problem", "power", "--json", status=0).stdout)
    assert answer["vertices"] == [20]
    reasons = {entry["vertex"]: (entry["rule"], entry["by"]) for entry in answer["observed"]}
    assert reasons[20] == ("selected", 20)
    assert reasons[30] == ("domination", 20)
    assert reasons[40] == ("propagation", 30)
    assert (
        "not observed"
        in pace("verify", case, "-", "--problem", "power", stdin="1\n10\n", status=1).stderr
    )


def test_a_hub_waits_for_its_leaves():
    """Or the rules would scan it once for each of them."""
    case = oracles.Case("weak-power", 40, tuple((1, leaf) for leaf in range(2, 41)))
    network = sketch.open_sketch(fuzz.problem_of(case).network())
    for leaf in (5, 6):
        sketch.touch(network, leaf)
    assert [sketch.next_waiting(network) for _ in range(3)] == [5, 6, 0]
