"""Files that speak of an instance's vertices: solutions and vertex lists.

A line that starts with `c` is a comment, unless it is the name of a vertex.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.files import opened
from pace.formats.text.encoding import decoded, quoted
from pace.formats.text.names import COMMENT, SEPARATOR, Lookup


def format_solution(labels: Sequence[Hashable], chosen: Array) -> str:
    if isinstance(labels, range):
        names = (chosen + labels.start).tolist()
    else:
        names = [labels[vertex] for vertex in chosen.tolist()]
    return "\n".join(map(str, [len(chosen), *names, ""]))


def parse_solution(text: bytes, labels: Sequence[Hashable]) -> Array:
    """The vertices of a solution: their number, then one per line."""
    lines, find = _lines(text), Lookup(labels)
    number, size = next((entry for entry in lines if entry[1][0] not in "cC#"), (1, ""))
    if not re.fullmatch(r"[0-9]{1,18}", size):
        raise InputError(f"line {number}: expected the number of vertices, found {quoted(size)}")
    chosen: dict[int, None] = {}
    for number, line in lines:
        vertex = find(line)
        if vertex is None and line[0] not in "cC#":
            raise _unknown(number, line)
        if vertex in chosen:
            raise InputError(f"line {number}: vertex {quoted(line)} is listed twice")
        if vertex is not None:
            chosen[vertex] = None
    if len(chosen) != int(size):
        raise InputError(f"it announces {size} vertices but lists {len(chosen)} of the instance")
    return np.fromiter(chosen, np.int64)


def read_start(path: str, labels: Sequence[Hashable], encoding: str | None) -> list[int]:
    """A solution as `pace solve` prints it, or only its vertices."""
    with opened_list(path, encoding) as text:
        try:
            return parse_solution(text, labels).tolist()
        except InputError:
            first = next((line for _, line in _lines(text) if not COMMENT.match(line)), None)
            if first is not None and Lookup(labels)(first) is None:
                raise
        if first is not None and first.isdecimal():
            note(f"{path} is read as vertices alone, since {first} is not the number of the others")
        return parse_vertices(text, labels)


def read_vertices(
    path: str | None, labels: Sequence[Hashable], encoding: str | None, lenient: bool = False
) -> list[int]:
    if path is None:
        return []
    with opened_list(path, encoding) as text:
        return parse_vertices(text, labels, lenient)


def parse_vertices(text: bytes, labels: Sequence[Hashable], lenient: bool = False) -> list[int]:
    """One vertex per line. If `lenient`, names that the instance lacks get only a note."""
    find, vertices, unknown = Lookup(labels), [], []
    for number, line in _lines(text):
        if (vertex := find.cell(line)) is not None:
            vertices.append(vertex)
        elif not COMMENT.match(line):
            # Several names on one line would all stay allowed.
            if not lenient or any(find(word) is not None for word in SEPARATOR.split(line)):
                raise _unknown(number, line)
            unknown.append(line)
    if unknown:
        others = f" and {len(unknown) - 1} more" * (len(unknown) > 1)
        note(f"skipped, since no set has it: {quoted(unknown[0])}{others}")
    return vertices


@contextmanager
def opened_list(path: str, encoding: str | None = None) -> Iterator[bytes]:
    """A text, or the names in a typed table of one column, one per line."""
    with opened(path, encoding) as content:
        if not isinstance(content, bytes):
            rows = [[*filter(None, cells)] for _, cells in content.rows()[content.has_header :]]
            if any(cells[1:] for cells in rows):
                raise InputError("expected a single column of names")
            content = "\n".join(map("".join, rows)).encode(errors="backslashreplace")
        yield content


def _lines(text: bytes) -> Iterator[tuple[int, str]]:
    stripped = map(str.strip, decoded(text).split("\n"))
    return ((number, line) for number, line in enumerate(stripped, 1) if line)


def _unknown(line: int, name: str) -> InputError:
    return InputError(f"line {line}: {quoted(name)} is no vertex of the instance")
