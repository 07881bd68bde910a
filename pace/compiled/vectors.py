"""SIMD vectors of unsigned integers, for kernels. LLVM maps them to what the processor has.

An operation on two vectors also takes a plain number on the right, which stands in every lane.
"""

from typing import Any, TypeAlias

from pace.compiled.jit import Array, builtin

LANES = 16  # as many as one shuffle reaches
WIDE_LANES = 32  # the bytes of an AVX2 register
NO_LANE = 128  # in the pattern of a shuffle of bytes, this gives 0
Vector: TypeAlias = Any


@builtin
def load(array: Array, index: int) -> Vector:
    """`LANES` entries from a flat index on."""


@builtin
def load_wide(array: Array, index: int) -> Vector:
    """`WIDE_LANES` entries from a flat index on."""


@builtin
def load_like(like: Vector, array: Array, index: int) -> Vector:
    """As many entries as the given vector has."""


@builtin
def store(array: Array, index: int, vector: Vector) -> None:
    """Write the vector from a flat index on."""


@builtin
def splat(like: Vector, value: Any) -> Vector:
    """A vector like the given one, with the value in every lane."""


@builtin
def doubled(vector: Vector) -> Vector:
    """A vector with these lanes twice in a row."""


@builtin
def widened(vector: Vector) -> Vector:
    """Bytes as 16-bit numbers."""


@builtin
def narrowed(vector: Vector) -> Vector:
    """The low bytes."""


@builtin
def shuffle(vector: Vector, pattern: Vector) -> Vector:
    """Lane i becomes `vector[pattern[i]]`. On bytes this is one instruction for each register."""


@builtin
def transpose(source: Array, rows: Array, pitch: int, target: Array, target_pitch: int) -> None:
    """Copy a tile of bytes: the first `WIDE_LANES` of `LANES` rows become as many rows of `LANES`.

    A pitch is the distance between rows. `rows` has the numbers of the source's.
    """


@builtin
def less(left: Vector, right: Vector) -> Any:
    """A bit per lane: whether the left is smaller."""


@builtin
def masked(left: Vector, right: Vector) -> Vector:
    """The left, with 0 where the right is 0."""


@builtin
def lowered(left: Vector, right: Vector) -> Vector:
    """The difference, except that a saturated lane stays saturated."""


@builtin
def common_bits(left: Vector, right: Vector) -> Vector:
    """Bitwise and."""


@builtin
def either_bits(left: Vector, right: Vector) -> Vector:
    """Bitwise or."""


@builtin
def differing_bits(left: Vector, right: Vector) -> Vector:
    """Bitwise exclusive or."""


@builtin
def saturating_add(left: Vector, right: Vector) -> Vector:
    """The sums, or the largest number of the type."""


@builtin
def saturating_sub(left: Vector, right: Vector) -> Vector:
    """The differences, or 0."""


@builtin
def low_product(left: Vector, right: Vector) -> Vector:
    """The products, if they fit."""


@builtin
def high_product(left: Vector, right: Vector) -> Vector:
    """The upper halves of the products. This multiplies by a fraction."""


@builtin
def minimum(left: Vector, right: Vector) -> Vector:
    """Lane by lane."""


@builtin
def maximum(left: Vector, right: Vector) -> Vector:
    """Lane by lane."""


@builtin
def largest(vector: Vector) -> int:  # type: ignore[empty-body]
    """The maximum of all lanes."""


@builtin
def total(vector: Vector) -> int:  # type: ignore[empty-body]
    """The sum of all lanes."""
