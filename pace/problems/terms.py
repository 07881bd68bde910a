"""What a user may ask beyond the graph: weights, needs, and vertices that are in or out."""

import math
import numbers
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import LARGEST_TOTAL, mask_of
from pace.core.result import Number
from pace.problems.question import Question, Weights

_MOST_PLACES = 2000  # so that a total stays within the 4,300 digits that Python converts to text
_DOUBLES = {int, float, np.int64, np.float64}  # these can share an array
_MACHINE_NUMBERS = _DOUBLES | {np.dtype(code).type for code in np.typecodes["AllInteger"] + "ef"}


@dataclass(frozen=True, eq=False, repr=False)
class Terms:
    weights: Array  # whole multiples of `unit`: int64, or Python's integers if too large
    include: Array  # masks
    exclude: Array
    unit: Fraction = Fraction(1)
    kind: type = int  # of the numbers that the user gave
    times: Array | None = None  # by demand, unless all are 1
    penalties: Array | None = None  # by demand, in the same unit; -1 for one that must be met
    constant: Fraction = Fraction(0)  # of a model, as is the sign
    sign: int = 1

    @cached_property
    def total(self) -> int:
        return int(self.weights.sum())

    @property
    def highest_value(self) -> int:
        """No solution has a higher one."""
        if self.penalties is None:
            return self.total
        times = 1 if self.times is None else int(self.times.max(initial=1))
        return self.total + times * len(self.penalties) * int(self.penalties.max(initial=0))

    @cached_property
    def are_counts(self) -> bool:
        return self.unit == 1 and bool((self.weights == 1).all())

    def whole_units(self, total: Number) -> int:
        """The most that `weights` may add up to within this total, and at most their sum."""
        if total >= self.total * self.unit:
            return self.total
        if total < self.unit / 2:  # an exact 1e-999999999 would take for ever
            return 0
        exact = Fraction(str(total) if isinstance(total, float) else total)
        if isinstance(total, float) and self.kind is float:
            # A result's cost is rounded, so every total that rounds to this one is within it.
            halfway = Fraction(total) + Fraction(math.ulp(total)) / 2
            return max(math.floor(exact / self.unit), math.ceil(halfway / self.unit) - 1)
        return math.floor(exact / self.unit)

    def exactly(self, weight: int) -> Fraction:
        return self.constant + self.sign * weight * self.unit

    def in_units(self, weight: int) -> Number:
        """A total of `weights` as the user would write it."""
        exact = self.exactly(weight)
        if self.kind is not Decimal:
            return self.kind(exact)
        if exact.denominator == 1:
            return exact.numerator
        places = next(power for power in range(10**4) if 10**power % exact.denominator == 0)
        return Decimal(f"{exact * 10**places}e-{places}")


def terms_of(source: Graph | Hypergraph, question: Question) -> Terms:
    """The terms with the question's weights, or else the source's own."""
    own, weights = source.weights, question.weights
    if own is not None and own.dtype == object:
        weights, own = own, None
    terms = make_terms(source.labels, weights, question.include, question.exclude)
    if own is not None:
        divisor = int(np.gcd.reduce(own)) or 1  # a million integers need no exact fractions
        terms = replace(terms, weights=own.astype(np.int64) // divisor, unit=Fraction(divisor))
    if question.times is not None or question.penalty is not None:
        terms = _with_needs(terms, question, question.demand_names or source.demand_labels)
    if model := source.model:
        kind = terms.kind if model.constant.denominator == 1 else _kind({terms.kind, Decimal})
        terms = replace(terms, constant=model.constant, sign=model.sign, kind=kind)
    return terms


def _with_needs(terms: Terms, question: Question, demands: Sequence[Hashable]) -> Terms:
    from pace.problems.needs import penalties_of, times_of

    if question.times is not None:
        terms = replace(terms, times=times_of(question.times, demands))
    if question.penalty is None or not demands:
        return terms
    is_shared = isinstance(question.penalty, numbers.Number)
    if not (given := penalties_of([question.penalty] if is_shared else question.penalty)):
        return terms
    try:
        priced = make_terms([demands[index] for index in given], list(given.values()))
    except InputError as error:
        raise InputError(str(error).replace("the weight", "the penalty", 1)) from None
    scale = math.lcm(terms.unit.denominator, priced.unit.denominator)
    unit = Fraction(math.gcd(int(terms.unit * scale), int(priced.unit * scale)), scale)
    weights, prices = (_in_unit(one, unit) for one in (terms, priced))
    penalties = np.full(len(demands), -1, prices.dtype)
    penalties[slice(None) if is_shared else list(given)] = prices
    kind = joint_kind(terms, priced)
    return replace(terms, weights=weights, penalties=penalties, unit=unit, kind=kind)


def _in_unit(terms: Terms, unit: Fraction) -> Array:
    factor = int(terms.unit / unit)
    fits = max(terms.total, 1) * factor <= LARGEST_TOTAL
    return terms.weights.astype(np.int64 if fits else object) * factor


def make_terms(
    labels: Sequence[Hashable],
    weights: Weights | None = None,
    include: Iterable[int] = (),
    exclude: Iterable[int] = (),
) -> Terms:
    """Vertices are indices here. One without a weight weighs 1."""
    included, excluded = mask_of(include, len(labels)), mask_of(exclude, len(labels))
    for vertex in np.flatnonzero(included & excluded)[:1]:
        raise InputError(f"vertex {labels[vertex]!r} is both included and excluded")
    if weights is None or not len(weights):
        return Terms(np.ones(len(labels), np.int64), included, excluded)
    if isinstance(weights, Mapping):
        weights = list(map(weights.get, range(len(labels)), repeat(1)))
    is_typed = isinstance(weights, np.ndarray) and weights.dtype != object
    types = {type(weights[0])} if is_typed else set(map(type, weights))
    whole, unit = _as_integers(weights, types, labels)
    if (divisor := int(np.gcd.reduce(whole))) > 1:
        whole, unit = whole // divisor, unit * divisor
    total, kind = int(whole.sum(dtype=object)), _kind(types)
    if kind is float and total * unit > sys.float_info.max:
        raise InputError("the weights add up to more than a float can hold")
    whole = whole.astype(np.int64 if total <= LARGEST_TOTAL else object)
    return Terms(whole, included, excluded, unit if total else Fraction(1), kind)


def _as_integers(
    weights: Sequence[Any] | Array, types: set[type], labels: Sequence[Hashable]
) -> tuple[Array, Fraction]:
    """The weights as whole multiples of a unit, and that unit."""
    if (array := _as_array(weights, types)) is not None:
        return _in_decimal_units(array) if array.dtype.kind == "f" else (array, Fraction(1))
    ratios = list(map(_ratio, weights, labels))
    scale = math.lcm(*{denominator for _, denominator in ratios})
    whole = [numerator * (scale // denominator) for numerator, denominator in ratios]
    return np.array(whole, object), Fraction(1, scale)


def _as_array(weights: Sequence[Any] | Array, types: set[type]) -> Array | None:
    """None unless one of NumPy's types holds all weights as they print, and none is faulty."""
    is_mixed = len(types) > 1
    if not types <= (_DOUBLES if is_mixed else _MACHINE_NUMBERS):
        return None
    array = np.asarray(weights)
    has_integers = any(issubclass(kind, numbers.Integral) for kind in types)
    limit = 2**53 if has_integers and array.dtype.kind == "f" else math.inf
    is_sound = array.dtype != object and array.min() >= 0 and array.max().item() < limit
    return array if is_sound else None


def _in_decimal_units(floats: Array) -> tuple[Array, Fraction]:
    from pace.core.decimals import shortest_decimals

    digits, exponents = shortest_decimals(floats)
    least = int(exponents.min(where=digits > 0, initial=exponents.max()))
    shifts = np.maximum(exponents - least, 0)
    powers = np.array([10**shift for shift in range(shifts.max() + 1)], object)
    return digits * powers[shifts], Fraction(10) ** least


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


def joint_kind(one: Terms, other: Terms) -> type:
    return _kind({one.kind, other.kind})


def _kind(types: set[type]) -> type:
    kinds = {kind for kind in types if not issubclass(kind, numbers.Integral)}
    if kinds - {Decimal, Fraction}:
        return float
    return Fraction if Fraction in kinds else Decimal if kinds else int
