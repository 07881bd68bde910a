"""A seeded random stream for kernels (SplitMix64, by Steele, Lea and Flood)."""

import numpy as np

from pace.compiled.bits import Word
from pace.compiled.jit import Array, inline

_STEP = np.uint64(0x9E3779B97F4A7C15)


def stream(seed: int) -> Array:
    return np.array([seed % 2**64], np.uint64)


@inline
def scramble(value: Word) -> Word:
    """A hash whose bits all depend on all bits of the value."""
    word = np.uint64(value) * _STEP
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def below(rng: Array, limit: int) -> int:
    """A random integer in `range(limit)`, for a limit of at most 2^32."""
    rng[0] += _STEP
    scaled = (scramble(rng[0]) >> np.uint64(32)) * np.uint64(limit)
    return int(np.int64(scaled >> np.uint64(32)))
