"""Adjacency lists, as NetworkX and Gephi write them: a vertex and its neighbours per row.

For a problem on sets, a row is the name of a set and its members.
"""

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.options import ReadOptions
from pace.formats.tables.headers import set_rows
from pace.formats.tables.sets import named_sets
from pace.formats.tables.table import Row
from pace.formats.tables.text import Content, table_of
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names


def read(content: Content, options: ReadOptions) -> Graph:
    lists = [row.cells for row in _lists(content, options)]
    labels, vertices = number_names([name for names in lists for name in names])
    lines = csr.Csr(csr.starts_of([len(names) for names in lists]), vertices)
    fronts = lines.starts[:-1]
    tails = np.repeat(vertices[fronts], lines.sizes() - 1)
    return Graph(labels, tails, np.delete(vertices, fronts), bool(options.directed))


def read_sets(content: Content, options: ReadOptions) -> Hypergraph:
    return named_sets(_lists(content, options))


def _lists(content: Content, options: ReadOptions) -> list[Row]:
    _check_plain(rows := set_rows(table_of(content), options.header))
    rows = [Row(line, [*filter(None, cells)]) for line, cells in rows]
    if all(names[0].endswith(":") or names[1:2] == [":"] for _, names in rows):
        for _, names in rows:
            names[: 1 + (names[1:2] == [":"])] = [names[0].removesuffix(":")]
    return rows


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
