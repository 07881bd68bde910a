"""nauty's graph6, sparse6 and digraph6: six bits to a character. Vertices count from 0."""

import re

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.limits import check_size
from pace.formats.markup.network import check_one_graph
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import quoted

_HEADER = re.compile(rb">>(?:graph|sparse|digraph)6<<")
_GRAPH = re.compile(rb"([:&]?)(?:~~([?-~]{6})|~([?-}][?-~]{2})|([?-}]))([?-~]*)")


def read(text: bytes, options: ReadOptions) -> Graph:
    lines = [line.strip() for line in _HEADER.sub(b"", text).split(b"\n") if line.strip()]
    if lines and not _GRAPH.fullmatch(lines[0]):
        raise InputError(f"not valid graph6: {quoted(lines[0])}")
    check_one_graph(len(lines))
    mark, *size, body = _GRAPH.findall(lines[0])[0]
    count = int(_numbers(_bits(b"".join(size))))
    check_size(count)
    decode = {b"": _triangle, b":": _sparse, b"&": _square}[mark]
    tails, heads = (ends.astype(np.int32) for ends in decode(count, _bits(body)))
    return Graph(range(count), tails, heads, mark == b"&" and options.directed is not False)


def _bits(characters: bytes) -> Array:
    values: Array = np.frombuffer(characters, np.uint8) - ord("?")
    return np.unpackbits(values[:, None], axis=1)[:, 2:].ravel()


def _numbers(bits: Array) -> Array:
    return bits @ (1 << np.arange(bits.shape[-1])[::-1])


def _ones(bits: Array, cells: int) -> Array:
    if not 0 <= len(bits) - cells < 6:
        expected, found = -(-cells // 6), len(bits) // 6
        raise InputError(f"not valid graph6: expected {expected} characters of edges, not {found}")
    check_size(incidences=2 * int(np.count_nonzero(bits)))
    return np.flatnonzero(bits[:cells])


def _square(count: int, bits: Array) -> tuple[Array, Array]:
    return np.divmod(_ones(bits, count * count), count)


def _triangle(count: int, bits: Array) -> tuple[Array, Array]:
    """The cells above the diagonal, column by column."""
    cells = _ones(bits, count * (count - 1) // 2)
    starts = np.arange(count) * np.arange(-1, count - 1) // 2
    columns = np.searchsorted(starts, cells, side="right") - 1
    return cells - starts[columns], columns


def _sparse(count: int, bits: Array) -> tuple[Array, Array]:
    """Each item may step to the next vertex, and then names a neighbour or a vertex to jump to."""
    width = 1 + max(count - 1, 1).bit_length()
    items = bits[: len(bits) - len(bits) % width].reshape(-1, width)
    check_size(incidences=2 * len(items))
    steps, named = np.cumsum(items[:, 0], dtype=np.int64), _numbers(items[:, 1:])
    jumped = np.maximum.accumulate(np.concatenate(([0], named - steps)))
    current = steps + jumped[:-1]
    inside = np.maximum(current, named) < count
    if len(bits) - width * np.count_nonzero(inside) >= max(6, width):  # more than padding
        raise InputError(f"not valid sparse6: an edge leaves the {count} vertices")
    is_edge = inside & (named <= current)
    return named[is_edge], current[is_edge]
