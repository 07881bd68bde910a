"""Recognises a file's format: by its signature, else by its name, else by its shape."""

import re
from pathlib import PurePath
from typing import TYPE_CHECKING

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.catalog import BY_NAME, FOREIGN, FORMATS, Foreign
from pace.formats.options import Accepted, ReadOptions
from pace.formats.text.encoding import with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT

if TYPE_CHECKING:
    from pace.formats.tables.text import Content

WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # other archives have been unpacked
COLUMNAR = (b"PAR1\x15", b"ARROW1\0", b"FEA1\0", b"\xff\xff\xff\xff")
_PACKED = {".gz", ".bz2", ".xz", ".zip", ".tar"}
_GLANCE = 100_000  # the bytes after the opening comments that are searched for a signature
_OPEN = ("csv", "tsv", "pairs", "edges", "matrix")  # any of these may turn out to be points


def may_be_typed(content: bytes) -> bool:
    start = content[:_GLANCE].lstrip(b"\xef\xbb\xbf\xff\xfe\0\x1e \t\r\n").replace(b"\0", b"")
    is_geojson = start.startswith(b"{") and (b'"Feature' in start or b'"coordinates"' in start)
    return is_geojson or content.startswith(WORKBOOK + COLUMNAR)


def binary_format(content: bytes, options: ReadOptions) -> str | None:
    """The format of a file that is no text."""
    signed = _by_signature(content[:_GLANCE], binary=True)
    if options.format and BY_NAME[options.format].binary:
        return options.format
    return signed if options.format is None or (signed and options.format == "dimacs") else None


def format_of(
    content: "Content", name: PurePath, options: ReadOptions, accepts: Accepted
) -> tuple[str, str]:
    """The format, and a remark for any error in it."""
    if options.format:
        kind = options.format
        if BY_NAME[kind].name in ("edges", "sets"):
            _note_rival(content, options, accepts)
    else:
        kind = _by_content(content, name, options, accepts)
    if kind in ("metis", "hmetis", "orlib", "rail") and not options.format:
        return kind, f"read as {BY_NAME[kind].title}: {Flag('format')} names another"
    if kind not in _OPEN or options.format not in (None, "csv", "tsv") or options.length:
        return kind, ""
    from pace.formats.shapes import points

    if (verdict := points.verdict(content, options)) and verdict.sure:
        return "points", ""
    if verdict and options.radius is not None:
        note(
            "the columns are not read as coordinates",
            Flag("format", "points"),
            "if they are points",
        )
        return kind, f"if they are points: {Flag('format', 'points')}"
    return kind, ""


def _by_content(content: "Content", name: PurePath, options: ReadOptions, accepts: Accepted) -> str:
    suffix = next((part for part in reversed(name.suffixes) if part not in _PACKED), "")
    if not isinstance(content, bytes):
        has_edges = options.length or (options.columns and options.radius is None)
        if content.form == "GeoJSON" and not has_edges:
            return "points"
        suffix = ".csv"
    elif kind := _by_signature(start := _start(content), binary=False) or _by_suffix(suffix, start):
        is_node_link = kind == "pandapower" and re.match(BY_NAME["node-link"].signature, content)
        return "node-link" if is_node_link else kind  # the keys of a JSON object have any order
    elif not content or content.isspace():
        return "pairs" if accepts[0] == "pairs" else "pace"
    from pace.formats.shapes import by_shape  # it loads several readers

    return by_shape(content, suffix, options, accepts)


def _note_rival(content: "Content", options: ReadOptions, accepts: Accepted) -> None:
    """A list format that the user has named is obeyed, but not in silence if another fits."""
    from pace.formats.shapes import note_rival

    if isinstance(content, bytes) and (foreign := _foreign(_start(content), binary=False)):
        note(f"read as {Flag('format', options.format)}, but it seems to be {foreign.description}")
    else:
        note_rival(content, options, accepts)


def _start(text: bytes) -> bytes:
    first = FIRST_CONTENT.search(text)
    return with_plain_spaces(text[: (first.start() if first else 0) + _GLANCE])


def _by_signature(start: bytes, binary: bool) -> str | None:
    signed = (row for row in FORMATS if row.binary == binary and _shows(start, row.signature))
    kind = next((row.name for row in signed), None)
    # The commonest format does not wait for further searches.
    if kind != "pace" and (foreign := _foreign(start, binary)):
        raise _refusal(foreign)
    return kind


def _foreign(start: bytes, binary: bool) -> Foreign | None:
    shown = (row for row in FOREIGN if row.binary == binary and _shows(start, row.signature))
    return next(shown, None)


def _shows(start: bytes, signature: bytes) -> bool:
    return bool(signature and re.search(signature, start, re.IGNORECASE | re.MULTILINE))


def _by_suffix(suffix: str, start: bytes) -> str | None:
    for foreign in (row for row in FOREIGN if suffix in row.suffixes):
        raise _refusal(foreign)
    first = FIRST_CONTENT.search(start)
    if suffix == ".hgr" and first and re.fullmatch(rb"\d+\s+\d+(\s+[01]{1,2})?\s*", first[1]):
        return "hmetis"
    return next((row.name for row in FORMATS if suffix in row.suffixes), None)


def _refusal(foreign: Foreign) -> InputError:
    return InputError(f"this is {foreign.description}, which is not read: {foreign.remedy}")
