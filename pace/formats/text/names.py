"""Vertices that a file calls by name."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.limits import check_size
from pace.formats.text.encoding import quoted

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
COMMENT = re.compile(r"[cC](\s|$)|[#%]")  # in files that list vertices, unless it is a name
SEPARATOR = re.compile(r"\s*[\s,;]\s*")
_OPENS, _CLOSES = re.compile(r"[\[(][^\])]+$"), re.compile(r"^[^\[(]+[\])]")
_PLACEHOLDERS = ("NA", "NaN", "nan", "NULL", "None", "#N/A", "<NA>", ".")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def number_names(mentions: Sequence[str]) -> tuple[list[Hashable], Array]:
    """The distinct labels in order, as integers if all are, and the index of each mention."""
    distinct = set(mentions)
    check_size(len(distinct), len(mentions))
    numeric = all(map(_INTEGER.fullmatch, distinct))
    names = sorted(distinct, key=int) if numeric else sorted(distinct)
    if not numeric:
        _check_names(names)
    index = {name: number for number, name in enumerate(names)}
    labels: list[Hashable] = [int(name) if numeric else name for name in names]
    return labels, np.fromiter(map(index.__getitem__, mentions), np.int32, len(mentions))


def _check_names(names: Sequence[str]) -> None:
    """Names are taken as they are written, but some look like slips."""
    for name in names:
        if not name or _CONTROL.search(name):
            raise InputError(f"the name {quoted(name)} cannot be printed as one line of an answer")
    spelling: dict[object, str] = {}
    twins = ((spelling.setdefault(gist(name), name), name) for name in names)
    words = [name for name in names if not NUMBER.fullmatch(name)]
    if pair := next((pair for pair in twins if pair[0] != pair[1]), None):
        note(f"{pair[0]!a} and {pair[1]!a} are read as different vertices")
    elif missing := next((name for name in _PLACEHOLDERS if name in spelling.values()), None):
        note(f"{missing!r} is read as a name (if it stands for none, leave its cells empty)")
    elif (cut := next(filter(_OPENS.search, words), None)) and any(map(_CLOSES.search, words)):
        note(f"{quoted(cut)} may be cut at a comma or a space: put such names in double quotes")
    elif 0 < 4 * len(words) < len(names):
        note(f"{quoted(words[0])} is read as a vertex among numbers")


def note_unweighted(labels: Sequence[Hashable], weighted: Collection[int], subject: str) -> None:
    """Among costs or populations, a place without one is more likely forgotten than worth 1."""
    if (count := len(labels) - len(weighted)) > 0:
        first = next(label for index, label in enumerate(labels) if index not in weighted)
        others = f", like {count - 1} more" * (count > 1)
        note(f"{subject}{first!r} has no weight, and counts 1{others}")


def gist(name: str) -> object:
    """What two spellings of one name have in common."""
    if NUMBER.fullmatch(name) and len(name) < 100:
        with suppress(ArithmeticError):  # an exponent of many digits
            return Decimal(name.replace(",", "."))
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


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

    def cell(self, name: str) -> int | None:
        """The name may be in quotes."""
        vertex = self(name)
        return self(name.strip('"')) if vertex is None else vertex

    @cached_property
    def _index(self) -> dict[str, int]:
        return {str(label): index for index, label in enumerate(self._labels)}
