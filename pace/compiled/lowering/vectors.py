"""The LLVM code for vectors."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import config, types
from numba.extending import models, register_model

from pace.compiled.lowering.intrinsics import WORD, call_llvm, check_bounds, fields_of, intrinsic
from pace.compiled.vectors import LANES, NO_LANE, WIDE_LANES

_INDEX = ir.IntType(32)
# The lanes, the feature and the name of an instruction, the widest first.
_SHUFFLES = (
    (64, "+avx512bw", "llvm.x86.avx512.pshuf.b.512"),
    (32, "+avx2", "llvm.x86.avx2.pshuf.b"),
    (16, "+ssse3", "llvm.x86.ssse3.pshuf.b.128"),
)
_HIGH_PRODUCTS = (
    (32, "+avx512bw", "llvm.x86.avx512.pmulhu.w.512"),
    (16, "+avx2", "llvm.x86.avx2.pmulhu.w"),
)
_UNPACKS = [  # the lower and the upper bytes of each half of two vectors, in turns
    [
        half + first + lane // 2 + lane % 2 * WIDE_LANES
        for half in (0, LANES)
        for lane in range(LANES)
    ]
    for first in (0, LANES // 2)
]
_NEON_SHUFFLE = "llvm.aarch64.neon.tbl1.v16i8"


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
def load_like(_: Any, like: Any, array: Any, index: Any) -> Any:
    vector = Vector(array.dtype, like.lanes)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, vector, array, arguments[1:]), align=1)

    return vector(like, array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, vector, array, arguments), align=1)

    return types.void(array, types.int64, Vector(array.dtype, vector.lanes)), emit


def _spread(context: Any, builder: Any, value: Any, kind: Any, like: Vector) -> Any:
    """A vector as it is, and a plain number in every lane."""
    if isinstance(kind, Vector):
        return value
    lane = context.cast(builder, value, kind, like.lane)
    first = builder.insert_element(context.get_value_type(like)(ir.Undefined), lane, _INDEX(0))
    return _picked(builder, first, [0] * like.lanes)


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _spread(context, builder, arguments[1], value, like)

    return like(like, value), emit


@intrinsic
def doubled(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _picked(builder, arguments[0], [*range(vector.lanes)] * 2)

    return Vector(vector.lane, 2 * vector.lanes)(vector), emit


def _conversion(lane: Any, instruction: str) -> Callable[..., Any]:
    def convert(_: Any, vector: Any) -> Any:
        result = Vector(lane, vector.lanes)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(arguments[0], context.get_value_type(result))

        return result(vector), emit

    return intrinsic(convert)


@intrinsic
def shuffle(_: Any, vector: Any, pattern: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, sources = arguments
        if vector.lane == types.uint8:
            table = _picked(builder, source, [lane % LANES for lane in range(pattern.lanes)])
            for lanes, feature, instruction in _SHUFFLES:
                if lanes <= pattern.lanes and _has(feature):
                    return _by_registers(builder, instruction, lanes, table, sources)
            if llvm.get_process_triple().startswith(("aarch64", "arm64")):
                return _by_registers(builder, _NEON_SHUFFLE, LANES, table, sources)
        result = zeros = context.get_value_type(signature.return_type)(None)
        for index in map(_INDEX, range(pattern.lanes)):
            origin = builder.zext(builder.extract_element(sources, index), WORD)
            lane = builder.extract_element(source, builder.and_(origin, WORD(LANES - 1)))
            result = builder.insert_element(result, lane, index)
        if vector.lane != types.uint8:
            return result
        in_range = builder.icmp_unsigned("<", sources, _constant(sources, NO_LANE))
        return builder.select(in_range, result, zeros)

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


def _by_registers(builder: Any, instruction: str, lanes: int, *operands: Any) -> Any:
    """An instruction whose registers have this many lanes, on vectors that may be longer."""
    parts = []
    for start in range(0, operands[0].type.count, lanes):
        registers = [_picked(builder, one, range(start, start + lanes)) for one in operands]
        parts.append(call_llvm(builder, instruction, registers[0].type, *registers))
    while len(parts) > 1:
        left, right, *parts = parts
        parts.append(_picked(builder, left, range(2 * left.type.count), right))
    return parts[0]


def _constant(like: Any, value: int) -> Any:
    return like.type([value] * like.type.count)


def _picked(builder: Any, vector: Any, lanes: Sequence[int], second: Any = None) -> Any:
    """The given lanes of a vector, or of two in a row."""
    indices = ir.VectorType(_INDEX, len(lanes))(list(lanes))
    return builder.shuffle_vector(vector, second or vector, indices)


@intrinsic
def transpose(_: Any, source: Any, rows: Any, pitch: Any, target: Any, target_pitch: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def address(argument: int, lanes: int, index: Any) -> Any:
            array = signature.args[argument]
            vector = Vector(array.dtype, lanes)
            return _address(context, builder, vector, array, (arguments[argument], index))

        tile = []
        for place in range(LANES):
            row = builder.extract_element(builder.load(address(1, 1, WORD(place))), _INDEX(0))
            start = builder.mul(builder.zext(row, WORD), arguments[2])
            tile.append(builder.load(address(0, WIDE_LANES, start), align=1))
        # Four perfect shuffles transpose both halves of the tile, as the processor unpacks them.
        for _ in range(4):
            pairs = zip(tile[: LANES // 2], tile[LANES // 2 :], strict=True)
            tile = [
                _picked(builder, one, lanes, other) for one, other in pairs for lanes in _UNPACKS
            ]
        for column in range(WIDE_LANES):
            first = column - column % LANES
            half = _picked(builder, tile[column % LANES], range(first, first + LANES))
            start = builder.mul(WORD(column), arguments[4])
            builder.store(half, address(3, LANES, start), align=1)

    return types.void(source, rows, types.int64, target, types.int64), emit


@intrinsic
def less(_: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        other = _spread(context, builder, arguments[1], right, left)
        smaller = builder.icmp_unsigned("<", arguments[0], other)
        return builder.bitcast(smaller, ir.IntType(left.lanes))

    return types.Integer.from_bitwidth(left.lanes, signed=False)(left, right), emit


def _lanewise(operate: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """`operate` takes the builder and two vectors."""

    def operation(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            other = _spread(context, builder, arguments[1], right, left)
            return operate(builder, arguments[0], other)

        return left(left, right), emit

    return intrinsic(operation)


def _call(name: str, builder: Any, *vectors: Any) -> Any:
    kind = vectors[0].type
    result = kind.element if name.startswith("vector.reduce") else kind
    return call_llvm(builder, f"llvm.{name}.v{kind.count}{kind.element}", result, *vectors)


def _extended(builder: Any, vector: Any) -> Any:
    """The vector with lanes of twice the bits."""
    lane = ir.IntType(2 * vector.type.element.width)
    return builder.zext(vector, ir.VectorType(lane, vector.type.count))


@_lanewise
def masked(builder: Any, left: Any, right: Any) -> Any:
    is_set = builder.icmp_unsigned("!=", right, _constant(right, 0))
    return builder.select(is_set, left, _constant(left, 0))


@_lanewise
def lowered(builder: Any, left: Any, right: Any) -> Any:
    saturated = builder.icmp_unsigned("==", left, _constant(left, -1))
    return builder.select(saturated, left, builder.sub(left, right))


@_lanewise
def high_product(builder: Any, left: Any, right: Any) -> Any:
    # LLVM misses the instruction once it has moved a factor's extension out of a loop.
    for lanes, feature, instruction in _HIGH_PRODUCTS:
        if lanes <= left.type.count and left.type.element.width == 16 and _has(feature):
            return _by_registers(builder, instruction, lanes, left, right)
    whole = builder.mul(_extended(builder, left), _extended(builder, right))
    return builder.trunc(builder.lshr(whole, _constant(whole, left.type.element.width)), left.type)


@intrinsic
def largest(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(_call("vector.reduce.umax", builder, arguments[0]), WORD)

    return types.int64(vector), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = _extended(builder, arguments[0])
        return builder.zext(_call("vector.reduce.add", builder, lanes), WORD)

    return types.int64(vector), emit


load, load_wide = _loader(LANES), _loader(WIDE_LANES)
widened, narrowed = _conversion(types.uint16, "zext"), _conversion(types.uint8, "trunc")
common_bits, low_product = _lanewise(ir.IRBuilder.and_), _lanewise(ir.IRBuilder.mul)
either_bits, differing_bits = _lanewise(ir.IRBuilder.or_), _lanewise(ir.IRBuilder.xor)
saturating_add = _lanewise(partial(_call, "uadd.sat"))
saturating_sub = _lanewise(partial(_call, "usub.sat"))
minimum, maximum = _lanewise(partial(_call, "umin")), _lanewise(partial(_call, "umax"))
