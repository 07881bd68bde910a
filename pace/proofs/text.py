"""Steps of a proof as bytes, for the kernels that write many."""

from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array, helper, inline

SLICE = 2**22  # bytes that are written at once
SPACE = ord(" ")


def word(text: str) -> Array:
    return np.frombuffer(text.encode(), np.uint8)


_POL, _DELD, _AXIOM, _TIMES, _PLUS, _DIVIDE, _END = map(
    word, ("pol", "deld", " ", " *", " +", " d", " ;\n")
)
_X = ord("x")
_CURSOR = np.dtype([(name, np.int64) for name in ("end", "last", "terms")])


class Text(NamedTuple):
    content: Array
    cursor: Array  # the bytes in use, the last id, and the terms of the sum that is open


def new_text(room: int, last: int) -> Text:
    """A buffer with room for a slice and this many bytes more."""
    return Text(np.empty(SLICE + room, np.uint8), np.array([(0, last, 0)], _CURSOR))


def drain(text: Text) -> bytes:
    end, text.cursor["end"] = text.cursor["end"][0], 0
    return text.content[:end].tobytes()


@inline
def put(text: Text, characters: Array) -> None:
    end = text.cursor[0].end
    for character in characters:
        text.content[end], end = character, end + 1
    text.cursor[0].end = end


@helper
def put_number(text: Text, prefix: int, number: int) -> None:
    """A character, then a positive number."""
    first = last = text.cursor[0].end
    text.content[first], rest = prefix, number
    while rest:
        rest, last = rest // 10, last + 1
    for place in range(last, first, -1):
        text.content[place], number = 48 + number % 10, number // 10
    text.cursor[0].end = last + 1


@helper
def add(text: Text, constraint: int, times: int) -> None:
    """Add a constraint to the open sum, or a new one. -v is `xv >= 0`, and 0 is none."""
    if not (constraint and times):
        return
    if not text.cursor[0].terms:
        put(text, _POL)
    if constraint < 0:
        put(text, _AXIOM)
    put_number(text, SPACE if constraint > 0 else _X, abs(constraint))
    if times > 1:
        multiply(text, times)
    if text.cursor[0].terms:
        put(text, _PLUS)
    text.cursor[0].terms += 1


@inline
def multiply(text: Text, times: int) -> None:
    put_number(text, SPACE, times)
    put(text, _TIMES)


@inline
def divide(text: Text, divisor: int) -> None:
    if divisor > 1:
        put_number(text, SPACE, divisor)
        put(text, _DIVIDE)


@helper
def close(text: Text) -> int:
    """Returns the id of the sum, or 0 if it has no terms."""
    cursor = text.cursor[0]
    if not cursor.terms:
        return 0
    put(text, _END)
    cursor.last, cursor.terms = cursor.last + 1, 0
    return cursor.last


@helper
def delete(text: Text, first: int, end: int) -> None:
    if 0 < first < end:
        put(text, _DELD)
        for constraint in range(first, end):
            put_number(text, SPACE, constraint)
        put(text, _END)
