"""The neighbours of domination, through the library and the command."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from support import ROOT
from support import pace as command

import pace
from pace.problems import explicit
from pace.problems.connected import program

OD_TABLE = ROOT / "tests/formats/cases/od_table.csv"
SITES = {"north": [1, 2], "middle": [2, 3], "south": [3, 4], "east": [1, 4, 5], "idle": []}


@pytest.mark.parametrize(
    ("terms", "value"),
    [
        ({"distance": 0}, 12),
        ({"distance": 2}, 3),
        ({"distance": 10**30}, 1),
        ({"total": True}, 6),
        ({"redundant": True}, 8),
        ({"total": True, "redundant": True}, 12),
        ({"distance": 2, "total": True}, 4),
        ({"distance": 3, "redundant": True}, 4),
    ],
)
def test_variants_on_a_cycle(terms, value):
    assert pace.dominating_set(nx.cycle_graph(12), **terms).value == value


def test_distance_follows_directions():
    assert pace.dominating_set(nx.path_graph(6, nx.DiGraph), distance=2).vertices == {0, 3}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: pace.dominating_set(nx.Graph([(0, 1), (2, 2)]), total=True), "vertex 2 is not"),
        (lambda: pace.hitting_set([[1, 2], [3, 3]], redundant=True), "set 2 .* only once"),
        (lambda: pace.set_cover(SITES, redundant=True), "5 is covered only once"),
        (lambda: pace.set_cover(SITES, exclude=["east"]), "5 is not covered"),
        (lambda: pace.vertex_cover(nx.path_graph(3), exclude=[0, 1]), "edge from 0 to 1"),
        (lambda: pace.connected_dominating_set(nx.empty_graph(2)), "0 and 1 are not joined"),
        (lambda: pace.power_dominating_set(nx.empty_graph(1), redundant=True), "loss of 0"),
    ],
)
def test_no_solution_names_the_cause(call, cause):
    with pytest.raises(pace.Infeasible, match=cause):
        call()


def test_set_cover_by_names_and_by_positions():
    assert pace.set_cover(SITES).vertices == {"middle", "east"}
    assert pace.set_cover(SITES, weight={"middle": 5}).vertices == {"north", "south", "east"}
    assert pace.set_cover(list(SITES.values()), weight=[1, 5, 1, 1, 1]).vertices == {0, 2, 3}
    assert pace.set_cover(iter(["ab", "bc", "c"]), include=[2]).vertices == {0, 2}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: pace.set_cover([[1, 0, 1], [0, 1, 1]]), "dtype=bool"),
        (lambda: pace.set_cover({frozenset("a")}), "no order"),
        (lambda: pace.set_cover(SITES, weight={"west": 1}), "'west' is no vertex"),
        (lambda: pace.set_cover([[1], [2]], weight=[1]), "a weight for each"),
        (lambda: pace.max_coverage(SITES, 1, {"1": 2}), "'1' is no demand"),
        (lambda: pace.dominating_set(nx.path_graph(3), distance=1.5), "distance"),
        (lambda: pace.connected_dominating_set(nx.DiGraph([(0, 1)])), "undirected"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(pace.InputError, match=cause):
        call()


@pytest.mark.parametrize("kind", [int, float, Fraction])
def test_max_coverage_with_worth_of_every_kind(kind):
    rng = random.Random(1)
    sets = [rng.sample(range(40), 7) for _ in range(14)]
    draw = {
        int: lambda: rng.randint(0, 99),
        float: rng.random,
        Fraction: lambda: Fraction(1, rng.randint(1, 60)),
    }
    worth = {element: draw[kind]() for element in range(40)}
    best = max(sum(map(worth.get, set().union(*some))) for some in combinations(sets, 4))
    result = pace.max_coverage(sets, 4, worth)
    assert (result.optimal, type(result.value), result.value) == (True, kind, pytest.approx(best))


def test_coverage_is_a_share_of_the_worth():
    path = nx.path_graph(9)
    nx.set_node_attributes(path, {8: 92}, "people")
    assert pace.partial_dominating_set(path, coverage=0.94, demand_weight="people").vertices == {7}
    assert pace.partial_dominating_set(path, 1, demand_weight={8: Decimal("9.5")}).value == 11.5


@pytest.mark.parametrize("width", [1, program.MAX_WIDTH])
def test_connected_domination_by_separators_and_by_the_program(monkeypatch, width):
    monkeypatch.setattr(program, "MAX_WIDTH", width)
    graphs = nx.petersen_graph(), nx.grid_2d_graph(5, 5), nx.complete_graph(9), nx.cycle_graph(9)
    for graph, value in zip(graphs, (4, 11, 1, 7), strict=True):
        result = pace.connected_dominating_set(graph)
        assert (result.value, result.optimal) == (value, True)
        assert nx.is_connected(graph.subgraph(result.vertices))


def test_too_many_pairs_are_refused_or_thinned_out(monkeypatch):
    with pytest.raises(pace.InputError, match="limit is 100,000,000"):
        pace.dominating_set(nx.star_graph(20_000), distance=2, total=True)
    monkeypatch.setattr(explicit, "MAX_BUILT", 2000)
    with pytest.raises(pace.InputError, match="too large"):
        pace.dominating_set(nx.path_graph(100), distance=40)
    sets = [range(start, start + 20_000) for start in (0, 10_000, 30_000)]
    assert pace.hitting_set(sets, redundant=True).value == 4


def test_a_radius_and_a_client_out_of_reach(tmp_path):
    flags = OD_TABLE, "--problem", "set-cover", "--radius"
    assert command("solve", *flags, 500, status=0).stdout.split() == ["3", "1", "2", "3"]
    done = command("solve", *flags, 50)
    assert (done.returncode, "1 is not covered" in done.stderr) == (4, True)
    (tmp_path / "people").write_text("client,population\n2,70\n")
    flags = "--problem", "partial", "--budget", 1, "--demand-weights", tmp_path / "people"
    assert (
        command("solve", OD_TABLE, *flags, "--radius", 500, status=0).stdout == "c value 70\n1\n2\n"
    )


def test_set_cover_chooses_the_lines_of_a_list_of_sets():
    assert (
        command("solve", "--problem", "set-cover", stdin="p hs 3 3\n1\n1 2 3\n3\n", status=0).stdout
        == "1\n2\n"
    )


@pytest.mark.parametrize(
    "flags",
    [
        "instances/small.gr --problem vc",
        "instances/small.gr --problem connected",
        "instances/small.gr --distance 2 --total --redundant",
        "instances/feeder.m --problem power --redundant",
        f"{OD_TABLE} --problem set-cover --radius 500",
    ],
)
def test_solve_verify_and_draw_agree(flags, tmp_path):
    instance, *flags = flags.split()
    answer = command("solve", instance, *flags, status=0).stdout
    assert command("verify", instance, "-", *flags, stdin=answer).returncode == 0
    size, _, *rest = answer.split()
    fewer = "\n".join([str(int(size) - 1), *rest])
    assert command("verify", instance, "-", *flags, stdin=fewer).returncode == 1
    drawn = command("draw", instance, "-", "-o", tmp_path / "a.svg", *flags, stdin=answer)
    assert drawn.returncode == 0 and "note" not in drawn.stderr
