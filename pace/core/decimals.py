"""The decimals that floats print as, for a whole array at once.

`repr` takes a microsecond for each. This follows Schubfach (Giulietti, 2020): in units of the power
of ten in which a float's spacing is from 1 to 10, at most one multiple of ten rounds to the float.
That is the shortest decimal if it exists, and otherwise the nearest integer is.
"""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from pace.compiled.jit import Array

_POINT = 56  # the bits after the point of a spacing
_DOUBT = 1e-9  # far above the rounding error; `str` settles any case that is closer


def shortest_decimals(values: Array) -> tuple[Array, Array]:
    """Integers d and e for each value, which prints as d * 10^e.

    The values are finite floats of up to 64 bits, and none is negative.
    """
    info, (fractions, exponents) = np.finfo(values.dtype), np.frexp(values)
    twos = np.maximum(exponents - 1, info.minexp) - info.nmant
    significands = np.ldexp(values.astype(float), -twos)
    least = int(twos.min(initial=0))
    table = zip(*map(_spacing, range(least, int(twos.max(initial=0)) + 1)), strict=True)
    tens, fixed, rest = (np.array(column)[twos - least] for column in table)

    # A float gives the leading bits of significand * spacing, and a product modulo 2^64 the others.
    spacings = fixed / 2**_POINT
    base = (significands * spacings).astype(np.int64) // 10 * 10
    offsets = (significands.astype(np.int64) * fixed - (base << _POINT)) / 2**_POINT
    offsets += significands * rest
    nearest, nearest_ten = np.rint(offsets), np.rint(offsets / 10) * 10
    slack = spacings / 2 - np.abs(offsets - nearest_ten)
    digits = base + np.where(slack > 0, nearest_ten, nearest).astype(np.int64)

    is_tie = (np.abs(slack) < _DOUBT) | (np.abs(offsets - nearest) > 0.5 - _DOUBT)
    doubtful = np.flatnonzero(is_tie | (fractions == 0.5))  # below 2^n the spacing is halved
    distinct, places = np.unique(values[doubtful], return_inverse=True)
    printed = np.array([_as_printed(value) for value in distinct], np.int64).reshape(-1, 2)
    digits[doubtful], tens[doubtful] = printed[places].T
    return digits, tens


def _spacing(twos: int) -> tuple[int, int, float]:
    """2^twos as s * 10^e with 1 <= s < 10: e, s in fixed point, and what that leaves of s."""
    tens = math.floor(twos * math.log10(2))
    fixed, rest = divmod(Fraction(2) ** (twos + _POINT) / Fraction(10) ** tens, 1)
    return tens, fixed, float(rest) / 2**_POINT


def _as_printed(value: np.floating) -> tuple[int, int]:
    _, digits, exponent = Decimal(str(value)).as_tuple()
    return int("".join(map(str, digits))), int(exponent)
