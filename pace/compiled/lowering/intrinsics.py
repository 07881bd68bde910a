"""The LLVM code for single machine operations."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic

WORD = ir.IntType(64)
_FALSE = ir.IntType(1)(0)


def intrinsic(typer: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's decorator, typed as callers see the result: without the typing context."""
    return cast(Callable[..., Any], _intrinsic(typer))


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Emit a call of the LLVM intrinsic `name`."""
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, signature, name)
    return builder.call(function, arguments)


def fields_of(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return cgutils.create_struct_proxy(kind)(context, builder, value=array)


def borrowed(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The value with no reference counts on its arrays, which the kernel's caller keeps alive."""
    if isinstance(kind, types.Array):
        view = fields_of(context, builder, kind, value)
        view.meminfo = view.meminfo.type(None)
        return view._getvalue()
    if isinstance(kind, types.BaseTuple):
        for index, item in enumerate(kind):
            part = borrowed(context, builder, item, builder.extract_value(value, index))
            value = builder.insert_value(value, part, index)
    return value


def check_bounds(context: Any, builder: Any, index: Any, size: Any) -> None:
    if config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, index, size)


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@intrinsic
def lowest(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], _FALSE)

    return types.int64(types.uint64), emit


@intrinsic
def bit_length(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(WORD(64), builder.ctlz(arguments[0], _FALSE))

    return types.int64(types.uint64), emit


@intrinsic
def ticks(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call_llvm(builder, "llvm.readcyclecounter", WORD)

    return types.int64(), emit


@intrinsic
def span(_: Any, array: Any, start: Any, length: Any) -> Any:
    if array.ndim != 1 or array.layout != "C":
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        view = fields_of(context, builder, array, arguments[0])
        for index in (arguments[1], arguments[2], builder.add(*arguments[1:])):
            check_bounds(context, builder, index, builder.add(view.nitems, WORD(1)))
        view.data = builder.gep(view.data, [arguments[1]])
        view.nitems = arguments[2]
        view.shape = builder.insert_value(view.shape, arguments[2], 0)
        return borrowed(context, builder, array, view._getvalue())

    return array(array, types.int64, types.int64), emit
