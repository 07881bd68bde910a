"""How often each demand must be covered, and what it costs if it is not: the user's numbers."""

import math
import numbers
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import repeat
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError

_MOST_TIMES = 10**9  # so that a need fits 32 bits


def times_of(given: Any, demands: Sequence[Hashable]) -> Array:
    """Each demand's need, from a number, a mapping by index, or a list. The default is 1."""
    if isinstance(given, numbers.Number):
        return np.full(len(demands), _times(given, "times"), np.int32)
    is_keyed = isinstance(given, Mapping)
    values = list(map(given.get, range(len(demands)), repeat(1))) if is_keyed else given
    is_typed = isinstance(values, np.ndarray) and values.dtype.kind in "iu"
    if is_typed or set(map(type, values)) == {int}:
        array = np.asarray(values)
        if array.min(initial=0) >= 0 and array.max(initial=0) <= _MOST_TIMES:
            return array.astype(np.int32)
    pairs = zip(values, demands, strict=True)
    return np.array([_times(value, f"the times of {name!r}") for value, name in pairs], np.int32)


def penalties_of(given: Any) -> dict[int, Any]:
    """The penalties by index. A demand without one, or with an infinite one, must be met."""
    pairs = given.items() if isinstance(given, Mapping) else enumerate(given)
    return {demand: value for demand, value in pairs if not _is_none(value)}


def _is_none(penalty: Any) -> bool:
    if isinstance(penalty, Decimal):
        return penalty.is_infinite() and penalty > 0
    return penalty is None or (isinstance(penalty, numbers.Real) and penalty == math.inf)


def _times(value: Any, subject: str) -> int:
    if isinstance(value, Decimal | numbers.Real) and not isinstance(value, bool):
        with suppress(ArithmeticError):  # NaN cannot be compared
            if 0 <= value <= _MOST_TIMES and value == int(value):  # type: ignore[operator, arg-type]
                return int(value)  # type: ignore[arg-type]
    shown = value if isinstance(value, numbers.Number) else repr(value)
    raise InputError(f"{subject}: expected a whole number from 0 to {_MOST_TIMES:,}, not {shown}")
