"""Arguments with a value for each label: mappings, Series and tables."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.core.notes import held_notes, note
from pace.formats.objects.advice import BY_NAME
from pace.formats.objects.labels import Labels
from pace.formats.objects.values import NUMBER, TRUTH, all_are, as_floats
from pace.formats.tables.frame import Frame


def keys_and_values(labels: Labels, frame: Frame, argument: str) -> tuple[Any, Any]:
    """A column goes by its index, if it has one. Of two columns, one holds the keys."""
    if len(frame.columns) == 1:
        counts_rows = not frame.labelled and frame.row_names == list(range(len(labels.names)))
        own = None if frame.labelled else _own_column(labels, frame.headers[0])
        is_own = own is not None and _are_alike(own, frame.columns[0])
        is_in_order = counts_rows and labels.in_rows
        if is_own or (is_in_order and labels.index.keys() != set(range(frame.height))):
            return labels.names, frame.columns[0]
        if _may_be_in_order(labels, frame):
            if own is not None:
                raise InputError(f"{argument}: the index may be ids or rows: pass {BY_NAME}")
            note(f"{argument}: the values go by their index, not their order: or pass {BY_NAME}")
        return frame.row_names, frame.columns[0]
    ways = [(0, 1), (1, 0)] if len(frame.columns) == 2 else []
    ways = [way for way in ways if _are_values(frame.columns[way[1]])]
    if not ways or (len(ways) == 2 and frame.labelled):
        raise InputError(
            f"{argument}: expected one column, or a column of names and one of their values,"
            f" not the columns {frame.headers[:8]}"
        )
    # Columns of numbers could each be the keys. The second is, if only it fits.
    rival = len(ways) == 2 and _are_keys(labels, frame.columns[1])
    keys, values = ways[rival and not _are_keys(labels, frame.columns[0])]
    if rival:
        note(
            f"{argument}: the column {frame.headers[keys]!r} is read as names and"
            f" {frame.headers[values]!r} as their values: to say which is which, pass a dict"
        )
    return frame.columns[keys], frame.columns[values]


def _own_column(labels: Labels, name: Hashable) -> list[Any] | None:
    """The column of this name in the table that the labels came from."""
    if labels.column is not None and isinstance(name, str) and name:
        with suppress(InputError), held_notes():
            return list(labels.column(name).values())
    return None


def _are_alike(own: Sequence[Any], cells: Sequence[Any]) -> bool:
    """A file has exact decimals where a Series has floats."""
    first, second = as_floats(own), as_floats(cells)
    return first is not None and second is not None and np.array_equal(first, second)


def _may_be_in_order(labels: Labels, frame: Frame) -> bool:
    """Whether the index and the labels are the same positions, but in different orders."""
    if frame.row_names is None or frame.labelled or not (labels.ordered or labels.column):
        return False
    same = set(frame.row_names) == labels.index.keys() == set(range(frame.height))
    return same and frame.row_names != list(labels.names)


def _are_values(cells: Sequence[Any]) -> bool:
    return all_are(cells, (*NUMBER, *TRUTH, type(None)))


def _are_keys(labels: Labels, cells: Sequence[Any]) -> bool:
    known = map(labels.index.__contains__, cells)
    fits = any(known) if labels.partial else all(known)
    return fits and len(set(cells)) == len(cells) and not all_are(cells, TRUTH)


def by_key(keys: Any, values: Any, argument: str) -> dict[Hashable, Any]:
    if not all_are(keys, (Hashable,)):
        raise InputError(f"{argument}: the names must be hashable")
    mapping: dict[Hashable, Any] = {}
    for key, value in zip(keys, values, strict=True):
        if key in mapping:
            raise InputError(f"{argument}: {key!r} is repeated: give one value for each name")
        mapping[key] = value
    return mapping


def located(
    labels: Labels, mapping: Mapping[Any, Any], argument: str, noun: str = "vertex"
) -> dict[int, Any]:
    """The values by label index. Further keys are suspect if some labels also lack a value."""
    index = labels.index
    found = {index[key]: value for key, value in mapping.items() if key in index}
    if len(found) < len(mapping):
        unknown = next(key for key in mapping if key not in index)
        if not labels.partial or (noun == "demand" and not found):
            raise InputError(f"{argument}: {unknown!r} is no {noun} of the instance")
        if len(found) < len(index):
            lacking = next(name for name in index if name not in mapping)
            note(
                f"{argument}: {unknown!r} is in no set and is ignored, while {lacking!r} is not"
                " mentioned: use the names that the sets use"
            )
    return found
