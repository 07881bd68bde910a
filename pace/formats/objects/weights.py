"""The arguments with a number for each vertex or demand, such as `weight`.

Each kind of argument finds the vertex of a number in its own way:
- a mapping -> its keys. The default of a `Counter` or `defaultdict` is not used, with a warning
- a pandas Series, or a DataFrame of one column -> its index, never its order. A repeated index is
  refused
- a table of two columns -> the column of names. If both hold numbers, that is the first unless only
  the second fits, with a warning if the second could be it
- a list, an array, or a Series of Polars or Arrow -> position, if the labels are 0, 1, 2, ... in
  this order; else refused

A name that the instance lacks is refused, unless it may be an element in no set. Then it is
ignored, with a warning if another element has no weight; `max_coverage` refuses a `demand_weight`
in which no name fits. In `partial_dominating_set`, a mapping whose keys all count from 0 weighs the
rows of a Boolean DataFrame by position.
"""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.objects.advice import BY_NAME
from pace.formats.objects.frames import is_frame, read_frame
from pace.formats.objects.keyed import by_key, keys_and_values, located
from pace.formats.objects.labels import Labels
from pace.formats.objects.values import TEXT, any_is
from pace.formats.text.names import note_unweighted


class ByNumber(list[Any]):
    """Weights that are known to belong to the labels 0, 1, 2, ..., in whatever order they come."""


def read_weights(
    labels: Labels, given: Any, argument: str = "weight"
) -> dict[int, Any] | list[Any] | Array | None:
    """The weights by label index, or in the labels' order. `make_terms` checks the numbers."""
    if given is None:
        return None
    if isinstance(given, ByNumber):
        given = dict(enumerate(given))
    if isinstance(given, str) and labels.column is not None:
        return dict(labels.column(given))
    if isinstance(given, str) and labels.graph is not None:
        nodes = labels.graph.nodes(data=True)
        mapping = {node: data[given] for node, data in nodes if given in data}
        if not mapping and labels.names:
            raise InputError(f"{argument}: no node has the attribute {given!r}")
    elif is_frame(given):
        keys, values = keys_and_values(labels, read_frame(given, argument), argument)
        values = values.tolist() if isinstance(values, np.ndarray) else values
        if keys is None:
            return _in_order(labels, values, argument)
        if _are_the_labels(labels, keys):
            return list(values)
        mapping = by_key(keys, values, argument)
    elif isinstance(given, Mapping):
        mapping = dict(given.items())
        if labels.numbered and _counts_rows(labels, mapping, argument):
            labels = Labels(range(len(labels.names)))
        if hasattr(given, "__missing__") and labels.index.keys() - mapping.keys():
            missing = "penalty is infinite" if argument == "penalty" else "weight is 1"
            note(f"{argument}: a missing {missing}, not the mapping's default: list every one")
    else:
        return _in_order(labels, given, argument)
    if _are_the_labels(labels, mapping):
        return list(mapping.values())
    found = located(labels, mapping, argument, "vertex" if argument == "weight" else "demand")
    looks_complete = is_frame(given) or 2 * len(found) > len(labels.names)
    if labels.in_rows and looks_complete and argument.endswith("weight"):
        note_unweighted(labels.names, found, f"{argument}: ")
    return found


def _are_the_labels(labels: Labels, keys: Iterable[Any]) -> bool:
    """Whether the keys are the labels in their order, which spares looking each one up."""
    try:
        return list(keys) == list(labels.names)
    except (TypeError, ValueError):  # NA and NumPy's numbers do not compare with everything
        return False


def _in_order(labels: Labels, given: Any, argument: str) -> list[Any] | Array:
    if isinstance(given, (*TEXT, Set)) or not np.iterable(given):
        raise InputError(f"{argument}: expected a mapping, or for a graph a node attribute's name")
    are_numbers = type(given) is np.ndarray and given.ndim == 1 and given.dtype.kind in "iuf"
    values: Any = given if are_numbers else list(given)
    is_nested = not are_numbers and any_is(values, (Iterable,))
    if is_nested or not (labels.are_positions or labels.in_rows):
        raise InputError(f"{argument}: expected numbers by name: pass {BY_NAME}, or two columns")
    if len(values) != len(labels.names):
        count = f"{len(labels.names)}, not {len(values)}"
        raise InputError(f"{argument}: expected a mapping, or a weight for each of {count}")
    return values


def _counts_rows(labels: Labels, mapping: Mapping[Any, Any], argument: str) -> bool:
    """Whether the keys are positions. A matrix's rows count from 0 even if they have names."""
    if labels.are_positions or not mapping.keys() <= set(range(len(labels.names))):
        return False
    if mapping and mapping.keys() <= labels.index.keys():
        note(f"{argument}: the keys are read as positions of rows: for their index, pass a Series")
    return True
