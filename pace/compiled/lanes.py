"""One number for each of several problems, so that plain arithmetic advances them all at once.

An array has a row of `WIDTH` lanes for each index, or is flat for a single problem, and the same
code serves both. Operators take a plain number on either side. Comparisons give masks.
"""

from typing import Any, TypeAlias

import numpy as np

from pace.compiled.jit import Array, builtin

WIDTH = 8  # the floats of an AVX2 register
Lanes: TypeAlias = Any


def new_lanes(rows: int, width: int, kind: type = np.float32) -> Array:
    """Zeros, aligned so that no row lies in two cache lines."""
    size = rows * width * np.dtype(kind).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    flat: Array = memory[start : start + size].view(kind)
    return flat.reshape(rows, width) if width > 1 else flat


@builtin
def at(array: Array, index: int) -> Lanes:
    """A row."""


@builtin
def put(array: Array, index: int, value: Lanes) -> None:
    """Set a row."""


@builtin
def zeros(array: Array) -> Lanes:
    """Lanes like a row of the array."""


@builtin
def where(mask: Lanes, one: Lanes, other: Lanes) -> Lanes:
    """Lane by lane, the first where the mask is set."""


@builtin
def bits_of(mask: Lanes) -> Any:
    """A bit for each lane of a mask."""


@builtin
def square_root(lanes: Lanes) -> Lanes:
    """The square root of each lane of floats."""


@builtin
def truncated(lanes: Lanes) -> Lanes:
    """Floats from 0 to 2^30 as 64-bit integers."""
