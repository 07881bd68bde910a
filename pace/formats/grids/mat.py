"""MATPOWER cases in MATLAB's binary files."""

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.grids.case import COLUMNS, GEN_STATUS, case_graph, check_tables, has_whole_buses
from pace.formats.grids.matfile import Value, variables
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import quoted

_REQUIRED = {"bus", "gen", "branch"}


def read(text: bytes, options: ReadOptions) -> Graph:
    case = _case(variables(text))
    matrices = {name: value for name, value in case.items() if isinstance(value, np.ndarray)}
    check_tables([name for name, matrix in matrices.items() if matrix.size])
    return case_graph({name: _rows(name, case[name]) for name in COLUMNS if name in case}, options)


def _case(found: dict[str, Value]) -> dict[str, Value]:
    """The tables are the fields of a struct of any name, or variables of their own."""
    structs = [
        (name, member)
        for name, value in found.items()
        if isinstance(value, list)
        for member in value
    ]
    cases = [(name, case) for name, case in (*structs, ("bus", found)) if _REQUIRED.issubset(case)]
    if len(cases) > 1:
        names = quoted(", ".join(name for name, _ in cases))
        raise InputError(f"the file holds {len(cases)} cases, {names}: save one alone")
    if not cases:
        names = quoted(", ".join(found))
        raise InputError(f"no MATPOWER case with bus, gen and branch among the variables {names}")
    return cases[0][1]


def _rows(name: str, table: Value) -> list[list[float]]:
    if not isinstance(table, np.ndarray) or table.ndim != 2:
        raise InputError(f"mpc.{name} is no full matrix of numbers")
    if not table.size:
        return []
    if table.shape[1] <= (last := COLUMNS[name][-1]):
        raise InputError(f"mpc.{name}: expected {last + 1} or more columns, not {table.shape[1]}")
    cells = table[:, COLUMNS[name]].astype(float)
    if (gaps := np.isnan(cells).any(axis=1)).any():
        raise InputError(f"mpc.{name}: row {gaps.argmax() + 1} holds NaN")
    if name == "gen":
        cells = np.hstack([cells, table[:, GEN_STATUS : GEN_STATUS + 1]])
    rows = cells.tolist()
    if not all(has_whole_buses(name, row) for row in rows):
        raise InputError(f"mpc.{name}: a bus number is not a whole number")
    return rows
