"""What is known of a table's columns before its body is read: their names and their first cells."""

import csv
import re
from functools import cache
from typing import Literal

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.tables.cells import counts_up
from pace.formats.tables.numbers import is_blank, is_number
from pace.formats.tables.table import Row
from pace.formats.tables.words import ATTRIBUTES, Sign, is_id, sign_of
from pace.formats.text.encoding import quoted

Joined = tuple[int, ...]  # columns that together make one name
Content = Literal["integers", "numbers", "names"]

_EDGE = re.compile(
    r"(edge|link|arc|segment|street|road|way|pipe|branch|line)[\W_]?(id|no|nr|name)?", re.IGNORECASE
)


class Heading:
    def __init__(self, header: Row | None, rows: list[Row], start: int = 0) -> None:
        """The data begins at `rows[start]`."""
        self.rows, self.start = rows[start:], start
        self.content = cache(self._content)
        if header and self._lacks_corner(header):
            header = Row(header.line, ["", *header.cells])
        self.header = header
        self.width = len(header.cells) if header else max(len(row.cells) for row in self.rows)
        # Without empty columns, and without the row numbers that pandas and R write.
        self.columns = [at for at in range(self.width) if self.name(at) or self.cells(at)]
        has_index = header and len(self.columns) > 2 and self._is_index(self.columns[0])
        self.index = [self.columns.pop(0)] if has_index else []
        self.names = list(map(self.name, range(self.width)))

    def name(self, column: int) -> str:
        return self.header.cells[column] if self.header and column < self.width else ""

    def sign(self, column: int) -> Sign | None:
        return sign_of(self.name(column))

    def cells(self, column: int) -> list[str]:
        """The column's filled cells."""
        return [cell for row in self.rows for cell in row.cells[column : column + 1] if cell]

    def numbers_edges(self, first: int, *ends: int) -> bool:
        """Whether a column like `LINK` stands before two that have the same vertices."""
        own, others = self.name(first), "".join(map(self.name, ends)).lower()
        is_called = _EDGE.fullmatch(own) or (is_id(own) and others in ("ab", "ij"))
        if not is_called or len(set(self.cells(first))) < len(self.rows):
            return False
        is_alike = self.content(ends[0]) == self.content(ends[1])
        is_alike &= not any(self.sign(at) in ATTRIBUTES for at in ends)
        return is_alike and not set(self.cells(ends[0])).isdisjoint(self.cells(ends[1]))

    def shown(self, columns: Joined) -> str:
        """The columns' names, for a message."""
        if all(map(self.name, columns)):
            return quoted("+".join(map(self.name, columns)))
        return "column " + "+".join(str(column + 1) for column in columns)

    def find(self, given: str, flag: Flag | str) -> list[Joined]:
        """The columns that the user names, as in `test,file+line` or `2,1,3`."""
        terms = [given] if self._named(given) else terms_of(given)
        found = [
            tuple(self._one(part, flag) for part in ([term] if self._named(term) else _parts(term)))
            for term in terms
        ]
        is_last_repeated = len(found[-1]) == 1 and any(found[-1][0] in one for one in found[:-1])
        if len(set(found)) < len(found) or is_last_repeated:
            raise InputError(f"{flag} names the same column twice")
        return found

    def _one(self, name: str, flag: Flag | str) -> int:
        named = self._named(name)
        if _is_position(name) and 1 <= int(name) <= self.width:
            if named not in ([], [int(name) - 1]):
                message = f"{flag}: {name} is read as a position, not as the column of that name"
                note(f"{message}, which is number {named[0] + 1}")
            return int(name) - 1
        if len(named) > 1:
            raise InputError(f"{flag}: several columns are called {quoted(name)}: give a number")
        if not named:
            names = ", ".join(self.shown((column,)) for column in range(min(self.width, 12)))
            known = f"the table has {names}" if self.header else f"there are {self.width}"
            raise InputError(f"{flag}: there is no column {quoted(name)}: {known}")
        return named[0]

    def _named(self, name: str) -> list[int]:
        names = list(enumerate(self.names)) if name else []
        return [at for at, own in names if own == name] or [
            at for at, own in names if _gist(own) == _gist(name)
        ]

    def _content(self, column: int) -> Content:
        cells = [cell for cell in set(self.cells(column)) if not is_blank(cell)]
        if all(cell.isdecimal() for cell in cells):
            return "integers"
        return "numbers" if 2 * sum(map(is_number, cells)) > len(cells) else "names"

    def _is_index(self, column: int) -> bool:
        return self.name(column) in ("", "Unnamed: 0") and self._numbers_rows(column)

    def _numbers_rows(self, column: int) -> bool:
        return self.content(column) == "integers" and len(set(self.cells(column))) == len(self.rows)

    def _lacks_corner(self, header: Row) -> bool:
        """R and pandas print no name above the row numbers. People omit that of a last column."""
        last = len(header.cells)
        longer = all(len(cells) == last + 1 and cells[-1] for _, cells in self.rows)
        if not (longer and len(self.rows) > 2 and self._numbers_rows(0)):
            return False
        if self.content(1) == self.content(2) == "names":
            return True
        lacks = counts_up(self.cells(0)) and (last > 2 or self.content(1) == self.content(2))
        reading = "the first column is read as row numbers" if lacks else "the last column has none"
        note(f"the header lacks a name: {reading} (to change that: {Flag('columns')}, by number)")
        return lacks


def terms_of(given: str) -> list[str]:
    """The parts of a flag's value between commas. A name that has one is put in double quotes."""
    try:
        return [term.strip() for term in next(csv.reader([given], skipinitialspace=True))]
    except csv.Error:
        return [given]


def has_named(row: Row, given: str) -> bool:
    """Whether a row has the names that the user gives for columns, and there are any."""
    own = set(map(_gist, row.cells))
    names = [term for term in terms_of(given) if _gist(term) in own]
    names += [part for term in terms_of(given) if term not in names for part in _parts(term)]
    names = [name for name in names if not _is_position(name)]
    return bool(names) and own.issuperset(map(_gist, names))


def names_columns(given: str) -> bool:
    return not all(_is_position(part) for term in terms_of(given) for part in _parts(term))


def _parts(term: str) -> list[str]:
    return [part.strip() for part in term.split("+")]


def _is_position(name: str) -> bool:
    return name.isdecimal() and len(name) < 10


def _gist(name: str) -> str:
    return name.lstrip("#").casefold()
