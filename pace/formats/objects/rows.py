"""Sets as plain rows. A row lists its elements, unless the rows together are a matrix."""

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.objects.advice import BY_RADIUS
from pace.formats.objects.frames import is_frame, read_frame
from pace.formats.objects.labels import Family, Labels, numbered
from pace.formats.objects.matrices import from_incidence
from pace.formats.objects.values import (
    NUMBER,
    TEXT,
    TRUTH,
    all_are,
    any_fraction,
    any_is,
    are_bits,
    are_truths,
    check_letters,
    listed,
    missing,
)

_AS_SETS = "if the rows list elements, pass each as a set"
_AS_MATRIX = (
    "for a matrix whose columns are the elements, pass numpy.array(row, dtype=bool) as rows"
)
_BY_VALUE = "pass a set of the keys that count, such as those whose distance is within the radius"


class _Members(list[Any]):
    """A row that is known to list elements."""


class _ArrayRow(tuple[Any, ...]):
    """A row from an array or a Series, where measures are at least as common as elements."""


def from_rows(given: Iterable[Any]) -> Family:
    try:
        rows = list(map(_plain, given))
        labels, items = numbered(chain.from_iterable(rows))
    except TypeError as error:
        raise InputError(f"expected an iterable of iterables of hashable items: {error}") from None
    sets = csr.Csr(csr.starts_of(list(map(len, rows))), items)
    family = Family.of(sets, Labels(labels, ordered=False))
    if any_is(rows, TEXT):
        check_letters((row for row in rows if isinstance(row, TEXT)), "sets")
    if any_is(rows, (dict,)):
        family = _by_values(rows, family)
    elif labels and all_are(rows, (tuple,)):
        # True, False and a gap make three labels, so most inputs are spared a pass over the cells.
        if len(labels) <= 3 and are_truths(list(chain.from_iterable(rows)), "sets"):
            if len(set(map(len, rows))) > 1:
                raise InputError(f"the rows of a Boolean matrix must have one length; {_AS_SETS}")
            return from_incidence(np.array(rows, bool))
        if len(set(map(len, rows))) == 1:
            _check_rectangle(rows, family)
    if any_is(labels, TRUTH) and any_is(rows, (tuple,)):
        note(f"True and False are read as elements: for a matrix, pass nothing else; {_AS_SETS}")
    for gap in missing(labels):
        if gap is not None:
            raise InputError(f"a set holds the missing value {gap!r}: leave it out")
        note("None is read as an element: leave it out of the sets if it marks a gap")
    return family


def _plain(row: Any) -> Any:
    """A string, a dict, `_Members`, or a tuple. It is copied now, before a generator moves on."""
    if isinstance(row, list | tuple):
        return tuple(row)
    if isinstance(row, Set | range):
        return _Members(listed(row))
    if isinstance(row, TEXT):
        return row
    if isinstance(row, Mapping):
        return dict(row)
    if isinstance(row, np.ndarray):
        if hasattr(row, "mask") and row.mask.any():
            raise InputError("a row has masked cells: pass row.compressed(), or fill them")
        return _ArrayRow(listed(row))
    if is_frame(row):
        return _of_series(row)
    return tuple(row.as_py() if hasattr(row, "as_py") else row)


def _of_series(row: Any) -> Any:
    series = read_frame(row, "sets")
    if not series.is_series:
        raise InputError("a set is a table: pass its column of elements")
    cells = listed(series.columns[0])
    if series.row_names is not None and are_truths(cells, "sets"):
        if len(set(series.row_names)) < len(cells):
            raise InputError("a row of truth values has a repeated index")
        return dict(zip(series.row_names, cells, strict=True))
    if missing(cells):
        raise InputError("a set holds a missing value: leave it out")
    return _ArrayRow(cells)


def _by_values(rows: list[Any], family: Family) -> Family:
    """Mappings to truth values are rows of a matrix. Other mappings are their keys."""
    mappings = [row for row in rows if isinstance(row, dict)]
    values = [value for row in mappings for value in row.values()]
    if are_truths(values, "sets"):
        marks = (row.values() if isinstance(row, dict) else [True] * len(row) for row in rows)
        kept, sets = np.fromiter(chain.from_iterable(marks), bool), family.sets
        return family._replace(
            sets=csr.from_pairs(sets.owners()[kept], sets.items[kept], sets.height)
        )
    if any_is(values, NUMBER + TRUTH + TEXT):  # but not the attributes in a graph's adjacency
        if len(mappings) > 1 and (family.sets.sizes() == len(family.elements.names)).all():
            raise InputError(f"all the sets are mappings with the same keys: {_BY_VALUE}")
        note(f"a set that is a mapping is read as all its keys, whatever their values: {_BY_VALUE}")
    return family


def _check_rectangle(rows: Sequence[tuple[Any, ...]], family: Family) -> None:
    """Rows of one length are read as lists of elements, though they may be cells of a table."""
    labels, width = family.elements.names, len(rows[0])
    if are_bits(labels):
        if width > 2 or any_is(chain.from_iterable(rows), TRUTH):
            raise InputError(f"rows of only 0 and 1 are ambiguous: {_AS_MATRIX}; {_AS_SETS}")
        note(f"the rows are read as sets of the elements 0 and 1: {_AS_MATRIX}; {_AS_SETS}")
    elif all_are((label for label in labels if label is not None), NUMBER):
        if any_fraction(labels):
            cause = "a matrix with fractional or missing numbers is no list of elements"
            raise InputError(f"{cause}: {BY_RADIUS}; {_AS_SETS}")
        if (
            any_is(rows, (_ArrayRow,))
            or any_is(labels, (float, np.floating))
            or _like_distances(rows, family)
        ):
            note(f"the numbers in each row are read as its elements: {BY_RADIUS}; {_AS_SETS}")
    elif width == 2 and all(
        isinstance(name, str) and isinstance(items, tuple | frozenset) for name, items in rows
    ):
        note(f"a name and its set are read as two elements: pass dict(rows); {_AS_SETS}")
    elif not missing(labels) and any(
        isinstance(cell, float) and all_are((row[place] for row in rows), (float,))
        for place, cell in enumerate(rows[0])
    ):
        note(f"a column of floats is read as elements too: drop it if it is a measure; {_AS_SETS}")


def _like_distances(rows: Sequence[tuple[Any, ...]], family: Family) -> bool:
    """A list of elements has no cause to repeat one, or to put 0 on the diagonal."""
    if (width := len(rows[0])) <= 2:
        return False
    if width == len(rows) and all(row[place] == 0 for place, row in enumerate(rows)):
        return True
    cells = np.sort(family.sets.items.reshape(-1, width))
    return bool((cells[:, 1:] == cells[:, :-1]).any())
