"""How code is compiled.

Kernels never allocate: Python hands them their arrays. That lets Numba drop reference counting,
so passing a tuple of arrays to a helper is free, and it keeps compile times short.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher
from numpy.typing import NDArray

from pace.compiled.cache import KernelCache

if numba.config.DISABLE_JIT:
    raise ImportError("NUMBA_DISABLE_JIT is set, but the solver only runs compiled: unset it")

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
    return cast(Function, _Helper(function))


def inline(function: Function) -> Function:
    """A helper that is always merged into its caller, for the innermost loops."""
    return cast(Function, _Helper(function, forceinline=True))


def view(function: Function) -> Function:
    """A helper that returns part of an array, which Numba allows only by pasting its code."""
    return cast(Function, _Helper(function, inline="always"))


class _Helper(CPUDispatcher):
    """Takes signed integers as 64 bits. Numba would compile it again for each width and literal."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        options |= {"nopython": True, "no_cpython_wrapper": True, **_OPTIONS}
        super().__init__(function, targetoptions=options)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widened, args)), kws)


def _widened(kind: Any) -> Any:
    signed = isinstance(kind, numba.types.Integer) and kind.signed
    return numba.int64 if signed else numba.types.unliteral(kind)
