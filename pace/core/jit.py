"""How code is compiled.

Kernels never allocate: Python hands them their arrays. That lets Numba drop reference counting,
so passing a tuple of arrays to a helper is free, and it keeps compile times short.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numpy.typing import NDArray

from pace.core.cache import KernelCache

Array: TypeAlias = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and keep it on disk."""
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A helper that is always merged into its caller, for the innermost loops."""
    options = {"no_cpython_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def view(function: Function) -> Function:
    """A helper that returns part of an array, which Numba allows only by pasting its code."""
    options = {"no_cpython_wrapper": True, "inline": "always", **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))
