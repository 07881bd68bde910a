"""GMT gene sets: a name, a description and the members on each line, with tabs between."""

import re

from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.formats.options import ReadOptions
from pace.formats.tables.sets import named_sets
from pace.formats.tables.table import Row
from pace.formats.text.encoding import decoded, quoted

_WEIGHTED = re.compile(r"[^,]+,-?\d[\d.eE+-]*")  # Enrichr's `TP53,1.0`


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    rows = []
    for number, line in enumerate(decoded(text).split("\n"), 1):
        name, *rest = (cell.strip().strip('"') for cell in line.split("\t"))
        if not any([name, *rest]) or (name.startswith("#") and not rest):
            continue
        if not (name and rest):
            cause = "expected a name, a description and the members, with tabs between"
            raise InputError(f"line {number}: {cause}, found {quoted(line)}")
        rows.append(Row(number, [name, *filter(None, rest[1:])]))
    if all(_WEIGHTED.fullmatch(member) for row in rows for member in row.cells[1:]):
        for _, cells in rows:
            cells[1:] = (member.partition(",")[0] for member in cells[1:])
    return named_sets(rows)
