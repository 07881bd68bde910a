"""A candidate and a demand that it covers per row, perhaps with the distance between them."""

import re
import warnings
from collections.abc import Hashable
from decimal import Decimal

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.formats.options import ReadOptions
from pace.formats.tables.rows import Row, read_rows
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER, number_names


def _named(words: str) -> re.Pattern[str]:
    return re.compile(rf"({words})s?[ _-]?(id|name|no|index|idx|point|case)?", re.IGNORECASE)


_CANDIDATE = _named("site|facility|candidate|set|test|sensor|station|depot|store|warehouse|supply")
_DEMAND = _named("client|demand|customer|element|item|requirement")
_HEADINGS = _named("origin|destination|source|target|from|to|input")
_DISTANCE = re.compile(r"dist|met(re|er)|km|mile|time|minute|second|duration|length", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def names_pair(row: Row) -> bool:
    """Whether the row is a header like `site,client`."""
    return all(any(map(pattern.fullmatch, row.cells)) for pattern in (_CANDIDATE, _DEMAND))


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    rows = read_rows(text, options.format)
    while options.header is not False and rows[0].filled == 1 and any(map(_is_heading, rows[1:20])):
        del rows[0]  # a title
    header = (
        rows.pop(0) if (_has_header(rows) if options.header is None else options.header) else None
    )
    columns = _columns(header, options)
    for row in rows:
        if len(row.cells) <= max(columns[:2]) or (
            not header and len(row.cells) != len(rows[0].cells)
        ):
            cause = "expected a candidate and a demand (for a set per line: --format sets)"
            raise InputError(f"line {row.line}: {cause}")
    # A row with one of the two names a candidate that covers nothing, or a demand out of reach.
    candidates, demands = ([row.cells[column] for row in rows] for column in columns[:2])
    near = np.array(
        [bool(one and other) for one, other in zip(candidates, demands, strict=True)], bool
    )
    if options.radius is not None:
        near[near] = [
            _distance(rows[index], columns[2]) <= options.radius for index in np.flatnonzero(near)
        ]
    elif any(row.filled > 2 + (header.indent if header else 0) for row in rows):
        message = "each row is read as a pair, and further columns are skipped (see --radius)"
        warnings.warn(message, stacklevel=2)
    (labels, members), (names, owners) = (_numbered(cells) for cells in (candidates, demands))
    return Hypergraph(labels, csr.from_pairs(owners[near], members[near], len(names)), names=names)


def _numbered(cells: list[str]) -> tuple[list[Hashable], Array]:
    numbers = np.full(len(cells), -1, np.int32)
    labels, numbers[np.array(list(map(bool, cells)), bool)] = number_names([*filter(None, cells)])
    return labels, numbers


def _is_heading(row: Row) -> bool:
    patterns = _CANDIDATE, _DEMAND, _HEADINGS
    return sum(any(pattern.fullmatch(cell) for pattern in patterns) for cell in row.cells) > 1


def _has_header(rows: list[Row]) -> bool:
    first, rest = rows[0], rows[1:]
    if _is_heading(first):
        return True
    if first.cells[:3] == ["", "0", "1"]:  # as pandas writes it
        return True
    columns = [
        [row.cells[index] for row in rest if index < len(row.cells)]
        for index in range(len(first.cells))
    ]
    if not rest or any(map(NUMBER.fullmatch, first.cells)):
        return False
    if any(name in column for name, column in zip(first.cells[:2], columns, strict=False)):
        return False
    if any(column and all(map(NUMBER.fullmatch, filter(None, column))) for column in columns):
        return True
    choice = "may be a header or a pair: say --header or --no-header"
    raise InputError(f"line {first.line}: {quoted(' '.join(first.cells))} {choice}")


def _columns(header: Row | None, options: ReadOptions) -> list[int]:
    """Of the candidate, the demand and the distance: by their names, and else in this order."""
    if header is None:
        return [0, 1, 2]
    found = [
        next((index for index, cell in enumerate(header.cells) if matches(cell)), None)
        for matches in (_CANDIDATE.fullmatch, _DEMAND.fullmatch, _DISTANCE.search)
    ]
    others = [
        index
        for index in range(header.indent, max(len(header.cells), header.indent + 3))
        if index not in found
    ]
    if len(others) > found.count(None) and None in found[: 2 + (options.radius is not None)]:
        raise InputError(
            f"line {header.line}: name the columns site, client and distance, or drop the others"
        )
    return [others.pop(0) if index is None and others else index or 0 for index in found]


def _distance(row: Row, column: int) -> Decimal:
    cell = row.cells[column] if column < len(row.cells) else ""
    if cell.lower() in ("inf", "infinity"):
        return Decimal("inf")
    if (
        not NUMBER.fullmatch(cell)
        or _THOUSANDS.fullmatch(cell)
        or len(cell.lower().partition("e")[2]) > 5
    ):
        raise InputError(
            f"line {row.line}: expected a distance like 1200 or 0.5, found {quoted(cell)}"
        )
    return Decimal(cell.replace(",", "."))
