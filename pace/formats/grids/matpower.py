"""MATPOWER cases. The file is a MATLAB program, but only its three tables are read."""

import math
import re
import warnings
from collections import Counter

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.grids.buses import grid
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, quoted

_BUS, _TYPE, _REAL_DEMAND, _REACTIVE_DEMAND = range(4)
_FROM, _TO, _STATUS = 0, 1, 10
_ISOLATED = 4
_COMMENT = re.compile(rb"^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}|[%#][^\n]*", re.MULTILINE | re.DOTALL)
_CONTINUATION = re.compile(rb"\.\.\.[^\n]*\n")
_CHANGE = re.compile(
    rb"\b(bus|gen|branch|dcline)\s*(\(.*\)\s*[-+*/]?=(?!=)|[-+*/]=|=(?!=|\s*\[))"
    rb"|^[ \t]*mpc\s*=.*\bmpc\b",
    re.MULTILINE,
)


def read_matpower(text: bytes, options: ReadOptions) -> Graph:
    code = _COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), text)
    buses = _table(code, "bus", _REACTIVE_DEMAND, [_BUS])
    generators, branches = (
        _table(code, "gen", _BUS, [_BUS]),
        _table(code, "branch", _STATUS, [_FROM, _TO]),
    )
    if _CHANGE.search(_CONTINUATION.sub(b" ", code)):
        warnings.warn("the case changes its tables with code, which is not run", stacklevel=2)
    in_service = {int(bus[_BUS]): bus[_TYPE] != _ISOLATED for bus in buses}
    if len(in_service) < len(buses):
        raise InputError("two rows of the bus table have the same number")
    injecting = {int(bus[_BUS]) for bus in buses if bus[_REAL_DEMAND] or bus[_REACTIVE_DEMAND]}
    injecting |= {int(generator[_BUS]) for generator in generators}
    if re.search(rb"\.dcline\s*=", code):
        links = _table(code, "dcline", _TO, [_FROM, _TO])
        injecting |= {int(link[end]) for link in links for end in (_FROM, _TO)}
    closed = [(int(branch[_FROM]), int(branch[_TO])) for branch in branches if branch[_STATUS]]
    return grid(in_service, closed, injecting)


def _table(code: bytes, name: str, last_column: int, bus_columns: list[int]) -> list[list[float]]:
    pattern = rb"(?:^|;)[ \t]*(?:\w+\.)?%b\s*=\s*\[([^\]=]*)\]" % name.encode()
    found = list(re.finditer(pattern, code, re.MULTILINE | re.IGNORECASE))
    if len(found) != 1:
        raise InputError(f"expected one whole table 'mpc.{name} = [...]', found {len(found)}")
    body = _CONTINUATION.sub(lambda gap: b" " * len(gap[0]), found[0][1])
    if re.match(rb"[ \t]*[-+*/.'(]", code[found[0].end() :]):
        raise fault_at(code, found[0].end(), f"mpc.{name}: code after the table is not run")
    lines = [
        (line, cells)
        for line in re.finditer(rb"[^;\n]+", body)
        if (cells := line[0].replace(b",", b" ").split())
    ]
    widths = Counter(len(cells) for _, cells in lines)
    usual_width = max(widths, key=lambda width: (widths[width], width), default=0)
    rows: list[list[float]] = []
    for line, cells in lines:
        try:
            row = [float(cell) for cell in cells[: last_column + 1]]
        except ValueError:
            row = []
        if len(row) <= last_column or any(map(math.isnan, row)):
            cause = f"expected {last_column + 1} or more numbers, found {quoted(line[0].strip())}"
        elif len(cells) != usual_width:
            cause = f"this row has {len(cells)} cells, but others have {usual_width}"
        elif not all(
            row[column].is_integer() and abs(row[column]) < 2**53 for column in bus_columns
        ):
            cause = f"a bus number is not a whole number: {quoted(line[0].strip())}"
        else:
            rows.append(row)
            continue
        raise fault_at(code, found[0].start(1) + line.start(), f"mpc.{name}: {cause}")
    return rows
