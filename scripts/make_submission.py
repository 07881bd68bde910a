"""Builds one archive for a grader: pace, its packages, and kernels for two levels of x86-64.

    python scripts/make_submission.py ARCHIVE.tar.gz

The grader needs Linux and this version of Python. The packages are copies of the installed ones.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tarfile
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from py_compile import PycInvalidationMode
from tempfile import TemporaryDirectory

from submission import launcher

ROOT = Path(__file__).resolve().parent.parent
# What PACE's formats need. Numba is never imported, but its version names the kernels.
PACKAGES = "numpy", "llvmlite", "numba", "python-sat", "six", "highspy", "goatd"


def copy_package(name: str, target: Path) -> None:
    try:
        files = distribution(name).files or []
    except PackageNotFoundError:  # goatd has no wheel for some systems
        return
    for file in files:
        if not {"..", "__pycache__", "tests"}.intersection(file.parts):
            (target / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(str(file.locate()), target / file)


def build(folder: Path) -> None:
    lib = folder / "lib"
    shutil.copytree(ROOT / "pace", lib / "pace", ignore=shutil.ignore_patterns("__pycache__"))
    for name in PACKAGES:
        copy_package(name, lib)
    shutil.copy(launcher.__file__, folder / "solver.py")
    shutil.copy(ROOT / "LICENSE", folder)
    (folder / "solver.py").chmod(0o755)
    (folder / "PYTHON").write_text(f"{sys.implementation.cache_tag}\n")
    plain = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    for level in launcher.LEVELS:
        settings = plain | launcher.environment(level, str(folder))
        subprocess.run([sys.executable, "-m", "pace", "compile"], cwd=lib, env=settings, check=True)
    # Unpacking may change the files' times, and a read-only folder could not mend stale bytecode.
    mode = PycInvalidationMode.UNCHECKED_HASH
    compileall.compile_dir(lib, quiet=2, force=True, invalidation_mode=mode, stripdir=str(folder))


def main() -> None:
    if launcher.best_level() != next(iter(launcher.LEVELS)):
        sys.exit("building runs the kernels, so it needs Linux on a processor with AVX2")
    (archive := Path(sys.argv[1])).parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as folder:
        build(Path(folder))
        with tarfile.open(archive, "w:gz", compresslevel=6) as packed:
            for entry in sorted(Path(folder).iterdir()):
                packed.add(entry, entry.name)
    print(archive)


if __name__ == "__main__":
    main()
