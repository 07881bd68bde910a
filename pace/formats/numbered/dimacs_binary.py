"""Binary DIMACS: the length of a preamble, that text, and the lower triangle as rows of bits."""

import re
from dataclasses import replace

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag
from pace.formats.limits import check_size
from pace.formats.numbered.dimacs import node_weights
from pace.formats.options import ReadOptions


def read(content: bytes, options: ReadOptions) -> Graph:
    if not (length := re.match(rb"\s*(\d{1,9})[ \t\r]*\n", content)):
        raise InputError("expected the length of the preamble of binary DIMACS")
    preamble = content[length.end() : (end := length.end() + int(length[1]))]
    if not (header := re.search(rb"^p[ \t]+\w+[ \t]+(\d{1,18})[ \t]+(\d{1,18})", preamble, re.M)):
        raise InputError("the preamble of binary DIMACS lacks its line 'p edge N M'")
    check_size(size := int(header[1]))
    starts = np.append(0, np.cumsum(np.arange(size) // 8 + 1))  # row i has the bits 0 to i
    if len(content) - end < starts[-1] or content[end + starts[-1] :].strip():
        found = max(len(content) - end, 0)
        raise InputError(f"binary DIMACS has {starts[-1]} bytes for {size} vertices, not {found}")
    bits = np.flatnonzero(np.unpackbits(np.frombuffer(content, np.uint8, starts[-1], end)))
    tails = np.searchsorted(8 * starts, bits, side="right") - 1
    heads = bits - 8 * starts[tails]
    if (heads > tails).any():
        raise InputError("the binary DIMACS is damaged: it has bits above the diagonal")
    if int(header[2]) not in (len(bits), 2 * len(bits)) and not options.ignore_count:
        cause = f"binary DIMACS announces {int(header[2])} edges, but has {len(bits)}"
        raise InputError(f"{cause} (to go on: {Flag('ignore_count', True)})")
    graph = Graph(labels := range(1, size + 1), csr.int32(tails), csr.int32(heads))
    return replace(graph, weights=node_weights(b"\n" + preamble, labels))
