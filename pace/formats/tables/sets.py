"""A set per row, and elements with any names."""

from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.notes import note
from pace.formats.options import ReadOptions
from pace.formats.tables.counts import announced_vertices, note_counts
from pace.formats.tables.headers import set_rows
from pace.formats.tables.rows import Row, read_rows
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    rows = set_rows(read_rows(text, options.format), options.header)
    sets = [[cell for cell in row.cells if cell] for row in rows]
    labels, members = number_names([cell for cells in sets for cell in cells])
    _check_brackets(labels)
    if options.header is None and (vertices := announced_vertices(text, len(sets))):
        note_counts(vertices, labels, members[len(sets[0]) :])
    if options.format not in ("csv", "tsv") and b'"' not in text and b"\t" not in text:
        _note_unsplit(labels)
    return Hypergraph(labels, csr.Csr(csr.starts_of([len(cells) for cells in sets]), members))


def named_sets(rows: list[Row], options: ReadOptions) -> Hypergraph:
    """Each row is a name and its members. Only a hitting set chooses among the members."""
    first: dict[str, int] = {}
    for line, (name, *_) in rows:
        if first.setdefault(name, line) != line:
            raise InputError(f"line {line}: the set {quoted(name)} is in line {first[name]} too")
    names, order = number_names(list(first))
    labels, members = number_names([cell for row in rows for cell in row.cells[1:]])
    owners = np.repeat(order, [len(row.cells) - 1 for row in rows])
    sets = Hypergraph(labels, csr.from_pairs(owners, members, len(names)), names=names)
    if options.wants_sets and not options.wants_pairs:
        return sets
    if not options.wants_pairs:
        note("the sets are chosen, to cover their members (for the reverse: --problem hs)")
    return sets.transposed(names)


def _check_brackets(labels: Sequence[Hashable]) -> None:
    for name in (label for label in labels if isinstance(label, str) and label[0] in "[{("):
        if name[-1] not in "]})" and not any(mark in name for mark in "]})"):
            raise InputError(f"{quoted(name)} opens a list: write each set without brackets")


def _note_unsplit(labels: Sequence[Hashable]) -> None:
    names = (label for label in labels if isinstance(label, str) and " " not in label)
    if name := next((name for name in names if "," in name or ";" in name), None):
        note(f"{quoted(name)} is read as one element (to split it: --format csv)")
