"""The numbers in a column. Which mark is the decimal one is decided for the column as a whole.

If every mark in a column has three digits behind it, `--decimal point` or `comma` settles it.
Without that flag, it depends on what separates the columns:

- Between commas, `1.400` is 1.4, with a note if there are whole numbers too. `1,400` is 1400, with
  a note.
- Between tabs or spaces, `1.400` is 1.4, with a note, and `1,400` is refused.
- Between semicolons both are refused. Only if all distances look like `1.400`, and the radius is
  below 1000, is that 1.4, with a note.
"""

import re
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.geometry import ANGLE, ANGLES, HEX_WKB, PAIR, WKT
from pace.formats.tables.column import Column
from pace.formats.text.encoding import quoted

_SPACES = " '\u2019\xa0\u2009\u202f"  # which group thousands wherever they occur
_ABSENT = {"", ".", "-", "\u2013", "\u2014", "na", "n.a.", "n/a", "#n/a", "#nv", "<na>", "\\n"}
_ABSENT |= {"nan", "null", "none", "-inf", "-infinity"}
_INFINITE = {"inf", "+inf", "infinity", "\u221e"}


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    plain = rf"(\d+([{decimal}]\d*)?|[{decimal}]\d+)(e[-+]?\d{{1,3}})?"
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands}{_SPACES}])\d{{3}}((?P=mark)\d{{3}})*"
    return re.compile(rf"[-+]?({plain}|{grouped}([{decimal}]\d*)?)", re.IGNORECASE | re.ASCII)


_STYLES = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_CHANGES = {"point": {",": ""}, "comma": {".": "", ",": "."}}


def is_number(cell: str) -> bool:
    return len(cell) <= 400 and any(style.fullmatch(cell) for style in _STYLES.values())


def is_angle(cell: str) -> bool:
    """Whether it has degrees in a form that only they have, as 42°18'N."""
    is_marked = any(mark in cell for mark in "°º˚:") or (cell[:1] + cell[-1:]).strip(
        "-+.0123456789"
    )
    return bool(len(cell) <= 40 and is_marked and ANGLE.fullmatch(cell))


def is_place(cell: str, is_expected: bool = False) -> bool:
    """Whether it is a whole point. Unless one `is_expected`, `(1, 2)` is more likely a name."""
    if WKT.match(cell) or HEX_WKB.match(cell) or cell.startswith("b'\\x01\\x01\\x00"):
        return True
    if len(cell) > 100 or is_number(cell):
        return False
    if pair := PAIR.fullmatch(cell):
        return is_expected or all(len(part.partition(".")[2]) > 2 for part in pair.groups())
    return bool(
        (pair := ANGLES.fullmatch(cell)) and all(is_angle(part.strip()) for part in pair.groups())
    )


def as_integer(cell: str) -> str:
    """An id that has been a float: `7.0`, or `7.000e+00` from `numpy.savetxt`. Others stay."""
    is_float = re.fullmatch(r"\d{1,18}\.0|\d\.\d{1,30}e\+[01]\d", cell, re.ASCII)
    return str(int(Decimal(cell))) if is_float and Decimal(cell) % 1 == 0 else cell


def is_blank(cell: str) -> bool:
    """Whether a cell stands where a number might: `NA`, `inf` and the like."""
    return cell.lower() in _ABSENT or cell.lower() in _INFINITE


class Numbers:
    """Each cell must be a number or blank."""

    def __init__(
        self,
        column: Column,
        place: Callable[[int], str],
        what: str,
        delimiter: str | None,
        decimal: str | None,
        radius: Decimal | None = None,
    ) -> None:
        """`place` says where a cell stands. `decimal`, or else a radius, settles a doubt."""
        self._column, self._place, self._what, self._radius = column, place, what, radius
        self._shapes = shapes = column.shapes()
        self._numeric = [not is_blank(text) for text in shapes.texts]
        self.given = shapes.where(self._numeric)
        self.infinite = shapes.where([text.lower() in _INFINITE for text in shapes.texts])
        self.stated = self.given | self.infinite
        changes = dict.fromkeys("+" + _SPACES, "") | _CHANGES[self._style(delimiter, decimal)]
        used = set("".join(shapes.texts))
        self._changes = {old: new for old, new in changes.items() if old in used}

    def floats(self) -> Array:
        """NaN where a cell is blank."""
        values = np.full(len(self.given), np.nan)
        values[self.given] = self._column.floats(self.given, self._changes)
        return values

    def exact(self, rows: Array) -> tuple[list[Decimal], Array]:
        """The numbers in a mask of the rows, and for each of those rows the index of its own."""
        (texts, codes), table = self._column.texts(rows), str.maketrans(self._changes)
        return [Decimal(text.translate(table)) for text in texts], codes

    def first(self, rows: Array) -> tuple[str, str]:
        """Where the first cell in a mask stands, and its text."""
        row = int(rows.argmax())
        text = self._column.texts(np.arange(len(rows)) == row).texts[0]
        return self._place(row), quoted(text)

    def _style(self, delimiter: str | None, decimal: str | None) -> str:
        if (wrong := self._rows([not is_number(text) for text in self._shapes.texts])).any():
            line, text = self.first(wrong)
            raise InputError(f"{line}: {text} is no {self._what}: write it like 1200 or 0.5")
        misfits = {
            name: self._rows([not style.fullmatch(text) for text in self._shapes.texts])
            for name, style in _STYLES.items()
        }
        fitting = [name for name in _STYLES if not misfits[name].any()]
        if not fitting:
            (line, text), (other_line, other) = map(self.first, misfits.values())
            raise InputError(
                f"{line}: {text} has a decimal comma, but {other} in {other_line} a decimal point"
            )
        marked = self._rows(["." in text or "," in text for text in self._shapes.texts])
        if len(fitting) == 1 or not marked.any():
            return fitting[0]
        return decimal or self._style_by_delimiter(marked, delimiter)

    def _style_by_delimiter(self, marked: Array, delimiter: str | None) -> str:
        """Each mark has three digits behind it, so it may be a decimal mark or part thousands."""
        line, text = self.first(marked)
        has_point = "." in text
        own, other = ("point", "comma") if has_point else ("comma", "point")
        uniform = has_point and not (marked != self.given).any()
        # Read as thousands, no distance would be within so small a radius.
        fits_radius = uniform and self._radius is not None and self._radius < 1000
        if (delimiter == ";" and not fits_radius) or (delimiter != "," and not has_point):
            raise InputError(
                f"{line}: the {own} in {text} may be the decimal mark (say"
                f" {Flag('decimal', own)})"
                f" or part thousands (say {Flag('decimal', other)})"
            )
        if delimiter != "," or not uniform:
            role = "the decimal mark" if has_point else "a mark of thousands"
            note(f"the {own} in {text} is read as {role}", Flag("decimal", "comma"), "if it is not")
        return "point"

    def _rows(self, marks: list[bool]) -> Array:
        """A mask of the cells that are not blank and whose shape is marked."""
        return self._shapes.where([a and b for a, b in zip(marks, self._numeric, strict=True)])
