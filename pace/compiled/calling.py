"""Calls machine code with Python's arrays, numbers and tuples of them.

A kernel's entry takes one word for each number, and for each array the address of the NumPy object,
in which it finds the data and the shape. It writes a word for each number that it returns.
"""

import ctypes
import struct
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

Entry = Callable[[tuple[Any, ...], list[Any]], Any]  # takes the arguments, and their words

# As `struct` writes them.
_NUMBERS: dict[type, str] = {int: "q", float: "d", bool: "?", np.bool_: "?", np.uint64: "Q"}
_NUMBERS |= dict.fromkeys((np.int8, np.int16, np.int32, np.int64, np.longlong, np.intc), "q")
_NUMBERS |= dict.fromkeys((np.float32, np.float64), "d")
LOCK = threading.RLock()


class Unaligned(Exception):
    """An array starts at an odd address, as one in a received buffer may. Kernels assume not."""


class Code(NamedTuple):
    symbol: str
    takes: str  # formats of `struct`
    gives: str
    gives_tuple: bool
    needs_numba: bool  # whether it calls into Numba's runtime
    machine_code: bytes


def flatten(given: tuple[Any, ...], leaves: list[Any]) -> tuple[Any, ...]:
    """Append the words for a tuple. Returns its class and the kind of each item."""
    kinds: list[Any] = [type(given)]
    for item in given:
        if isinstance(item, np.ndarray):
            if not (flags := item.flags).aligned:
                raise Unaligned
            leaves.append(id(item))
            kinds.append((item.dtype, item.ndim, flags.c_contiguous))
        elif isinstance(item, tuple):
            kinds.append(flatten(item, leaves))
        else:
            leaves.append(item)
            kinds.append(_NUMBERS[type(item)])
    return tuple(kinds)


def on_aligned_copies(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Calls it with copies of the unaligned arrays, and hands back what it wrote to them."""
    copies: dict[int, tuple[Any, Any]] = {}

    def aligned(given: Any) -> Any:
        if isinstance(given, tuple):
            return getattr(type(given), "_make", tuple)(map(aligned, given))
        if isinstance(given, np.ndarray) and not given.flags.aligned:
            return copies.setdefault(id(given), (given, given.copy()))[1]
        return given

    result = function(*aligned(arguments))
    for original, copy in copies.values():
        if original.tobytes() != copy.tobytes():
            original[...] = copy
    return result


def count_entries(given: Any) -> int:
    if isinstance(given, tuple):
        return sum(map(count_entries, given))
    return given.size if isinstance(given, np.ndarray) else 0


def as_views(given: Any) -> Any:
    """Flat arrays as memory views, whose items are Python's integers and cannot overflow."""
    if isinstance(given, tuple):
        return getattr(type(given), "_make", tuple)(map(as_views, given))
    if isinstance(given, np.ndarray):
        return given.data if given.ndim == 1 and not given.dtype.names else given
    return given.item() if isinstance(given, np.generic) else given


def has_loaded() -> bool:
    return bool(_engine.cache_info().currsize)


def entry_of(code: Code) -> Entry:
    function = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_char_p)(_address(code))
    takes, gives = struct.Struct(code.takes), struct.Struct(code.gives)
    results = ctypes.c_char * gives.size

    def call(arguments: tuple[Any, ...], leaves: list[Any]) -> Any:
        if function(takes.pack(*leaves), written := results()):
            raise IndexError(f"{code.symbol} failed a check of its bounds or its values")
        values = gives.unpack(written)
        return values if code.gives_tuple else values[0] if values else None

    return call


def _address(code: Code) -> int:
    import llvmlite.binding as llvm

    if code.needs_numba or sys.platform != "linux":  # elsewhere it also knows where libm is
        from pace.compiled.lowering.compiler import load_runtime

        load_runtime()
    with LOCK:
        if not (address := _engine().get_function_address(code.symbol)):
            _engine().add_object_file(llvm.ObjectFileRef.from_data(code.machine_code))
            _engine().finalize_object()
            address = _engine().get_function_address(code.symbol)
    return int(address)


@cache
def _engine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
