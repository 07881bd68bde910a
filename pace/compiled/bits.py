"""Bitsets: single 64-bit words, and arrays of them."""

from typing import Any, TypeAlias

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.jit import Array, inline

Word: TypeAlias = Any  # an unsigned 64-bit integer inside a kernel

EMPTY = np.uint64(0)
ONE = np.uint64(1)


def words_for(bits: int) -> int:
    return max(1, (bits + 63) // 64)


def bit_matrix(rows: Csr, words: int) -> Array:
    """Each row as a bitset of `words` words."""
    matrix = np.zeros((rows.height, words), np.uint64)
    masks = ONE << (rows.items & 63).astype(np.uint64)
    np.bitwise_or.at(matrix, (rows.owners(), rows.items >> 6), masks)
    return matrix


def full_set(bits: int, words: int) -> Array:
    return np.packbits(np.arange(64 * words) < bits, bitorder="little").view(np.uint64)


def members_of(bitset: Array) -> Array:
    return np.flatnonzero(np.unpackbits(bitset.view(np.uint8), bitorder="little"))


@inline
def bit(index: int) -> Word:
    return ONE << np.uint64(index & 63)


@inline
def drop_lowest(word: Word) -> Word:
    return word & (word - ONE)


@inline
def next_subset(subset: int, whole: int) -> int:
    """The next smaller subset of `whole`, or -1 after the empty set."""
    return (subset - 1) & whole if subset else -1


@inline
def contains(bitset: Array, index: int) -> bool:
    return bool(bitset[index >> 6] & bit(index))


@inline
def insert(bitset: Array, index: int) -> None:
    bitset[index >> 6] |= bit(index)


@inline
def discard(bitset: Array, index: int) -> None:
    bitset[index >> 6] &= ~bit(index)
