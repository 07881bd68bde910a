"""Flags and numbers, which may come in any type."""

import math
import numbers
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.formats.objects.values import NUMBER, are_bits
from pace.formats.options import Radius


def read_flag(given: Any, argument: str) -> bool:
    """A strict Boolean: by truth, "no" would be true, and `redundant=3` a promise not kept."""
    if given is not None and not are_bits([given]):
        raise InputError(f"{argument}: expected True or False, not {given!r}")
    return bool(given)


def read_count(given: Any, argument: str) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral) or int(given) < 0:
        raise InputError(f"{argument}: expected a whole number of at least 0, not {given!r}")
    return int(given)


def read_budget(given: Any, argument: str, has_costs: bool) -> Any:
    """The budget, which may be a fraction only where there are costs."""
    if not has_costs:
        return read_count(given, argument)
    if isinstance(given, NUMBER) and not isinstance(given, bool):
        with suppress(ArithmeticError):  # NaN cannot be compared
            if 0 <= given < math.inf:  # type: ignore[operator]
                is_narrow = isinstance(given, np.floating) and not isinstance(given, float)
                return Decimal(str(given)) if is_narrow else getattr(given, "item", lambda: given)()
    raise InputError(f"{argument}: expected a number of at least 0, not {given!r}")


def read_share(given: Any) -> Any:
    """A narrow float for 2/3 is enough above it to ask for one more vertex."""
    if isinstance(given, np.float32) and 0 <= given <= 1:
        ratio = Fraction(float(given)).limit_denominator(1000)
        return ratio if np.float32(ratio) == given else given
    return given


def read_radius(given: Any) -> Radius:
    """A float counts as the decimal that it prints as. A string has a unit."""
    if isinstance(given, Radius):
        return given
    if isinstance(given, str):
        with suppress(InputError):
            if (radius := Radius.parsed(given)).unit:
                return radius
    if isinstance(given, NUMBER) and not isinstance(given, bool):
        with suppress(ArithmeticError):  # NaN cannot be compared
            exact = Decimal(str(float(given) if isinstance(given, Fraction) else given))
            if 0 <= exact < math.inf:
                return Radius(exact)
    raise InputError(f"radius: expected a number of at least 0, or one like '2km', not {given!r}")
