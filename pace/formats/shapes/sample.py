"""The start of a file, which is all that most tests of its shape look at."""

from typing import NamedTuple

from pace.core.errors import InputError
from pace.core.notes import held_notes
from pace.formats.tables.delimiters import find_delimiter
from pace.formats.tables.rows import Row, remark_above, split_rows

_GLANCE = 100_000  # bytes
_LINES = 400
_FEWEST_LINES = 4  # however long they are, up to:
_MOST_BYTES = 2**22


class Sample(NamedTuple):
    text: bytes  # whole lines
    rows: list[Row]  # the first of them; none if they are no table
    whole: bool  # whether the rows are all of the file's
    remark: Row | None  # a comment above them that may be their header


class Verdict(NamedTuple):
    kind: str
    sure: bool = False
    rival: str | None = None  # the other reading, unless it is a plain list


def sample_of(text: bytes) -> Sample:
    end = text.rfind(b"\n", 0, _GLANCE) if len(text) > _GLANCE else len(text)
    end = max(end, len(b"\n".join(text[:_MOST_BYTES].split(b"\n", _FEWEST_LINES)[:_FEWEST_LINES])))
    lines = text[:end].rstrip(b"\n").split(b"\n", _LINES)
    whole = len(lines) <= _LINES and end + 1 >= len(text)
    start = b"\n".join(lines[:_LINES]).decode(errors="replace")
    with held_notes():  # the reader gives the notes, and the errors
        try:
            rows = split_rows(start, None)
            remark = rows and remark_above(start, rows[0], find_delimiter(start.split("\n"), None))
        except InputError:
            rows, remark = [], None
    return Sample(text[:end], rows, whole, remark or None)
