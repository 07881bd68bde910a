"""Tells apart the formats that have no signature: rows of numbers or of names."""

import re
import warnings

from pace.core.errors import InputError
from pace.formats.options import ReadOptions

_GLANCE = 100_000  # the bytes that are looked at
_SEVERAL_LENGTHS = "lines of several lengths: say --format sets or --format edges"
_COMMENT = re.compile(rb"(?:^|[ \t])[#%].*", re.MULTILINE)
_COMMENT_LINE = re.compile(rb"^[ \t]*[#%].*", re.MULTILINE)
_CALLS_ITSELF_EDGES = re.compile(
    rb"^[ \t]*[#%]+[ \t]*(a?sym\b|(un)?directed\b|edge ?list|(from|source|src)\w*\s+(to|target|dst)"
    rb"|nodes:.*\bedges:)",
    re.IGNORECASE | re.MULTILINE,
)


def by_shape(text: bytes, suffix: str, options: ReadOptions) -> str:
    start = text[:_GLANCE]
    if options.wants_sets:
        marks = {".csv": rb"[,;]", ".tsv": rb"\t"}.get(suffix)
        content = re.sub(rb'"[^"]*"', b"", _COMMENT_LINE.sub(b"", start))
        tabbed_csv = suffix == ".csv" and b"\t" in content
        return suffix[1:] if marks and re.search(marks, content) and not tabbed_csv else "sets"
    if re.match(rb"\s*%\s*bip\b", start):
        raise InputError(
            "a bipartite KONECT file numbers each side from 1 (to merge them: --format edges)"
        )
    if suffix in (".csv", ".tsv", ".edges", ".edgelist") or _CALLS_ITSELF_EDGES.search(start):
        return "edges"
    return _unmarked(start, vouched=bool(suffix) or start.lstrip().startswith((b"#", b"%")))


def _unmarked(start: bytes, vouched: bool) -> str:
    """Bare pairs in a pipe may be a PACE file that lost its header, and with it some vertices."""
    whole_lines = start if len(start) < _GLANCE else start.rpartition(b"\n")[0] or start
    content = _COMMENT.sub(b"", whole_lines)
    lines = [line.strip() for line in content.split(b"\n") if line.strip()][:200]
    if 2 * sum(bool(re.search(rb"[,;]|\D\t", line)) for line in lines) > len(lines):
        return "edges"
    if not vouched:
        return "pace"
    if not any(re.search(rb'[\t{"]', line) for line in lines):
        _check_widths([line.split() for line in lines])
    elif _is_ragged_with_tabs(content):
        raise InputError(_SEVERAL_LENGTHS)
    return "edges"


def _check_widths(rows: list[list[bytes]]) -> None:
    """Lines of more than two words may be sets. A title or a header has no say."""
    if len(rows) > 1 and _is_heading(rows[0], rows[1:]):
        rows = rows[1:]
    widths = set(map(len, rows))
    if max(widths, default=0) > 2:
        if len(widths) > 1:
            raise InputError(_SEVERAL_LENGTHS)
        warnings.warn("read as --format edges with further columns, not as sets", stacklevel=2)


def _is_ragged_with_tabs(content: bytes) -> bool:
    """A table with empty cells has rows of several lengths too, but as many tabs in each."""
    if re.search(rb"[^\d\s]", content):
        return False
    lines = [line for line in content.split(b"\n") if line.strip()]
    widths = {len(line.split()) for line in lines}
    return len(widths) > 1 and max(widths) > 2 and len({line.count(b"\t") for line in lines}) > 1


def _is_heading(row: list[bytes], below: list[list[bytes]]) -> bool:
    if row[0].isdigit():
        return False
    return below[-1][0].isdigit() or {word for words in below for word in words}.isdisjoint(row)
