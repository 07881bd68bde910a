"""A dense matrix, with or without labels: of a graph, or with sets as rows. 0 means no entry.

A matrix may have labels above it, to its left, both or neither. If it has both, a graph's rows and
columns are matched by name. A row of column numbers is a header if the shape or the values show
that; otherwise say `--header` or `--no-header`. Two columns that start with the row `0,1` always
need one of these flags.

A cell that is 0, empty, `False`, `no`, `NA`, `NaN` or `-` is no entry. Any other number, `True`,
`yes` or `x` is one, and its size does not count: for distances, give `--radius`.

In a sparse Matrix Market graph each stored entry is an edge, even a 0. With `--problem hs`, a
stored 0 is in no set.

`--problem hs` reads a matrix as rows of sets, and `--rows sites` or `--rows clients` says which
side is chosen. Otherwise it is a graph, and must be square. `--row-names` and `--no-row-names` say
whether its first column is labels.
"""

import re
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph, Origin
from pace.core.notes import Flag, note
from pace.formats.arcs import graph_of_arcs
from pace.formats.options import ReadOptions
from pace.formats.tables import wide
from pace.formats.tables.cells import (
    are_binary,
    are_distinct,
    counts_up,
    has_names,
    labels_of,
    skips_total,
    trimmed,
    value_of,
)
from pace.formats.tables.table import Row, Table
from pace.formats.tables.text import Content, table_of
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER, number_names


class _Table(NamedTuple):
    column_names: list[str]  # empty if there are none
    row_names: list[str]
    rows: list[Row]


def read(content: Content, options: ReadOptions) -> Graph:
    table = _split(source := table_of(content), False, options)
    height, width = len(table.rows), len(table.rows[0].cells)
    if height != width:
        cause = f"the matrix has {height} rows and {width} columns, so it is no graph"
        raise InputError(f"{cause} (if its rows are sets: {Flag('problem', 'hs')})")
    rows, columns = _entries(table.rows, any_value=True).nonzero()
    labels, tails = labels_of(_vertex_names(table), width, options)
    heads = tails
    if table.column_names and set(table.column_names) == set(table.row_names):
        heads = number_names(table.column_names)[1]  # they may be in another order
    graph = graph_of_arcs(labels, tails[rows], heads[columns], options.directed)
    return replace(graph, origin=Origin(source.form))


def read_sets(content: Content, options: ReadOptions, any_value: bool = True) -> Hypergraph:
    table = _without_totals(_split(source := table_of(content), True, options))
    height, width = len(table.rows), len(table.rows[0].cells)
    rows, columns = _entries(table.rows, any_value).nonzero()
    labels, elements = labels_of(table.column_names, width, options)
    names, owners = labels_of(table.row_names if options.rows else [], height, options)
    sets = csr.from_pairs(owners[rows], elements[columns], height)
    origin = Origin(source.form, f"a row for each {(options.rows or 'sets')[:-1]}")
    return Hypergraph(labels, sets, names=names if options.rows else None, origin=origin)


def read_pairs(content: Content, options: ReadOptions) -> Hypergraph:
    """Values besides 0 and 1 are more likely distances than entries."""
    if options.radius is not None:
        return wide.read(table_of(content), options)
    return read_sets(content, options, any_value=False)


def _split(source: Table, of_sets: bool, options: ReadOptions) -> _Table:
    rows, declared = trimmed(source.rows()), source.has_header or options.header
    width = len(rows[-1].cells)
    cornerless = len(rows[0].cells) == width - 1  # as R's write.table has it
    if cornerless and options.header is not False and are_distinct(rows[0].cells):
        rows = [Row(rows[0].line, ["", *rows[0].cells]), *rows[1:]]
    for line, cells in rows:
        if len(cells) != width:
            raise InputError(f"line {line}: {len(cells)} cells, but the last row has {width}")
    headed = _has_header(rows, of_sets) if declared is None else declared
    header, body = rows[0].cells if headed else [], rows[headed:]
    if not body:
        raise InputError("the matrix has no rows")
    named = options.row_names
    if not (_has_row_names(header, body, of_sets) if named is None else named):
        return _Table(header, [], body)
    values = [Row(line, cells[1:]) for line, cells in body]
    return _Table(header[1:], [cells[0] for _, cells in body], values)


def _without_totals(table: _Table) -> _Table:
    across, down, rows = table
    if down[1:] and not are_binary(rows[-1].cells) and skips_total(down[-1]):
        down, rows = down[:-1], rows[:-1]
    if across[1:] and not are_binary(c[-1] for _, c in table.rows) and skips_total(across[-1]):
        across, rows = across[:-1], [Row(line, cells[:-1]) for line, cells in rows]
    return _Table(across, down, rows)


def _has_header(rows: list[Row], of_sets: bool) -> bool:
    first = rows[0].cells
    corner, names = first[0], first[1:]
    if has_names(names):
        return True
    if len(rows) == 1 or not names or not are_distinct(names):
        return False
    if not of_sets and len(rows) == len(first) and NUMBER.fullmatch(corner):
        return False
    if not are_binary(names) and are_binary(_inner_cells(rows[1:])):
        return True
    below = [cells[0] for _, cells in rows[1:]]
    has_ids = are_distinct(below) and not (has_names(below) or are_binary(below))
    if (has_names([corner]) and has_ids) or (corner == "" and counts_up(below)):
        return True
    if not of_sets and len(rows) != len(first):
        return len(rows) > len(first)
    if corner == "" and are_distinct(below):
        if any(row.cells[index] for index, row in enumerate(rows[: len(first)])):
            return True
    elif not of_sets:
        return has_names([corner])
    elif not (counts_up(names) or first == ["0", "1"]):
        return False
    cause = (
        f"may be numbers of columns, or values: say {Flag('header', True)} or"
        f" {Flag('header', False)}"
    )
    raise InputError(f"line {rows[0].line}: {cause}")


def _has_row_names(header: list[str], body: list[Row], of_sets: bool) -> bool:
    names = [cells[0] for _, cells in body]
    if header[:1] == [""]:
        return True
    if has_names(names):  # unless that is a slip among values
        return are_distinct(names) or 2 * sum(value_of(name) is None for name in names) > len(names)
    if not are_distinct(names) or are_binary(names):
        return False
    if not of_sets:
        return len(body[0].cells) == len(body) + 1
    if are_binary(_inner_cells(body)):
        return True
    if header or counts_up(names):
        raise InputError(
            f"the first column may be ids or values: say {Flag('row_names', True)} or"
            f" {Flag('row_names', False)}"
        )
    return False


def _inner_cells(rows: list[Row]) -> set[str]:
    return set(chain.from_iterable(cells[1:] for _, cells in rows))


def _entries(rows: list[Row], any_value: bool) -> Array:
    values = {cell: value_of(cell) for cell in set(chain.from_iterable(row.cells for row in rows))}
    if None in values.values():
        line, cell = next((n, cell) for n, cells in rows for cell in cells if values[cell] is None)
        raise InputError(f"line {line}: {quoted(cell)} is no number: write 0 for no entry")
    if not are_binary(values):
        cause = "the matrix has values besides 0 and 1"
        advice = f"for distances: {Flag('radius')} and {Flag('rows')}"
        if not any_value:
            raise InputError(f"{cause} ({advice})")
        note(f"{cause}: each that is not 0 is an entry alike ({advice})")
    return np.array([np.fromiter(map(values.__getitem__, row.cells), np.bool_) for row in rows])


def _vertex_names(table: _Table) -> list[str]:
    """The names in the rows' order. R changes those of columns, and may number either side."""
    rows, columns = table.row_names, table.column_names
    if not (rows and columns):
        return rows or columns
    row_gists, column_gists = ([_gist(name) for name in names] for names in (rows, columns))
    if set(rows) == set(columns) or row_gists == column_gists:
        return rows
    if set(row_gists).isdisjoint(column_gists) or (
        counts_up(row_gists) and counts_up(column_gists)
    ):
        if counts_up(row_gists) or row_gists == ["0", "1"]:
            return columns
        if counts_up(column_gists):
            return rows
    cause = "the rows and the columns have different names, so the matrix is no graph"
    raise InputError(f"{cause} (if its rows are sets: {Flag('problem', 'hs')})")


def _gist(name: str) -> str:
    return re.sub(r"^[VX](?=\d)|\W", "", name)
