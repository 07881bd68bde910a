"""Splits text into rows of cells."""

import csv
import re
from collections.abc import Callable, Iterator

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.tables.delimiters import declared_delimiter, has_marked_names
from pace.formats.tables.table import Row

_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
# A name like test_add[1,2], which is not in quotes.
CUT_BRACKET = re.compile(r'(?:^|(?<=,))[^",\[]*\w\[[^\[\]",]*,[^\[\]"]*\][^",]*(?=,|$)')
_SPACE_AFTER_QUOTE = re.compile(r'" +(?=[,;\t]|$)')


def split_rows(text: str, delimiter: str | None) -> list[Row]:
    """The rows that are neither empty nor comments."""
    lines = text.split("\n")
    if declared_delimiter(lines[0]):
        lines[0] = ""
    return split_lines(lines, delimiter, lambda: marked_names(text, delimiter))


def split_lines(
    lines: list[str], delimiter: str | None, names: Callable[[], set[str]], first: int = 1
) -> list[Row]:
    """`names` gives the `marked_names` of the whole file, and `first` is a line's number."""
    for index in _comments(lines, delimiter, names, first):
        lines[index] = ""
    if delimiter:
        rows = _delimited(lines, delimiter, first)
    else:
        rows = (Row(number, _words(line)) for number, line in enumerate(lines, first))
    return [row for row in rows if any(row.cells)]


def marked_names(text: str, delimiter: str | None) -> set[str]:
    """Names like #1 in a later column."""
    later_name = rf'{delimiter} *"?([#%][^{delimiter}"\n]*)'
    return {name.strip() for name in re.findall(later_name, text)}


def remark_above(text: str, row: Row, delimiter: str | None) -> Row | None:
    """The comment right above a row, if it has as many cells: PLINK and NumPy write headers so."""
    above = text.split("\n", row.line)[row.line - 2].strip() if row.line > 1 else ""
    content = above.lstrip("#% \t")
    cells = [cell.strip(' "') for cell in content.split(delimiter)]
    return Row(row.line - 1, cells) if content != above and len(cells) == len(row.cells) else None


def _comments(
    lines: list[str], delimiter: str | None, names: Callable[[], set[str]], first_line: int
) -> list[int]:
    """In a spreadsheet's file, #1 or %x before the delimiter may be a name."""
    marked = [index for index, line in enumerate(lines) if line.lstrip().startswith(("#", "%"))]
    if not marked or delimiter not in (",", ";", "\t"):
        return marked
    comments, later_names = [], names()
    for index in marked:
        first, parted, rest = lines[index].lstrip().partition(delimiter)
        if parted and re.match(r"[#%]\w", first):
            if has_marked_names(lines[index]) or first.strip() in later_names:
                continue
            if delimiter != "\t" and not (rest[:1].isspace() and rest.strip()):
                continue
            if delimiter != "\t" and len(first.split()) == 1:
                message = f"line {first_line + index} is skipped as a comment: if it is data, quote"
                note(f"{message} its first name")
        comments.append(index)
    return comments


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [inside.strip() or bare for inside, bare in _WORD.findall(line)]


def _delimited(lines: list[str], delimiter: str, first: int) -> Iterator[Row]:
    if delimiter == ",":
        lines = [
            CUT_BRACKET.sub(r'"\g<0>"', line) if "[" in line and '"' not in line else line
            for line in lines
        ]
    padded = (_SPACE_AFTER_QUOTE.sub('"', line.strip(" ")) + "\n" for line in lines)
    reader = csv.reader(padded, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield Row(first - 1 + reader.line_num, [cell.strip() for cell in cells])
    except csv.Error as error:
        line = first - 1 + reader.line_num
        raise InputError(f"line {line}: unbalanced quotes: {error}") from None
