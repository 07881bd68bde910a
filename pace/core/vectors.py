"""SIMD vectors for kernels. LLVM maps them to whatever the processor has."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from pace.core.intrinsics import WORD, call_llvm, intrinsic

LANES = 16  # as many as one shuffle reaches
WIDE_LANES = 64  # as many as a word has bits
_INDEX = ir.IntType(32)


class Vector(types.Type):
    """A fixed number of unsigned integers."""

    def __init__(self, lane: Any, lanes: int) -> None:
        self.lane, self.lanes = lane, lanes
        super().__init__(f"Vector({lane}, {lanes})")


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = ir.IntType(vector.lane.bitwidth)
        super().__init__(manager, vector, ir.VectorType(lane, vector.lanes))


def _address(context: Any, builder: Any, vector: Vector, array_type: Any, arguments: Any) -> Any:
    fields, index = context.make_array(array_type)(context, builder, arguments[0]), arguments[1]
    if context.enable_boundscheck:
        for lane in (index, builder.add(index, index.type(vector.lanes - 1))):
            cgutils.do_boundscheck(context, builder, lane, fields.nitems)
    pointer = context.get_value_type(vector).as_pointer()
    return builder.bitcast(builder.gep(fields.data, [index]), pointer)


def _loader(lanes: int) -> Callable[..., Any]:
    def load(_: Any, array: Any, index: Any) -> Any:
        """The entries from a flat index on."""
        vector = Vector(array.dtype, lanes)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_address(context, builder, vector, array, arguments), align=1)

        return vector(array, types.int64), emit

    return intrinsic(load)


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, vector, array, arguments), align=1)

    return types.void(array, types.int64, Vector(array.dtype, vector.lanes)), emit


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """A vector like the given one, with the value in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lane = context.cast(builder, arguments[1], value, like.lane)
        first = builder.insert_element(arguments[0].type(ir.Undefined), lane, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, like.lanes)(None))

    return like(like, value), emit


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
        return builder.bitcast(builder.icmp_unsigned("<", *arguments), ir.IntType(left.lanes))

    return types.Integer.from_bitwidth(left.lanes, signed=False)(left, left), emit


@intrinsic
def lowered(_: Any, left: Any, right: Any) -> Any:
    """The difference, except that a saturated lane stays saturated."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        minuend = arguments[0]
        saturated = builder.icmp_unsigned("==", minuend, minuend.type([-1] * left.lanes))
        return builder.select(saturated, minuend, builder.sub(*arguments))

    return left(left, left), emit


@intrinsic
def multiply_add(_: Any, sums: Any, vector: Any, factor: Any) -> Any:
    """`sums + vector * factor` in the lanes of `sums`, which may be wider than the vector's."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, addend, factors = arguments
        return builder.add(total, builder.mul(builder.zext(addend, total.type), factors))

    return sums(sums, vector, sums), emit


def _lanewise(name: str) -> Callable[..., Any]:
    def operation(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            typed_name = f"llvm.{name}.v{left.lanes}i{left.lane.bitwidth}"
            return call_llvm(builder, typed_name, arguments[0].type, *arguments)

        return left(left, left), emit

    return intrinsic(operation)


load = _loader(LANES)
load_wide = _loader(WIDE_LANES)
saturating_subtract = _lanewise("usub.sat")
saturating_add = _lanewise("uadd.sat")
minimum = _lanewise("umin")
