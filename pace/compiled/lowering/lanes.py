"""The LLVM code for lanes, and their operators."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from pace.compiled.lanes import WIDTH
from pace.compiled.lowering.intrinsics import call_llvm, check_bounds, fields_of, intrinsic

_INDEX = ir.IntType(32)


class _Type(types.Type):
    def __init__(self, lane: Any, width: int) -> None:
        self.lane, self.width = lane, width
        super().__init__(f"Lanes({lane}, {width})")


@register_model(_Type)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Type) -> None:
        lane = manager.lookup(kind.lane).get_value_type()
        super().__init__(manager, kind, ir.VectorType(lane, kind.width))


def _row_of(array: Any) -> _Type:
    return _Type(array.dtype, WIDTH if array.ndim == 2 else 1)


def _lanes_among(*kinds: Any) -> _Type | None:
    return next((kind for kind in kinds if isinstance(kind, _Type)), None)


def _spread(context: Any, builder: Any, value: Any, kind: Any, target: _Type) -> Any:
    """Lanes as they are, and a plain number in every lane."""
    if isinstance(kind, _Type):
        return value
    lane = context.cast(builder, value, kind, target.lane)
    first = builder.insert_element(context.get_value_type(target)(ir.Undefined), lane, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, target.width)(None))


def _address(context: Any, builder: Any, array: Any, arguments: Any) -> Any:
    fields = fields_of(context, builder, array, arguments[0])
    check_bounds(context, builder, arguments[1], builder.extract_value(fields.shape, 0))
    rows = builder.bitcast(fields.data, context.get_value_type(_row_of(array)).as_pointer())
    return builder.gep(rows, [arguments[1]])


@intrinsic
def at(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, arguments), align=4)

    return _row_of(array)(array, types.int64), emit


@intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = _spread(context, builder, arguments[2], value, _row_of(array))
        builder.store(lanes, _address(context, builder, array, arguments), align=4)

    return types.void(array, types.int64, value), emit


@intrinsic
def zeros(_: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_value_type(signature.return_type)(None)

    return _row_of(array)(array), emit


@intrinsic
def where(_: Any, mask: Any, one: Any, other: Any) -> Any:
    result = _lanes_among(one, other) or _Type(types.float32, mask.width)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sides = zip(arguments[1:], (one, other), strict=True)
        return builder.select(arguments[0], *(_spread(context, builder, *s, result) for s in sides))

    return result(mask, one, other), emit


@intrinsic
def bits_of(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(mask.width)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def square_root(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call_llvm(builder, f"llvm.sqrt.v{lanes.width}f32", arguments[0].type, *arguments)

    return lanes(lanes), emit


@intrinsic
def truncated(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        narrow = builder.fptosi(arguments[0], ir.VectorType(_INDEX, lanes.width))
        return builder.zext(narrow, context.get_value_type(signature.return_type))

    return _Type(types.int64, lanes.width)(lanes), emit


def _define(function: Any, emit: Callable[..., Any], gives_mask: bool = False) -> None:
    """`emit` takes the builder, whether the lanes are floats, and the two operands."""

    @type_callable(function)
    def _(context: Any) -> Any:
        def typer(left: Any, right: Any) -> Any:
            kind = _lanes_among(left, right)
            return _Type(types.boolean, kind.width) if kind and gives_mask else kind

        return typer

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind: Any = _lanes_among(*signature.args)
        sides = zip(arguments, signature.args, strict=True)
        operands = (_spread(context, builder, *side, kind) for side in sides)
        return emit(builder, kind.lane == types.float32, *operands)

    for kinds in ((_Type, _Type), (_Type, types.Number), (types.Number, _Type)):
        lower_builtin(function, *kinds)(lower)


def _arithmetic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, floats: bool, left: Any, right: Any) -> Any:
        if floats:
            return getattr(builder, f"f{name}")(left, right)
        return getattr(builder, name)(left, right)

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    def emit(builder: Any, floats: bool, left: Any, right: Any) -> Any:
        return (builder.fcmp_ordered if floats else builder.icmp_signed)(sign, left, right)

    return emit


def _choice(sign: str) -> Callable[..., Any]:
    """As one instruction does it: the right operand wins unless the left is better, as on NaN."""

    def emit(builder: Any, floats: bool, left: Any, right: Any) -> Any:
        return builder.select(_comparison(sign)(builder, floats, left, right), left, right)

    return emit


for _name, _instruction in {"add": "add", "sub": "sub", "mul": "mul", "truediv": "div"}.items():
    _define(getattr(operator, _name), _arithmetic(_instruction))
    _define(getattr(operator, f"i{_name}"), _arithmetic(_instruction))
for _name in ("and_", "or_"):
    _define(getattr(operator, _name), _arithmetic(_name))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), _comparison(_sign), gives_mask=True)
_define(max, _choice(">"))
_define(min, _choice("<"))
