"""Vertices that a file calls by name."""

import re
import warnings
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

import numpy as np

from pace.core.errors import InputError
from pace.core.jit import Array
from pace.formats.limits import check_size
from pace.formats.text import quoted

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_RESPELLED = re.compile(r"\+?0*([0-9]+?)(\.0*)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def number_names(mentions: Sequence[str]) -> tuple[list[Hashable], Array]:
    """The distinct labels in order, as integers if all are, and the index of each mention."""
    distinct = set(mentions)
    check_size(len(distinct), len(mentions))
    numeric = all(map(_INTEGER.fullmatch, distinct))
    names = sorted(distinct, key=int) if numeric else sorted(distinct)
    if not numeric:
        _check_names(names, distinct)
    index = {name: number for number, name in enumerate(names)}
    labels: list[Hashable] = [int(name) if numeric else name for name in names]
    return labels, np.fromiter(map(index.__getitem__, mentions), np.int32, len(mentions))


def _check_names(names: Iterable[str], distinct: set[str]) -> None:
    twins = []
    for name in names:
        if not name or _CONTROL.search(name):
            raise InputError(f"the name {quoted(name)} cannot be printed as one line of an answer")
        if (number := _RESPELLED.fullmatch(name)) and number[1] != name and number[1] in distinct:
            twins.append(f"{quoted(name)} and {quoted(number[1])}")
    if twins:
        warnings.warn(f"{twins[0]} are read as different vertices", stacklevel=2)


class Lookup:
    """Finds a vertex by the text of its label."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self._labels = labels

    def __call__(self, name: str) -> int | None:
        if not isinstance(self._labels, range):
            return self._index.get(name)
        if name.isascii() and name.isdigit() and len(name) < 99 and int(name) in self._labels:
            return self._labels.index(int(name))
        return None

    @cached_property
    def _index(self) -> dict[str, int]:
        return {str(label): index for index, label in enumerate(self._labels)}
