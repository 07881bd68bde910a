"""An empty cache, and machines that are not Linux on x86."""

import json
import os
import pty
import random
import subprocess
import sys
from unittest.mock import Mock

import networkx as nx
import pytest
from fuzzing import small as fuzz
from fuzzing.random_cases import random_case
from support import ROOT, of_graph, pace_command, run_engine
from support import pace as command

from pace.compiled import jit
from pace.problems.catalog import PROBLEMS

CALLS = """
import sys, networkx as nx, pace
for G in nx.karate_club_graph(), nx.grid_2d_graph(10, 10), nx.barabasi_albert_graph(300, 2, 1):
    weight = {node: 1 + index * 7 % 23 / 4 for index, node in enumerate(G)}
    for result in (
        pace.dominating_set(G), pace.dominating_set(G, weight=weight, time_limit=60),
        pace.vertex_cover(G), pace.hitting_set(G.edges), pace.set_cover(G.adj),
    ):
        print(result.optimal, sorted(result.vertices))
print("numba" in sys.modules)
"""
NOT_LINUX = """
import os, runpy, select, signal, sys
import multiprocessing, selectors, socket, subprocess  # these know their own platform
del os.sched_getaffinity, select.select, signal.SIGPIPE
sys.modules.update(fcntl=None, resource=None, goatd=None)
runpy.run_module("pace", run_name="__main__")
"""


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


def test_small_calls_never_compile_and_do_not_depend_on_the_cache(tmp_path):
    cold = python("-c", CALLS, NUMBA_CACHE_DIR=str(tmp_path)).stdout
    assert cold.count("True [") == 15
    assert cold.endswith("False\n")
    assert cold == python("-c", CALLS).stdout


@pytest.mark.parametrize("name", ["small.gr", "geometric.gr", "towns.csv"])
def test_small_files_never_compile(tmp_path, name):
    assert command("solve", f"instances/{name}", NUMBA_CACHE_DIR=str(tmp_path)).returncode == 0
    assert not any(tmp_path.iterdir())


def test_help_loads_no_numpy():
    done = python("-X", "importtime", "-m", "pace", "solve", "--help")
    assert "--time-limit" in done.stdout
    assert "pace.cli.arguments" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.parametrize("problem", PROBLEMS)
def test_hybrid_kernels_mean_the_same_in_python(monkeypatch, problem):
    interpreted = []

    def answers(interpret):
        def call(kernel, *arguments, compiled=jit.Kernel.__call__):
            if interpret and kernel.hybrid:
                interpreted.append(kernel)
                return kernel.function(*jit.calling.as_views(arguments))
            return compiled(kernel, *arguments)

        with monkeypatch.context() as patch:
            patch.setattr(jit.Kernel, "__call__", call)
            patch.setattr(jit.Kernel, "interprets", False)
            cases = [random_case(random.Random(seed), problem, 24) for seed in range(12)]
            posed = [fuzz.problem_of(case) for case in cases]
            feasible = [
                one
                for one in posed
                if not (one.unmet(~one.terms.exclude) and one.unmet(one.terms.include))
            ]
            return [one.solve(fuzz.Run()).chosen.tolist() for one in feasible]

    assert answers(True) == answers(False)
    assert interpreted


def test_a_time_limit_does_not_wait_for_the_compiler(tmp_path, hard_graph):
    done = command(
        "solve", hard_graph, "--time-limit", 0.5, "--json", NUMBA_CACHE_DIR=str(tmp_path)
    )
    assert (done.returncode, json.loads(done.stdout)["bound"] > 0) == (3, True)
    assert len(list(tmp_path.rglob("*.kernel"))) < 8


def test_a_terminal_hears_of_compiling(tmp_path, hard_graph):
    terminal, device = pty.openpty()
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path),
        "TERM": "xterm",
        "TTY_COMPATIBLE": "1",
    }
    with subprocess.Popen(
        pace_command("solve", hard_graph), cwd=ROOT, stderr=device, env=environment
    ) as run:
        os.close(device)  # or the reading would outlast a crash
        seen = b""
        while b"compiling kernel" not in seen and b"pieces left" not in seen:
            seen += os.read(terminal, 4096)
        run.kill()
    assert b"compiling kernel" in seen


def test_the_commands_need_nothing_of_linux(tmp_path):
    def run(*arguments):
        done = python("-c", NOT_LINUX, *arguments)
        assert done.stderr == ""
        return done.stdout

    answer = tmp_path / "answer"
    answer.write_text(
        run("solve", "instances/mesh.gr", "--time-limit", 99, "--engine", "elimination")
    )
    assert run("verify", "instances/mesh.gr", answer) == "valid: value 90\n"
    assert "offset" in run("reduce", "instances/mesh.gr")
    run("draw", "instances/mesh.gr", answer, "-o", tmp_path / "mesh.svg")
    run("compile")


def test_orders_without_goatd(monkeypatch):
    monkeypatch.setattr("pace.structure.orders.is_installed", asked := Mock(return_value=False))
    monkeypatch.setattr("pace.structure.orders.decompose", None)
    assert run_engine("elimination", of_graph(nx.grid_2d_graph(10, 10))).lower == 24
    assert asked.called
