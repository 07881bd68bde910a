"""Valid input never crashes or hangs, and a broken installation says what is wrong."""

import os
import signal
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import goatd
import highspy
import networkx as nx
import numpy as np
import pytest
from fuzzing import large, small
from fuzzing.oracles import Case
from support import of_graph, parsed, run_engine
from support import pace as command

import pace
from pace.core.budget import Budget
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.explicit import Covering
from pace.problems.power.forts import Forts


def test_a_subdivided_grid_beyond_flowcutter():
    graph = nx.Graph()
    for one, other in nx.grid_2d_graph(11, 11).edges:
        nx.add_path(graph, [one, *((one, other, step) for step in range(477)), other])
    result = pace.dominating_set(graph)
    assert result.optimal
    assert result.value == 220 * 159 + pace.dominating_set(nx.grid_2d_graph(11, 11)).value


@pytest.mark.parametrize("failure", [ValueError, MemoryError, type("Panic", (BaseException,), {})])
def test_a_failing_refinement_costs_only_itself(monkeypatch, failure):
    calls = []

    def decompose(*arguments, **options):
        calls.append(options)
        raise failure

    monkeypatch.setattr(goatd, "decompose", decompose)
    assert run_engine("elimination", of_graph(nx.grid_2d_graph(10, 10))).lower == 24
    assert calls


def test_highs_solves_a_long_lp_in_slices():
    piece = of_graph(nx.random_regular_graph(4, 3000, seed=1))
    piece = piece._replace(weights=np.random.default_rng(0).integers(50, 61, 3000))
    threads, statuses, run = threading.active_count(), [], highspy.Highs.run

    def watched(highs):
        run(highs)
        statuses.append((highs.getModelStatus(), highs.getInfo().simplex_iteration_count > 0))

    with patch.object(highspy.Highs, "run", watched):
        assert not run_engine("mip", piece, slices=10).closed
    assert statuses == [(highspy.HighsModelStatus.kIterationLimit, True)] * 10
    assert threading.active_count() <= threads


@pytest.mark.parametrize("pace_first", [False, True])
def test_the_program_around_may_run_highs_with_other_threads(pace_first):
    def ours():
        parsed(b"Minimize\n x\nSubject To\n x >= 1\nBinary\n x\nEnd\n", "model.lp")
        return run_engine("mip", of_graph(nx.grid_2d_graph(6, 6))).lower == 10

    def theirs():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.minimize(highs.addBinary())
        return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    with ThreadPoolExecutor(1) as unused_by_highs:
        for call in (ours, theirs) if pace_first else (theirs, ours):
            assert unused_by_highs.submit(call).result()


def test_ctrl_c_ends_a_call_and_its_solver(request):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, handler))
    graph = nx.random_regular_graph(4, 3000, seed=1)
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        pace.dominating_set(graph, weight={node: 50 + node % 11 for node in graph})
    for thread in threading.enumerate():
        if thread.name == "pace":
            thread.join()
    assert pace.dominating_set(nx.path_graph(3), weight={1: 3}).value == 2


def test_a_call_does_not_wait_for_a_step_that_outlasts_its_limit(monkeypatch):
    released = threading.Event()

    def solve(problem, run):
        run.publish(lambda: Outcome(np.arange(3), 3, 1))
        released.wait()

    monkeypatch.setattr(Covering, "solve", solve)
    result = pace.dominating_set(nx.path_graph(3), time_limit=0.05)
    released.set()
    assert (result.value, result.bound) == (3, 1)


def test_partial_domination_answers_before_its_rules(monkeypatch):
    monkeypatch.setattr("pace.problems.partial.problem.apply_local_rules", None)
    graph = nx.grid_2d_graph(30, 30)
    for goal in ({"k": 190}, {"coverage": 0.99}):
        result = pace.partial_dominating_set(graph, time_limit=0, **goal)
        assert min(result.value, result.bound) > 170


@pytest.mark.parametrize(("stops", "bound"), [((), 4), (range(40), 12)])
def test_power_domination_has_a_bound_at_once(stops, bound):
    graph = nx.disjoint_union_all([nx.cycle_graph(10)] * 4)
    assert pace.power_dominating_set(graph, non_propagating=stops, time_limit=0).bound == bound


def test_the_search_for_forts_ends_with_its_time():
    size = 500
    problem = small.problem_of(
        Case("power", size, tuple((v, v % size + 1) for v in range(1, size + 1)))
    )
    forts = Forts(problem.network(), problem.terms.weights, Budget.of(0), 0)
    with patch("pace.problems.power.forts._collect", return_value=0) as collect:
        missed = forts.missed(np.zeros(size, np.bool_))
    assert collect.call_count == 1
    assert [sorted(members) for members in missed.lists()] == [list(range(size))]


@pytest.mark.parametrize("seed", range(12))
def test_the_shapes_of_the_large_mode(seed):
    problem, _, title = large.draw(seed, 50_000)
    if "connected on components" in title:
        with pytest.raises(pace.Infeasible, match="not joined"):
            problem.solve(Run(Budget.of(0.3)))
    else:
        assert min(problem.checked(problem.solve(Run(Budget.of(0.3))))[1:]) > 0


def test_the_large_mode_reports_a_fault(monkeypatch):
    monkeypatch.setattr(large, "solve", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in large.fault(0, Counter(), 50_000)


def test_the_other_pysat_is_named(tmp_path):
    (tmp_path / "pysat").mkdir()
    (tmp_path / "pysat/__init__.py").touch()
    for engine in ("cores", "maxsat"):
        done = command("solve", "instances/mesh.gr", "--engine", engine, PYTHONPATH=str(tmp_path))
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
        assert "pip uninstall pysat" in done.stderr


def test_a_disabled_compiler_is_named():
    done = command("solve", "instances/mesh.gr", "--engine", "cores", NUMBA_DISABLE_JIT="1")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert done.stderr.startswith("pace: NUMBA_DISABLE_JIT is set")
