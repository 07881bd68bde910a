"""The types that kernels and helpers are compiled for, which are the same in both modes."""

import importlib
from typing import Any

import numba
import numpy as np
from numba import types

from pace.compiled.jit import Builtin

NUMBERS = {"q": types.int64, "Q": types.uint64, "d": types.float64, "?": types.boolean}


def type_of_kind(kind: Any) -> Any:
    """The Numba type for a kind that `calling.flatten` returns."""
    if isinstance(kind, str):
        return NUMBERS[kind]
    if isinstance(kind[0], np.dtype):
        return types.Array(numba.from_dtype(kind[0]), kind[1], "C" if kind[2] else "A")
    return types.BaseTuple.from_types(list(map(type_of_kind, kind[1:])), kind[0])


def widened(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """A helper takes signed integers as 64 bits, or it would be compiled again for each width."""
    return tuple(
        types.int64 if isinstance(kind, types.Integer) and kind.signed else types.unliteral(kind)
        for kind in arguments
    )


def intrinsic_of(builtin: Builtin) -> Any:
    module = builtin.function.__module__.replace("compiled", "compiled.lowering")
    return getattr(importlib.import_module(module), builtin.function.__name__)
