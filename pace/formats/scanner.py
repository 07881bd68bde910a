"""Reads lines of vertex numbers, compiled, and says exactly where a file goes wrong."""

from typing import NamedTuple

import numpy as np

from pace.core.csr import Csr
from pace.core.jit import Array, inline, kernel
from pace.formats.text import fault_at, quoted

_FINE, _NO_NUMBER, _OUT_OF_RANGE, _WRONG_WIDTH, _SURPLUS = range(5)
_NEWLINE, _SPACE, _ZERO, _LOWER_CASE = ord("\n"), ord(" "), ord("0"), 0x20


class Layout(NamedTuple):
    """What the lines after a header must look like."""

    vertices: int  # numbered from 1
    lines: int  # at most
    width: int  # numbers on each line, or 0 for any
    comment: int = ord("c")


def scan(text: bytes, start: int, layout: Layout) -> Csr:
    """The lines from `start` on, without comments and blank ones, as vertices counted from 0."""
    most = (len(text) - start + 1) // 2
    rows = Csr(np.zeros(min(layout.lines, most) + 1, np.int32), np.empty(most, np.int32))
    fault, position, count = _scan(np.frombuffer(text, np.uint8), start, layout, rows)
    if fault:
        raise fault_at(text, position, _explain(fault, text, position, layout))
    return Csr(rows.starts[: count + 1], rows.items[: rows.starts[count]])


def _explain(fault: int, text: bytes, position: int, layout: Layout) -> str:
    words = text[position : position + 4096].partition(b"\n")[0].split()
    if fault == _NO_NUMBER:
        return f"{quoted(words[0])} is not a vertex number"
    if fault == _OUT_OF_RANGE:
        return (
            f"vertex {quoted(words[0])} is out of range: the header allows 1 to {layout.vertices}"
        )
    if fault == _WRONG_WIDTH:
        return f"an edge has 2 vertices, but this line has {len(words)}"
    return f"more lines than the {layout.lines} that the header announces"


@kernel
def _scan(text: Array, position: int, layout: Layout, rows: Csr) -> tuple[int, int, int]:
    """Returns a fault, its position, and the number of lines read."""
    count = end = 0
    while position < len(text):
        line = position = _skip_blanks(text, position)
        if _at_line_end(text, position) or text[position] | _LOWER_CASE == layout.comment:
            while not _at_line_end(text, position):
                position += 1
            position += 1
            continue
        while not _at_line_end(text, position):
            vertex, after = _number(text, position)
            if vertex < 0:
                return _NO_NUMBER, position, count
            if not 1 <= vertex <= layout.vertices:
                return _OUT_OF_RANGE, position, count
            rows.items[end], end = vertex - 1, end + 1
            position = _skip_blanks(text, after)
        if layout.width and end - rows.starts[count] != layout.width:
            return _WRONG_WIDTH, line, count
        if count == layout.lines:
            return _SURPLUS, line, count
        count += 1
        rows.starts[count] = end
    return _FINE, position, count


@inline
def _number(text: Array, position: int) -> tuple[int, int]:
    """The token's value, which stops growing at 2^40, or -1; and the position after it."""
    value = 0
    while position < len(text) and _ZERO <= text[position] <= _ZERO + 9:
        value = min(10 * value + text[position] - _ZERO, 2**40)
        position += 1
    return (value if _at_line_end(text, position) or _is_blank(text[position]) else -1), position


@inline
def _skip_blanks(text: Array, position: int) -> int:
    while position < len(text) and _is_blank(text[position]):
        position += 1
    return position


@inline
def _is_blank(character: int) -> bool:
    return character == _SPACE or (9 <= character <= 13 and character != _NEWLINE)


@inline
def _at_line_end(text: Array, position: int) -> bool:
    return position >= len(text) or text[position] == _NEWLINE
