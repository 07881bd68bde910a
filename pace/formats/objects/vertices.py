"""Arguments that pick labels: by listing them, or by a mask.

`include`, `exclude` or `non_propagating` may be:
- an iterable of labels -> those. A Series gives its values, a mapping its keys, and a string its
  letters
- truth values by name: a mapping, a pandas Series, or two columns -> the names that are true
- truth values without names -> a mask in the order of `G.nodes`, of a matrix's rows or columns, or
  of the named sets
- a 0 or 1 for each of three or more vertices -> refused: pass truth values, or a set

A mask without names is refused where the labels have no order, as for the elements of a list of
sets, and where they are 0, 1, 2, ... in another order. If a graph's nodes are not sorted, it gets a
warning. Where `True` and `False` are labels themselves, a list of them lists labels.
"""

import numbers
from collections.abc import Hashable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.objects.advice import BY_NAME
from pace.formats.objects.frames import is_frame, read_frame
from pace.formats.objects.keyed import by_key, keys_and_values, located
from pace.formats.objects.labels import Labels
from pace.formats.objects.values import (
    NUMBER,
    TEXT,
    TRUTH,
    all_are,
    any_is,
    are_bits,
    are_truths,
    check_letters,
    listed,
    missing,
)


def read_vertices(labels: Labels, given: Any, argument: str, lenient: bool = False) -> list[int]:
    """The indices for a list of labels or a mask. If `lenient`, a label may be in no set."""
    _check_not_one_label(labels, given, argument)
    keys, values = None, given
    if is_frame(given):
        frame = read_frame(given, argument)
        keys, values = keys_and_values(labels, frame, argument)
        values = listed(values)
        if len(frame.columns) > 1 and values and not are_truths(values, argument):
            raise InputError(f"{argument}: pass the column of vertices, or truth values beside it")
    elif isinstance(given, Mapping) and not isinstance(given, Set):
        keys, values = list(given), list(given.values())
    else:
        values = _items(given, argument)
    if are_truths(values, argument) and not _are_nodes(labels, given, values, argument):
        return _from_mask(labels, keys, values, argument, lenient)
    if not isinstance(given, Set | range):
        _check_not_a_mask(labels, values, argument)
    if isinstance(given, Mapping) and keys is not None:
        if any_is(values, NUMBER + TRUTH):
            note(f"{argument}: all keys are read as vertices: pass a list, or map to truth values")
        return _find(labels, keys, argument, lenient)
    found = _find(labels, values, argument, lenient)
    if keys and keys != list(range(len(keys))) and set(values) != set(keys) <= labels.index.keys():
        note(f"{argument}: the Series' values are read as vertices: pass its .index or .tolist()")
    return found


def read_universe(elements: Labels, given: Any) -> Labels:
    """The elements of the sets, and then those that only the universe has."""
    if is_frame(given):
        if len(columns := read_frame(given, "universe").columns) != 1:
            raise InputError("universe: expected elements, not a table: pass one of its columns")
        given = columns[0]
    items = _items(given, "universe")
    truths = are_truths(list(given.values()) if isinstance(given, Mapping) else items, "universe")
    if truths and not isinstance(given, Set):
        raise InputError("universe: expected elements, not truth values: pass a set of elements")
    if not all_are(items, (Hashable,)):
        raise InputError("universe: the elements must be hashable")
    universe = dict.fromkeys(items)
    further = [item for item in universe if item not in elements.index]
    if missing(further):
        raise InputError("universe: an element is a missing value: leave it out")
    if isinstance(elements.names, range) and not all_are(further, (numbers.Integral,)):
        raise InputError("universe: a matrix's columns count from 0: to name them, pass a table")
    for name in [name for name in elements.names if name not in universe][:1]:
        note(
            f"universe: it lacks {name!r}, which counts all the same: take such elements out of"
            " the sets, or add them to the universe"
        )
    return replace(elements, names=[*elements.names, *further]) if further else elements


def _items(given: Any, argument: str) -> list[Any]:
    if isinstance(given, TEXT):
        check_letters([given], argument)
    try:
        return listed(given)
    except TypeError as error:
        raise InputError(f"{argument}: expected an iterable of labels: {error}") from None


def _find(labels: Labels, names: list[Any], argument: str, lenient: bool) -> list[int]:
    if not names:
        return []
    index = labels.index
    try:
        unknown = [name for name in names if name not in index]
    except TypeError as error:
        raise InputError(f"{argument}: expected a flat iterable of vertices: {error}") from None
    if any_is(names, TRUTH) and not any_is(index, TRUTH):
        raise InputError(f"{argument}: expected vertices or truth values, not both")
    if unknown and not (lenient and labels.partial):
        raise InputError(f"{argument}: {unknown[0]!r} is no vertex of the instance")
    if unknown:
        spellings = set(map(_spelling, index))
        alike = [name for name in unknown if _spelling(name) in spellings]
        for name in (unknown if len(unknown) == len(names) else alike)[:1]:
            note(
                f"{argument}: {name!r} is in no set and is ignored: use the names that the sets use"
            )
    return [index[name] for name in names if name in index]


def _spelling(name: Hashable) -> str:
    return str(name).strip().casefold()


def _check_not_one_label(labels: Labels, given: Any, argument: str) -> None:
    """A string or a tuple may be a label itself."""
    with suppress(TypeError):  # a tuple of lists has no hash
        if not isinstance(given, (*TEXT, tuple, frozenset)) or not given:
            return
        if given not in labels.index or list(given) == [given]:
            return
        if isinstance(given, TEXT) or not labels.index.keys() >= set(given):
            raise InputError(f"{argument}: expected vertices, not one vertex: pass [{given!r}]")
        note(f"{argument}: {given!r} is read as its members: for that vertex, pass [{given!r}]")


def _are_nodes(labels: Labels, given: Any, truths: list[Any], argument: str) -> bool:
    """Whether True and False are labels here, and the argument lists them."""
    own = {name for name in labels.names if isinstance(name, TRUTH)}
    if isinstance(given, Mapping) or not own.issuperset(truths):
        if isinstance(given, Set):
            raise InputError(f"{argument}: a set of truth values is no mask: pass a list")
        return False
    if len(truths) == len(labels.names) and not isinstance(given, Set):
        note(f"{argument}: True and False are read as vertices: for a mask, pass {BY_NAME}")
    return True


def _check_not_a_mask(labels: Labels, values: list[Any], argument: str) -> None:
    if len(values) < 2 or not are_bits(values) or all_are(values, TRUTH):
        return
    remedy = "for a mask, pass truth values, and for vertices a set"
    if len(values) == len(labels.names) > 2:
        raise InputError(f"{argument}: a 0 or 1 for each vertex is ambiguous: {remedy}")
    if len(values) == len(labels.names) or len(values) > 2:
        note(f"{argument}: the zeros and ones are not read as a mask: {remedy}")


def _from_mask(labels: Labels, keys: Any, marks: Any, argument: str, lenient: bool) -> list[int]:
    if keys is None:
        _check_order(labels, len(marks), argument)
        return np.flatnonzero(marks).tolist()
    mapping = by_key(keys, marks, argument)
    if not any(key in labels.index for key in mapping):
        raise InputError(f"{argument}: the mask has none of the vertices: pass {BY_NAME}")
    found = located(labels, mapping, argument)
    if not lenient:
        _find(labels, [key for key, mark in mapping.items() if mark], argument, lenient)
    return [index for index, mark in found.items() if mark]


def _check_order(labels: Labels, length: int, argument: str) -> None:
    """A mask follows the order in which the caller gave the labels, if that is the only one."""
    names: Sequence[Any] = labels.names
    if not labels.ordered:
        raise InputError(f"{argument}: the labels have no order for a mask: pass {BY_NAME}")
    if length != len(names):
        raise InputError(f"{argument}: the mask has {length} values for {len(names)} vertices")
    if not labels.are_positions and set(names) == set(range(length)):
        raise InputError(
            f"{argument}: the labels are not in ascending order, so a mask may follow either:"
            f" pass {BY_NAME}"
        )
    with suppress(TypeError):  # labels that cannot be sorted have only the one order
        if labels.graph is not None and sorted(names) != list(names):
            note(f"{argument}: the mask follows the order of G.nodes: for another, pass {BY_NAME}")
