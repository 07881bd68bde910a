"""Plain mode: when it is taken, what it may import, and its cache."""

import ast
import logging
import os
import shutil
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
import support
from support import ROOT

from pace.compiled import cache, calling, csr, jit, mode, probe

DRIVER = {"pace.compiled.lowering.compiler", "pace.compiled.lowering.entry"}
# What Numba's guide to extending it uses, and its documented settings and events.
DOCUMENTED = {
    "numba": {"config", "from_dtype", "njit", "types"},
    "numba.core": {"cgutils", "event"},
    "numba.extending": {
        *("NativeValue", "intrinsic", "lower_builtin", "lower_getattr_generic", "models"),
        *("register_jitable", "register_model", "type_callable", "typeof_impl", "unbox"),
    },
}
PROGRAM = f"""
import gc, logging, sys
gc.disable()  # Numba starts sooner
from pace.compiled import csr, jit, mode
logging.basicConfig(stream=sys.stdout, format="%(message).9s", level=logging.INFO)
jit.Kernel.interprets = False
print(csr.without_repeats(csr.from_lists([[1, 1]]), 2).lists())
print("with" if any(map(sys.modules.get, {DRIVER})) else "without", "the driver;", mode.remark())
"""
LOADED = "[[1]]\nwithout the driver; plain Numba: PACE_PLAIN_NUMBA is set\n"
COMPILED = "compiling\n" + LOADED

needs_driver = pytest.mark.skipif(mode.is_plain(), reason="starts with the driver")


def run(folder, program=PROGRAM, **environment):
    command = [sys.executable, "-B", "-W", "error", "-c", program]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def run_plain(folder, program=PROGRAM, **environment):
    return run(folder, program, PACE_PLAIN_NUMBA="1", **environment)


def without_repeats():
    """Through a kernel that nothing has loaded yet."""
    result = csr.from_lists([[0, 0, 0]])
    jit.Kernel(csr._drop_repeats.function)(csr.from_lists([[1, 1, 0]]), np.full(2, -1), result)
    return result.lists()


@pytest.fixture
def plain(monkeypatch):
    monkeypatch.setenv("PACE_PLAIN_NUMBA", "1")


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "pace", tmp_path / "pace", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def test_only_the_driver_imports_numbas_internals():
    files = set((ROOT / "pace/compiled/lowering").glob("*.py"))
    private = set()
    for file in files:
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                used = [(alias.name, "types") for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                used = [(node.module, alias.name) for alias in node.names]
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "numba":
                used = [("numba", node.attr)]
            else:
                continue
            for module, name in used:
                hidden = module.startswith("numba") and name not in DOCUMENTED.get(module, ())
                if hidden or module in DRIVER or f"{module}.{name}" in DRIVER:
                    private.add(f"pace.compiled.lowering.{file.stem}")
    assert private == {"pace.compiled.lowering.compiler"}  # which hands them on to `entry`


def test_the_cache_needs_no_driver_and_sees_a_changed_helper(copy):
    for name in DRIVER:
        (copy / f"{name.replace('.', '/')}.py").unlink()
    assert [run_plain(copy), run_plain(copy)] == [COMPILED, LOADED]
    builtins = copy / "pace/compiled/lowering/intrinsics.py"
    builtins.write_text(builtins.read_text() + "# changed\n")
    assert run_plain(copy) == COMPILED
    for file in copy.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:-40])
    assert run_plain(copy) == COMPILED


def test_a_zip_file_with_and_without_a_writable_folder(copy):
    archive = shutil.make_archive(copy / "pace", "zip", copy, "pace")
    shutil.rmtree(copy / "pace")
    assert run_plain(copy, PYTHONPATH=archive, HOME=os.devnull) == COMPILED
    homely = [run_plain(copy, PYTHONPATH=archive, HOME=str(copy)) for _ in range(2)]
    assert homely == [COMPILED, LOADED]


@needs_driver
def test_a_newer_numba_is_seen_without_importing_it(tmp_path):
    (tmp_path / "numba").mkdir()
    (tmp_path / "numba/__init__.py").write_text("raise ImportError")
    (tmp_path / "numba/_version.py").write_text("""version_json = '{"version": "0.100.0rc1"}'""")
    program = "from pace.compiled import mode; print(mode.remark())"
    said = run(ROOT, program, PYTHONPATH=str(tmp_path))
    assert said == "plain Numba: version 0.100.0rc1 is newer than those tested\n"


@needs_driver
def test_a_newer_numba_passes_the_drivers_cache_by():
    assert csr.without_repeats(csr.from_lists([[1] * 10**6]), 2).lists() == [[1]]
    said = run(ROOT, "import numba; numba.__version__ = '1.0.0'" + PROGRAM, **os.environ)
    assert "[[1]]\nwithout the driver; plain Numba: version 1.0.0 is newer" in said


@needs_driver
def test_a_driver_that_computes_nonsense_saves_no_kernel(tmp_path):
    damage = (
        "from pace.compiled.lowering.entry import _Words\n"
        "write = _Words.write\n"
        "_Words.write = lambda self, kind, value: write(self, kind, value.type(None))"
    )
    said = run(ROOT, damage + PROGRAM, NUMBA_CACHE_DIR=str(tmp_path))
    assert "[[1]]\nwith the driver; plain Numba: the driver failed with RuntimeError: a wro" in said
    assert not list(tmp_path.rglob("*.kernel"))


@needs_driver
@pytest.mark.parametrize(
    "broken",
    [
        "importing",
        "pace.compiled.lowering.compiler.entry_module",
        "pace.compiled.calling._engine",
        "pace.compiled.cache._setting",
    ],
)
def test_plain_numba_takes_over_from_a_driver_that_raises(monkeypatch, tmp_path, broken):
    def fail(*_):
        raise AttributeError("gone\nfor good")

    fail.cache_info = calling._engine.cache_info
    monkeypatch.setattr(mode, "_failure", None)
    monkeypatch.setattr(cache, "_folders", lambda: [tmp_path])
    probe.check_driver()  # so that the driver has met the helpers first
    if broken == "importing":
        monkeypatch.setitem(sys.modules, "pace.compiled.lowering.compiler", None)
    else:
        monkeypatch.setattr(broken, fail)
    assert without_repeats() == [[1, 0]]
    cause = "ModuleNotFoundError" if broken == "importing" else "AttributeError: gone"
    assert mode.remark().startswith(f"plain Numba: the driver failed with {cause}")
    assert "\n" not in mode.remark()


@pytest.mark.parametrize("variable", ["0", "1"])
def test_no_fallback_swallows_the_callers_timeout(monkeypatch, variable):
    def expire(*_):
        raise TimeoutError

    monkeypatch.setenv("PACE_PLAIN_NUMBA", variable)
    monkeypatch.setattr(cache, "symbol", lambda *_: signal.raise_signal(signal.SIGUSR1))
    before, usual = mode.remark(), signal.signal(signal.SIGUSR1, expire)
    try:
        with pytest.raises(TimeoutError):
            without_repeats()
    finally:
        signal.signal(signal.SIGUSR1, usual)
    assert mode.remark() == before


def test_verbose_says_so_even_if_no_kernel_is_loaded():
    def said(value):
        return support.pace(
            "solve", "instances/small.gr", "-v", PACE_PLAIN_NUMBA=value, status=0
        ).stderr

    assert "plain Numba: PACE_PLAIN_NUMBA is set" in said("1")
    assert "PACE_PLAIN_NUMBA" not in said("0")


def total(array, pair, flag):
    return array[1] + pair[0][1] + pair[1], flag


@pytest.mark.parametrize("step", [1, 2])
def test_one_kernel_takes_all_that_has_the_same_kinds(plain, caplog, step):
    kernel, array = jit.Kernel(total), np.arange(9)
    fixed = np.frombuffer(array.tobytes(), array.dtype)[::step]
    assert kernel(array[::step], (array[::step], 5), True) == (2 * step + 5, True)
    with caplog.at_level(logging.INFO, "pace"):
        assert kernel(fixed, (fixed, np.int32(-5)), np.False_) == (2 * step - 5, False)
    assert not caplog.records


def count(tally, steps):
    state = np.uint64(1)
    for _ in range(steps):
        state = state * state + np.uint64(3)
        tally[state & np.uint64(1)] += 1


def test_a_kernel_lets_other_threads_run(plain):
    kernel, tally, steps = jit.Kernel(count), np.zeros(2, np.int64), 10**8
    kernel(tally, 0)
    (thread := threading.Thread(target=kernel, args=(tally, steps))).start()
    while not (seen := tally.sum()):
        time.sleep(0.001)
    thread.join()
    assert seen < tally.sum() == steps


def hold(state):
    return len(csr.row(state.rows, 0))


def test_a_kernel_keeps_no_array_and_frees_none(plain):
    state = probe._State(csr.from_lists([[1, 2]]), *(np.zeros(1) for _ in range(3)))
    before = list(map(sys.getrefcount, (*state.rows, *state[1:])))
    assert jit.Kernel(hold)(state) == 2
    assert list(map(sys.getrefcount, (*state.rows, *state[1:]))) == before


def test_bounds_are_checked_on_demand(tmp_path):
    program = """
import numpy as np
from pace.compiled import csr, jit
jit.Kernel.interprets = False
for starts, width in ([0, 1], 1), ([0, 3], 2), ([0, 1], 2):  # an item, a span, and neither
    try:
        print(csr.without_repeats(csr.Csr(csr.int32(starts), csr.int32([1])), width).lists())
    except IndexError:
        print("out")
"""
    said = run_plain(ROOT, program, NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(tmp_path))
    assert said.split() == ["out", "out", "[[1]]"]
