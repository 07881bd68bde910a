"""Starts, targets, progress and all optima, through the library and the command."""

import itertools
import json
import math
import random
import threading
import typing
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import pytest
from fuzzing import oracles, small
from fuzzing.random_cases import random_case
from support import as_piece, brute_force, of_graph, of_sets, run_engine
from support import pace as command

import pace
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.pipeline.attempt import _ATTEMPT_SIZE
from pace.problems.catalog import PROBLEMS
from pace.solving.optima import optima
from pace.solving.settings import Settings
from pace.solving.solve import solve

HARD = nx.random_regular_graph(5, 1500, seed=0)


def solutions_by_value(case):
    """Every solution of a case, the best first."""
    found = {}
    for chosen in oracles._selections(case):
        if case.problem == "center":
            if len(chosen) <= case.budget and (radius := oracles.radius(case, chosen)) >= 0:
                found.setdefault(radius, []).append(chosen)
        elif case.budget is not None and case.cost(chosen) <= case.budget:
            found.setdefault(-case.worth(oracles.dominated(case, chosen)), []).append(chosen)
        elif case.budget is None and oracles.is_solution(case, chosen):
            sign = -1 if case.problem in oracles.MAXIMISED else 1
            found.setdefault(sign * case.cost(chosen), []).append(chosen)
    return [(abs(value), found[value]) for value in sorted(found)]


def cases(name, count):
    drawn = (random_case(random.Random(seed), name, 8) for seed in range(count))
    return [(case, levels) for case in drawn if (levels := solutions_by_value(case))]


@pytest.fixture(params=[_ATTEMPT_SIZE, -1], ids=["attempt", "pipeline"])
def both_ways(request, monkeypatch):
    monkeypatch.setattr("pace.pipeline.attempt._ATTEMPT_SIZE", request.param)


@pytest.mark.parametrize("name", PROBLEMS)
def test_optima_against_brute_force(name, both_ways):
    counts = []
    for case, levels in cases(name, 25):
        answers = list(optima(small.problem_of(case), Settings()))
        assert all(answer.outcome.is_optimal for answer in answers)
        found = [sorted(answer.outcome.chosen + 1) for answer in answers]
        assert sorted(found) == sorted(map(sorted, levels[0][1])), case
        counts.append(len(found))
    assert max(counts) > 2


@pytest.mark.parametrize("name", PROBLEMS)
def test_starts_and_targets_against_brute_force(name, both_ways):
    rng, tried = random.Random(name), cases(name, 40)
    for case, levels in tried:
        problem, best = small.problem_of(case), levels[0][0]
        sign, (known, sets) = -1 if problem.maximise else 1, rng.choice(levels[:3])
        start = [vertex - 1 for vertex in rng.choice(sets)]

        def answer(problem=problem, sign=sign, best=best, **settings):
            value, bound = map(problem.in_units, solve(problem, Settings(**settings)).outcome[1:])
            assert sign * bound <= sign * best <= sign * value
            return sign * value, sign * bound

        assert answer(start=start) == (sign * best, sign * best)
        assert answer(start=start, time_limit=0)[0] <= sign * known
        assert answer(target=known)[0] <= sign * known
        assert answer(target=best - sign * Fraction(1, 2), start=start)[1] == sign * best
    assert len(tried) > 15


@pytest.mark.parametrize("engine", ["lagrange", "dense", "cover", "cores"])
def test_engines_prove_a_cut_off_or_beat_it(engine):
    for seed, shift in itertools.product(range(12), (-2, -1, 0, 1)):
        graph = nx.gnp_random_graph(14, 0.25, seed)
        piece = as_piece(of_sets(graph.edges) if engine == "cover" else of_graph(graph))
        best = brute_force(piece)[0]
        bounds = Bounds(piece, pace.compiled.csr.int32(range(piece.candidates)))
        bounds.cap(best + shift)
        run_engine(engine, piece, bounds=bounds)
        assert min(best + shift, best) <= bounds.lower <= best
        assert bounds.upper == best if shift == 1 else bounds.lower >= best + shift


def test_a_target_saves_most_of_the_effort():
    def effort(**keywords):
        spent, spend_on = [], Budget.spend_on
        counted = lambda budget, search: spend_on(budget, (spent.append(e) or e for e in search))  # noqa: E731
        with patch.object(Budget, "spend_on", counted):
            return pace.dominating_set(graph, **keywords), sum(spent)

    graph = nx.watts_strogatz_graph(330, 70, 0.3, seed=1)
    whole, most = effort()
    (reached, first), (refuted, second) = (effort(target=whole.value + at) for at in (0, -2))
    assert (reached.value, refuted.bound) == (whole.value, whole.value - 1)
    assert 4 * max(first, second) < most


@pytest.mark.parametrize("weight", [None, {node: 1 + node / 7000 for node in HARD}])
def test_a_target_ends_a_run_that_has_no_end(weight):
    reached = pace.dominating_set(HARD, weight=weight, target=340)
    assert reached.bound < reached.value <= 340
    assert pace.dominating_set(HARD, weight=weight, target=240.5).bound > 240.5


@pytest.mark.parametrize("sign", [1, -1])
def test_a_target_is_reached_by_the_float_that_a_result_shows(sign):
    def is_reached(problem, start, target):
        with patch.object(type(problem), "solve", return_value=start) as search:
            solve(problem, Settings(start=start.chosen, target=target))
        return search.call_args.args[0].goal.is_settled(sign * start.value, -math.inf)

    for seed in range(20):
        rng = random.Random(seed)
        weights = {vertex: rng.uniform(1, 2) for vertex in range(1, 10)}
        case = oracles.Case("ds", 9, (), weights=weights)
        if sign < 0:
            case = oracles.Case("partial", 9, (), budget=5, demand_weights=weights)
        start = solve(problem := small.problem_of(case), Settings()).outcome
        shown = problem.in_units(start.value)
        assert is_reached(problem, start, shown)
        assert not is_reached(problem, start, math.nextafter(shown, -sign * math.inf))


@pytest.mark.parametrize("target", ["1e999999999", "1e-999999999", "-1e999999999", "0e999999999"])
def test_a_target_of_any_size(target):
    path = nx.path_graph(3)
    assert pace.dominating_set(path, target=Decimal(target)).value == 1
    assert pace.partial_dominating_set(path, 1, target=Decimal(target)).value == 3


@pytest.mark.parametrize("heavy", [10**8, 10**30])
def test_a_target_ends_a_run_with_one_heavy_vertex(heavy):
    assert pace.dominating_set(HARD, weight={0: heavy}, target=340).value <= 340


def test_a_target_does_not_wait_for_a_hard_leaf_block():
    graph = nx.disjoint_union(HARD, nx.random_regular_graph(5, 300, seed=1))
    graph.add_edge(0, 1500)
    assert pace.dominating_set(graph, target=400).value <= 400


def test_a_start_is_kept_and_searched_from():
    good = pace.dominating_set(HARD, target=305, heuristic=True)
    assert pace.dominating_set(HARD, time_limit=0).value > 305
    assert pace.dominating_set(HARD, start=good, time_limit=0).value <= good.value
    better = pace.dominating_set(HARD, start=good.vertices, target=good.value - 1, heuristic=True)
    assert better.value < good.value


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"start": [0]}, "the start is no solution: vertex 2 is not dominated"),
        ({"start": [1], "exclude": [1]}, "vertex 1 is excluded"),
        ({"start": [7]}, "start: 7 is no vertex"),
        ({"target": float("nan")}, "target"),
        ({"target": Decimal("sNaN")}, "target"),
        ({"target": "3"}, "target"),
        ({"on_progress": 1}, "on_progress"),
        ({"heuristic": True, "proof": "a.pbp"}, "proof"),
    ],
)
def test_bad_settings(keywords, cause):
    with pytest.raises(pace.InputError, match=cause):
        pace.dominating_set(nx.path_graph(3), **keywords)


def test_progress_improves_in_the_callers_thread_until_it_says_stop():
    told = []

    def listen(result):
        assert threading.current_thread() is caller
        assert nx.is_dominating_set(HARD, result.vertices)
        told.append((result.value, -result.bound))
        return len(told) == 3

    caller, result = threading.current_thread(), None
    result = pace.dominating_set(HARD, on_progress=listen)
    assert len(set(told)) == len(told) == 3
    for column in zip(*told, (result.value, -result.bound), strict=True):
        assert list(column) == sorted(column, reverse=True)


def test_progress_hears_of_a_quick_answer_and_may_raise():
    told = []
    assert pace.max_coverage([[1, 2], [3]], 1, on_progress=told.append) == told[-1]
    with pytest.raises(ZeroDivisionError):
        pace.dominating_set(HARD, on_progress=lambda result: 1 / 0)


def test_the_progress_line_ends_with_the_bounds(capsys):
    pace.dominating_set(nx.path_graph(3), progress=True)
    out, err = capsys.readouterr()
    assert (out, err.split()[-6:]) == ("", ["lower", "bound:", "1", "upper", "bound:", "1"])


def test_optima_are_lazy_and_check_their_arguments_at_once():
    pairs = nx.Graph((2 * one, 2 * one + 1) for one in range(40))
    some = list(itertools.islice(pace.optima(pace.vertex_cover, pairs), 5))
    assert len({result.vertices for result in some}) == 5
    assert {replace(result, vertices=None) for result in some} == {pace.Result(None, 40, 40, True)}
    free = pace.optima(pace.set_cover, iter([[1], [1]]), weight=[1, 0], exclude=[])
    assert [result.vertices for result in free] == [{1}]
    for function, keywords in ((len, {}), (pace.vertex_cover, {"target": 3})):
        with pytest.raises(pace.InputError, match="optima"):
            pace.optima(function, pairs, **keywords)
    with pytest.warns(UserWarning, match="stopped before"):
        assert list(pace.optima(pace.dominating_set, HARD, time_limit=0.1)) == []


def test_easy_optima_end_with_the_time_or_a_signal():
    case = oracles.Case("vc", 8, ((1, 2), (3, 4), (5, 6), (7, 8)))
    (stop := threading.Event()).set()
    for settings in (Settings(time_limit=0), Settings(stop=stop)):
        answers = optima(small.problem_of(case), settings)
        assert [answer.outcome.is_optimal for answer in answers] == [True, False]


def test_the_flags_of_the_command(hard_graph, tmp_path):
    first = command("solve", hard_graph, "--target", 900, "--json")
    assert (first.returncode, json.loads(first.stdout)["value"] <= 900) == (3, True)
    (start := tmp_path / "start").write_text(
        command("solve", hard_graph, "--target", 820, status=3).stdout
    )
    again = command("solve", hard_graph, "--start", start, "--time-limit", 0, "--json", status=3)
    assert json.loads(again.stdout)["value"] <= 820
    start.write_text("1\n7\n")
    refused = command("solve", hard_graph, "--start", start)
    assert (refused.returncode, "is not dominated" in refused.stderr) == (2, True)
    ring = "p ds 6 6\n1 2\n2 3\n3 4\n4 5\n5 6\n6 1\n"
    for most, count in ((2, 2), (10**20, 3)):
        done = command("solve", "--solutions", most, "--json", stdin=ring)
        found = {tuple(json.loads(line)["vertices"]) for line in done.stdout.splitlines()}
        assert (done.returncode, len(found & {(1, 4), (2, 5), (3, 6)})) == (0, count)


@pytest.mark.parametrize("name", pace.__all__)
def test_the_hints_of_public_names_resolve(name):
    hints = typing.get_type_hints(public := getattr(pace, name))
    assert hints or typing.get_type_hints(public.__init__) or issubclass(public, Exception)
