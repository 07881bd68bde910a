"""Weighted MaxSAT: with a line `p wcnf`, or as since 2022 with `h` before each hard clause."""

import re
from collections.abc import Iterator

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import Flag
from pace.formats.limits import check_size
from pace.formats.models.linear import Exact, Linear, as_source
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted

_HEADER = re.compile(rb"p\s+wcnf\s+(\d{1,18})\s+(\d{1,18})(?:\s+(\d{1,999}))?")
_CLAUSE = re.compile(rb"(h|\d{1,999})((?:\s+-?[1-9]\d{0,9})*)\s+0")

_Clause = tuple[int | None, list[int]]  # its weight unless it is hard, and its literals


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    lines = [
        (number, line)
        for number, line in enumerate(map(bytes.strip, text.split(b"\n")), 1)
        if line and not line.startswith(b"c")
    ]
    header = _HEADER.fullmatch(lines[0][1]) if lines else None
    top = int(header[3]) if header and header[3] else None
    clauses = list(_clauses(lines[bool(header) :], top))
    size = max((abs(literal) for _, literals in clauses for literal in literals), default=0)
    if (
        header
        and not options.ignore_count
        and (int(header[2]) != len(clauses) or size > int(header[1]))
    ):
        raise InputError(
            f"the header announces {int(header[1])} variables and {int(header[2])} clauses, but"
            f" there are {size} and {len(clauses)} (to accept that: {Flag('ignore_count', True)})"
        )
    check_size(size := max(size, int(header[1]) if header else 0))
    return as_source(_linear(clauses, size))


def _clauses(lines: list[tuple[int, bytes]], top: int | None) -> Iterator[_Clause]:
    for number, line in lines:
        if not (clause := _CLAUSE.fullmatch(line)):
            expected = "a weight or h, then literals and 0"
            raise InputError(f"line {number}: expected {expected}, found {quoted(decoded(line))}")
        is_hard = clause[1] == b"h" or (top is not None and int(clause[1]) >= top)
        literals = list(dict.fromkeys(map(int, clause[2].split())))
        yield None if is_hard else int(clause[1]), literals


def _linear(clauses: list[_Clause], size: int) -> Linear:
    """A soft clause of one literal is a cost. If it is positive, that holds only for packing."""
    long_hard = (literals for weight, literals in clauses if weight is None and literals[1:])
    packs = max(next(long_hard, [1])) < 0
    costs: list[Exact] = [0] * size
    constant, rows, numbers, penalties = 0, list[list[int]](), [], dict[int, Exact]()
    for number, (weight, literals) in enumerate(clauses, 1):
        if weight is not None and len(literals) == 1 and (literals[0] < 0 or packs):
            costs[abs(literals[0]) - 1] += weight if literals[0] < 0 else -weight
            constant += weight * (literals[0] > 0)
        elif weight is not None and not (weight and literals):
            constant += weight
        else:
            if weight is not None:
                penalties[len(rows)] = weight
            rows.append(literals)
            numbers.append(number)
    signed = csr.from_lists(rows)
    negatives = np.bincount(signed.owners(), signed.items < 0, signed.height)
    return Linear(
        names=range(1, size + 1),
        costs=costs,
        constant=constant,
        maximise=False,
        ranges=(np.zeros(size), np.ones(size)),
        is_integer=np.ones(size, np.bool_),
        rows=signed._replace(items=np.abs(signed.items) - 1),
        factors=np.sign(signed.items).astype(float),
        sides=(1.0 - negatives, np.full(len(rows), np.inf)),
        row_names=numbers,
        penalties=penalties,
        noun="clause",
    )
