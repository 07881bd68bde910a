"""Single machine operations that Numba does not offer."""

import time
from typing import Any

from pace.compiled.jit import Array, builtin


@builtin
def popcount(word: Any) -> int:
    return int(word).bit_count()


@builtin
def lowest(word: Any) -> int:
    """The index of the lowest set bit, or 64."""
    return (int(word) & -int(word) or 2**64).bit_length() - 1


@builtin
def bit_length(word: Any) -> int:
    return int(word).bit_length()


@builtin
def ticks() -> int:
    """The processor's cycle counter, to share a kernel's time out among its parts."""
    return time.perf_counter_ns()


@builtin
def span(array: Array, start: int, length: int) -> Array:
    """A slice, without the clipping that makes one slow."""
    return array[start : start + length]
