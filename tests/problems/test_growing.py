"""`pace.HittingSet`."""

import random
import subprocess
import sys
import threading
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import ROOT, brute_force, highs_optimum, of_sets

import pace
from pace.problems.growing.solver import Solver

MEANS = "_by_cores", "_by_tree", "_by_pipeline"
WEIGHTS = {
    "none": lambda rng: 1,
    "whole": lambda rng: rng.randint(0, 9),
    "decimal": lambda rng: rng.choice([1, 2, 0.5, 0.25, 0.1, 1.001]),
    "long": lambda rng: 10**30 + rng.randint(0, 3) * 10**29 + rng.randint(0, 2),
}


def optimum(sets, weight):
    exact = [Fraction(str(weight[element])) * 1000 for element in range(11)]
    piece = of_sets(sets, 11)._replace(weights=np.array(list(map(int, exact)), object))
    return Fraction(brute_force(piece)[0], 1000)


def only(means, monkeypatch):
    for other in {*MEANS[:2]} - {means}:
        monkeypatch.setattr(Solver, other, lambda *_: False)
    calls, original = [], getattr(Solver, means)
    monkeypatch.setattr(Solver, means, lambda *given: calls.append(1) or original(*given))
    return calls


def hidden_sets(seed, count=40):
    rng = random.Random(seed)
    return [set(rng.sample(range(11), rng.randint(2, 4))) for _ in range(count)]


def first_missed(sets):
    return lambda chosen: [members for members in sets if not members & chosen][:1]


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("means", MEANS)
def test_each_means_keeps_the_optimum(means, kind, monkeypatch):
    calls = only(means, monkeypatch)
    monkeypatch.setattr("pace.problems.growing.solver._MANY_MISSED", 2)
    for seed in range(5):
        rng, sets = random.Random(seed), hidden_sets(seed, 25)
        solver = pace.HittingSet(weight := {element: WEIGHTS[kind](rng) for element in range(11)})
        for count, members in enumerate(sets, 1):
            solver.add(members)
            if rng.random() < 0.6:
                found = solver.solve()
                assert found.optimal and all(one & found.vertices for one in sets[:count])
                assert Fraction(str(found.value)) == optimum(sets[:count], weight)
    assert len(calls) > 10


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("means", MEANS)
def test_the_loop_finds_the_optimum_of_hidden_sets(means, kind, monkeypatch):
    only(means, monkeypatch)
    monkeypatch.setattr("pace.problems.growing.loop._SPARE_ELEMENTS", 0)
    for seed in range(8):
        rng, sets = random.Random(seed), hidden_sets(seed, 5 + 4 * seed)
        weight = {element: WEIGHTS[kind](rng) for element in range(11)}
        found = pace.HittingSet(weight).solve(first_missed(sets))
        assert found.optimal and all(members & found.vertices for members in sets)
        assert Fraction(str(found.value)) == optimum(sets, weight)


@pytest.mark.parametrize("late", [1, 7, 0.3])
def test_elements_that_appear_once_the_searches_run(late, monkeypatch):
    only("_by_pipeline", monkeypatch)
    sets = [set(edge) for edge in nx.random_regular_graph(3, 40, 1).edges]
    sets += [{vertex, 40 + 3 * vertex + copy} for vertex in range(40) for copy in range(3)][::2]
    solver = pace.HittingSet(weight := dict.fromkeys(range(40, 160), late))
    assert solver.solve(first_missed(sets)).value == pace.hitting_set(sets, weight=weight).value


def test_a_repair_that_meets_the_bound_needs_no_search(monkeypatch):
    (solver := pace.HittingSet()).add([1, 2])
    first = solver.solve().vertices
    for means in MEANS:
        monkeypatch.delattr(Solver, means)
    solver.add({1, 2, 3} - first)
    assert solver.solve() == pace.Result(frozenset({1, 2} - first), 1, 1, True)


def test_solved_components_are_remembered_whatever_the_target(monkeypatch):
    only("_by_pipeline", monkeypatch)
    sets = [{one, *others} for one, others in nx.random_regular_graph(3, 90, 0).adjacency()]
    solver, best = pace.HittingSet(), highs_optimum(of_sets(sets))
    for members in sets:
        solver.add(members)
    assert solver.solve(target=best - 3).bound > best - 3
    assert solver.solve().value == best
    monkeypatch.setattr("pace.strategy.pieces.Schedule", None)
    solver.add(["a", "b"])
    assert solver.solve().value == best + 1


def test_limits_targets_and_progress():
    sets = [{one, *others} for one, others in nx.random_regular_graph(6, 400, 0).adjacency()]
    accepted, told = [], []

    def missed(chosen):
        assert threading.current_thread() is threading.main_thread()
        left = [members for members in sets if not members & chosen]
        accepted.extend([chosen] * (not left))
        return iter(left[:20])

    for limit in (0, 0.5):
        found = pace.HittingSet().solve(missed, time_limit=limit, on_progress=told.append)
        assert found.vertices in accepted and found.bound < found.value == told[-1].value
    assert pace.HittingSet().solve(missed, target=90).value <= 90
    assert pace.HittingSet().solve(missed, target=20).bound > 20
    assert not pace.HittingSet().solve(missed, on_progress=lambda _: True).optimal


@pytest.mark.parametrize("means", MEANS)
@pytest.mark.parametrize("error", [KeyError, KeyboardInterrupt])
def test_it_stays_usable_after_an_exception(error, means, monkeypatch):
    only(means, monkeypatch)
    sets, solver, calls = hidden_sets(1), pace.HittingSet(), []

    def flaky(chosen):
        calls.append(chosen)
        if len(calls) % 4 == 0:
            raise error
        return first_missed(sets)(chosen)

    for _ in range(4):
        with pytest.raises(error):
            solver.solve(flaky)
    assert solver.solve(first_missed(sets)).value == brute_force(of_sets(sets))[0]


def test_weights_by_series_or_by_a_mapping_that_grows():
    (solver := pace.HittingSet(pd.Series({"a": 2.5, "b": 2.0}))).add(["a", "b"])
    assert solver.solve().value == 2
    solver = pace.HittingSet(weight := {})
    weight.update(x=Fraction(1, 3), y=5)
    solver.add(iter("xy"))
    assert solver.solve().value == Fraction(1, 3)


def test_bad_input():
    solver = pace.HittingSet({"dear": -1})
    solver.add([1])
    for call, cause in (
        (lambda: pace.HittingSet([1, 2]), "a mapping"),
        (lambda: solver.add("word"), "expected a set"),
        (lambda: solver.add([[1]]), "hashable"),
        (lambda: solver.add([2, "dear"]), "negative"),
        (lambda: solver.solve(lambda chosen: [1, 2]), "expected a set"),
        (lambda: solver.solve(lambda chosen: [{1, 2}]), "only sets that its argument hits"),
        (lambda: solver.solve(lambda chosen: solver.add([5])), "during solve"),
        (lambda: solver.solve(time_limit=-1), "time_limit"),
    ):
        with pytest.raises(pace.InputError, match=cause):
            call()
    assert solver.solve().vertices == {1}
    solver.add([])
    with pytest.raises(pace.Infeasible, match="set 2 is empty"):
        solver.solve()


@pytest.mark.parametrize("seed", range(3))
def test_the_example_finds_a_minimum_feedback_vertex_set(seed):
    graph = nx.gnm_random_graph(14, 30 + 10 * seed, seed, directed=True)
    graph.add_edges_from([(0, 0)] * seed)
    rows = (" ".join(str(head + 1) for head in graph[tail]) for tail in graph)
    text = f"% a remark\n14 {graph.size()} 0\n" + "\n".join(rows)
    command = [sys.executable, "-m", "examples.feedback_vertex_set"]
    done = subprocess.run(command, input=text, text=True, capture_output=True, cwd=ROOT, check=True)
    cycles, chosen = list(nx.simple_cycles(graph)), [int(one) - 1 for one in done.stdout.split()]
    assert len(chosen) == brute_force(of_sets(cycles, 14))[0]
    assert all(set(cycle).intersection(chosen) for cycle in cycles)
