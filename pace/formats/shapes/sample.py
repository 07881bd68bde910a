"""The start of a file, which is all that most tests of its shape look at."""

from typing import NamedTuple

from pace.core.errors import InputError
from pace.core.notes import held_notes
from pace.formats.tables.delimiters import declared_delimiter, find_delimiter
from pace.formats.tables.rows import remark_above, split_rows
from pace.formats.tables.table import Row, Table
from pace.formats.tables.text import Content

_GLANCE = 100_000  # bytes
_LINES = 400
_FEWEST_LINES = 4  # however long they are, up to:
_MOST_BYTES = 2**22


class Sample(NamedTuple):
    text: bytes  # whole lines; none for a typed table
    rows: list[Row]  # the first of them; none if they are no table
    whole: bool  # whether the rows are all of the file's
    remark: Row | None  # a comment above them that may be their header


class Verdict(NamedTuple):
    kind: str
    sure: bool = False
    rival: str | None = None  # the other reading, unless it is a plain list


def start_of(text: bytes) -> bytes:
    """Whole lines."""
    end = text.rfind(b"\n", 0, _GLANCE) if len(text) > _GLANCE else len(text)
    end = max(end, len(b"\n".join(text[:_MOST_BYTES].split(b"\n", _FEWEST_LINES)[:_FEWEST_LINES])))
    return text[:end]


def sample_of(content: Content) -> Sample:
    if isinstance(content, Table):
        is_whole = len(content.head) >= len(content.body(0, ()).lines) + content.has_header
        return Sample(b"", content.head[:_LINES], is_whole and len(content.head) <= _LINES, None)
    lines = (text := start_of(content)).rstrip(b"\n").split(b"\n", _LINES)
    whole = len(lines) <= _LINES and len(text) + 1 >= len(content)
    start = b"\n".join(lines[:_LINES]).decode(errors="replace")
    with held_notes():  # the reader gives the notes, and the errors
        try:
            first = start.partition("\n")[0]
            delimiter = declared_delimiter(first) or find_delimiter(start.split("\n"), None)
            rows = split_rows(start, delimiter)
        except InputError:
            return Sample(text, [], whole, None)
    return Sample(text, rows, whole, remark_above(start, rows[0], delimiter) if rows else None)
