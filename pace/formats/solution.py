"""Files that speak of an instance's vertices: solutions, vertex lists and weights.

A line that starts with `c` is a comment, unless it is the name of a vertex.
"""

import re
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, cast

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.files import opened
from pace.formats.text.encoding import decoded, quoted
from pace.formats.text.names import Lookup

_COMMENT = re.compile(r"[cC](\s|$)|[#%]")
_SEPARATOR = re.compile(r"\s*[\s,;]\s*")
_NOT_PLAIN = re.compile(rb"^(?!(\d+[ \t]+\d{1,99}(\.\d{1,99})?)?$)", re.MULTILINE)
_DECIMAL = re.compile(
    r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?|[-+]?(nan|inf|infinity)", re.IGNORECASE
)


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


def read_vertices(
    path: str | None, labels: Sequence[Hashable], encoding: str | None, lenient: bool = False
) -> list[int]:
    if path is None:
        return []
    with opened(path, encoding) as text:
        return parse_vertices(text, labels, lenient)


def parse_vertices(text: bytes, labels: Sequence[Hashable], lenient: bool = False) -> list[int]:
    """One vertex per line. If `lenient`, names that the instance lacks get only a note."""
    find, vertices, unknown = Lookup(labels), [], []
    for number, line in _lines(text):
        if (vertex := _find_cell(find, line)) is not None:
            vertices.append(vertex)
        elif not _COMMENT.match(line):
            # Several names on one line would all stay allowed.
            if not lenient or any(find(word) is not None for word in _SEPARATOR.split(line)):
                raise _unknown(number, line)
            unknown.append(line)
    if unknown:
        others = f" and {len(unknown) - 1} more" * (len(unknown) > 1)
        warnings.warn(f"skipped, since no set has it: {quoted(unknown[0])}{others}", stacklevel=2)
    return vertices


def parse_weights(text: bytes, labels: Sequence[Hashable]) -> Mapping[int, Decimal | int]:
    """A vertex and its weight per line, with white space, a comma or a semicolon between."""
    find, weights = Lookup(labels), dict[int, Decimal]()
    if plain := _plain_weights(text, find):
        return plain
    for number, line in _lines(text):
        cuts = list(_SEPARATOR.finditer(line))[-2:]
        readings = [(_find_cell(find, line[: cut.start()]), line[cut.end() :]) for cut in cuts]
        known = [(vertex, weight.strip('"')) for vertex, weight in readings if vertex is not None]
        if _COMMENT.match(line) and not (known and _DECIMAL.fullmatch(known[-1][1])):
            continue
        if (
            not known
            and not weights
            and re.search(
                r"\b(weight|cost|price|population|demand|worth|value)s?\W*$", line, re.IGNORECASE
            )
        ):
            continue
        if not cuts:
            raise InputError(f"line {number}: expected a vertex and a weight, found {quoted(line)}")
        if not known:
            raise _unknown(number, line[: cuts[-1].start()])
        vertex, weight = known[-1]
        if len(weight) > 400 or not _DECIMAL.fullmatch(weight):
            raise InputError(
                f"line {number}: {quoted(weight)} is no weight: write it like 12 or 0.5"
            )
        if not Decimal(weight).is_finite() or Decimal(weight) < 0:
            raise InputError(f"line {number}: the weight {weight} is negative or not finite")
        if weights.setdefault(vertex, Decimal(weight)) != Decimal(weight):
            raise InputError(f"line {number}: a second, different weight for {labels[vertex]!r}")
    return weights


def _plain_weights(text: bytes, find: Lookup) -> Mapping[int, Decimal | int] | None:
    """The quick way for a file of numbers, in which each vertex is known and has one line."""
    if _NOT_PLAIN.search(text):
        return None
    words, kind = text.decode().split(), Decimal if b"." in text else int
    weights = dict(zip(map(find, words[::2]), map(kind, words[1::2]), strict=True))
    return None if None in weights or 2 * len(weights) < len(words) else cast(Any, weights)


def _lines(text: bytes) -> Iterator[tuple[int, str]]:
    stripped = map(str.strip, decoded(text).split("\n"))
    return ((number, line) for number, line in enumerate(stripped, 1) if line)


def _find_cell(find: Lookup, name: str) -> int | None:
    vertex = find(name)
    return find(name.strip('"')) if vertex is None else vertex


def _unknown(line: int, name: str) -> InputError:
    return InputError(f"line {line}: {quoted(name)} is no vertex of the instance")
