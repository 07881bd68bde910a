"""Opens a file, and hands it to the reader of its format."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.limits import check_size
from pace.formats.options import ReadOptions
from pace.formats.recognise import recognised
from pace.formats.text.encoding import normalised
from pace.formats.text.unpack import read_capped, unpacked

# Imported on use: NetworkX alone takes longer to load than a small graph to solve.
_READERS = {
    "numbered.pace.read_pace": ("pace", "gr", "hgr", "dimacs"),
    "numbered.pace.read_matrix_market": ("mtx",),
    "tables.lists.read_edges": ("edges", "edgelist", "csv", "tsv"),
    "tables.lists.read_sets": ("sets",),
    "markup.graphml.read_graphml": ("graphml",),
    "markup.graphml.read_gml": ("gml",),
    "grids.matpower.read_matpower": ("matpower",),
    "grids.pandapower.read_pandapower": ("pandapower",),
}
_OPTION_READERS = {
    "header": ("tables.lists.read_edges", "tables.lists.read_sets"),
    "zero_based": ("numbered.pace.read_pace", "numbered.pace.read_matrix_market"),
    "ignore_count": ("numbered.pace.read_pace", "numbered.pace.read_matrix_market"),
    "ext_grid_injects": ("grids.pandapower.read_pandapower",),
}


@contextmanager
def opened(path: str, encoding: str | None = None) -> Iterator[bytes]:
    """The normalised text of a file, or of stdin for `-`. Errors inside get the file's name."""
    if not path:
        raise InputError("the name of a file is empty")
    try:
        yield normalised(unpacked(_content(path)), encoding)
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


def read_instance(path: str, options: ReadOptions) -> Graph | Hypergraph:
    with opened(path, options.encoding) as text:
        return parse_instance(text, path, options)


def parse_instance(text: bytes, name: str, options: ReadOptions) -> Graph | Hypergraph:
    kind = options.format or recognised(text, PurePath(name.lower()), options)
    reader = next(reader for reader, kinds in _READERS.items() if kind in kinds)
    if options.wants_sets and kind in ("csv", "tsv"):
        reader, options = "tables.lists.read_sets", replace(options, format=kind)
    _check_options(options, reader, kind)
    module, function = reader.split(".")
    source = getattr(import_module(f"pace.formats.{module}"), function)(text, options)
    _check_direction(source, options.directed)
    return source


def _check_options(options: ReadOptions, reader: str, kind: str) -> None:
    for name, readers in _OPTION_READERS.items():
        value = getattr(options, name)
        if reader not in readers and value != getattr(ReadOptions(), name):
            flag = f"--{'' if value else 'no-'}{name.replace('_', '-')}"
            raise InputError(f"{flag} does not apply to the format '{kind}'")


def _check_direction(source: Graph | Hypergraph, directed: bool | None) -> None:
    if isinstance(source, Hypergraph):
        if directed is not None:
            raise InputError(f"--{'' if directed else 'un'}directed does not apply to sets")
    elif directed and not source.directed:
        raise InputError("--directed does not apply: the file holds an undirected graph")
