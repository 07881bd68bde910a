"""What kind of values a container holds: truth values, numbers, missing ones, or letters."""

import numbers
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.distances.exact import widened

TRUTH = (bool, np.bool_)
NUMBER = (numbers.Real, Decimal)
TEXT = (str, bytes)
LIST_MARK = re.compile(r"\s*[,;|\t\n]\s*")
_WEAKER_MARK = re.compile(r"\s*[/:+]\s*|\s+")
_MAY_BE_NAN = (float, np.floating, Decimal, np.datetime64)
_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")


def listed(items: Iterable[Any]) -> list[Any]:
    """Numbers and strings of an array become Python's, but not dates, which would be integers."""
    if isinstance(items, np.ndarray) and items.ndim and items.dtype.kind in "biufSU":
        return items.tolist()
    # A set of strings iterates differently in every process, which would change the answer.
    return sorted(items, key=repr) if isinstance(items, set | frozenset) else list(items)


def all_are(values: Iterable[Any], kinds: tuple[type, ...]) -> bool:
    return all(issubclass(kind, kinds) for kind in set(map(type, values)))


def any_is(values: Iterable[Any], kinds: tuple[type, ...]) -> bool:
    return any(issubclass(kind, kinds) for kind in set(map(type, values)))


def is_missing(value: Any) -> bool:
    if isinstance(value, _MAY_BE_NAN):
        return bool(value != value)
    return type(value).__name__ in _MISSING_TYPES


def missing(values: Collection[Any]) -> list[Any]:
    return [] if all_are(values, (int, str, tuple)) else list(filter(is_missing, values))


def are_truths(values: Collection[Any], subject: str) -> bool:
    """Whether there are truth values and nothing else. A gap among them is an error."""
    if not any_is(values, TRUTH):
        return False
    if all_are(values, TRUTH):
        return True
    if all(isinstance(value, TRUTH) or is_missing(value) for value in values):
        raise InputError(f"{subject}: a truth value is missing: fill the gaps with False or True")
    return False


def are_bits(values: Collection[Any]) -> bool:
    """Whether there are zeros and ones and nothing else."""
    return len(values) > 0 and all_are(values, NUMBER + TRUTH) and set(values) <= {0, 1}


def any_fraction(values: Iterable[Any]) -> bool:
    """Infinity and NaN count too."""
    return any(
        isinstance(value, NUMBER)
        and not isinstance(value, numbers.Integral)
        and not float(value).is_integer()
        for value in values
    )


def check_letters(texts: Iterable[str | bytes], subject: str) -> None:
    """A string is its letters, unless it looks like a list of names."""
    words = [text for text in texts if len(text) > 1]
    for word in words:
        text = word.decode(errors="replace") if isinstance(word, bytes) else str(word)
        for mark in (LIST_MARK, _WEAKER_MARK):
            if mark.search(text):
                names = [*filter(None, mark.split(text.strip()))][:5]
                raise InputError(
                    f"{subject}: the string {word[:60]!r} holds separators: pass a list of names,"
                    f" as in {names}, or [text] if it is one name"
                )
    for word in words[:1]:
        note(
            f"{subject}: a string such as {word[:60]!r} is read as its letters:"
            " pass [text] if it is one name, or list(text)"
        )


def as_floats(cells: Any) -> Array | None:
    """A copy, in which a gap is NaN. None unless they are numbers in rows of one length."""
    with suppress(TypeError, ValueError, OverflowError):
        if np.ma.is_masked(cells):
            return np.ma.filled(cells.astype(float), np.nan)
        array = np.asarray(cells)
        is_boxed = array.dtype == object and not any_is(array.flat, TEXT + TRUTH)
        if is_boxed and any_is(array.flat, (np.float32, np.float16)):
            return np.array(
                [float(str(cell).replace("None", "nan")) for cell in array.flat]
            ).reshape(array.shape)
        if array.dtype.kind in "iuf" or is_boxed:
            return widened(array)
    return None
