"""A dense matrix, with or without labels: of a graph, or with sets as rows. 0 means no entry."""

import re
from itertools import chain
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import note
from pace.formats.arcs import graph_of_arcs
from pace.formats.options import ReadOptions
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
from pace.formats.tables.distances import read_wide
from pace.formats.tables.rows import Row, read_rows
from pace.formats.tables.table import Table
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER, number_names


class _Table(NamedTuple):
    column_names: list[str]  # empty if there are none
    row_names: list[str]
    rows: list[Row]


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    if options.radius is not None:
        return read_wide(Table(text, None), options)
    of_sets = options.wants_sets or options.rows is not None
    table = _split(trimmed(read_rows(text, None)), of_sets, options)
    if of_sets:
        table = _without_totals(table)
    height, width = len(table.rows), len(table.rows[0].cells)
    if not of_sets and height != width:
        cause = f"the matrix has {height} rows and {width} columns, so it is no graph"
        raise InputError(f"{cause} (if its rows are sets: --problem hs)")
    rows, columns = _entries(table.rows, options).nonzero()
    if of_sets:
        labels, elements = labels_of(table.column_names, width, options)
        if options.rows is None:
            return Hypergraph(labels, csr.from_pairs(rows, elements[columns], height))
        names, owners = labels_of(table.row_names, height, options)
        sets = csr.from_pairs(owners[rows], elements[columns], height)
        return Hypergraph(labels, sets, names=names)
    labels, tails = labels_of(_vertex_names(table), width, options)
    heads = tails
    if table.column_names and set(table.column_names) == set(table.row_names):
        heads = number_names(table.column_names)[1]  # they may be in another order
    return graph_of_arcs(labels, tails[rows], heads[columns], options.directed)


def _split(rows: list[Row], of_sets: bool, options: ReadOptions) -> _Table:
    width = len(rows[-1].cells)
    cornerless = len(rows[0].cells) == width - 1  # as R's write.table has it
    if cornerless and options.header is not False and are_distinct(rows[0].cells):
        rows = [Row(rows[0].line, ["", *rows[0].cells]), *rows[1:]]
    for line, cells in rows:
        if len(cells) != width:
            raise InputError(f"line {line}: {len(cells)} cells, but the last row has {width}")
    headed = _has_header(rows, of_sets) if options.header is None else options.header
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
    cause = "may be numbers of columns, or values: say --header or --no-header"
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
        raise InputError("the first column may be ids or values: say --row-names or --no-row-names")
    return False


def _inner_cells(rows: list[Row]) -> set[str]:
    return set(chain.from_iterable(cells[1:] for _, cells in rows))


def _entries(rows: list[Row], options: ReadOptions) -> Array:
    values = {cell: value_of(cell) for cell in set(chain.from_iterable(row.cells for row in rows))}
    if None in values.values():
        line, cell = next((n, cell) for n, cells in rows for cell in cells if values[cell] is None)
        raise InputError(f"line {line}: {quoted(cell)} is no number: write 0 for no entry")
    if not are_binary(values):
        cause = "the matrix has values besides 0 and 1"
        advice = "for distances: --radius and --rows"
        if options.wants_pairs:
            raise InputError(f"{cause} ({advice})")
        note(f"{cause}: each that is not 0 is an entry alike ({advice})")
    return np.array([np.fromiter(map(values.__getitem__, row.cells), np.bool_) for row in rows])


def _vertex_names(table: _Table) -> list[str]:
    """In the order of the rows. R changes the names of columns, and may number either side."""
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
    raise InputError(f"{cause} (if its rows are sets: --problem hs)")


def _gist(name: str) -> str:
    return re.sub(r"^[VX](?=\d)|\W", "", name)
