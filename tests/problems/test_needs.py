"""Demands above 1, and penalties."""

import itertools
import json
import random
from collections import Counter
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from fuzzing import oracles, random_cases, small
from support import as_piece, brute_force, covers, noted, of_graph, of_sets, pace, run_engine

import pace as library
from pace.core.budget import Budget
from pace.core.report import Report
from pace.core.run import Run
from pace.engines import tiny
from pace.pipeline import stages
from pace.pipeline.presolve import presolve
from pace.reduce import local
from pace.strategy import thresholds
from pace.structure.components import components
from pace.structure.expansion import expanded, subset_counts


def multicover(seed, weighted=None, size=12):
    rng = random.Random(seed)
    longest, most = rng.choice([3, 4, 9]), rng.choice([2, 3, 6])
    sets = [rng.sample(range(size), rng.randint(2, longest)) for _ in range(rng.randint(4, 14))]
    weighted = seed % 2 if weighted is None else weighted
    weights = [rng.randint(1, 9) if weighted else 1 for _ in range(size)]
    needs = [rng.choice([1, rng.randint(1, min(len(members), most))]) for members in sets]
    return as_piece(of_sets(sets, size, weights).needing(np.array([2, *needs[1:]])))


@pytest.mark.parametrize("rule", local.EVERY_RULE, ids=local.NAMES.__getitem__)
def test_each_rule_alone_keeps_the_optimum(rule):
    fired = 0
    for seed in range(400):
        whole = multicover(seed, None if rule in local.COMPARING else rule in local.ADDING)
        if rule == local.IDLE:
            whole = whole.restrict(np.arange(whole.candidates), np.arange(2))
        rest, step = local.apply_local_rules(whole, Budget(), Report(), frozenset([rule]))
        best, chosen = brute_force(rest)
        assert best + step.offset == brute_force(whole)[0] == whole.cost(step.lift(chosen))
        assert covers(whole, step.lift(chosen))
        fired += (rest.candidates, rest.demands) != (whole.candidates, whole.demands)
    assert fired > 10


@pytest.mark.parametrize(("subsets", "share"), [(0, 1), (6, -1), (6, 1)])
def test_all_rules_together_keep_the_optimum(subsets, share, monkeypatch):
    monkeypatch.setattr("pace.pipeline.stages._EXPANDED_REST", share)
    monkeypatch.setattr("pace.pipeline.stages._EXPANDED_SUBSETS", subsets)
    monkeypatch.setattr("pace.pipeline.stages._LEAF_SHARE", 0.9)
    for whole in map(multicover, range(300)):
        rest, trail = stages.shrink(whole, Run())
        lifted = trail.lift(brute_force(rest)[1])
        assert covers(whole, lifted) and whole.cost(lifted) == brute_force(whole)[0]


@pytest.mark.parametrize(
    ("graph", "pays"),
    [(nx.grid_2d_graph(12, 12), False), (nx.random_geometric_graph(400, 0.055, seed=0), True)],
    ids=["lattice", "sparse"],
)
def test_needs_become_larger_subsets_only_where_the_rules_gain(graph, pays):
    whole = of_graph(graph)
    whole = whole._replace(weights=np.random.default_rng(0).integers(1, 200, whole.candidates))
    whole = whole.needing(np.minimum(2, whole.options.sizes()))
    chosen, without, forced = (
        stages.shrink(whole, Run(), beyond_pairs=choice)[0].options.lists()
        for choice in (None, False, True)
    )
    assert without != forced and chosen == (forced if pays else without)
    assert presolve(whole, Run())[0].options.lists() == without


@pytest.mark.parametrize("name", ["elimination", "lagrange", "cuts", "mip", "maxsat", "cores"])
def test_each_exact_engine_alone(name, monkeypatch):
    monkeypatch.setattr(thresholds, "EXPANSION", 10**6)
    for seed in range(60):
        piece = multicover(seed, False if name == "cores" else None)
        bounds = run_engine(name, piece)
        assert bounds.lower == bounds.upper == brute_force(piece)[0]
        if name in ("elimination", "maxsat"):
            long = piece._replace(weights=piece.weights.astype(object) * 10**30)
            assert run_engine(name, long).lower == bounds.lower * 10**30


@pytest.mark.parametrize("name", ["local search", "regions", "crossover", "diving"])
def test_each_heuristic_alone_finds_most_optima(name):
    pieces = list(map(multicover, range(20)))
    assert sum(run_engine(name, one, 25).upper == brute_force(one)[0] for one in pieces) > 16


def test_the_tiny_engine():
    for piece in map(multicover, range(100)):
        solved, chosen = tiny.solve_components(parts := components(piece), Budget())
        assert solved.all() and covers(parts.whole, np.flatnonzero(chosen))
        assert parts.whole.cost(chosen) == brute_force(piece)[0]


@pytest.mark.parametrize("seed", range(10))
def test_the_expansion_has_the_same_solutions(seed):
    plain = expanded(piece := multicover(seed, size=9))
    assert plain.is_plain and plain.demands == subset_counts(piece).sum()
    for chosen in map(np.array, itertools.product([False, True], repeat=piece.candidates)):
        assert plain.covered_by(chosen).all() == covers(piece, np.flatnonzero(chosen))


@pytest.mark.parametrize("seed", range(60))
def test_against_brute_force_and_highs_with_all_terms_and_proofs(seed):
    rng = random.Random(seed)
    case = random_cases.random_case(rng, rng.choice(["ds", "hs"]), rng.choice([12, 12, 40]))
    assert small.fault(random_cases.with_needs(case, rng), seed) is None


@pytest.mark.parametrize("seed", range(12))
def test_all_optima(seed):
    rng = random.Random(seed)
    case = random_cases.with_needs(random_cases.random_case(rng, "hs", 7), rng)
    rows, used = oracles.demands(case), sorted(set().union(*case.lines))
    subsets = (frozenset(one) for size in range(8) for one in itertools.combinations(used, size))
    values = {one: oracles.priced(case, rows, one) for one in subsets}
    best = min(value for value in values.values() if value is not None)
    terms = {"weight": case.weights, "times": case.times, "penalty": case.penalty}
    found = Counter(one.vertices for one in library.optima(library.hitting_set, rows, **terms))
    assert found == Counter(one for one, value in values.items() if value == best)


@pytest.mark.parametrize("lowered", [False, True], ids=["tree", "cores"])
@pytest.mark.parametrize("weight", [None, {vertex: 1 + vertex * 7 % 40 for vertex in range(40)}])
def test_a_proof_has_degrees(weight, lowered, tmp_path, monkeypatch):
    if lowered:
        monkeypatch.setattr("pace.proofs.methods._lagrange_effort", lambda *_: 1e9)
    graph = nx.gnp_random_graph(40, 0.15, 3)
    edges = tuple((one + 1, other + 1) for one, other in graph.edges)
    weights = {vertex + 1: cost for vertex, cost in (weight or {}).items()}
    case = oracles.Case("ds", 40, edges, weights=weights, times=dict.fromkeys(range(40), 2))
    assert small.proof_fault(case, 0, used := Counter()) is None and used["proof"]
    library.dominating_set(graph, times=2, weight=weight, proof=tmp_path / "a.pbp")
    assert (tmp_path / "a.opb").read_text().count(">= 2 ;") == 40


def test_every_form_of_times():
    path = nx.path_graph("abcde")
    nx.set_node_attributes(path, {"a": 2, "e": 0}, "need")
    table = pd.DataFrame({"name": ["a", "e"], "n": [2, 0]})
    for times in ("need", {"a": 2.0, "e": 0}, pd.Series({"a": 2, "e": 0}), table):
        found = library.dominating_set(path, times=times)
        assert found.value == 3 and found.vertices > {"a", "b"}
    sets = [{1, 2, 3}, {3, 4}]
    assert library.hitting_set(sets, times=[3, 0]).vertices == {1, 2, 3}
    assert library.hitting_set(sets, times=np.int8(2)).value == 3
    assert library.hitting_set(sets, times=0).value == 0
    assert library.set_cover({"x": "ab", "y": "a", "z": "b"}, times={"a": 2}).vertices == {"x", "y"}


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"times": 1.5}, "times: expected a whole number"),
        ({"times": True}, "times: expected a number"),
        ({"times": [1, -1]}, "the times of 1: expected a whole number"),
        ({"times": [1, float("nan")]}, "the times of 1"),
        ({"times": {7: 2}}, "7 is no demand"),
        ({"times": 2, "redundant": True}, "only one"),
        ({"penalty": -1}, "the penalty of 0 is -1, which is negative"),
        ({"penalty": 1, "proof": "never.pbp"}, "does not apply to penalties"),
    ],
)
def test_bad_terms(terms, cause):
    with pytest.raises(library.InputError, match=cause):
        library.hitting_set([{1, 2}, {2, 3}], **terms)


def test_too_few_options_and_the_cap():
    star = nx.star_graph(3)
    with pytest.raises(library.Infeasible, match=r"vertex 1 .*needs 3 and has 2 .*cap_times=True"):
        library.dominating_set(star, times=3)
    found, told = noted(lambda: library.dominating_set(star, times=3, cap_times=True, exclude=[1]))
    assert found.vertices == {0, 2, 3} and "3 of 4 demands" in told
    assert "--cap-times" in pace("solve", "--times", 3, stdin="p ds 2 1\n1 2\n", status=4).stderr


def test_penalties():
    sites = {"north": "ab", "south": "cd", "far": "e"}
    terms = {"weight": {"north": 1, "south": 1, "far": 9}, "universe": "abcdef"}
    terms["universe"] = list(terms["universe"])
    found = library.set_cover(sites, penalty=Decimal("2.5"), times={"a": 3}, **terms)
    assert (found.vertices, found.value, found.optimal) == ({"north", "south"}, 12, True)
    assert found.unmet == {"a": 2, "e": 1, "f": 1} and found.coverage == 0.5
    assert library.set_cover(sites, penalty={"f": 0.5, "e": np.inf}, **terms).value == 11.5
    assert library.set_cover(sites, penalty=3, start=["far"], target=30, **terms).value <= 24
    assert library.hitting_set([[], [1]], penalty=2).unmet == {0: 1}


def test_the_commands(tmp_path):
    homes = tmp_path / "homes.csv"
    homes.write_text("id,x,y,need,fine\na,0,0,2,9\nb,1,0,1,9\nc,3,0,0,9\nd,9,0,3,0.25\n")
    flags = [homes, "--radius", 2, "--times", "need", "--penalty", "fine"]
    done = pace("solve", *flags, "--json", "--assignments", tmp_path / "who.csv", status=0)
    answer = json.loads(done.stdout)
    assert (answer["value"], answer["vertices"]) == (2.75, ["a", "b"])
    assert answer["unmet"] == [{"demand": "d", "missing": 3}] and "ignored" not in done.stderr
    served = (tmp_path / "who.csv").read_text().split()
    assert [row[:3] for row in served[1:]] == ["a,a", "a,b", "b,b", "c,b", "d,b"]
    text = pace("solve", *flags, status=0).stdout
    assert pace("verify", *flags, "-", stdin=text, status=0).stdout == "valid: value 2.75\n"
    assert "only once" in pace("verify", *flags[:5], "-", stdin="1\na\n", status=1).stderr
    (listed := tmp_path / "times.csv").write_text("id,population,times\na,700,2\nd,900,0\n")
    assert pace("solve", *flags[:4], listed, status=0).stdout == "2\na\nb\n"
