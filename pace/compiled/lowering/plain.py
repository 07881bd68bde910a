"""Plain mode: kernels through `numba.njit` and `numba.extending`, with none of the driver.

Numba optimises every helper by itself and again in each caller, and must be imported to load a
kernel. So this compiles and starts more slowly.
"""

import functools
import sys
from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from numba import njit, types
from numba.core import cgutils, event
from numba.extending import (
    NativeValue,
    lower_builtin,
    register_jitable,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)

from pace.compiled import cache, mode
from pace.compiled.calling import Entry
from pace.compiled.jit import Builtin, Helper
from pace.compiled.lowering.intrinsics import borrowed
from pace.compiled.lowering.references import Model, Reference
from pace.compiled.lowering.signatures import intrinsic_of, type_of_kind, widened


class _Borrowed(Reference):
    def load(self, context: Any, builder: Any, address: Any, kind: Any) -> Any:
        return borrowed(context, builder, kind, builder.load(address))


register_model(_Borrowed)(Model)


class _Typed(tuple[Any, ...]):
    """A tuple that names its own type, which spares Numba a look at every array in it."""

    kind: Any


@typeof_impl.register(_Typed)
def _typeof(given: _Typed, context: Any) -> Any:
    return given.kind


@unbox(_Borrowed)
def _unbox(kind: _Borrowed, given: Any, c: Any) -> Any:
    native = c.unbox(kind.target, given)
    address = cgutils.alloca_once_value(c.builder, native.value)

    def release() -> None:
        c.context.nrt.decref(c.builder, kind.target, native.value)

    return NativeValue(address, native.is_error, release)


class _OnCompiling(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = functools.cache(announce)  # once, and not for each helper

    def on_start(self, _: Any) -> None:
        self._announce()

    def on_end(self, _: Any) -> None:
        pass


def entry_of(function: Callable[..., Any], kinds: Any, announce: Callable[[], None]) -> Entry:
    """Loads the kernel, or announces that it must be compiled and does so."""
    for helper in Helper.instances:
        _declare(helper)
    signature = tuple(map(_Borrowed.passed, type_of_kind(kinds)))
    with event.install_listener("numba:compile", _OnCompiling(announce)):
        compiled = _compiled(function, kinds, signature)
    return lambda arguments, leaves: compiled(*map(_as_declared, arguments, signature))


def _compiled(function: Any, kinds: Any, signature: Any) -> Any:
    jit = functools.partial(njit, signature, nogil=True, error_model="numpy")
    if not getattr(sys, "frozen", False):  # a frozen program may have no sources to digest
        try:
            # Numba names its files after the function. With a name for each state of the sources
            # and each signature, none is stale, and processes that race write the same.
            copy = FunctionType(
                function.__code__, function.__globals__, closure=function.__closure__
            )
            copy.__qualname__ = cache.sealed_symbol(function, kinds)
            return jit(cache=True)(copy)
        except Exception as error:  # no folder can be written, or a file is damaged
            if mode.is_from_a_signal(error):
                raise
    return jit()(function)


def _as_declared(given: Any, kind: Any) -> Any:
    if isinstance(given, tuple):
        given = _Typed(given)
        given.kind = kind
    elif isinstance(given, np.ndarray) and not given.flags.writeable:
        # Numba has another type for it, so the kernel gets an alias that is not marked.
        alias = given.__array_interface__ | {"data": (given.ctypes.data, False)}
        return np.asarray(SimpleNamespace(__array_interface__=alias)).view(given.dtype)
    return given


@functools.cache
def _declare(helper: Helper) -> None:
    """Lets compiled code call it."""
    if isinstance(helper, Builtin):
        callee = intrinsic_of(helper)
    else:
        callee = register_jitable(error_model="numpy")(helper.function)

    @type_callable(helper)
    def _(context: Any) -> Any:
        @functools.wraps(helper.function)  # Numba reads the names of the parameters
        def typer(*arguments: Any) -> Any:
            taken = arguments if isinstance(helper, Builtin) else widened(arguments)
            return context.resolve_function_type(context.resolve_value_type(callee), taken, {})

        return typer

    @lower_builtin(helper, types.VarArg(types.Any))
    def _(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.typing_context.resolve_value_type(callee)
        return context.get_function(kind, signature)(builder, arguments)
