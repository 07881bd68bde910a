"""Reads lines of vertex numbers, compiled, and says exactly where a file goes wrong."""

import re
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.jit import Array, hybrid_kernel, inline
from pace.core.notes import Flag
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.text.encoding import fault_at, quoted

FIRST_CONTENT = re.compile(rb"^[ \t]*([^cC#%\s].*)", re.MULTILINE)
_FINE, _NO_NUMBER, _OUT_OF_RANGE, _WRONG_WIDTH, _SURPLUS, _FULL = range(6)
_NEWLINE, _SPACE, _ZERO, _LOWER_CASE = ord("\n"), ord(" "), ord("0"), 0x20


class Layout(NamedTuple):
    """What the lines after a header must look like."""

    first: int  # the lowest vertex number
    vertices: int
    lines: int  # at most
    width: int  # vertices on each line, or 0 for any
    further_columns: bool = False  # whether other things may follow them
    comment: int = -1  # a letter that starts a comment, as # and % do
    prefix: int = -1  # a letter that may come before the vertices
    padded: bool = True  # whether 07 is vertex 7
    blank_rows: bool = False  # whether a blank line is a row, and not skipped


def scan(text: bytes, start: int, layout: Layout) -> Csr:
    """The lines from `start` on, without comments, as vertices counted from 0."""
    tokens = min((len(text) - start + 1) // 2, MAX_INCIDENCES)
    lines = min(layout.lines, text.count(b"\n", start) + 1)
    room = layout.width * (lines + 1) or tokens
    rows = Csr(np.zeros(lines + 1, np.int32), np.empty(min(room, tokens), np.int32))
    fault, position, count = _scan(np.frombuffer(text, np.uint8), start, layout, rows)
    check_size(incidences=MAX_INCIDENCES + (fault == _FULL))
    if fault:
        raise fault_at(text, position, _explain(fault, text, position, layout))
    return rows.part(0, count)


def _explain(fault: int, text: bytes, position: int, layout: Layout) -> str:
    words = text[position : position + 4096].partition(b"\n")[0].split() or [b""]
    if fault == _NO_NUMBER and re.match(rb"-\.?\d", words[0]):
        return f"{quoted(words[0])} is not a vertex number or a weight: it is negative"
    if fault == _NO_NUMBER:
        return f"{quoted(words[0])} is not a vertex number"
    if fault == _OUT_OF_RANGE and layout.first and not words[0].strip(b"0"):
        return (
            "vertex 0, but this format counts from 1 (if the file does not:"
            f" {Flag('zero_based', True)})"
        )
    if fault == _OUT_OF_RANGE:
        allowed = f"{layout.first} to {layout.first + layout.vertices - 1}"
        return f"vertex {quoted(words[0])} is out of range: the header allows {allowed}"
    if fault == _WRONG_WIDTH:
        return f"expected the two vertices of an edge, found {quoted(b' '.join(words))}"
    return (
        f"more lines than the {layout.lines} that the header announces (to go on:"
        f" {Flag('ignore_count', True)})"
    )


@hybrid_kernel
def _scan(text: Array, position: int, layout: Layout, rows: Csr) -> tuple[int, int, int]:
    """Returns a fault, its position, and the number of lines read."""
    count = 0
    while position < len(text):
        position = _skip_blanks(text, position)
        if _is_row(text, position, layout):
            fault, place, end = _scan_line(text, position, layout, rows.items, rows.starts[count])
            if fault:
                return fault, place, count
            if count == layout.lines:
                return _SURPLUS, position, count
            count, position = count + 1, place
            rows.starts[count] = end
        while not _at_line_end(text, position):
            position += 1
        position += 1
    return _FINE, position, count


@inline
def _scan_line(
    text: Array, line: int, layout: Layout, items: Array, first: int
) -> tuple[int, int, int]:
    """Returns a fault, the position reached, and where the line's items end."""
    prefixed = text[line] | _LOWER_CASE == layout.prefix
    position, end = _skip_blanks(text, line + prefixed), first
    while not _at_line_end(text, position):
        if layout.width and end - first == layout.width:
            return (_FINE, position, end) if layout.further_columns else (_WRONG_WIDTH, line, end)
        vertex, after = _number(text, position)
        if vertex < 0 or (not layout.padded and text[position] == _ZERO and after > position + 1):
            return _NO_NUMBER, position, end
        if not 0 <= vertex - layout.first < layout.vertices:
            return _OUT_OF_RANGE, position, end
        if end == len(items):
            return _FULL, position, end
        items[end], end = vertex - layout.first, end + 1
        position = _skip_blanks(text, after)
    return (_WRONG_WIDTH, line, end) if end - first < layout.width else (_FINE, position, end)


@inline
def _number(text: Array, position: int) -> tuple[int, int]:
    """The token's value, which stops growing at 2^40, or -1; and the position after it."""
    value = 0
    while position < len(text) and _ZERO <= text[position] <= _ZERO + 9:
        value = min(10 * value + text[position] - _ZERO, 2**40)
        position += 1
    return (value if _at_line_end(text, position) or _is_blank(text[position]) else -1), position


@inline
def _is_row(text: Array, position: int, layout: Layout) -> bool:
    if _at_line_end(text, position):
        return layout.blank_rows and position < len(text)
    first = text[position]
    return not (first in (35, 37) or first | _LOWER_CASE == layout.comment)  # 35 is #, 37 is %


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
