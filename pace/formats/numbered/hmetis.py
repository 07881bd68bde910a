"""hMETIS: `M N [FMT]`, then the vertices of a hyperedge on each of M lines.

With FMT 1 or 11, each of these starts with its weight. With 10 or 11, N lines follow with the
weight of each vertex.
"""

import re

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.notes import Flag, note
from pace.formats.limits import check_size
from pace.formats.numbered.numbers import read_numbers
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT

_HEADER = re.compile(rb"(\d{1,99})\s+(\d{1,99})(?:\s+0?([01]{1,2}))?\s*")


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    text = with_plain_spaces(text)
    line = FIRST_CONTENT.search(text)
    if not line or not (header := _HEADER.fullmatch(line[1])):
        raise fault_at(text, line.start() if line else 0, "expected the header 'M N [FMT]'")
    count, size = int(header[1]), int(header[2])
    check_size(size, count)
    has_weights, has_edge_weights = map(int, (header[3] or b"").decode().zfill(2))
    numbers = read_numbers(text, line.end())
    lines, expected = numbers.lines, count + size * has_weights
    if lines.height != expected:
        if has_weights or not options.ignore_count:
            remedy = f" (to go on: {Flag('ignore_count', True)})" * (not has_weights)
            raise InputError(f"the header announces {expected} lines, not {lines.height}{remedy}")
        count = lines.height
    for vertex in np.flatnonzero(lines.sizes()[count:] != 1)[:1]:
        raise InputError(f"expected a single weight on the line of vertex {vertex + 1}")
    end, first = lines.starts[count], int(not options.zero_based)
    owners, members = lines.owners()[:end], lines.items[:end] - first
    if has_edge_weights:
        note("the weights of the hyperedges are ignored")
        owners, members = (np.delete(own, lines.starts[:count]) for own in (owners, members))
    for place in np.flatnonzero((members < 0) | (members >= size))[:1]:
        hint = f" (if the file counts from 0: {Flag('zero_based', True)})" * bool(
            members[place] < 0
        )
        allowed = f"{first} to {first + size - 1}"
        raise InputError(f"hyperedge {owners[place] + 1} has a vertex outside {allowed}{hint}")
    weights = numbers.weights(lines.items[end:]) if has_weights else None
    return Hypergraph(range(first, first + size), csr.from_pairs(owners, members, count), weights)
