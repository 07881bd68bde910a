"""The LLVM code for single machine operations."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic
from numba.np import arrayobj

WORD = ir.IntType(64)


def intrinsic(typer: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's decorator, typed as callers see the result: without the typing context."""
    return cast(Callable[..., Any], _intrinsic(typer))


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Emit a call of the LLVM intrinsic `name`."""
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@intrinsic
def lowest(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return types.int64(types.uint64), emit


@intrinsic
def bit_length(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(WORD(64), builder.ctlz(arguments[0], cgutils.false_bit))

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
        view = arrayobj.make_array(array)(context, builder, arguments[0])
        if context.enable_boundscheck:
            limit = builder.add(view.nitems, WORD(1))
            for index in (arguments[1], arguments[2], builder.add(*arguments[1:])):
                cgutils.do_boundscheck(context, builder, index, limit)
        view.data = builder.gep(view.data, [arguments[1]])
        view.nitems = arguments[2]
        view.shape = cgutils.pack_array(builder, [arguments[2]])
        return view._getvalue()

    return array(array, types.int64, types.int64), emit
