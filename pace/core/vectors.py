"""SIMD vectors for kernels. LLVM maps them to whatever the processor has."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from pace.core.intrinsics import WORD, call_llvm, intrinsic

LANES = 16
_INDEX = ir.IntType(32)


class Vector(types.Type):
    """Sixteen unsigned integers."""

    def __init__(self, lane: Any) -> None:
        self.lane = lane
        super().__init__(f"Vector({lane})")


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(ir.IntType(vector.lane.bitwidth), LANES))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    fields = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for lane in (index, builder.add(index, index.type(LANES - 1))):
            cgutils.do_boundscheck(context, builder, lane, fields.nitems)
    vector = context.get_value_type(Vector(array_type.dtype))
    return builder.bitcast(builder.gep(fields.data, [index]), vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=1)

    return Vector(array.dtype)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=1)

    return types.void(array, types.int64, Vector(array.dtype)), emit


@intrinsic
def splat(_: Any, array: Any, value: Any) -> Any:
    """The value in every lane, with the array's element type."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(ir.Undefined)
        lane = context.cast(builder, arguments[1], value, array.dtype)
        for index in range(LANES):
            vector = builder.insert_element(vector, lane, _INDEX(index))
        return vector

    return Vector(array.dtype)(array, value), emit


@intrinsic
def shuffle(_: Any, vector: Any, pattern: Any) -> Any:
    """Lane i becomes `vector[pattern[i]]`. On bytes this is one instruction."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, sources = arguments
        features = context.codegen().magic_tuple()[2].split(",")
        if vector.lane == pattern.lane == types.uint8 and "+ssse3" in features:
            return call_llvm(builder, "llvm.x86.ssse3.pshuf.b.128", source.type, source, sources)
        result = source.type(ir.Undefined)
        for index in map(_INDEX, range(LANES)):
            origin = builder.zext(builder.extract_element(sources, index), WORD)
            lane = builder.extract_element(source, origin)
            result = builder.insert_element(result, lane, index)
        return result

    return vector(vector, pattern), emit


@intrinsic
def less(_: Any, left: Any, right: Any) -> Any:
    """A bit per lane: whether the left is smaller."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned("<", *arguments), ir.IntType(LANES))

    return types.uint16(left, left), emit


@intrinsic
def lowered(_: Any, left: Any, right: Any) -> Any:
    """The difference, except that a saturated lane stays saturated."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        minuend = arguments[0]
        saturated = builder.icmp_unsigned("==", minuend, minuend.type([-1] * LANES))
        return builder.select(saturated, minuend, builder.sub(*arguments))

    return left(left, left), emit


def _lanewise(name: str) -> Callable[..., Any]:
    def operation(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            typed_name = f"llvm.{name}.v{LANES}i{left.lane.bitwidth}"
            return call_llvm(builder, typed_name, arguments[0].type, *arguments)

        return left(left, left), emit

    return intrinsic(operation)


saturating_add = _lanewise("uadd.sat")
minimum = _lanewise("umin")
