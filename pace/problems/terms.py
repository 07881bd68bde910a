"""What a user may ask beyond the graph: weights, and vertices that are in or out."""

import math
import numbers
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import LARGEST_TOTAL, mask_of
from pace.core.result import Number
from pace.problems.question import Question

_MOST_PLACES = 2000  # so that a total stays within the 4,300 digits that Python converts to text


@dataclass(frozen=True, eq=False, repr=False)
class Terms:
    weights: Array  # whole multiples of `unit`: int64, or Python's integers if too large
    include: Array  # masks
    exclude: Array
    unit: Fraction = Fraction(1)
    kind: type = int  # of the numbers that the user gave

    @property
    def are_counts(self) -> bool:
        return self.unit == 1 and bool((self.weights == 1).all())

    def whole_units(self, total: Number) -> int:
        """The most that `weights` may add up to within this total, and at most their sum."""
        most = int(self.weights.sum())
        if total >= most * self.unit:
            return most
        if total < self.unit / 2:  # an exact 1e-999999999 would take for ever
            return 0
        exact = Fraction(str(total) if isinstance(total, float) else total)
        if isinstance(total, float) and self.kind is float:
            # A result's cost is rounded, so every total that rounds to this one is within it.
            halfway = Fraction(total) + Fraction(math.ulp(total)) / 2
            return max(math.floor(exact / self.unit), math.ceil(halfway / self.unit) - 1)
        return math.floor(exact / self.unit)

    def in_units(self, weight: int) -> Number:
        """A total of `weights` as the user would write it."""
        exact = weight * self.unit
        if self.kind is not Decimal:
            return self.kind(exact)
        if exact.denominator == 1:
            return exact.numerator
        places = next(power for power in range(10**4) if 10**power % exact.denominator == 0)
        return Decimal(f"{exact * 10**places}e-{places}")


def terms_of(source: Graph | Hypergraph, question: Question) -> Terms:
    """With the question's weights, or else the source's own."""
    own, weights = source.weights, question.weights
    if own is not None and own.dtype == object:
        weights, own = dict(enumerate(own)), None
    terms = make_terms(source.labels, weights, question.include, question.exclude)
    if own is None:
        return terms
    divisor = int(np.gcd.reduce(own)) or 1  # a million integers need no exact fractions
    return replace(terms, weights=own.astype(np.int64) // divisor, unit=Fraction(divisor))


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
    given = [weights.get(vertex, 1) for vertex in range(len(labels))]
    whole, scale = _as_integers(given, labels)
    divisor = math.gcd(*whole) or 1
    whole = [weight // divisor for weight in whole]
    array = np.array(whole, np.int64 if sum(whole) <= LARGEST_TOTAL else object)
    unit, kind = Fraction(divisor, scale), _kind(weights.values())
    if kind is float and sum(whole) * unit > sys.float_info.max:
        raise InputError("the weights add up to more than a float can hold")
    return Terms(array, included, excluded, unit, kind)


def _as_integers(weights: list[Any], labels: Sequence[Hashable]) -> tuple[list[int], int]:
    """The weights times their common denominator, and that denominator."""
    if set(map(type, weights)) == {int} and min(weights) >= 0:
        return weights, 1
    ratios = list(map(_ratio, weights, labels))
    scale = math.lcm(*{denominator for _, denominator in ratios})
    return [numerator * (scale // denominator) for numerator, denominator in ratios], scale


def _ratio(weight: Any, label: Hashable) -> tuple[int, int]:
    """A float counts as the decimal that it prints as, so that 0.1 + 0.2 ties with 0.3."""
    if isinstance(weight, float) and 0 <= weight < math.inf:  # spares the slower ways below
        return Decimal(str(weight)).as_integer_ratio()
    if not isinstance(weight, Decimal | numbers.Real):
        raise InputError(f"the weight of {label!r} is {weight!r}, which is no number")
    if isinstance(weight, Decimal) and weight.is_finite() and _places(weight) > _MOST_PLACES:
        raise InputError(f"the weight of {label!r} has over {_MOST_PLACES} digits if written out")
    try:
        if isinstance(weight, Decimal):
            ratio = weight.as_integer_ratio()
        elif isinstance(weight, numbers.Integral):
            ratio = int(weight), 1
        else:
            ratio = Fraction(str(weight)).as_integer_ratio()
    except (ValueError, OverflowError):
        raise InputError(f"the weight of {label!r} is {weight}, which is not finite") from None
    if ratio[0] < 0:
        raise InputError(f"the weight of {label!r} is {weight}, which is negative")
    return ratio


def _places(weight: Decimal) -> int:
    _, digits, exponent = weight.as_tuple()
    return len(digits) + abs(int(exponent))


def _kind(weights: Iterable[Any]) -> type:
    kinds = {kind for kind in set(map(type, weights)) if not issubclass(kind, numbers.Integral)}
    if kinds - {Decimal, Fraction}:
        return float
    return Fraction if Fraction in kinds else Decimal if kinds else int
