"""The two names on each row of a table of edges or pairs."""

from collections.abc import Hashable, Iterable
from itertools import chain

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.tables.cells import skips_total
from pace.formats.tables.column import Coded
from pace.formats.tables.heading import Heading, Joined
from pace.formats.tables.matching import Match
from pace.formats.tables.numbers import as_integer
from pace.formats.tables.schemas import Role
from pace.formats.tables.table import Body, Table
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names


def names_in(body: Body, columns: Joined) -> Coded:
    """The cells of several columns are joined by colons, as in `cart.py:7`."""
    names, *further = (body.names(column) for column in columns)
    for other in further:
        size = len(other.texts)
        pairs, codes = np.unique(names.codes * np.int64(size) + other.codes, return_inverse=True)
        parts = [(names.texts[pair // size], other.texts[pair % size]) for pair in pairs.tolist()]
        names = Coded([":".join(both) if any(both) else "" for both in parts], codes)
        if len(set(names.texts)) < len(parts):
            twice = next(text for text in names.texts if names.texts.count(text) > 1)
            raise InputError(f"different cells join into the same name {quoted(twice)}")
    return names


def numbered(*columns: Coded) -> tuple[list[Hashable], list[Array]]:
    """The labels of all these names, and each row's index among them. An empty cell has -1."""
    own = [column.texts for column in columns]
    # pandas writes the ids of a column with a gap as 7.0, and those of the other column as 7.
    if any(any(texts) and all(map(str.isdecimal, filter(None, texts))) for texts in own):
        own = [
            list(map(as_integer, texts)) if all(t.endswith(".0") for t in texts if t) else texts
            for texts in own
        ]
    texts = list(chain.from_iterable(own))
    numbers = np.full(len(texts), -1, np.int32)
    labels, numbers[[bool(text) for text in texts]] = number_names([*filter(None, texts)])
    parts = np.split(numbers, np.cumsum([len(column.texts) for column in columns]))
    return labels, [part[column.codes] for part, column in zip(parts, columns, strict=False)]


def repeats_header(found: Match, roles: tuple[Role, Role], columns: list[Coded]) -> Array:
    """A mask of the rows that are the header again, as where files were put together."""
    own = (":".join(map(found.heading.name, found.columns[role])) for role in roles)
    first, second = (column.equals(name) for column, name in zip(columns, own, strict=True))
    is_name = (first != second).any()  # then `a,b` is an edge below the header `a,b`
    return first & second & bool(found.heading.header and not is_name)


def without_total(body: Body, columns: Iterable[int]) -> Table | None:
    """The table without its last row, if that is called a total in one of these columns."""
    for texts, codes in map(body.names, columns if len(body.lines) > 2 else ()):
        name = texts[codes[-1]]
        is_plain = name.lower() not in ("all", "sum", "somme")  # which may be places
        if is_plain and np.count_nonzero(codes == codes[-1]) == 1 and skips_total(name):
            return body.table.above(body.lines[-1])
    return None


def surplus_cells(heading: Heading, body: Body) -> Array:
    """A mask of the rows with a cell beyond the header's last, as an unquoted comma makes one."""
    if not heading.header or not body.table.delimiter or not (body.widths > heading.width).any():
        return np.zeros(len(body.lines), np.bool_)
    return ~body.table.body(heading.start, [heading.width]).names(heading.width).equals("")


def check_widths(heading: Heading, body: Body) -> None:
    cause = f"more cells than the header: quote those that have a {body.table.delimiter!r}"
    body.refuse(surplus_cells(heading, body), cause)
    if not heading.header:
        body.refuse(body.widths != body.widths[0], "another number of cells than the first row")
