import importlib
import pkgutil
import shutil
import subprocess
import sys

from support import ROOT

import pace
from pace.compiled.cache import KernelCache

PROBE = """
from pace.compiled import csr
rows = csr.without_repeats(csr.from_lists([[1, 1]]), 2)
print(rows.lists(), len(csr._drop_repeats.stats.cache_hits))
"""


def probe(folder, **environment):
    command = [sys.executable, "-B", "-c", PROBE]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()


def copy_package(folder):
    shutil.copytree(ROOT / "pace", folder / "pace", ignore=shutil.ignore_patterns("__pycache__"))


def test_a_change_in_an_imported_file_voids_the_kernel(tmp_path):
    copy_package(tmp_path)
    assert [probe(tmp_path), probe(tmp_path)] == ["[[1]] 0", "[[1]] 1"]
    with (tmp_path / "pace/compiled/intrinsics.py").open("a") as file:
        file.write("# changed\n")
    assert probe(tmp_path) == "[[1]] 0"


def test_an_install_that_cannot_be_written(tmp_path):
    copy_package(tmp_path)
    (tmp_path / "pace/__pycache__").touch()  # a file in its place stops root too
    assert probe(tmp_path, HOME="/dev/null") == "[[1]] 0"
    assert [probe(tmp_path, HOME=str(tmp_path)) for _ in range(2)] == ["[[1]] 0", "[[1]] 1"]


def test_compile_reaches_every_kernel():
    """In a process of its own, where no other test has called them."""
    command = [sys.executable, "-c", "import test_cache; print(test_cache.missed_kernels())"]
    environment = {"PYTHONPATH": f"{ROOT}:{ROOT}/tests:{ROOT}/tests/compiled:{ROOT}/scripts"}
    assert subprocess.check_output(command, env=environment, text=True).strip() == "[]"


def missed_kernels():
    importlib.import_module("pace.cli.compile").warm_up()
    names = [module.name for module in pkgutil.walk_packages(pace.__path__, "pace.")]
    modules = [importlib.import_module(name) for name in names if name != "pace.__main__"]
    return sorted(
        {
            f"{value.__module__}.{name}"
            for module in modules
            for name, value in vars(module).items()
            if isinstance(getattr(value, "_cache", None), KernelCache) and not value.signatures
        }
    )
