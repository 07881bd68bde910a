"""Tells whether the code in a MATPOWER case, which is never run, may change the grid."""

import re

from pace.formats.grids.case import COLUMNS

_CHANGE = re.compile(
    r"\b(bus|gen|branch|dcline)\s*(\(.*\)\s*[-+*/]?=(?!=)|[-+*/]=|=(?!=|\s*\[))"
    r"|^[ \t]*mpc\s*=.*\bmpc\b",
    re.MULTILINE,
)
_ASSIGNMENT = re.compile(
    r"(?P<target>\b(?:\w+\.)?(?P<table>bus|gen|branch)\s*"
    r"\([\s\w:]+,(?P<columns>[\s\w:]+|\s*\[[\s\w:,]+\]\s*)\))\s*=(?P<value>[^=;\n]+)(?=[;\n]|\Z)"
)
# MATPOWER's names of the columns, from the first on
_NAMES = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
}
_DEMAND = {2, 3}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def changes_grid(code: str) -> bool:
    """Writing to columns that are not read does not, nor does scaling the loads."""
    rest = _ASSIGNMENT.sub(lambda found: "" if _is_harmless(found, code) else found[0], code)
    return bool(_CHANGE.search(rest))


def _is_harmless(assignment: re.Match[str], code: str) -> bool:
    table, columns = assignment["table"], _columns(assignment["table"], assignment["columns"])
    target, value = (re.sub(r"[\s,]", "", assignment[part]) for part in ("target", "value"))
    if not columns or value in ("[]", "''", '""'):  # deleting a column moves the others
        return False
    read = columns.intersection(COLUMNS[table])
    if not read:
        return True
    scaling = re.fullmatch(rf"{re.escape(target)}((?:\.?[*/](?:{_NUMBER}|[\w.]+))+)", value)
    if table != "bus" or not read <= _DEMAND or not scaling:
        return False
    return all(_is_nonzero(factor, code) for factor in re.split(r"\.?[*/]", scaling[1])[1:])


def _columns(table: str, selection: str) -> set[int]:
    """Counted from 0. Empty if the selection is not understood."""
    known = {name: column for column, name in enumerate(_NAMES[table].split())}
    known |= {str(column + 1): column for column in range(25)}
    columns: set[int] = set()
    for item in re.findall(r"[\w:]+", selection):
        ends = item.split(":")
        if len(ends) > 2 or not all(end in known for end in ends):
            return set()
        columns.update(range(known[ends[0]], known[ends[-1]] + 1))
    return columns


def _is_nonzero(factor: str, code: str) -> bool:
    """A number, or a variable that is only ever set to one."""
    settings = re.findall(rf"(?<![\w.]){re.escape(factor)}\s*=([^;\n]*)", code)
    values = [factor] if re.fullmatch(_NUMBER, factor) else settings
    return bool(values) and all(
        re.fullmatch(_NUMBER, value.strip()) and float(value) for value in values
    )
