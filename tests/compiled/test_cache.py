import importlib
import logging
import pkgutil
import py_compile
import shutil
import subprocess
import sys
import zipfile
from unittest.mock import mock_open, patch

import numpy as np
import pytest
import support
from submission import launcher
from support import ROOT

import pace
from pace.compiled import cache, calling, csr, jit, mode

pytestmark = pytest.mark.skipif(mode.is_plain(), reason="tests the driver")

PROBE = """
import gc, sys
gc.disable()  # Numba starts sooner
from pace.compiled import csr, jit
jit.Kernel.interprets = False
print(csr.without_repeats(csr.from_lists([[1, 1]]), 2).lists(), "numba" in sys.modules)
"""
COMPILED, LOADED = "[[1]] True", "[[1]] False"


def start(folder, **environment):
    command = [sys.executable, "-B", "-c", PROBE]
    return subprocess.Popen(command, cwd=folder, env=environment, text=True, stdout=subprocess.PIPE)


def output(process):
    text = process.communicate()[0]
    assert process.returncode == 0
    return text.strip()


def probe(folder, **environment):
    return output(start(folder, **environment))


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "pace", tmp_path / "pace", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def test_a_change_in_an_imported_file_or_in_the_compiler_voids_the_kernel(copy):
    assert [probe(copy), probe(copy)] == [COMPILED, LOADED]
    for changed in ("intrinsics.py", "lowering/entry.py", "lowering/references.py"):
        with (copy / "pace/compiled" / changed).open("a") as file:
            file.write("# changed\n")
        assert probe(copy) == COMPILED


def test_every_file_of_the_compiler_is_in_the_stamp():
    stamp = cache._stamp(csr.__name__) + cache._stamp("pace.compiled.lowering.plain")
    files = list((ROOT / "pace/compiled/lowering").glob("[a-z]*.py"))
    assert files
    for file in files:
        assert cache._digest(file.read_bytes()).encode() in stamp, file


@pytest.mark.parametrize("bytecode", [False, True])
def test_a_zip_file_is_cached_until_it_changes(copy, bytecode):
    def pack():
        with zipfile.ZipFile(copy / "pace.zip", "w") as archive:
            for file in sorted((copy / "pace").rglob("*.py")):
                name = str(file.relative_to(copy))
                if bytecode:
                    file = py_compile.compile(file, copy / "compiled.pyc", name)
                archive.write(file, name + "c" * bytecode)

    (elsewhere := copy / "elsewhere").mkdir()
    settings = {"PYTHONPATH": str(copy / "pace.zip"), "HOME": str(copy)}
    pack()
    assert [probe(elsewhere, **settings) for _ in range(2)] == [COMPILED, LOADED]
    with (copy / "pace/compiled/lowering/entry.py").open("a") as file:
        file.write("CHANGED = True\n")
    pack()
    assert probe(elsewhere, **settings) == COMPILED


def test_the_abi_is_in_the_key(monkeypatch):
    usual = cache._setting()
    monkeypatch.setattr(sys, "abiflags", "td", raising=False)
    assert cache._setting.__wrapped__() != usual


def test_unaligned_arrays_reach_a_kernel_as_aligned_copies():
    def unaligned(array):
        return np.frombuffer(bytearray(b"-" + array.tobytes()), array.dtype, offset=1)

    def run(convert):
        rows, result = (csr.Csr(*map(convert, csr.from_lists([[1, 1, 0]]))) for _ in range(2))
        kernel(rows, convert(np.full(2, -1, np.int32)), result)
        return result.lists()

    kernel = jit.Kernel(csr._drop_repeats.function)
    assert run(unaligned) == run(np.copy) == [[1, 0]]
    with pytest.raises(calling.Unaligned):
        calling.flatten((unaligned(np.arange(2)),), [])


def test_compile_says_if_it_cannot_save():
    done = support.pace("compile", NUMBA_CACHE_DIR="/dev/null")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "set NUMBA_CACHE_DIR" in done.stderr


def test_an_install_that_cannot_be_written(copy):
    (copy / "pace/__pycache__").touch()  # a file in its place stops root too
    assert probe(copy, HOME="/dev/null") == COMPILED
    assert [probe(copy, HOME=str(copy)) for _ in range(2)] == [COMPILED, LOADED]


def test_a_race_and_a_torn_file(copy):
    for process in [start(copy), start(copy)]:
        assert output(process).startswith("[[1]]")
    assert probe(copy) == LOADED
    (kernel,) = (copy / "pace/__pycache__").glob("*.kernel")
    kernel.write_bytes(kernel.read_bytes()[:-40])
    assert [probe(copy), probe(copy)] == [COMPILED, LOADED]


def test_compiling_is_logged(monkeypatch, tmp_path, caplog):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    fresh, rows = jit.Kernel(csr._drop_repeats.function), csr.from_lists([[0]])
    with caplog.at_level(logging.INFO, "pace"):
        fresh(rows, np.full(1, -1, np.int32), csr.from_lists([[0]]))
    assert "compiling pace.compiled.csr._drop_repeats" in caplog.text
    assert cache.load(fresh.function, next(iter(fresh.loaded)))


def test_compile_reaches_every_kernel():
    """In a process of its own, where no other test has called them."""
    command = [sys.executable, "-c", "import test_cache; print(test_cache.missed_kernels())"]
    environment = {"PYTHONPATH": f"{ROOT}:{ROOT}/tests:{ROOT}/tests/compiled:{ROOT}/scripts"}
    assert subprocess.check_output(command, env=environment, text=True).strip() == "[]"


def missed_kernels():
    importlib.import_module("pace.cli.compile").warm_up()
    assert mode.remark() is None  # plain mode would hide a kernel that the driver cannot compile
    names = [module.name for module in pkgutil.walk_packages(pace.__path__, "pace.")]
    modules = [importlib.import_module(name) for name in names if name != "pace.__main__"]
    return sorted(
        {
            f"{value.__module__}.{name}"
            for module in modules
            for name, value in vars(module).items()
            if isinstance(value, jit.Kernel) and not value.loaded
        }
    )


@pytest.mark.parametrize("level", [None, *launcher.LEVELS])
def test_kernels_for_a_stated_level_serve_any_processor(level, monkeypatch):
    for name, value in launcher.environment(level).items() if level else ():
        monkeypatch.setenv(name, value)
    here = cache._setting.__wrapped__()
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert (cache._setting.__wrapped__() == here) == bool(level)


def test_the_launcher_takes_the_best_level_that_the_processor_has():
    flags = launcher.LEVELS["x86-64-v3"]
    for listed, level in ((flags, "x86-64-v3"), (flags.replace("bmi2", ""), "x86-64")):
        with patch("builtins.open", mock_open(read_data=f"model : 1\nflags : sse2 {listed}\n")):
            assert launcher.best_level() == level
