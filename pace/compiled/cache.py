"""The disk cache of compiled kernels: a file for each kernel and kind of arguments.

A file is valid while the sources that the kernel depends on are unchanged. It appears whole or not
at all, and has a digest, so that processes may race or be killed.
"""

import contextlib
import hashlib
import marshal
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from pace.compiled.calling import Code

_PACKAGE = Path(__file__).parent.parent  # perhaps inside a zip file
_LOADER: Any = __spec__.loader
_IMPORT = re.compile(rb"^from (pace[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_LOWERING = ("compiler", "intrinsics", "lanes", "vectors")  # they import the rest of it
_SETTINGS = ("BOUNDSCHECK", "CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT")


def symbol(function: Callable[..., Any], kinds: Any) -> str:
    variant = _digest(f"{_spelled(kinds)} {_setting()}".encode())
    return f"{function.__module__}.{function.__name__}.{variant}"


@cache
def _spelled(kinds: Any) -> str:
    """Like `repr`, which is slow for NumPy's types, so each is spelled once."""
    return f"({', '.join(map(_spelled, kinds))})" if isinstance(kinds, tuple) else repr(kinds)


def sealed_symbol(function: Callable[..., Any], kinds: Any) -> str:
    """A name for Numba's own cache, which would miss a change in a helper from another file."""
    sources = _stamp(function.__module__) + _stamp("pace.compiled.lowering.plain")
    return f"{symbol(function, kinds)}.{_digest(sources)}"


def load(function: Callable[..., Any], kinds: Any) -> Code | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            content = (folder / f"{symbol(function, kinds)}.kernel").read_bytes()
            seal, _, payload = content.partition(b"\n")
            if seal == _seal(function, payload):
                return Code(*marshal.loads(payload))
    return None


def save(function: Callable[..., Any], kinds: Any, code: Code) -> None:
    payload = marshal.dumps(tuple(code))
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            draft = folder / f"{code.symbol}.{os.getpid()}.{threading.get_native_id()}"
            draft.write_bytes(_seal(function, payload) + b"\n" + payload)
            draft.replace(folder / f"{symbol(function, kinds)}.kernel")
            return


def check_writable() -> None:
    from tempfile import TemporaryFile

    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            return TemporaryFile(dir=folder).close()
    places = " or ".join(map(str, _folders()))
    raise OSError(f"no kernel can be saved in {places}: set NUMBA_CACHE_DIR to a writable folder")


@cache
def package_digest() -> str:
    """A digest of all the package's code. Empty if no file shows it, as in a frozen program."""
    from importlib.resources import files

    def contents(folder: Any) -> Iterator[bytes]:
        for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
            if entry.is_dir() and entry.name.isidentifier() and entry.name != "__pycache__":
                yield from contents(entry)
            elif entry.name.endswith(suffix):
                yield entry.read_bytes().replace(b"\r\n", b"\n")

    suffix, root = ".py" if _source(__name__) else ".pyc", files("pace")
    code = b"".join(contents(root)) if root.is_dir() else b""
    return _digest(code) if code else ""


def _folders() -> Iterator[Path]:
    """The places for kernels, best first. All are read; the first writable one is written."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "pace"
        return
    yield _PACKAGE / "__pycache__"
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if home.is_absolute():
        yield home / "pace"


@cache
def _setting() -> tuple[object, ...]:
    """All else that the machine code depends on."""
    import llvmlite
    import llvmlite.binding as llvm

    features, numba = "", find_spec("numba")
    with contextlib.suppress(RuntimeError):  # LLVM cannot tell them on every platform
        features = llvm.get_host_cpu_features().flatten()
    version = (
        Path(numba.origin).with_name("_version.py").read_bytes() if numba and numba.origin else b""
    )
    chosen = [os.environ.get(f"NUMBA_{name}") for name in _SETTINGS]
    is_for_host = not {"NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES"} <= os.environ.keys()
    return (
        llvm.get_process_triple(),
        (llvm.get_host_cpu_name(), features) if is_for_host else None,
        _digest(version),
        llvmlite.__version__,
        chosen,
        # A kernel's entry reads NumPy's objects, whose layout these decide.
        sys.implementation.cache_tag,
        getattr(sys, "abiflags", ""),
        object.__basicsize__,
        np.__version__.partition(".")[0],
    )


def _seal(function: Callable[..., Any], payload: bytes) -> bytes:
    return _digest(_stamp(function.__module__) + payload).encode()


@cache
def _stamp(module: str) -> bytes:
    """A digest of the compiler, of the module's source and of all that it imports from here."""
    if not _source(__name__):  # bytecode does not show its imports, so all of it counts
        return package_digest().encode() or os.urandom(8)
    found = {module, __name__, *(f"pace.compiled.lowering.{name}" for name in _LOWERING)}
    waiting = list(found)
    while waiting:
        fresh = _imports(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    return b"".join(map(_source_digest, sorted(found)))


@cache
def _source_digest(module: str) -> bytes:
    return _digest(_source(module)).encode()


@cache
def _imports(module: str) -> set[str]:
    found = set()
    for parent, names in _IMPORT.findall(_source(module)):
        modules = [parent + b"." + name for name in re.findall(rb"[a-z]\w*", names)]
        found.update([parent] if _source(parent.decode()) else modules)
    return {name.decode() for name in found if _source(name.decode())}


@cache
def _source(module: str) -> bytes:
    try:
        return _LOADER.get_data(os.path.join(_PACKAGE.parent, *module.split(".")) + ".py")
    except OSError:
        return b""


def _digest(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=10).hexdigest()
