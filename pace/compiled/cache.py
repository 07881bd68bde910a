"""The disk cache of compiled kernels.

Numba's own cache goes stale when a helper in another file changes, fails where no folder is
writable, and loads the whole compiler before the first hit, which doubles the start-up time.
"""

import contextlib
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(rb"^from (pace[\w.]*) import (.*)", re.MULTILINE)


class KernelCache(NullCache):
    """One file per kernel and signature, valid while the sources that it depends on are."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._name = f"{self._module}.{function.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        name = self._file_name(sig, target_context.codegen())
        for folder in _folders():
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                stamp, _, payload = (folder / name).read_bytes().partition(b"\n")
                if stamp == _stamp(self._module):
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        name = self._file_name(sig, cres.codegen)
        content = _stamp(self._module) + b"\n" + serialize.dumps(cres._reduce())
        for folder in _folders():
            with contextlib.suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                draft = folder / f"{name}.{os.getpid()}"
                draft.write_bytes(content)
                draft.replace(folder / name)
                return

    def _file_name(self, sig: Any, codegen: Any) -> str:
        setting = (
            [str(argument) for argument in sig],
            codegen.magic_tuple(),
            numba.__version__,
            os.environ.get("NUMBA_BOUNDSCHECK"),
            sys.implementation.cache_tag,
        )
        return f"{self._name}.{_digest(repr(setting).encode())}.kernel"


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
def _stamp(module: str) -> bytes:
    """A digest of the module's source and of all that it imports from this package."""
    found, waiting = {module}, [module]
    while waiting:
        for parent, names in _IMPORT.findall(_source(waiting.pop())):
            children = [parent + b"." + name for name in re.findall(rb"\w+", names)]
            fresh = {name.decode() for name in (parent, *children)} - found
            found |= fresh
            waiting += fresh
    return _digest(b"".join(_source(name) for name in sorted(found))).encode()


@cache
def _source(module: str) -> bytes:
    path = _PACKAGE.parent / f"{module.replace('.', '/')}.py"
    return path.read_bytes() if path.is_file() else b""


def _digest(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=10).hexdigest()
