"""Opens a file, recognises its format, and hands it to the reader."""

import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import PurePath

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.limits import check_size
from pace.formats.numbered import FIRST_CONTENT, PACE_KIND
from pace.formats.options import ReadOptions
from pace.formats.text import normalised
from pace.formats.unpack import read_capped, unpacked

# Imported on use: NetworkX alone takes longer to load than a small graph to solve.
_READERS = {
    "numbered.read_pace": ("pace", "gr", "hgr", "dimacs"),
    "numbered.read_matrix_market": ("mtx",),
    "lists.read_edges": ("edges", "edgelist", "csv", "tsv"),
    "lists.read_sets": ("sets",),
    "markup.read_graphml": ("graphml",),
    "markup.read_gml": ("gml",),
    "matpower.read_matpower": ("matpower",),
    "pandapower.read_pandapower": ("pandapower",),
}
_SIGNATURES = {
    "mtx": rb"\A\s*%+\s*MatrixMarket",
    "graphml": rb"\A\s*<(\?xml|!--|!DOCTYPE|graphml)",
    "pandapower": rb'\A\s*\{\s*"',
    "gml": rb"^\s*graph\s*\[",
    "matpower": rb"^\s*(function\s+\[?\w+.*=|mpc\.\w+\s*=)",
}
_PACKED = {".gz", ".bz2", ".xz", ".zip", ".tar"}
_GLANCE = 100_000  # the bytes that are looked at


@contextmanager
def opened(path: str, encoding: str | None = None) -> Iterator[bytes]:
    """The normalised text of a file, or of stdin for `-`. Errors inside get the file's name."""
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
    kind = options.format or _recognised(text, PurePath(name.lower()), options)
    reader = next(reader for reader, kinds in _READERS.items() if kind in kinds)
    module, function = reader.split(".")
    return getattr(import_module(f"pace.formats.{module}"), function)(text, options)


def _recognised(text: bytes, name: PurePath, options: ReadOptions) -> str:
    """By content where that is conclusive, and else with the help of the file's name."""
    first, start = FIRST_CONTENT.search(text), text[:_GLANCE]
    if first and re.match(PACE_KIND, first[1], re.IGNORECASE):
        return "pace"
    for kind, signature in _SIGNATURES.items():
        if re.search(signature, start, re.IGNORECASE | re.MULTILINE):
            return kind
    suffix = next((part for part in reversed(name.suffixes) if part not in _PACKED), "")
    if suffix in (".gr", ".hgr", ".col", ".clq") or not text.strip():
        return "pace"
    if suffix in (".mtx", ".graphml", ".gml", ".sets"):
        return suffix[1:]
    if options.wants_sets:
        return "sets"
    if re.match(rb"\s*%\s*bip\b", start):
        raise InputError(
            "a bipartite KONECT file numbers each side from 1 (to merge them: --format edges)"
        )
    if suffix in (".csv", ".tsv", ".edges", ".edgelist") or start.lstrip().startswith((b"#", b"%")):
        return "edges"
    return _unmarked(start, named=bool(suffix))


def _unmarked(start: bytes, named: bool) -> str:
    """Bare pairs in a pipe may be a PACE file that lost its header, and with it some vertices."""
    lines = [line.strip() for line in start.split(b"\n")[:200] if line.strip()]
    if 2 * sum(bool(re.search(rb"[,;]|\D\t", line)) for line in lines) > len(lines):
        return "edges"
    if not named:
        return "pace"
    widths = {len(line.split()) for line in lines[1:-1] or lines}
    if (
        max(widths, default=0) > 2
        and b"\t" not in start
        and b"{" not in start
        and b'"' not in start
    ):
        if len(widths) > 1:
            raise InputError("lines of several lengths: say --format sets or --format edges")
        warnings.warn("read as --format edges with further columns, not as sets", stacklevel=2)
    return "edges"
