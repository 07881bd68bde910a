"""Our own workers, and forks while the solver is at work."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pytest
from support import ROOT

import pace
from pace.compiled import jit
from pace.core import forks
from pace.core.processes import Pool
from pace.strategy.state import PieceState

FORK = multiprocessing.get_context("fork")


def test_only_our_own_processes_are_killed(monkeypatch):
    foreign, start = FORK.Process(target=time.sleep, args=[60]), FORK.Process.start
    monkeypatch.setattr(FORK.Process, "start", lambda worker: (start(foreign), start(worker)))
    with Pool(1) as pool:
        worker = pool.submit(os.getpid).result()
    assert foreign.is_alive()
    foreign.kill()
    foreign.join()
    assert worker not in [child.pid for child in multiprocessing.active_children()]


def die_while_answering():
    def send(pipe, buffer):
        os.write(pipe.fileno(), b"\0\1\0\0half")
        os.kill(os.getpid(), signal.SIGKILL)

    multiprocessing.connection.Connection._send_bytes = send


def test_a_worker_that_dies_as_it_answers_is_replaced():
    with Pool(1) as pool:
        first = pool.submit(os.getpid).result()
        assert isinstance(pool.submit(die_while_answering).exception(30), ChildProcessError)
        assert pool.submit(os.getpid).result(30) != first


def test_closing_ends_running_and_waiting_tasks():
    with Pool(1) as pool:
        pool.submit(os.getpid).result()
        futures = [pool.submit(time.sleep, 600) for _ in range(3)]
    while not all(future.done() for future in futures):
        time.sleep(0.01)
    assert futures[-1].cancelled()
    with pytest.raises(RuntimeError, match="has ended"):
        pool.submit(os.getpid)


def test_a_worker_keeps_no_pipe_of_the_caller_open():
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    with Pool(1) as pool:
        pool.submit(os.getpid).result()
        os.close(writer)
        assert os.read(reader, 1) == b""
    os.close(reader)


def succeeds_in_a_child(function):
    child = FORK.Process(target=function)
    child.start()
    child.join(30)
    child.kill()
    return child.exitcode == 0


@contextmanager
def held(lock, seconds):
    """By another thread, until the time or the block ends."""
    taken, over = threading.Event(), threading.Event()

    def hold():
        with lock:
            taken.set()
            over.wait(seconds)

    (thread := threading.Thread(target=hold)).start()
    taken.wait()
    yield
    over.set()
    thread.join()


@pytest.mark.parametrize("which", ["compiling", "loading", "numba", "llvmlite"])
def test_a_fork_waits_for_the_compiler(which):
    import_module("pace.compiled.lowering.compiler")
    lock = dict(zip(["compiling", "loading", "numba", "llvmlite"], jit.locks(), strict=True))[which]
    with held(lock, 0.2):
        assert succeeds_in_a_child(lock.acquire)


def test_a_fork_waits_for_an_import_of_the_solver(tmp_path, monkeypatch):
    (tmp_path / "slow_module.py").write_text("import time\ntime.sleep(0.3)\nWHOLE = True\n")
    monkeypatch.syspath_prepend(tmp_path)
    threading.Thread(target=forks.at_work()(import_module), args=["slow_module"]).start()
    while "slow_module" not in sys.modules:
        time.sleep(0.001)
    assert succeeds_in_a_child(lambda: import_module("slow_module").WHOLE)


def test_forks_are_guarded_before_the_first_call_loads_numpy():
    check = (
        "import os, sys\n"
        "def register(**hooks): print(hooks['before'].__module__, 'numpy' in sys.modules)\n"
        "import logging, random, concurrent.futures\n"
        "os.register_at_fork = register\n"
        "import pace; pace.hitting_set([])"
    )
    lines = subprocess.check_output([sys.executable, "-c", check], cwd=ROOT, text=True)
    assert "pace.core.forks False" in lines


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="cached properties have no lock")
def test_a_child_gets_cached_properties_unlocked():
    with held(PieceState.packing.lock, 60):
        assert succeeds_in_a_child(lambda: PieceState.packing.lock.acquire())


def test_a_fork_that_waited_in_vain_gives_an_error_and_no_hang(monkeypatch):
    def call():
        with pytest.raises(RuntimeError, match="was forked while"):
            pace.hitting_set(np.eye(2))

    monkeypatch.setattr(forks, "_LONGEST_WAIT", 0.05)
    with held(jit.locks()[0], 60):
        assert succeeds_in_a_child(call)


@pytest.mark.parametrize("order", [1, -1])
def test_highs_and_or_tools_share_a_process(order):
    if not find_spec("ortools"):
        pytest.skip("needs the extra 'peers'")
    modules = ["pace.backends.highs", "ortools.sat.python.cp_model"][::order]
    subprocess.run([sys.executable, "-c", f"import {', '.join(modules)}"], cwd=ROOT, check=True)
