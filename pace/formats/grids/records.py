"""The lines of a PSS/E file, as records of fields."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pace.core.errors import InputError
from pace.formats.text.encoding import quoted

# Commas or blanks separate, and two commas leave a field out.
_FIELD = rb"""\s*(?:(/.*)|(%b|".*?"|[^\s,/'"]+%b)\s*,?|,|(\S))"""
_END = rb"(?![^\s,/])"
# An apostrophe in a name is doubled, or has no separator after it, or at least no comma.
_DIALECTS = (
    re.compile(_FIELD % (rb"'(?:[^']|'')*'" + _END, _END)),
    re.compile(_FIELD % (rb"'.*?'" + _END, b"")),
    re.compile(_FIELD % (rb"'.*?'(?=\s*(?:[,/]|$))", _END)),
)
_NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE)


class Record(NamedTuple):
    place: str
    fields: list[bytes]
    names: Sequence[str] = ()  # of the fields, if the file has any
    comment: bytes = b""

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def name(self, column: int) -> str:
        return f"the field '{self.names[column]}'" if self.names else f"field {column + 1}"

    def field(self, column: int) -> bytes:
        return self.fields[column] if column < len(self.fields) else b""

    def number(self, column: int, default: float | None = None) -> float:
        field = self.field(column)
        if not field and default is not None:
            return default
        if not _NUMBER.fullmatch(field):
            raise self.fault(f"expected a number in {self.name(column)}, found {quoted(field)}")
        return float(field.lower().replace(b"d", b"e"))

    def integer(self, column: int, default: int | None = None) -> int:
        if not (value := float(self.number(column, default))).is_integer():
            raise self.fault(f"expected a whole number in {self.name(column)}, found {value}")
        return int(value)

    def code(self, column: int, allowed: range) -> int:
        """A status or a type, 1 by default. Any other value shows that the fields have shifted."""
        if (value := self.integer(column, 1)) not in allowed:
            raise self.fault(f"expected {allowed[0]} to {allowed[-1]} in {self.name(column)}")
        return value

    def bus(self, column: int, default: int | None = None) -> int:
        """A minus sign marks the metered end."""
        return abs(self.integer(column, default))

    def ends_section(self) -> bool:
        return self.fields[0] == b"0" and not any(map(_NUMBER.fullmatch, self.fields[1:]))

    def ends_file(self) -> bool:
        return self.fields in ([b"Q"], [b"q"])


class Records:
    def __init__(self, text: bytes) -> None:
        lines = enumerate(text.split(b"\n"), 1)
        self._lines = [line for line in lines if not line[1].lstrip().startswith(b"@!")]
        self._lines.reverse()

    def skip(self, count: int) -> None:
        """Passes over lines of a record. One that is blank has all its defaults."""
        for _ in range(count):
            self._pop()

    def continuation(self) -> Record:
        number, line = self._pop()
        for dialect in _DIALECTS:
            parts = dialect.findall(line.rstrip())
            if not any(stray for _, _, stray in parts):
                break
        else:
            raise InputError(f"line {number}: a quote is not closed")
        comment = parts.pop()[0] if parts and parts[-1][0] else b""
        return Record(f"line {number}", [field for _, field, _ in parts], comment=comment)

    def start(self) -> Record | None:
        """The first line of the next record, if there is one."""
        while self._lines:
            if (record := self.continuation()).fields:
                return record
        return None

    def _pop(self) -> tuple[int, bytes]:
        if not self._lines:
            raise InputError("the file ends inside a record")
        return self._lines.pop()
