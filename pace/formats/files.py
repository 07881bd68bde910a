"""Opens a file, and hands it to the reader of its format."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph, Origin
from pace.core.notes import Flag, held_notes, note
from pace.formats.catalog import BY_NAME, FORMATS, Format
from pace.formats.limits import check_size
from pace.formats.options import ANYTHING, Accepted, ReadOptions
from pace.formats.recognise import binary_format, format_of, may_be_typed
from pace.formats.text.encoding import normalised
from pace.formats.text.unpack import read_capped, unpacked

if TYPE_CHECKING:
    from pace.formats.tables.text import Content


@contextmanager
def opened(path: str, encoding: str | None = None) -> "Iterator[Content]":
    """A typed table or normalised text, from stdin for `-`. Errors inside get the file's name."""
    content = content_of(path)
    with _blamed(path):
        yield _typed(content) or normalised(content, encoding)


def content_of(path: str) -> bytes:
    with _blamed(path):
        return unpacked(_content(path))


def read_instance(
    path: str, options: ReadOptions, accepts: Accepted, content: bytes | None = None
) -> Graph | Hypergraph:
    content = content_of(path) if content is None else content
    with _blamed(path):
        if table := _typed(content, options.sheet, may_choose=True):
            return parse_instance(table, "", options, accepts)
        if kind := binary_format(content, options):
            with heard_by(accepts):
                return _read_as(kind, content, options, accepts)
        return parse_instance(normalised(content, options.encoding), path, options, accepts)


def parse_instance(
    content: "Content", name: str, options: ReadOptions, accepts: Accepted = ANYTHING
) -> Graph | Hypergraph:
    path = PurePath(name.lower())
    if options.rows and options.radius is None:
        accepts = ("pairs", "sets")
    elif options.radius is not None:
        accepts = ("pairs", *(one for one in accepts if one != "pairs"))
    with heard_by(accepts):
        if options.length is not None:
            return _along_edges(content, path, options)
        kind, remark = format_of(content, path, options, accepts)
        if kind in ("csv", "tsv") and accepts[0] != "graph":  # which settle only the delimiter
            paired = accepts[0] == "pairs" or options.columns is not None
            options = replace(options, format=kind)
            kind = "matrix" if options.rows else "pairs" if paired else "sets"
        if options.seeks_radius and "radius" not in BY_NAME[kind].flags:
            return _along_edges(content, path, options)
        try:
            source = _read_as(kind, content, options, accepts)
        except InputError as error:
            raise InputError(f"{error} ({remark})" if remark else str(error)) from None
        if isinstance(source, Hypergraph):
            return _with_chosen_side(source, BY_NAME[kind].name, options, accepts)
        if options.format is None and "pairs" in accepts and BY_NAME[kind].name == "edges":
            from pace.formats.shapes import note_sides

            note_sides(source, accepts)
        return source


@contextmanager
def heard_by(accepts: Accepted) -> Iterator[None]:
    """Drops the notes that concern only other problems."""
    with held_notes() as notes:
        yield
    for one in notes:
        if one.concerns in (None, *accepts):
            one.give()


def _along_edges(content: "Content", path: PurePath, options: ReadOptions) -> Hypergraph:
    from pace.formats.located import along_edges

    plain = replace(options, radius=None, sites=None)
    kind = format_of(content, path, plain, ("graph",))[0]
    return along_edges(_read_as(kind, content, plain, ("graph",)), options)


def _typed(content: bytes, sheet: str | None = None, may_choose: bool = False) -> "Content | None":
    """Text does not wait for the modules that read other tables."""
    if sheet is None and not may_be_typed(content):
        return None
    from pace.formats.typed import frame_of

    return frame_of(content, sheet, may_choose)


def _with_chosen_side(
    source: Hypergraph, kind: str, options: ReadOptions, accepts: Accepted
) -> Hypergraph:
    """A reader's sets are hit. Where they are chosen, they go by their names or numbers from 1."""
    has_names = kind in ("gmt", "adjlist")
    if options.radius is not None or accepts[0] == "sets" or source.model:
        return source
    if accepts[0] == "graph":
        if not has_names:
            return source
        reason = "the sets are chosen, to cover their members"
        note(reason, Flag("problem", "hs"), "for the reverse")
    if kind in ("matrix", "mtx") and options.rows is None:
        sides = f"{Flag('rows', 'sites')} or {Flag('rows', 'clients')}"
        raise InputError(f"a matrix leaves open which side is chosen: say {sides}")
    names = range(1, source.sets.height + 1) if source.names is None else source.names
    if options.rows == "sites" or has_names or kind in ("pace", "sets", "hmetis"):
        if source.weights is not None:
            note("the sets are chosen, so the weights of the vertices are ignored")
        return source.transposed(names)
    return replace(source, names=names) if options.rows else source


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


def _read_as(
    kind: str, content: "Content", options: ReadOptions, accepts: Accepted
) -> Graph | Hypergraph:
    """A module's `read` takes a file as it is, for a problem that is open to graphs and sets.

    Others get its `read_graph`, `read_sets` or `read_pairs`, in the order that they prefer.
    """
    row = BY_NAME[kind]
    _check_flags(kind, options)
    if not (isinstance(content, bytes) or row.takes_tables):
        raise InputError(f"the format '{kind}' is text, and this is {content.form}")
    if row.reader.startswith("models.") and isinstance(content, bytes) and not content.strip():
        raise InputError(f"expected {row.description}, but the file is empty")
    reader = vars(import_module(f"pace.formats.{row.reader}"))
    wanted = () if accepts[0] == "graph" and "sets" in accepts else accepts
    read = next((reader[name] for one in wanted if (name := f"read_{one}") in reader), None)
    source: Graph | Hypergraph = (read or reader["read"])(content, options)
    _check_direction(source, options.directed)
    return _described(source, row)


def _described(source: Graph | Hypergraph, row: Format) -> Graph | Hypergraph:
    if source.origin is None and row.name == "pace":
        return source
    origin = source.origin or Origin("")
    form = f"{origin.form} as {row.title}" if row.takes_tables and origin.form else origin.form
    return replace(source, origin=origin._replace(form=form or row.title))


def _check_flags(kind: str, options: ReadOptions) -> None:
    for name in sorted({name for row in FORMATS for name in row.flags} - {*BY_NAME[kind].flags}):
        if (value := getattr(options, name)) != getattr(ReadOptions(), name):
            flag = Flag(name, value if isinstance(value, bool) else None)
            fitting = ", ".join(row.name for row in FORMATS if name in row.flags)
            raise InputError(f"{flag} does not apply to the format '{kind}', only to {fitting}")


def _check_direction(source: Graph | Hypergraph, directed: bool | None) -> None:
    if isinstance(source, Hypergraph):
        if directed is not None:
            raise InputError(f"{Flag('directed', directed)} does not apply to sets")
    elif directed and not source.directed:
        cause = "the file holds an undirected graph"
        raise InputError(f"{Flag('directed', True)} does not apply: {cause}")
