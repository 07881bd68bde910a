"""Tells edge lists, adjacency lists and lists of sets apart."""

import re

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.shapes.sample import Sample, Verdict
from pace.formats.tables.ends import names_ends
from pace.formats.text.names import NUMBER

_COMMENT = re.compile(rb"(?:^|[ \t])[#%].*", re.MULTILINE)
_COMMENT_LINE = re.compile(rb"^[ \t]*[#%].*", re.MULTILINE)
_DESCRIBED = re.compile(rb"[^\t]+\t(na|https?://\S+)(\t[^\t:]*)+$")
_UNDESCRIBED = re.compile(rb"[^\t]+\t(\t[A-Za-z][^\t]*)+\t?$")
_TABLES = (".csv", ".tsv")


def kind_of_sets(sample: Sample, suffix: str) -> str:
    marks = {".csv": rb"[,;]", ".tsv": rb"\t"}.get(suffix)
    content = re.sub(rb'"[^"]*"', b"", _COMMENT_LINE.sub(b"", sample.text))
    tabbed_csv = suffix == ".csv" and b"\t" in content
    return suffix[1:] if marks and re.search(marks, content) and not tabbed_csv else "sets"


def kind(sample: Sample, suffix: str) -> str:
    """Bare pairs in a pipe may be a PACE file that lost its header, and with it some vertices."""
    lines = _lines(sample)
    if suffix in _TABLES or _are_delimited(lines):
        return "edges"
    if is_ragged(sample):
        raise InputError(
            f"lines of several lengths: say {Flag('format', 'adjlist')} for a vertex and its"
            f" neighbours, {Flag('format', 'metis')} for neighbours below a line of counts, or else"
            f" {Flag('format', 'sets')} or {Flag('format', 'edges')}"
        )
    if not (suffix or sample.text.lstrip().startswith((b"#", b"%"))):
        return "pace"
    if max(_widths(lines), default=0) > 2 and not any(map(names_ends, sample.rows[:1])):
        note(
            f"read as {Flag('format', 'edges')} with further columns, not as sets (see"
            f" {Flag('columns')})"
        )
    return "edges"


def are_gene_sets(sample: Sample) -> bool:
    """Whether each line has a link, `na` or nothing as its second cell, as in GMT."""
    lines = [line for line in _COMMENT_LINE.sub(b"", sample.text).split(b"\n") if line.strip()]
    if len(lines) < 2 or not any(len(row.cells) > 3 for row in sample.rows):
        return False
    is_uneven = len({row.filled for row in sample.rows}) > 1
    return all(map(_DESCRIBED.match, lines)) or (is_uneven and all(map(_UNDESCRIBED.match, lines)))


def is_ragged(sample: Sample) -> bool:
    """Whether white space parts lines of several lengths, some longer than an edge."""
    lines = _lines(sample)
    if _are_delimited(lines):
        return False
    widths = _widths(lines) or _widths_with_tabs(_COMMENT.sub(b"", sample.text))
    return len(widths) > 1 and max(widths) > 2


def verdict(sample: Sample, suffix: str, headed: bool) -> Verdict | None:
    """A doubt, if what follows the first two cells looks like further vertices."""
    if any(map(names_ends, sample.rows[:3])) or (suffix not in _TABLES and is_ragged(sample)):
        return None
    rows = [[cell for cell in row.cells if cell] for row in sample.rows[headed:]]
    if len(rows) > 1 and not rows[0][0].isdigit() and rows[-1][0].isdigit():
        rows = rows[1:]
    ends = {cell for row in rows for cell in row[:2]}
    further = [cell for row in rows for cell in row[2:]]
    if not further or any(len(set(row[1:])) < len(row) - 1 for row in rows):
        return None
    if not {*map(_sort_of, further)} <= {*map(_sort_of, ends)}:
        return None
    named = [cell in ends for cell in further if not NUMBER.fullmatch(cell)]
    if 2 * sum(named) > len(named):
        return Verdict("adjlist")
    if len({row[0] for row in rows}) < len(rows):
        return None
    alike = _vary_like_lists(sample, rows) or _are_mutual(rows) or _are_in_range(rows)
    return Verdict("adjlist") if alike else None


def _are_mutual(rows: list[list[str]]) -> bool:
    """Whether each vertex that has a row lists those that list it, too often for chance."""
    lists = {row[0]: set(row[1:]) for row in rows}
    mutual = [tail in lists[head] for tail in lists for head in lists[tail] if head in lists]
    return all(mutual) and len(mutual) > min(max(len(rows), 4), 10)


def _are_in_range(rows: list[list[str]]) -> bool:
    """Whether long rows hold numbers of one magnitude, as lists of the nearest neighbours do."""
    if len(rows) < 5 or not all(len(row) > 3 and all(map(_is_id, row)) for row in rows):
        return False
    highest = [max(map(int, column)) for column in zip(*rows, strict=False)][1:]
    return max(highest) <= 2 * min(highest)


def _is_id(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 19


def _vary_like_lists(sample: Sample, rows: list[list[str]]) -> bool:
    """An optional attribute leaves a gap between cells, or fills one last column now and then."""
    if any("" in row.cells[row.indent : row.indent + row.filled] for row in sample.rows):
        return False
    widths = set(map(len, rows))
    padded = len({len(row.cells) for row in sample.rows}) == 1
    return len(widths) > 1 and not (padded and widths == {2, 3})


def _sort_of(cell: str) -> str:
    if cell.isdigit():
        return "integer"
    return "attribute" if NUMBER.fullmatch(cell) or cell[0] == "{" else "name"


def _lines(sample: Sample) -> list[bytes]:
    lines = _COMMENT.sub(b"", sample.text).split(b"\n")
    return [line.strip() for line in lines if line.strip()][:200]


def _are_delimited(lines: list[bytes]) -> bool:
    return 2 * sum(bool(re.search(rb"[,;]|\D\t", line)) for line in lines) > len(lines)


def _widths(lines: list[bytes]) -> set[int]:
    """The numbers of cells in lines that spaces part. A title or a header has no say."""
    if any(re.search(rb'[\t{"]', line) for line in lines):
        return set()
    rows = [line.split() for line in lines]
    return set(map(len, rows[len(rows) > 1 and _is_heading(rows[0], rows[1:]) :]))


def _widths_with_tabs(content: bytes) -> set[int]:
    """A table with empty cells has rows of several lengths too, but as many tabs in each."""
    lines = [line for line in content.split(b"\n") if line.strip()]
    if re.search(rb"[^\d\s]", content) or len({line.count(b"\t") for line in lines}) == 1:
        return set()
    return {len(line.split()) for line in lines}


def _is_heading(row: list[bytes], below: list[list[bytes]]) -> bool:
    if row[0].isdigit():
        return False
    return below[-1][0].isdigit() or {word for words in below for word in words}.isdisjoint(row)
