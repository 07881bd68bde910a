"""How code is compiled, and how it is called.

Numba compiles, but takes longer to import than most instances take to solve. So a kernel is kept on
disk as machine code, and is called without Numba. That is the driver's work; `mode` says when plain
Numba does it instead.

Kernels never allocate: Python hands them their arrays. That needs no reference counting, so
passing a tuple of arrays to a helper is free, and it keeps compile times short.
"""

import functools
import importlib
import os
import sys
import threading
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias, TypeVar, cast

import numpy as np

from pace.compiled import calling, mode

if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
    raise ImportError("NUMBA_DISABLE_JIT is set, but the solver needs its compiled code: unset it")

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])

# The array entries that a hybrid kernel may go through in Python, before it is loaded or compiled.
_BEFORE_LOADING, _BEFORE_COMPILING = 20_000, 500_000
_LOCK = threading.RLock()


def locks() -> list[Any]:
    """All that compiling and loading take, in their order. Numba and llvmlite have one each."""
    numba = getattr(sys.modules.get("numba.core.compiler_lock"), "global_compiler_lock", None)
    llvm = getattr(getattr(sys.modules.get("llvmlite.binding.ffi"), "lib", None), "_lock", None)
    theirs = (getattr(guard, "_lock", None) for guard in (numba, llvm))
    return [_LOCK, calling.LOCK, *filter(None, theirs)]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and keep it on disk."""
    return cast(Function, Kernel(function))


def hybrid_kernel(function: Function) -> Function:
    """A kernel that means the same in Python, where it runs while its input is small."""
    return cast(Function, Kernel(function, hybrid=True))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, Helper(function))


def inline(function: Function) -> Function:
    """A helper that is always merged into its caller, for the innermost loops."""
    return cast(Function, Helper(function, inline=True))


def builtin(function: Function) -> Function:
    """A function whose code is in `lowering`. Its body, if any, serves hybrid kernels."""
    return cast(Function, Builtin(function))


class Helper:
    """Python calls the function as it is. `lowering` tells Numba what a call in a kernel means."""

    instances: ClassVar[list["Helper"]] = []

    def __init__(self, function: Callable[..., Any], inline: bool = False) -> None:
        functools.update_wrapper(self, function)
        self.function, self.inline = function, inline
        self.instances.append(self)

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class Builtin(Helper):
    pass


class Kernel(Helper):
    interprets = True  # off while the cache is being filled

    def __init__(self, function: Callable[..., Any], hybrid: bool = False) -> None:
        super().__init__(function)
        self.hybrid = hybrid
        self.loaded: dict[Any, calling.Entry] = {}
        self._interpreted = 0

    def __call__(self, *arguments: Any) -> Any:
        leaves: list[Any] = []
        try:
            kinds = calling.flatten(arguments, leaves)
        except calling.Unaligned:
            return calling.on_aligned_copies(self, arguments)
        if (entry := self.loaded.get(kinds)) is None:
            if self._stays_in_python(kinds, arguments):
                return self.function(*calling.as_views(arguments))
            entry = self._load(kinds)
        return entry(arguments, leaves)

    def _stays_in_python(self, kinds: Any, arguments: Any) -> bool:
        if not (self.hybrid and self.interprets):
            return False
        self._interpreted += 100 + calling.count_entries(arguments)
        if self._interpreted <= _BEFORE_LOADING and not calling.has_loaded():
            return True
        return self._interpreted <= _BEFORE_COMPILING and not _by_driver(self._cached, kinds)

    def _load(self, kinds: Any) -> calling.Entry:
        if (entry := _by_driver(self._cached, kinds)) is None:
            with _LOCK:
                entry = (
                    self.loaded.get(kinds)
                    or _by_driver(self._cached, kinds)
                    or _by_driver(self._compiled, kinds)
                    or self._by_plain_numba(kinds)
                )
                self.loaded[kinds] = entry
        return self.loaded.setdefault(kinds, entry)

    def _cached(self, kinds: Any) -> calling.Entry | None:
        from pace.compiled import cache

        code = cache.load(self.function, kinds)
        return calling.entry_of(code) if code else None

    def _compiled(self, kinds: Any) -> calling.Entry | None:
        from pace.compiled import cache, probe

        self._announce()
        importlib.import_module("numba")
        if mode.is_plain():  # some installs show their version only now
            return None
        from pace.compiled.lowering.compiler import compile_kernel

        # Only a driver that passes writes to the cache, so a warm start needs no check.
        probe.check_driver()
        code = compile_kernel(self.function, kinds, cache.symbol(self.function, kinds))
        entry = calling.entry_of(code)
        cache.save(self.function, kinds, code)
        return entry

    def _by_plain_numba(self, kinds: Any) -> calling.Entry:
        from pace.compiled.lowering.plain import entry_of

        return entry_of(self.function, kinds, self._announce)

    def _announce(self) -> None:
        import logging

        name = f"{self.function.__module__}.{self.function.__name__}"
        logging.getLogger("pace").info("compiling %s, which is done once", name)


def _by_driver(step: Callable[[Any], calling.Entry | None], kinds: Any) -> calling.Entry | None:
    """None in plain mode, which begins if the step fails."""
    try:
        return None if mode.is_plain() else step(kinds)
    except Exception as error:
        if mode.is_from_a_signal(error):
            raise
        with _LOCK:  # no kernel is compiled half in each mode
            mode.give_up_driver(error)
        return None
