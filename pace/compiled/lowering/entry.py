"""The entry of a kernel, which takes its arguments as `calling` passes them."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from pace.compiled.lowering.references import Reference
from pace.compiled.lowering.signatures import NUMBERS

_WORD = ir.IntType(64)
# The words of a NumPy array after Python's header: data, number of dimensions, shape, strides.
_DATA, _, _SHAPE, _STRIDES = range(object.__basicsize__ // 8, object.__basicsize__ // 8 + 4)


def entry_module(result: Any, symbol: str) -> tuple[Any, str, str]:
    """The entry for a translated function, and the formats of its arguments and results."""
    context, signature = result.target_context, result.signature
    module = context.create_module(symbol)
    entry = ir.Function(module, ir.FunctionType(ir.IntType(32), [_WORD.as_pointer()] * 2), symbol)
    builder = ir.IRBuilder(entry.append_basic_block())
    given, written = (_Words(context, builder, pointer) for pointer in entry.args)
    function = context.declare_function(module, result.fndesc)
    status, value = context.call_conv.call_function(
        builder,
        function,
        signature.return_type,
        signature.args,
        [given.read(kind) for kind in signature.args],
    )
    written.write(signature.return_type, value)
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module, given.format, written.format


class _Words:
    def __init__(self, context: Any, builder: Any, pointer: Any) -> None:
        self._context, self._builder, self._pointer = context, builder, pointer
        self._count, self.format = 0, "="

    def read(self, kind: Any) -> Any:
        context, builder = self._context, self._builder
        if isinstance(kind, Reference):
            return cgutils.alloca_once_value(builder, self.read(kind.target))
        if isinstance(kind, types.BaseTuple):
            return context.make_tuple(builder, kind, [self.read(item) for item in kind])
        if isinstance(kind, types.Array):
            return self._array(kind, self.read(types.uint64))
        return context.unpack_value(builder, kind, self._next(kind), align=1)

    def write(self, kind: Any, value: Any) -> None:
        context, builder, kind = self._context, self._builder, types.unliteral(kind)
        if isinstance(kind, types.BaseTuple):
            for item, part in zip(kind, cgutils.unpack_tuple(builder, value), strict=True):
                self.write(item, part)
        elif kind != types.none:
            wide = types.int64 if isinstance(kind, types.Integer) else types.float64
            wide = kind if kind in NUMBERS.values() else wide
            context.pack_value(
                builder, wide, context.cast(builder, value, kind, wide), self._next(wide), 1
            )

    def _next(self, kind: Any) -> Any:
        letter = next(letter for letter, number in NUMBERS.items() if number == kind)
        self._count, self.format = self._count + 1, self.format + letter.replace("?", "?7x")
        word = self._builder.gep(self._pointer, [_WORD(self._count - 1)])
        return self._builder.bitcast(word, self._context.get_data_type(kind).as_pointer())

    def _array(self, kind: Any, address: Any) -> Any:
        context, builder = self._context, self._builder

        def word(base: Any, index: int) -> Any:
            return builder.load(
                builder.gep(builder.inttoptr(base, _WORD.as_pointer()), [_WORD(index)])
            )

        array = context.make_array(kind)(context, builder)
        shape, strides = (
            [word(word(address, field), axis) for axis in range(kind.ndim)]
            for field in (_SHAPE, _STRIDES)
        )
        data, size = (
            builder.inttoptr(word(address, _DATA), array.data.type),
            context.get_abi_sizeof(context.get_data_type(kind.dtype)),
        )
        context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=_WORD(size), meminfo=None
        )
        return array._getvalue()
