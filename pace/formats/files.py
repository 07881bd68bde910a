"""Opens a file, and hands it to the reader of its format."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import note
from pace.formats.catalog import BY_NAME, FORMATS
from pace.formats.limits import check_size
from pace.formats.options import ReadOptions
from pace.formats.recognise import binary_format, text_format
from pace.formats.text.encoding import normalised
from pace.formats.text.unpack import read_capped, unpacked

if TYPE_CHECKING:
    from pace.formats.convert import Converted

_HEADER = 20_000  # the bytes in which one is sought
_AXIS = re.compile(rb"lat|y|north", re.IGNORECASE)
_SAY_POINTS = "if they are points: --format points"


@contextmanager
def opened(path: str, encoding: str | None = None) -> Iterator[bytes]:
    """The normalised text of a file, or of stdin for `-`. Errors inside get the file's name."""
    content = content_of(path)
    with _blamed(path):
        table = _as_csv(content)
        yield table.text if table else normalised(content, encoding)


def content_of(path: str) -> bytes:
    with _blamed(path):
        return unpacked(_content(path))


def read_instance(
    path: str, options: ReadOptions, content: bytes | None = None
) -> Graph | Hypergraph:
    content = content_of(path) if content is None else content
    with _blamed(path):
        if table := _as_csv(content, options.sheet, "for another: --sheet NAME"):
            header = table.header if options.header is None else options.header
            options = replace(options, header=header, format=table.format or options.format)
            return parse_instance(table.text, "table.csv", options)
        if kind := binary_format(content, options):
            return _read_as(kind, content, options)
        content = normalised(content, options.encoding)
        return parse_instance(content, path, options)


def parse_instance(text: bytes, name: str, options: ReadOptions) -> Graph | Hypergraph:
    if options.length is not None:
        return _along_edges(text, name, options)
    kind = text_format(text, PurePath(name.lower()), options)
    is_open = kind in ("csv", "tsv", "pairs", "edges", "matrix")
    if is_open and options.format in (None, "csv", "tsv") and _AXIS.search(text, 0, _HEADER):
        from pace.formats.shapes.points import verdict

        if (points := verdict(text[:_HEADER], options)) and points.sure:
            kind = "points"
        elif points and options.radius is not None:
            note(f"the columns are not read as coordinates ({_SAY_POINTS})")
            try:
                return _parse_as(kind, text, name, options)
            except InputError as error:
                raise InputError(f"{error} ({_SAY_POINTS})") from None
    return _parse_as(kind, text, name, options)


def _parse_as(kind: str, text: bytes, name: str, options: ReadOptions) -> Graph | Hypergraph:
    has_distances = "radius" in BY_NAME[kind].flags or kind in ("csv", "tsv")
    if options.radius is not None and options.radius.is_infinite() and not has_distances:
        return _along_edges(text, name, options)
    if kind in ("csv", "tsv") and (options.wants_sets or options.wants_pairs):
        paired = options.wants_pairs or options.columns is not None
        options = replace(options, format=kind)
        kind = "matrix" if options.rows else "pairs" if paired else "sets"
    if options.rows and options.radius is None:
        options = replace(options, wants_sets=True)
    source = _read_as(kind, text, options)
    if options.wants_pairs and options.radius is None and isinstance(source, Hypergraph):
        return _as_set_cover(source, BY_NAME[kind].name, options.rows)
    return source


def _along_edges(text: bytes, name: str, options: ReadOptions) -> Hypergraph:
    from pace.formats.located import along_edges

    plain = replace(options, wants_graph=True, wants_sets=False, wants_pairs=False)
    plain = replace(plain, radius=None, sites=None)
    kind = text_format(text, PurePath(name.lower()), plain)
    return along_edges(_read_as(kind, text, plain), options)


def _as_csv(content: bytes, sheet: str | None = None, advice: str = "") -> "Converted | None":
    """Text does not wait for the module that converts workbooks."""
    if _may_be_geojson(content):
        from pace.formats import convert, geojson

        if text := geojson.as_csv(normalised(content, None)):
            return convert.Converted(text, True, "points")
    if sheet is None and not content.startswith((b"PK", b"PAR1", b"ARROW1", b"\xd0\xcf")):
        return None
    from pace.formats.convert import as_csv

    return as_csv(content, sheet, advice)


def _may_be_geojson(content: bytes) -> bool:
    start = content[:_HEADER].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    return start.startswith(b"{") and b'"Feature' in start.replace(b"\0", b"")


def _as_set_cover(source: Hypergraph, kind: str, rows: str | None) -> Hypergraph:
    """Where a file lists sets, they are what is chosen, and go by their names or numbers from 1."""
    if kind in ("matrix", "mtx") and rows is None:
        cause = "a matrix leaves open which side is chosen"
        raise InputError(f"{cause}: say --rows sites or --rows clients")
    names = range(1, source.sets.height + 1) if source.names is None else source.names
    if rows == "sites" or kind in ("pace", "sets"):
        return source.transposed(names)
    return replace(source, names=names) if rows else source


@contextmanager
def _blamed(path: str) -> Iterator[None]:
    if not path:
        raise InputError("the name of a file is empty")
    try:
        yield
    except InputError as error:
        raise InputError(f"{'stdin' if path == '-' else path}: {error}") from None


def _content(path: str) -> bytes:
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("expected a pipe or a file")
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
            check_size(size=os.fstat(stream.fileno()).st_size)
            return read_capped(stream)
    except OSError as error:
        raise InputError(error.strerror) from None


def _read_as(kind: str, content: bytes, options: ReadOptions) -> Graph | Hypergraph:
    _check_flags(kind, options)
    source = import_module(f"pace.formats.{BY_NAME[kind].reader}").read(content, options)
    _check_direction(source, options.directed)
    return source


def _check_flags(kind: str, options: ReadOptions) -> None:
    for name in sorted({name for row in FORMATS for name in row.flags} - {*BY_NAME[kind].flags}):
        if (value := getattr(options, name)) != getattr(ReadOptions(), name):
            flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
            fitting = ", ".join(row.name for row in FORMATS if name in row.flags)
            raise InputError(f"{flag} does not apply to the format '{kind}', only to {fitting}")


def _check_direction(source: Graph | Hypergraph, directed: bool | None) -> None:
    if isinstance(source, Hypergraph):
        if directed is not None:
            raise InputError(f"--{'' if directed else 'un'}directed does not apply to sets")
    elif directed and not source.directed:
        raise InputError("--directed does not apply: the file holds an undirected graph")
