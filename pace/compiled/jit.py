"""How code is compiled, and how it is called.

Numba compiles, but takes longer to import than most instances take to solve. So a kernel is kept on
disk as machine code, and is called without Numba.

Kernels never allocate: Python hands them their arrays. That needs no reference counting, so
passing a tuple of arrays to a helper is free, and it keeps compile times short.
"""

import functools
import os
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from pace.compiled import calling

if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
    raise ImportError("NUMBA_DISABLE_JIT is set, but the solver needs its compiled code: unset it")

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])

# The array entries that a plain kernel may go through in Python, before it is loaded or compiled.
_BEFORE_LOADING, _BEFORE_COMPILING = 20_000, 500_000
_LOCK = threading.RLock()


def locks() -> list[Any]:
    """All that compiling and loading take, in their order. Numba and llvmlite have one each."""
    numba = getattr(sys.modules.get("numba.core.compiler_lock"), "global_compiler_lock", None)
    llvm = getattr(getattr(sys.modules.get("llvmlite.binding.ffi"), "lib", None), "_lock", None)
    return [_LOCK, calling.LOCK, *(guard._lock for guard in (numba, llvm) if guard)]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and keep it on disk."""
    return cast(Function, Kernel(function))


def plain_kernel(function: Function) -> Function:
    """A kernel that means the same in Python, where it runs while its input is small."""
    return cast(Function, Kernel(function, plain=True))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, Helper(function))


def inline(function: Function) -> Function:
    """A helper that is always merged into its caller, for the innermost loops."""
    return cast(Function, Helper(function, inline=True))


def builtin(function: Function) -> Function:
    """A function whose code is in `lowering`. Its body, if any, serves plain kernels."""
    return cast(Function, Builtin(function))


class Helper:
    """Numba asks an unknown object for its `_numba_type_`. Python calls the function as it is."""

    def __init__(self, function: Callable[..., Any], inline: bool = False) -> None:
        functools.update_wrapper(self, function)
        self.function, self.inline = function, inline

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    @functools.cached_property
    def _numba_type_(self) -> Any:
        from pace.compiled.lowering.compiler import type_of_helper

        return type_of_helper(self.function, self.inline)


class Builtin(Helper):
    @functools.cached_property
    def _numba_type_(self) -> Any:
        from pace.compiled.lowering.compiler import type_of_builtin

        return type_of_builtin(self.function)


class Kernel(Helper):
    interprets = True  # off while the cache is being filled

    def __init__(self, function: Callable[..., Any], plain: bool = False) -> None:
        super().__init__(function)
        self.plain = plain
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
        return entry(leaves)

    def _stays_in_python(self, kinds: Any, arguments: Any) -> bool:
        if not (self.plain and self.interprets):
            return False
        self._interpreted += 100 + calling.count_entries(arguments)
        if self._interpreted <= _BEFORE_LOADING and not calling.has_loaded():
            return True
        from pace.compiled import cache

        return self._interpreted <= _BEFORE_COMPILING and not cache.load(self.function, kinds)

    def _load(self, kinds: Any) -> calling.Entry:
        from pace.compiled import cache

        if (code := cache.load(self.function, kinds)) is None:
            with _LOCK:
                code = cache.load(self.function, kinds) or self._compile(kinds)
        return self.loaded.setdefault(kinds, calling.entry_of(code))

    def _compile(self, kinds: Any) -> calling.Code:
        import logging

        from pace.compiled import cache

        name = f"{self.function.__module__}.{self.function.__name__}"
        logging.getLogger("pace").info("compiling %s, which is done once", name)
        from pace.compiled.lowering.compiler import compile_kernel

        code = compile_kernel(self.function, kinds, cache.symbol(self.function, kinds))
        cache.save(self.function, kinds, code)
        return code
