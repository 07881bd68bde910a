"""Adjacency lists, as NetworkX and Gephi write them: a vertex and its neighbours per row.

For a problem on sets, a row is the name of a set and its members.
"""

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.options import ReadOptions
from pace.formats.tables.headers import set_rows
from pace.formats.tables.rows import Row, read_rows
from pace.formats.tables.sets import named_sets
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    rows = set_rows(read_rows(text, None), options.header)
    lists = [[cell for cell in row.cells if cell] for row in rows]
    if all(names[0].endswith(":") or names[1:2] == [":"] for names in lists):
        lists = [
            [names[0].removesuffix(":"), *names[1 + (names[1:2] == [":"]) :]] for names in lists
        ]
    _check_plain(rows)
    if options.wants_sets:
        named = zip(rows, lists, strict=True)
        return named_sets([Row(row.line, names) for row, names in named], options)
    labels, vertices = number_names([name for names in lists for name in names])
    lines = csr.Csr(csr.starts_of([len(names) for names in lists]), vertices)
    fronts = lines.starts[:-1]
    tails = np.repeat(vertices[fronts], lines.sizes() - 1)
    return Graph(labels, tails, np.delete(vertices, fronts), bool(options.directed))


def _check_plain(rows: list[Row]) -> None:
    """Refuses NetworkX's multiline lists, and printed lists and tuples, by their brackets."""
    for line, cells in rows:
        for cell in cells:
            if (
                cell.startswith(("{", "[", "```"))
                or ": " in cell
                or cell.count("(") != cell.count(")")
            ):
                cause = f"expected only a vertex and its neighbours, found {quoted(cell)}"
                raise InputError(f"line {line}: {cause}")
