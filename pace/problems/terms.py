"""What a user may ask beyond the graph: weights, and vertices that are in or out."""

import math
import numbers
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.core.jit import Array
from pace.core.result import Number

LARGEST_TOTAL = 2**60  # of the weights that kernels take
_MOST_PLACES = 2000  # so that a total stays within the 4,300 digits that Python converts to text


@dataclass(frozen=True)
class Terms:
    weights: Array  # whole multiples of `unit`: int64, or Python's integers if too large
    include: Array  # masks
    exclude: Array
    unit: Fraction = Fraction(1)
    kind: type = int  # of the numbers that the user gave

    def in_units(self, weight: int) -> Number:
        """A total of `weights` as the user would write it."""
        exact = weight * self.unit
        if self.kind is not Decimal:
            return self.kind(exact)
        if exact.denominator == 1:
            return exact.numerator
        places = next(power for power in range(10**4) if 10**power % exact.denominator == 0)
        return Decimal(f"{exact * 10**places}e-{places}")


def make_terms(
    labels: Sequence[Hashable],
    weights: Mapping[int, Any] | None = None,
    include: Iterable[int] = (),
    exclude: Iterable[int] = (),
) -> Terms:
    """Vertices are indices here. One without a weight weighs 1."""
    included, excluded = mask_of(include, len(labels)), mask_of(exclude, len(labels))
    for vertex in np.flatnonzero(included & excluded)[:1]:
        raise InputError(f"vertex {labels[vertex]!r} is both included and excluded")
    if not weights:
        return Terms(np.ones(len(labels), np.int64), included, excluded)
    exact = [_exact(weights.get(vertex, 1), label) for vertex, label in enumerate(labels)]
    scale = math.lcm(*{weight.denominator for weight in exact})
    whole = [weight.numerator * (scale // weight.denominator) for weight in exact]
    divisor = math.gcd(*whole) or 1
    whole = [weight // divisor for weight in whole]
    array = np.array(whole, np.int64 if sum(whole) <= LARGEST_TOTAL else object)
    unit, kind = Fraction(divisor, scale), _kind(weights.values())
    if kind is float and sum(whole) * unit > sys.float_info.max:
        raise InputError("the weights add up to more than a float can hold")
    return Terms(array, included, excluded, unit, kind)


def mask_of(vertices: Iterable[int], size: int) -> Array:
    mask = np.zeros(size, np.bool_)
    mask[vertices if isinstance(vertices, np.ndarray) else np.fromiter(vertices, np.int64)] = True
    return mask


def _exact(weight: Any, label: Hashable) -> Fraction:
    """A float counts as the decimal that it prints as, so that 0.1 + 0.2 ties with 0.3."""
    if not isinstance(weight, numbers.Real | Decimal):
        raise InputError(f"the weight of {label!r} is {weight!r}, which is no number")
    if isinstance(weight, Decimal) and weight.is_finite() and _places(weight) > _MOST_PLACES:
        raise InputError(f"the weight of {label!r} has over {_MOST_PLACES} digits if written out")
    try:
        exact = Fraction(int(weight) if isinstance(weight, numbers.Integral) else str(weight))
    except ValueError:
        raise InputError(f"the weight of {label!r} is {weight}, which is not finite") from None
    if exact < 0:
        raise InputError(f"the weight of {label!r} is {weight}, which is negative")
    return exact


def _places(weight: Decimal) -> int:
    _, digits, exponent = weight.as_tuple()
    return len(digits) + abs(int(exponent))


def _kind(weights: Iterable[Any]) -> type:
    kinds = {type(weight) for weight in weights if not isinstance(weight, numbers.Integral)}
    if kinds - {Decimal, Fraction}:
        return float
    return Fraction if Fraction in kinds else Decimal if kinds else int
