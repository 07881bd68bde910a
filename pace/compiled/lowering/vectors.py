"""The LLVM code for vectors."""

from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import config, types
from numba.extending import models, register_model

from pace.compiled.lowering.intrinsics import WORD, call_llvm, check_bounds, fields_of, intrinsic
from pace.compiled.vectors import LANES, WIDE_LANES

_INDEX = ir.IntType(32)
_NEON_SHUFFLE = "llvm.aarch64.neon.tbl1.v16i8"
_SHUFFLES = {
    LANES: ("+ssse3", "llvm.x86.ssse3.pshuf.b.128"),
    WIDE_LANES: ("+avx2", "llvm.x86.avx2.pshuf.b"),
}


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
    fields, index = fields_of(context, builder, array_type, arguments[0]), arguments[1]
    for lane in (index, builder.add(index, index.type(vector.lanes - 1))):
        check_bounds(context, builder, lane, fields.nitems)
    pointer = context.get_value_type(vector).as_pointer()
    return builder.bitcast(builder.gep(fields.data, [index]), pointer)


def _loader(lanes: int) -> Callable[..., Any]:
    def load(_: Any, array: Any, index: Any) -> Any:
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
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lane = context.cast(builder, arguments[1], value, like.lane)
        first = builder.insert_element(arguments[0].type(ir.Undefined), lane, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, like.lanes)(None))

    return like(like, value), emit


@intrinsic
def shuffle(_: Any, vector: Any, pattern: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, sources = arguments
        feature, instruction = _SHUFFLES[pattern.lanes]
        repeated = _picked(builder, source, [lane % LANES for lane in range(pattern.lanes)])
        if vector.lane == pattern.lane == types.uint8:
            if _has(feature):
                return call_llvm(builder, instruction, repeated.type, repeated, sources)
            if llvm.get_process_triple().startswith(("aarch64", "arm64")):
                return _by_halves(builder, _NEON_SHUFFLE, source, sources)
            if _has("+ssse3"):
                return _by_halves(builder, _SHUFFLES[LANES][1], source, sources)
        result = repeated
        for index in map(_INDEX, range(pattern.lanes)):
            origin = builder.zext(builder.extract_element(sources, index), WORD)
            lane = builder.extract_element(source, origin)
            result = builder.insert_element(result, lane, index)
        return result

    return Vector(vector.lane, pattern.lanes)(vector, pattern), emit


def _has(feature: str) -> bool:
    """Whether Numba compiles for a processor with this feature."""
    if config.CPU_FEATURES is not None:
        return feature in config.CPU_FEATURES.split(",")
    try:
        features = llvm.get_host_cpu_features().flatten().split(",")
    except RuntimeError:  # LLVM cannot tell them on every platform
        return False
    return feature in features and (bool(config.ENABLE_AVX) or "avx" not in feature)


def _by_halves(builder: Any, instruction: str, source: Any, sources: Any) -> Any:
    """A shuffle on a processor whose registers have `LANES` bytes."""
    table = _picked(builder, source, range(LANES))
    halves = [
        call_llvm(
            builder,
            instruction,
            table.type,
            table,
            _picked(builder, sources, range(at, at + LANES)),
        )
        for at in range(0, sources.type.count, LANES)
    ]
    return _picked(builder, halves[0], range(sources.type.count), halves[-1])


def _picked(builder: Any, vector: Any, lanes: Sequence[int], second: Any = None) -> Any:
    """The given lanes of a vector, or of two in a row."""
    indices = ir.VectorType(_INDEX, len(lanes))(list(lanes))
    return builder.shuffle_vector(vector, second or vector, indices)


@intrinsic
def less(_: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned("<", *arguments), ir.IntType(left.lanes))

    return types.Integer.from_bitwidth(left.lanes, signed=False)(left, left), emit


@intrinsic
def lowered(_: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        minuend = arguments[0]
        saturated = builder.icmp_unsigned("==", minuend, minuend.type([-1] * left.lanes))
        return builder.select(saturated, minuend, builder.sub(*arguments))

    return left(left, left), emit


@intrinsic
def add_bytes(_: Any, sums: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = builder.bitcast(arguments[1], ir.VectorType(ir.IntType(16), vector.lanes // 2))
        odd = builder.lshr(pairs, pairs.type([8] * pairs.type.count))
        return builder.add(arguments[0], _picked(builder, pairs, range(vector.lanes), odd))

    return sums(sums, vector), emit


@intrinsic
def byte_sums(_: Any, sums: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        half = sums.lanes // 2
        pairs, odd = (_picked(builder, arguments[0], range(at, at + half)) for at in (0, half))
        even = builder.sub(pairs, builder.shl(odd, odd.type([8] * half)))
        return _picked(
            builder, even, [lane // 2 + lane % 2 * half for lane in range(2 * half)], odd
        )

    return sums(sums), emit


@intrinsic
def common_bits(_: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.and_(*arguments)

    return left(left, left), emit


def _lanewise(name: str) -> Callable[..., Any]:
    def operation(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            typed_name = f"llvm.{name}.v{left.lanes}i{left.lane.bitwidth}"
            return call_llvm(builder, typed_name, arguments[0].type, *arguments)

        return left(left, left), emit

    return intrinsic(operation)


load = _loader(LANES)
load_wide = _loader(WIDE_LANES)
saturating_add = _lanewise("uadd.sat")
minimum = _lanewise("umin")
