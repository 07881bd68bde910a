"""Finds the mark between a table's cells."""

import re
from collections.abc import Iterator
from itertools import islice

from pace.core.errors import InputError
from pace.core.notes import Flag
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER

_SAMPLE = 2000  # lines that vote
# Marks in quotes and in the brackets of a name, as in f(1,2), part nothing.
_ENCLOSED = re.compile(
    r'"[^"]*"|\{.*\}|(?<=\w)(\[[^\[\]]*\]|\([^()]*\))|(?<!\S)\([^()\s]*\)(?=\s+\S)|(?<=\S\s)\([^()\s]*\)'
)
_SEPARATOR = re.compile(r"[\s,;]")
_MARKED_NAMES = re.compile(r"\s*[#%]\w[^,;\t]*[,;\t] *[#%]\w")
_DECIMAL = r"[-+]?\d+,\d+([eE][-+]?\d+)?"
_DECIMAL_CELL = re.compile(rf"(?<=[;\t]) *{_DECIMAL} *(?=[;\t]|$)")
_DECIMAL_WORD = re.compile(rf"(?<= ){_DECIMAL}(?!\S)")
_EMPTY_CELL = re.compile(r"(^|\t) *\t|\t *$")


def declared_delimiter(first_line: str) -> str | None:
    """Excel takes a first line like `sep=;`."""
    declared = re.fullmatch(r'"?sep=(.)"?\s*', first_line, re.IGNORECASE)
    return declared[1] if declared else None


def find_delimiter(lines: list[str], kind: str | None) -> str | None:
    """The mark that most lines have, unless the format settles it. None stands for white space."""
    if kind == "tsv":
        return "\t"
    sample = list(islice(_voters(lines), _SAMPLE))
    if kind != "csv" and _has_bars(lines[:_SAMPLE]):
        return "|"
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;,"}
    mark = ";" if counts[";"] >= max(counts[","], 1) else ","
    if kind == "csv":
        return mark
    if counts["\t"] >= counts[mark]:
        mark = "\t"
    if not 2 * counts[mark] >= len(sample) > 0:
        return None
    if mark == "\t" and _are_numbers(" ".join(sample).split()) and not _has_empty_cells(lines):
        return None
    if mark == "," and _has_decimal_commas(sample, kind):
        return None
    return mark


def has_marked_names(line: str) -> bool:
    """Whether a line that starts like a comment holds names such as hashtags."""
    return bool(_MARKED_NAMES.match(line))


def _voters(lines: list[str]) -> Iterator[str]:
    """The lines without what is enclosed. A single word fits every delimiter, and has no vote."""
    for line in lines:
        bare = _ENCLOSED.sub("x", line).strip()
        if _SEPARATOR.search(bare) and (bare[0] not in "#%" or has_marked_names(bare)):
            yield _DECIMAL_CELL.sub("0", bare)


def _has_bars(lines: list[str]) -> bool:
    """Whether bars part the cells, as in SQLite. Beside another mark, they belong to names."""
    counts = {line.count("|") for line in lines[:-1] if line.strip()}
    return len(counts) == 1 and counts != {0} and not _SEPARATOR.search(lines[0])


def _are_numbers(words: list[str]) -> bool:
    return all(map(NUMBER.fullmatch, words))


def _has_empty_cells(lines: list[str]) -> bool:
    """Whether tabs leave cells empty, and do not just align or indent numbers."""
    lines = [line for line in lines if line.strip() and line.lstrip()[0] not in "#%"]
    if not any(map(_EMPTY_CELL.search, lines)):
        return False
    rows = [[cell.strip() for cell in line.split("\t")] for line in lines]
    if any(" " in cell for row in rows for cell in row):
        return False
    indent = min(next(index for index, cell in enumerate(row) if cell) for row in rows)
    if not any(len(row) > indent + 1 and row[indent] and row[indent + 1] for row in rows):
        return False
    return len(set(map(len, rows))) == 1 or len({sum(map(bool, row)) for row in rows}) > 1


def _has_decimal_commas(sample: list[str], kind: str | None) -> bool:
    """Whether the commas are in numbers after two words, as in `1 2 0,5`."""
    lines = [line for line in sample if "," in line]
    ends = [line.split()[:2] for line in lines if "," not in _DECIMAL_WORD.sub("", line)]
    ends = [pair for pair in ends if "," not in "".join(pair)]
    if 2 * sum(map(_are_numbers, ends)) > len(lines):  # a title may have a comma too
        return True
    if len(ends) < len(lines):
        return False
    if kind:
        return True
    raise InputError(
        f"the comma in {quoted(lines[0])} may part cells (say {Flag('format', 'csv')})"
        f" or be a decimal comma (say {Flag('format', 'edges')}, or sets)"
    )
