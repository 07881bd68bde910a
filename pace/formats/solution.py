"""Solution files: the number of vertices, then one per line."""

from collections.abc import Hashable, Sequence

import numpy as np

from pace.core.errors import InputError
from pace.core.jit import Array
from pace.formats.text import quoted


def format_solution(labels: Sequence[Hashable], chosen: Array) -> str:
    return "".join(f"{line}\n" for line in (len(chosen), *(labels[v] for v in chosen.tolist())))


def parse_solution(text: bytes, labels: Sequence[Hashable]) -> Array:
    """The vertices of a solution file, as indices."""
    lines = [
        (number, line.strip())
        for number, line in enumerate(text.decode(errors="replace").split("\n"), 1)
        if line.strip() and not line.lstrip().startswith("c")
    ]
    if not lines or not lines[0][1].isdecimal():
        raise InputError("expected the number of vertices on the first line")
    chosen: dict[int, None] = {}
    for number, line in lines[1:]:
        if not line.isdecimal() or not 1 <= int(line[:20]) <= len(labels):
            raise InputError(f"line {number}: {quoted(line)} is no vertex of the instance")
        if int(line) - 1 in chosen:
            raise InputError(f"line {number}: vertex {line} is listed twice")
        chosen[int(line) - 1] = None
    if len(chosen) != int(lines[0][1][:20]):
        raise InputError(f"it announces {lines[0][1]} vertices but lists {len(chosen)}")
    return np.fromiter(chosen, np.int64)
