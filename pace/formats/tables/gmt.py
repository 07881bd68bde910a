"""GMT gene sets: a name, a description and the members on each line, with tabs between."""

from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.formats.options import ReadOptions
from pace.formats.tables.rows import Row
from pace.formats.tables.sets import named_sets
from pace.formats.text.encoding import decoded, quoted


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
    return named_sets(rows, options)
