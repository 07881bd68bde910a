import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from fuzzing.small import FlakyExecutor
from support import ROOT, covers, of_graph, of_sets, pace_command, run_engine
from support import pace as command

import pace
from pace.core.bounds import Bounds
from pace.core.run import Run
from pace.core.subtree import WHOLE
from pace.heuristics.crossover import recombined
from pace.parallel import backlog, dispatch, tasks
from pace.parallel.workers import Workers
from pace.pipeline.stages import solve
from pace.strategy.catalog import ENGINES
from pace.strategy.state import PieceState

CUBIC = nx.random_regular_graph(3, 190, seed=1)


@pytest.fixture(autouse=True)
def hurried(monkeypatch):
    for name, value in {
        "pace.pipeline.stages._ALONE": 0,
        "pace.strategy.thresholds.TASK": 0.03,
        "pace.parallel.backlog._SHORT_TASK": 0.002,
        "pace.pipeline.attempt._ATTEMPT_SIZE": 0,
    }.items():
        monkeypatch.setattr(name, value)


@pytest.fixture(scope="module")
def optimum():
    return run_engine("lagrange", of_graph(CUBIC)).lower


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["dense", "cover", "lagrange"])
def test_the_rest_of_a_tree_keeps_the_one_optimum(monkeypatch, name, seed):
    """Stopped after every slice, and with no better solution than the optimum to find."""
    monkeypatch.setattr("pace.engines.dense.tree._WORK_PER_SLICE", 3000)
    monkeypatch.setattr("pace.engines.vertex_cover.branching._STEPS_PER_SLICE", 200)
    monkeypatch.setattr("pace.engines.lagrange.tree._WORK_PER_SLICE", 64)
    graph = nx.gnp_random_graph(60, 0.14, seed)
    piece = of_sets(graph.edges) if name == "cover" else of_graph(graph)
    optimum, bounds = run_engine("cores", piece).upper, Bounds(piece, np.arange(piece.candidates))
    bounds.upper = bounds.cutoff = optimum + 1
    tree, waiting, splits = ENGINES[name].tree(PieceState(piece, bounds, Run())), [WHOLE], 0
    while waiting:
        if next(tree.search(waiting.pop(0)), None) is not None:
            waiting, splits = waiting + tree.rest(), splits + 1
    assert (bounds.upper, covers(piece, bounds.best), splits > 1) == (optimum, True, True)


def test_each_slice_gets_further_even_if_it_only_prices_again(monkeypatch):
    """On this graph the LP's estimate prunes the root, but the bound does not."""
    monkeypatch.setattr("pace.engines.lagrange.tree._WORK_PER_SLICE", 64)
    piece = of_graph(nx.gnp_random_graph(60, 0.14, 2))
    bounds = run_engine("cores", piece)
    bounds.lower = 0
    tree = ENGINES["cuts"].tree(PieceState(piece, bounds, Run()))
    next(tree.search(WHOLE))
    assert all(len(part.taken) + len(part.banned) for part in tree.rest())


def test_lost_answers_cost_only_time(optimum):
    run = Run(engine="lagrange", workers=Workers(3, FlakyExecutor(random.Random(31))))
    assert random.Random(31).random() < 0.1  # so the first answer, for the whole tree, is lost
    assert solve(of_graph(CUBIC), run)[1:] == (optimum, optimum)
    assert run.report.engines["lagrange on workers"]["seconds"] > 0


class Unhelpful(Executor):
    def __init__(self, treat):
        self.treat = treat

    def submit(self, function, *arguments):
        self.treat(future := Future())
        return future


@pytest.mark.parametrize(
    "treat", [Future.cancel, lambda future: future.set_exception(OSError()), lambda future: 1 / 0]
)
def test_the_call_goes_on_alone_if_tasks_are_cancelled_lost_or_refused(optimum, treat):
    with pytest.warns(UserWarning, match="one job, since a task keeps failing") as notes:
        result = pace.dominating_set(CUBIC, jobs=2, executor=Unhelpful(treat))
    assert (result.value, result.optimal, len(notes)) == (optimum, True, 1)


def test_a_call_from_inside_its_own_busy_executor(monkeypatch, optimum):
    monkeypatch.setattr("pace.parallel.dispatch._PATIENCE", 0.1)
    with ThreadPoolExecutor(1) as executor:
        result = executor.submit(pace.dominating_set, CUBIC, executor=executor).result()
    assert (result.value, result.optimal) == (optimum, True)


def test_workers_of_another_version_are_an_error():
    context, older = multiprocessing.get_context("fork"), (pace, "__version__", "0.0.9")
    with (
        ProcessPoolExecutor(1, context, setattr, older) as executor,
        pytest.raises(pace.InputError, match=r"a worker has pace 0\.0\.9.*same version"),
    ):
        pace.dominating_set(CUBIC, executor=executor)


def test_workers_of_the_first_release_are_an_error(monkeypatch):
    def run_task(task):
        """As it was then."""

    run_task.__qualname__ = "run_task"
    monkeypatch.setattr(tasks, "run_task", run_task)
    with ThreadPoolExecutor(1) as executor, pytest.raises(pace.InputError, match="same version"):
        pace.dominating_set(CUBIC, executor=executor)


def test_a_daemonic_process_has_one_job(optimum):
    def check():
        with pytest.warns(UserWarning, match="runs as one job"):
            result = pace.dominating_set(CUBIC, jobs=2)
        assert (result.value, result.optimal) == (optimum, True)

    process = multiprocessing.get_context("fork").Process(target=check, daemon=True)
    process.start()
    process.join()
    assert process.exitcode == 0


def test_local_workers_killed_at_random(optimum):
    killed, over, others = [], threading.Event(), set(multiprocessing.active_children())

    def kill():
        while len(killed) < 4 and not over.wait(0.05):
            if children := list(set(multiprocessing.active_children()) - others):
                killed.append(random.choice(children).kill())

    threading.Thread(target=kill).start()
    result = pace.dominating_set(CUBIC, jobs=2)
    over.set()
    assert (result.value, result.optimal, bool(killed)) == (optimum, True, True)
    assert set(multiprocessing.active_children()) <= others


def test_a_dask_cluster_that_loses_a_worker(optimum):
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
        ) as cluster,
        Client(cluster) as client,
    ):
        victim = next(iter(client.run(os.getpid).values()))
        threading.Timer(0.3, os.kill, [victim, signal.SIGKILL]).start()
        result = pace.dominating_set(CUBIC, executor=client)
        done = command("solve", "instances/mesh.gr", "--scheduler", cluster.scheduler_address)
    assert (result.value, result.optimal) == (optimum, True)
    assert any("on workers" in name for name in result.stats["engines"])
    assert (done.returncode, done.stdout.split()[0]) == (0, "90")


def test_pieces_and_seeds_run_side_by_side(monkeypatch):
    monkeypatch.setattr("pace.parallel.dispatch._ALWAYS_SENT", 0)
    piece = of_graph(nx.disjoint_union(nx.grid_2d_graph(9, 9), nx.grid_2d_graph(10, 10)))
    with ThreadPoolExecutor(3) as executor:
        run = Run(engine="cores", workers=Workers(None, executor))
        assert solve(piece, run)[1:] == (44, 44)
    assert run.report.engines["others on workers"]["pieces"] == 2


def test_an_easy_instance_starts_no_worker(monkeypatch):
    monkeypatch.setattr("pace.pipeline.stages._ALONE", 999)
    monkeypatch.setattr(Workers, "submit", None)
    assert pace.dominating_set(nx.grid_2d_graph(12, 12), jobs=2).value == 35


def test_two_solutions_keep_the_gains_of_both():
    piece = of_graph(nx.disjoint_union(nx.path_graph(3), nx.path_graph(3)))
    assert sorted(recombined(piece, np.array([1, 3, 5]), np.array([0, 2, 4]))) == [1, 4]


def children(pid):
    threads = Path(f"/proc/{pid}/task").iterdir()
    return [child for one in threads for child in (one / "children").read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(("flags", "status"), [((), -signal.SIGTERM), (("--heuristic",), 0)])
def test_no_worker_outlives_sigterm(hard_graph, flags, status):
    arguments = pace_command("solve", hard_graph, "--jobs", 2, *flags)
    with subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.PIPE) as run:
        while len(workers := children(run.pid)) < 2:
            time.sleep(0.05)
        run.terminate()
        assert (bool(run.communicate()[0]), run.returncode) == (not status, status)
    while any(map(is_running, workers)):
        time.sleep(0.05)


def test_a_script_without_a_guard_and_with_a_limit(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import networkx as nx, pace\n"
        "result = pace.dominating_set(nx.random_regular_graph(3, 3000, 0), jobs=2, time_limit=4)\n"
        "print(result.optimal, 'others on workers' in result.stats['engines'])\n"
    )
    done = subprocess.run(
        [sys.executable, script],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "False True\n", "")


@pytest.mark.parametrize("arguments", [{"jobs": 0}, {"jobs": 1.5}, {"executor": 2}])
def test_bad_arguments(arguments):
    with pytest.raises(pace.InputError, match=f"^{next(iter(arguments))}: expected"):
        pace.dominating_set(CUBIC, **arguments)


def test_the_waiting_subtrees_stay_few(monkeypatch):
    """Each task splits its first subtree in eight, down to a depth of four."""
    monkeypatch.setattr(backlog, "_PLENTY", 4)
    piece, run = of_graph(CUBIC), Run(workers=Workers(2, ThreadPoolExecutor()))
    account = dispatch._Account(PieceState(piece, Bounds(piece, np.arange(190)), run))
    account.share_out(tasks.SharedTree("lagrange", WHOLE, None))
    longest = leaves = 0
    while not account.bounds.closed:
        *rest, first = (task := account.next_task(run, 0)).subtrees
        parts = [first._replace(share=first.share / 8)] * 8 * (first.share > 8**-4)
        account.settle(task, tasks.Reply(0, np.arange(190), rest + parts, None, 0.0))
        longest, leaves = max(longest, len(account.backlog.waiting)), leaves + (not parts)
    assert leaves == 8**4
    assert longest < 50
