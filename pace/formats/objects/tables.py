"""Sets in a Series or a table: a Boolean matrix, a column of sets, or pairs."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.objects.advice import BY_RADIUS
from pace.formats.objects.labels import Family, Labels, numbered
from pace.formats.objects.matrices import from_incidence
from pace.formats.objects.rows import from_rows
from pace.formats.objects.values import (
    LIST_MARK,
    NUMBER,
    TEXT,
    TRUTH,
    all_are,
    any_fraction,
    any_is,
    are_bits,
    are_truths,
    check_letters,
    is_missing,
    missing,
)
from pace.formats.tables.frame import Frame
from pace.formats.tables.words import Sign, sign_of, words_of

_AS_PAIRS = "for a set's name and one of its elements per row, pass two columns 'set' and 'element'"
_AS_ROWS = "if its rows list elements, pass each as a set"


def from_frame(frame: Frame, choose_sets: bool) -> Family:
    if frame.is_series:
        return _from_column(frame.columns[0], frame.row_names)
    others = [place for place, cells in enumerate(frame.columns) if not _is_boolean(cells)]
    if not others or (len(others) == 1 and len(frame.columns) > 1):
        return _from_booleans(frame, others, choose_sets)
    if len(frame.columns) == 1 and (_holds_sets(frame.columns[0]) or not frame.height):
        return _from_column(frame.columns[0], frame.row_names)
    if len(frame.columns) == 2:
        for names, sets in (frame.columns, frame.columns[::-1]):
            if not all_are(sets, (Hashable,)) or any_is(sets, (frozenset, range)):
                return _from_column(sets, names)
        return _from_two_columns(frame, choose_sets)
    raise _no_sets(frame)


def _is_boolean(cells: Any) -> bool:
    return isinstance(cells, np.ndarray) or are_truths(cells, "sets")


def _holds_sets(cells: Any) -> bool:
    kinds = set(map(type, cells))
    return any(issubclass(kind, Iterable) and not issubclass(kind, TEXT) for kind in kinds)


def _from_booleans(frame: Frame, others: list[int], choose_sets: bool) -> Family:
    """A set per row. A single column of another kind names the rows, in place of the index."""
    headers, columns, names = list(frame.headers), list(frame.columns), frame.row_names
    for place in others:
        header, names = headers.pop(place), columns.pop(place)
        if any_fraction(names) or _holds_sets(names):
            raise InputError(f"the column {header!r} holds neither names nor truth values: drop it")
        if frame.labelled or not all_are(names, TEXT):
            note(f"the column {header!r} is read as the names of the sets: drop it if it is not")
    cells = np.array(columns, bool).reshape(len(columns), frame.height).T
    family = from_incidence(cells)._replace(elements=Labels(headers))
    if names is None:
        return family
    if choose_sets or others:
        return _named(family, names)
    if len(set(names)) == len(names):
        return family._replace(names=Labels(names, numbered=True))
    note(
        "each row is read as a set, though the index repeats: pass A.groupby(level=0).any() to"
        " merge them, or A.reset_index(drop=True)"
    )
    return family


def _from_column(cells: Any, names: list[Hashable] | None) -> Family:
    if not _holds_sets(cells) and len(cells):
        if names is not None and len(set(names)) < len(names) and not any_is(cells, TRUTH):
            if any_is(cells, TEXT):
                note(
                    "the index repeats, so each string is read as one element of the set that it"
                    f" names; {_AS_PAIRS}, or put a list in each cell"
                )
            return _from_pairs(names, cells)
        if not any_is(cells, TEXT):
            raise InputError(
                f"expected a set in each cell of the Series: {_AS_PAIRS}; if its index holds pairs,"
                f" pass .unstack(fill_value=False) for truth values, or .unstack() and, {BY_RADIUS}"
            )
    if missing(cells):
        raise InputError("a cell has a missing value for its set: drop the row, or write []")
    if any(isinstance(cell, list | tuple) and any_is(cell, (type(None),)) for cell in cells):
        raise InputError("a set holds a missing value: leave it out, or fill a gap with False")
    family = from_rows(cells)
    return family if names is None else _named(family, names)


def _named(family: Family, names: Sequence[Hashable]) -> Family:
    if not all_are(names, (Hashable,)):
        raise InputError("expected one column of sets, and one of their names")
    if missing(names):
        raise InputError("a set has a missing value for its name: name it, or drop the row")
    family = family.named(names)
    if family.sets.height < len(names):
        note("rows of the same name are merged into one set: give each its own to keep them apart")
    return family


def _from_two_columns(frame: Frame, choose_sets: bool) -> Family:
    """The headers say which column names the sets. Else the first is what is chosen."""
    first, second = (_role(header, choose_sets) for header in frame.headers)
    step = -1 if first < second else 1
    (owner, member), (names, cells) = frame.headers[::step], frame.columns[::step]
    if any_is(cells, (tuple,)):
        note(f"each tuple in the column {member!r} is read as one element: for a set, pass a list")
    if first * second >= 0:
        values = [cell for cell in (*names, *cells) if cell is not None]
        like_matrix = all_are(values, NUMBER) and (frame.labelled or are_bits(values))
        if like_matrix or any_fraction(values) or (first == second and not choose_sets):
            raise _no_sets(frame)
        note(
            f"the column {owner!r} is read as the sets and {member!r} as their elements:"
            " name the columns 'set' and 'element' to say which is which"
        )
    return _from_pairs(names, cells)


def _role(header: Hashable, choose_sets: bool) -> int:
    """1 for a column that names sets, -1 for one of elements, and 0 if the header does not say."""
    nouns = [word for word in words_of(str(header)) if sign_of(word) != Sign.ID]
    sign = sign_of(nouns[0]) if len(nouns) == 1 else None
    side = (sign == Sign.SITE) - (sign == Sign.CLIENT)
    return side if choose_sets or nouns in (["set"], ["element"], ["item"]) else -side


def _from_pairs(names: Sequence[Hashable], cells: Sequence[Hashable]) -> Family:
    """A row with only one of the two is an empty set, or an element in no set."""
    (sets, owners), (elements, members) = _without_gaps(names), _without_gaps(cells)
    if any_fraction(elements):
        raise InputError(f"fractional numbers are no elements: {BY_RADIUS}; {_AS_ROWS}")
    for text in [cell for cell in elements if isinstance(cell, str) and LIST_MARK.search(cell)][:1]:
        if len(sets) == len(names):
            check_letters([text], "sets")
        note(f"a cell such as {text[:60]!r} is read as one element: put a list there if it is more")
    whole = (owners >= 0) & (members >= 0)
    if not whole.all():
        note("a pair with a gap is read as an empty set or an element in no set: or drop its row")
    rows = csr.from_pairs(owners[whole], members[whole], len(sets))
    return Family(rows, Labels(elements, ordered=False), Labels(sets, ordered=False))


def _without_gaps(cells: Sequence[Hashable]) -> tuple[list[Hashable], Array]:
    """As `numbered`, with -1 for a missing or blank cell."""
    labels, numbers = numbered(cells)
    kept = [place for place, label in enumerate(labels) if not (is_missing(label) or label == "")]
    renamed = csr.positions(np.array(kept, int), len(labels))
    return [labels[place] for place in kept], renamed[numbers]


def _no_sets(frame: Frame) -> InputError:
    if len(frame.columns) > 1 and all(map(are_bits, frame.columns[1:])):
        matrix = "if the columns are the elements, make those of 0 and 1 Boolean, as with A == 1"
    else:
        matrix = f"if it has a row per pair, pivot it to a matrix; {BY_RADIUS}"
    return InputError(f"the table leaves open what the sets are: {matrix}; {_AS_PAIRS}; {_AS_ROWS}")
