"""A set per row, and elements with any names."""

import warnings
from collections.abc import Hashable, Sequence

from pace.compiled import csr
from pace.core.inputs import Hypergraph
from pace.formats.options import ReadOptions
from pace.formats.tables.counts import announced_vertices, note_counts
from pace.formats.tables.headers import set_rows
from pace.formats.tables.rows import read_rows
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    rows = set_rows(read_rows(text, options.format), options.header)
    sets = [[cell for cell in row.cells if cell] for row in rows]
    labels, members = number_names([cell for cells in sets for cell in cells])
    if options.header is None and (vertices := announced_vertices(text, len(sets))):
        note_counts(vertices, labels, members[len(sets[0]) :])
    if options.format not in ("csv", "tsv") and b'"' not in text and b"\t" not in text:
        _note_unsplit(labels)
    return Hypergraph(labels, csr.Csr(csr.starts_of([len(cells) for cells in sets]), members))


def _note_unsplit(labels: Sequence[Hashable]) -> None:
    names = (label for label in labels if isinstance(label, str) and " " not in label)
    if name := next((name for name in names if "," in name or ";" in name), None):
        message = f"{quoted(name)} is read as one element (to split it: --format csv)"
        warnings.warn(message, stacklevel=2)
