"""SIMD vectors of unsigned integers, for kernels. LLVM maps them to what the processor has."""

from typing import Any, TypeAlias

from pace.compiled.jit import Array, builtin

LANES = 16  # as many as one shuffle reaches
WIDE_LANES = 32  # the bytes of an AVX2 register
Vector: TypeAlias = Any


@builtin
def load(array: Array, index: int) -> Vector:
    """`LANES` entries from a flat index on."""


@builtin
def load_wide(array: Array, index: int) -> Vector:
    """`WIDE_LANES` entries from a flat index on."""


@builtin
def store(array: Array, index: int, vector: Vector) -> None:
    """From a flat index on."""


@builtin
def splat(like: Vector, value: Any) -> Vector:
    """A vector like the given one, with the value in every lane."""


@builtin
def shuffle(vector: Vector, pattern: Vector) -> Vector:
    """Lane i becomes `vector[pattern[i]]`. On bytes this is one instruction."""


@builtin
def less(left: Vector, right: Vector) -> Any:
    """A bit per lane: whether the left is smaller."""


@builtin
def lowered(left: Vector, right: Vector) -> Vector:
    """The difference, except that a saturated lane stays saturated."""


@builtin
def add_bytes(sums: Vector, vector: Vector) -> Vector:
    """Add bytes to 16-bit sums, which only `byte_sums` can read.

    Widening is slow. So one half sums pairs of bytes as numbers, and the other the odd bytes.
    """


@builtin
def byte_sums(sums: Vector) -> Vector:
    """The sum of each lane's bytes, from the results of `add_bytes`."""


@builtin
def common_bits(left: Vector, right: Vector) -> Vector:
    """Bitwise and."""


@builtin
def saturating_add(left: Vector, right: Vector) -> Vector:
    """The sums, or the largest number of the type."""


@builtin
def minimum(left: Vector, right: Vector) -> Vector:
    """Lane by lane."""
