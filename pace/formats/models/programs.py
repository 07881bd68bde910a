"""LP and MPS files, which HiGHS reads."""

import re
from decimal import Decimal

import numpy as np

from pace.backends.highs_files import read_program
from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import note
from pace.formats.models.linear import Exact, Linear, as_source
from pace.formats.options import ReadOptions

_IS_MPS = re.compile(rb"^(NAME|ROWS)\b(?s:.*?)^COLUMNS\b", re.MULTILINE | re.IGNORECASE)
_INDEX = re.compile(rb"(?<=[\w\]])\[([^\s\[\]*^]*)\]")  # Gurobi's x[1,2], which HiGHS refuses
_HIDDEN = b"{~", b"~}"
_PULP_MAXIMISES = re.compile(rb"\A\*SENSE:Maximize")  # PuLP says so only in a comment


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    is_mps = options.format == "mps" or (options.format is None and _IS_MPS.search(text))
    if not is_mps:
        text = _INDEX.sub(rb"%s\1%s" % _HIDDEN, text)
    program = read_program(text, ".mps" if is_mps else ".lp")
    names, rows = map(_restored, (program.names, program.row_names))
    for variable in np.flatnonzero(~np.isfinite(program.costs))[:1]:
        raise InputError(f"the cost of {names[variable]!r} is not finite")
    if np.abs(np.append(program.costs, program.constant)).max() > 2**53:
        note("costs beyond 2^53 are read to 16 digits: OPB and WCNF keep them all")
    places = csr.from_pairs(program.columns.items, np.arange(len(program.factors)), len(rows))
    return as_source(
        Linear(
            names=names,
            costs=list(map(_exact, program.costs.tolist())),
            constant=_exact(program.constant),
            maximise=program.maximise or bool(is_mps and _PULP_MAXIMISES.match(text)),
            ranges=program.ranges,
            is_integer=program.is_integer,
            rows=Csr(places.starts, program.columns.owners()[places.items]),
            factors=program.factors[places.items],
            sides=program.sides,
            row_names=[name or number for number, name in enumerate(rows, 1)],
        )
    )


def _restored(names: list[str]) -> list[str]:
    opening, closing = map(bytes.decode, _HIDDEN)
    return [name.replace(opening, "[").replace(closing, "]") for name in names]


def _exact(number: float) -> Exact:
    """The decimal that it prints as."""
    if number.is_integer():
        return int(number) if abs(number) <= 2**53 else int(Decimal(repr(number)))
    return Decimal(repr(number))
