"""`pace.presolve`, `pace reduce --map` and `pace lift`."""

import random
from pathlib import Path

import networkx as nx
import pytest
from fuzzing import oracles, random_cases
from support import pace

import pace as library

FUNCTIONS = {
    "ds": library.dominating_set,
    "hs": library.hitting_set,
    "vc": library.vertex_cover,
    "independent-set": library.independent_set,
}
STORED = Path(__file__).with_name("maps")


@pytest.mark.parametrize("problem", FUNCTIONS)
def test_any_solution_lifts_and_an_optimal_one_stays_so(problem):
    left = 0
    for seed in range(60):
        rng = random.Random(seed)
        case = random_cases.random_case(rng, problem, 40)
        case = random_cases.with_needs(case, rng) if problem in ("ds", "hs") and seed % 2 else case
        graph = nx.empty_graph(range(1, case.size + 1))
        graph.add_edges_from(() if problem == "hs" else case.lines)
        given = case.lines if problem == "hs" else graph
        known = set().union(*case.lines) if problem == "hs" else set(graph)
        scale = rng.choice([1, 1, 10**30 + 1])
        weight = {vertex: cost * scale + (scale > 1) for vertex, cost in case.weights.items()}
        terms = {"weight": weight, "include": case.include & known, "exclude": case.exclude}
        for name in ("times", "penalty") if case.times else ():
            terms[name] = {at + (problem == "ds"): n for at, n in getattr(case, name).items()}
        try:
            best = (function := FUNCTIONS[problem])(given, **terms).value
        except library.Infeasible:
            continue
        rest = library.presolve(function, given, time_limit=rng.choice([None, None, 0]), **terms)
        found = library.hitting_set(rest.sets, weight=rest.weight, times=rest.times)
        assert rest.offset + found.value * (-1 if problem in oracles.MAXIMISED else 1) == best
        # A start that reaches the target is checked and comes back as it is.
        assert function(given, start=rest.lift(found), time_limit=0, **terms).value == best
        function(given, start=rest.lift(range(len(rest.weight))), time_limit=0, **terms)
        if not case.penalty:
            assert sum(weight.get(vertex, 1) for vertex in rest.lift(found.vertices)) == best
        left += bool(rest.sets)
    assert left > 10


def test_what_presolve_refuses():
    graph = nx.petersen_graph()
    with pytest.raises(library.InputError, match="apply only to"):
        library.presolve(library.max_clique, graph)
    with pytest.raises(library.InputError, match="do not apply"):
        library.presolve(library.vertex_cover, graph, target=3)
    with pytest.raises(library.InputError, match="no solution of the reduced instance"):
        library.presolve(library.vertex_cover, graph).lift([0])


@pytest.mark.parametrize(("kind", "problem"), [("hgr", "ds"), ("lp", "independent-set")])
def test_the_commands(kind, problem, tmp_path):
    flags, way = ["instances/mesh.gr", "--problem", problem], tmp_path / "a.map"
    reduced = pace("reduce", *flags, "--to", kind, "--map", way, status=0).stdout
    lifted = pace("lift", way, "-", stdin=pace("solve", stdin=reduced).stdout, status=0).stdout
    best = pace("solve", *flags).stdout.split()[0]
    assert pace("verify", *flags, "-", stdin=lifted).stdout == f"valid: value {best}\n"


def test_a_stored_map_of_version_1(tmp_path):
    """Its journal has entries of every kind. Each line of the table is a solution and its lift."""
    for name in ("weighted", "plain"):
        for line in (STORED / f"{name}.tsv").read_text().splitlines():
            solution, lifted = line.split("\t")
            done = pace("lift", STORED / f"{name}.map", "-", stdin=solution, status=0)
            assert done.stdout.split()[1:] == lifted.split()
    assert "not hit" in pace("lift", STORED / "plain.map", "-", stdin="1\n1\n", status=1).stderr
    text = (STORED / "plain.map").read_text()
    for damaged, cause in (
        (text[:-9], "damaged"),
        (text.replace('"kept":[', '"kept":[9,'), "damaged"),
        (text.replace("map 1", "map 2"), "version 2"),
        ("{}", "no map"),
    ):
        (tmp_path / "b.map").write_text(damaged)
        assert cause in pace("lift", tmp_path / "b.map", "-", stdin="0\n", status=2).stderr
