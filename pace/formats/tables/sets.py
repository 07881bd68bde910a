"""A set per row, and elements with any names."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph, Origin
from pace.core.notes import Flag, note
from pace.formats.options import ReadOptions
from pace.formats.tables.counts import note_counts
from pace.formats.tables.headers import set_rows
from pace.formats.tables.table import Row
from pace.formats.tables.text import Content, table_of
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names


def read(content: Content, options: ReadOptions) -> Hypergraph:
    table = table_of(content, options.format)
    rows, text = set_rows(table, options.header), table.text
    sets = [[cell for cell in row.cells if cell] for row in rows]
    labels, members = number_names([cell for cells in sets for cell in cells])
    _check_brackets(labels)
    if options.header is None and sets:
        note_counts(text, len(sets), labels, members[len(sets[0]) :])
    if text and options.format not in ("csv", "tsv") and b'"' not in text and b"\t" not in text:
        _note_unsplit(labels)
    starts = csr.starts_of(list(map(len, sets)))
    return Hypergraph(labels, csr.Csr(starts, members), origin=Origin(table.form))


def named_sets(rows: list[Row]) -> Hypergraph:
    """Each row is a name and its members."""
    first: dict[str, int] = {}
    for line, (name, *_) in rows:
        if first.setdefault(name, line) != line:
            raise InputError(f"line {line}: the set {quoted(name)} is in line {first[name]} too")
    names, order = number_names(list(first))
    labels, members = number_names([cell for row in rows for cell in row.cells[1:]])
    owners = np.repeat(order, [len(row.cells) - 1 for row in rows])
    return Hypergraph(labels, csr.from_pairs(owners, members, len(names)), names=names)


def _check_brackets(labels: Sequence[Hashable]) -> None:
    for name in (label for label in labels if isinstance(label, str) and label[0] in "[{("):
        if name[-1] not in "]})" and not any(mark in name for mark in "]})"):
            raise InputError(f"{quoted(name)} opens a list: write each set without brackets")


def _note_unsplit(labels: Sequence[Hashable]) -> None:
    names = (label for label in labels if isinstance(label, str) and " " not in label)
    if name := next((name for name in names if re.search(r"[,;](?![^\[(]*[\])])", name)), None):
        note(f"{quoted(name)} is read as one element", Flag("format", "csv"), "to split it")
