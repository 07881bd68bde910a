"""MATPOWER cases. The file is a MATLAB program, but only its tables are read.

A `.m` file is parsed and never run. If its code may change the grid, a note says so; code that
scales the loads, or writes to columns such as the impedances, needs none. Rows of unequal length,
and an operator after a table's `]`, are errors.

A `.mat` file holds one case: a struct of any name, such as pandapower's `to_mpc` writes, or the
variables `bus`, `gen` and `branch`. Version 7.3 is not read; save with `-v7`. Version 4 needs
`--format mat`.

A case with three-phase tables (`bus3p`, `line3p`, ...) is refused. Equipment that other programs
add (`storage`, `switch`, `ne_branch`, `convdc`, `dcconv`, `svc`, `ssc`, `tcsc`, `vsc`) is left out
with a note.
"""

import math
import re
from collections import Counter

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import note
from pace.formats.grids.case import COLUMNS, GEN_STATUS, case_graph, check_tables, has_whole_buses
from pace.formats.grids.matlab import changes_grid
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, quoted

_COMMENT = re.compile(rb"^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}|[%#][^\n]*", re.MULTILINE | re.DOTALL)
_CONTINUATION = re.compile(rb"\.\.\.[^\n]*\n")
_FILLED = re.compile(rb"\.([A-Za-z]\w*)\s*=\s*[\[{]\s*[^\]}\s]")


def read(text: bytes, options: ReadOptions) -> Graph:
    code = _COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), text)
    joined = _CONTINUATION.sub(b" ", code)
    check_tables({name.decode() for name in _FILLED.findall(joined)})
    names = [name for name in COLUMNS if name != "dcline" or re.search(rb"\.dcline\s*=", code)]
    tables = {name: _table(code, name) for name in names}
    if changes_grid(joined.decode("latin-1")):
        note("the case changes its tables with code, which is not run")
    return case_graph(tables, options)


def _table(code: bytes, name: str) -> list[list[float]]:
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
    least_width = COLUMNS[name][-1] + 1
    rows: list[list[float]] = []
    for line, cells in lines:
        try:
            numbers = [float(cell) for cell in cells[:least_width]]
            row = [numbers[column] for column in COLUMNS[name]]
        except (ValueError, IndexError):
            row = []
        if not row or any(map(math.isnan, row)):
            cause = f"expected {least_width} or more numbers, found {quoted(line[0].strip())}"
        elif len(cells) != usual_width:
            cause = f"this row has {len(cells)} cells, but others have {usual_width}"
        elif not has_whole_buses(name, row):
            cause = f"a bus number is not a whole number: {quoted(line[0].strip())}"
        else:
            is_off = name == "gen" and cells[GEN_STATUS : GEN_STATUS + 1] == [b"0"]
            rows.append([*row, 0] if is_off else row)
            continue
        raise fault_at(code, found[0].start(1) + line.start(), f"mpc.{name}: {cause}")
    return rows
