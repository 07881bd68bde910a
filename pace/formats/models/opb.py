"""OPB, the format of the pseudo-Boolean competitions, with linear constraints."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import Flag
from pace.formats.models.linear import Linear, as_source
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted

_TERM = re.compile(r"\s*([-+]?)\s*(\d{1,999})(?:\s*\*\s*|\s+)(~?)([^\W\d][^\s;<>=*~+]*)")
_OBJECTIVE = re.compile(r"(min|max):(.*)", re.DOTALL)
_CONSTRAINT = re.compile(r"(?:@(\S+)\s)?([^<>=]*)([<>]?=)\s*([-+]?\d{1,999})")
_COUNT = re.compile(rb"\A\s*\*\s*#variable=\s*\d+\s+#constraint=\s*(\d{1,18})")
_EXACT = 2**29  # so that no quotient is within the tolerance of a whole number by chance


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    index: dict[str, int] = {}
    costs, constant, maximise = Counter[int](), 0, False
    rows, factors, sides, names = [], list[int](), [], list[str | int]()
    for order, (number, statement) in enumerate(_statements(decoded(text))):
        if not order and (objective := _OBJECTIVE.fullmatch(statement)):
            (costs, constant), maximise = _sum(objective[2], index, number), objective[1] == "max"
            continue
        if not (constraint := _CONSTRAINT.fullmatch(statement)):
            raise InputError(f"line {number}: expected a constraint, found {quoted(statement)}")
        terms, shift = _sum(constraint[2], index, number)
        side, relation = int(constraint[4]) - shift, constraint[3]
        if max(map(abs, (side, *terms.values()))) > _EXACT:
            raise InputError(f"line {number}: the numbers are too large for a covering row")
        rows.append([variable for variable, factor in terms.items() if factor])
        factors += filter(None, terms.values())
        sides.append((-np.inf if relation == "<=" else side, np.inf if relation == ">=" else side))
        names.append(constraint[1] or len(rows))
    if (count := _COUNT.match(text)) and int(count[1]) != len(rows) and not options.ignore_count:
        raise InputError(
            f"the header announces {int(count[1])} constraints, but there are {len(rows)}"
            f" (to accept that: {Flag('ignore_count', True)})"
        )
    size, (lower, upper) = len(index), np.array(sides, float).reshape(-1, 2).T
    return as_source(
        Linear(
            names=list(index),
            costs=[costs[variable] for variable in range(size)],
            constant=constant,
            maximise=maximise,
            ranges=(np.zeros(size), np.ones(size)),
            is_integer=np.ones(size, np.bool_),
            rows=csr.from_lists(rows),
            factors=np.array(factors, float),
            sides=(lower, upper),
            row_names=names,
        )
    )


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each with the line on which it ends."""
    *statements, rest = re.sub(r"^[ \t]*\*.*", "", text, flags=re.MULTILINE).split(";")
    line = 1
    for statement in statements:
        line += statement.count("\n")
        yield line, statement.strip()
    if rest.strip():
        raise InputError(f"the input ends without ';' after {quoted(rest.strip())}")


def _sum(text: str, index: dict[str, int], line: int) -> tuple[Counter[int], int]:
    """The coefficient of each variable, and the constant that negated ones leave."""
    terms, constant, end = Counter[int](), 0, 0
    while term := _TERM.match(text, end):
        factor, end = int(term[1] + term[2]), term.end()
        terms[index.setdefault(term[4], len(index))] += -factor if term[3] else factor
        constant += factor * bool(term[3])
    if rest := text[end:].strip():
        raise InputError(
            f"line {line}: expected a coefficient and one variable, not {quoted(rest)}"
        )
    return terms, constant
