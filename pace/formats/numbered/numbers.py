"""Files that are nothing but numbers, in which only its place tells what a number means."""

import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.text.encoding import with_plain_spaces
from pace.formats.text.scanner import Layout, scan

_SPELLED = 10**9  # above every vertex and count
_DECIMAL_OR_LONG = (
    rb"(?<!\S)(?!\d{1,9}(?!\S))(?:\d{1,99}(?:\.\d{0,99})?|\.\d{1,99})(?:[eE][-+]?\d{1,3})?(?!\S)"
)


class Numbers(NamedTuple):
    """A weight that the scanner cannot hold stands in `lines` as `_SPELLED` plus its index."""

    lines: Csr
    spelled: list[Decimal]

    def weights(self, values: Array) -> Array:
        if not self.spelled:
            return values
        exact = (self.spelled[v - _SPELLED] if v >= _SPELLED else v for v in values.tolist())
        return np.fromiter(exact, object)


def read_numbers(text: bytes, start: int = 0, blank_rows: bool = False) -> Numbers:
    layout = Layout(0, _SPELLED, MAX_INCIDENCES, 0, blank_rows=blank_rows)
    spelled: list[Decimal] = []

    def stand_in(number: re.Match[bytes]) -> bytes:
        spelled.append(Decimal(number[0].decode()))
        return b"%d" % (_SPELLED + len(spelled) - 1)

    try:
        return Numbers(scan(text, start, layout), spelled)
    except InputError:
        text = text[:start] + re.sub(_DECIMAL_OR_LONG, stand_in, with_plain_spaces(text[start:]))
        return Numbers(scan(text, start, layout._replace(vertices=2**31)), spelled)


def rows_and_columns(values: Array) -> tuple[int, int]:
    """The two counts that open a file of the OR-Library."""
    if len(values) < 2:
        raise InputError("expected the numbers of rows and columns")
    check_size(int(values[:2].max()))
    return int(values[0]), int(values[1])


def counted_lists(
    values: Array, count: int, lead: int, highest: int, names: tuple[str, str]
) -> tuple[Csr, Array]:
    """Splits into `count` records: `lead` numbers, a length, and that many from 1 to `highest`.

    Returns the lists, counted from 0, and where each record starts.
    """
    record, member = names
    cells, position, starts = values.data, 0, list[int]()
    while len(starts) < count and position + lead < len(cells):
        starts.append(position)
        position += lead + 1 + cells[position + lead]
    if len(starts) < count or position > len(cells):
        whole = len(starts) - (position > len(cells))
        raise InputError(f"the input ends after {whole} of the {count} {record}s that it announces")
    if position < len(cells):
        raise InputError(f"more numbers follow the {count} {record}s that the input announces")
    fronts, listed = np.array(starts, np.int64), np.ones(len(values), np.bool_)
    listed[fronts[:, None] + np.arange(lead + 1)] = False
    offsets = np.append(fronts, position) - (lead + 1) * np.arange(count + 1)
    lists = Csr(offsets.astype(np.int32), values[listed] - 1)
    for place in np.flatnonzero((lists.items < 0) | (lists.items >= highest))[:1]:
        owner = lists.owners()[place] + 1
        raise InputError(f"{record} {owner} lists a {member} that is not among 1 to {highest}")
    return lists, fronts
