"""Pairs of names that mean the two ends of an edge, such as `source` and `target`."""

import re
from enum import IntEnum
from typing import NamedTuple

from pace.formats.tables.table import Row

_THING = "(?:node|vertex|bus|[iov]?id|index|idx|name|label|snp|variant)"
_TAILS, _HEADS = (
    "source|src|from|tail|start|origin|init",
    "target|dst|dest|destination|to|head|end|term",
)
_TAIL = re.compile(
    rf"({_THING}?)({_TAILS})({_THING}*)|({_THING})([1a])()|()(u)()|()([af])(node|bus)"
)
_HEAD = re.compile(
    rf"({_THING}?)({_HEADS})({_THING}*)|({_THING})([2b])()|()(v)()|()([bt])(node|bus)"
)
_PARTNERS = {
    **dict.fromkeys(("source", "src", "origin"), ("target", "dst", "dest", "destination")),
    "from": ("to",),
    "tail": ("head",),
    "start": ("end",),
    "init": ("term",),
    "f": ("t",),
    "1": ("2",),
    "a": ("b",),
    "u": ("v",),
}
_ROW_NUMBER = re.compile(r"(edge|link|row)?(id|index|no|nr)?")
_COLUMNS = 100  # that are looked at


class _Rank(IntEnum):
    """How surely two names mean the ends of an edge, the surest first."""

    STRONG = 0  # source and target, from_bus and to_bus
    NUMBERED = 1  # person1 and person2, at the front
    FROM_TO = 2  # may be dates
    START_END = 3  # often are dates
    MIXED = 4  # start and target, at the front
    ATTRIBUTES = 5  # weight1 and weight2, further back


class _Pair(NamedTuple):
    rank: _Rank
    tail: int
    head: int


def names_ends(row: Row) -> bool:
    """Whether a row has two names that columns often have, and vertices seldom."""
    return any(pair.rank not in (_Rank.NUMBERED, _Rank.ATTRIBUTES) for pair in _pairs(row))


def named_ends(header: Row) -> tuple[int, int] | None:
    """The columns with the surest pair of names."""
    return next((pair[1:] for pair in _pairs(header) if pair.rank != _Rank.ATTRIBUTES), None)


def has_rival_ends(header: Row) -> bool:
    """Whether the user may well mean another pair of names."""
    pairs = _pairs(header)
    return any(
        pair.rank != _Rank.START_END and pairs[0].rank not in (_Rank.STRONG, _Rank.ATTRIBUTES)
        for pair in pairs[1:]
    )


def with_family(header: Row, end: int) -> tuple[int, ...]:
    """PLINK and KING know a person by two ids: FID1, and IID1 or ID1."""
    both = " ".join(header.cells[end - 1 : end + 1]).upper()
    return (end - 1, end) if end and re.fullmatch(r"#?FID(\w*) I?ID\1", both) else (end,)


def _pairs(row: Row) -> list[_Pair]:
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row.cells[:_COLUMNS]]
    front = next((index for index, name in enumerate(names) if not _ROW_NUMBER.fullmatch(name)), 0)
    return sorted(
        _Pair(rank, tail, head)
        for tail, one in enumerate(names)
        if _TAIL.fullmatch(one) or one.endswith("1")
        for head, other in enumerate(names)
        if (rank := _rank(one, other, {tail, head} == {front, front + 1})) is not None
    )


def _rank(one: str, other: str, at_front: bool) -> _Rank | None:
    tail, head = _TAIL.fullmatch(one), _HEAD.fullmatch(other)
    if not (tail and head):
        if re.fullmatch(r"\D+1", one) and other == one[:-1] + "2":
            return _Rank.NUMBERED if at_front else _Rank.ATTRIBUTES
        return None
    (before, word, after), (other_before, other_word, other_after) = (
        [part for part in name.groups() if part is not None] for name in (tail, head)
    )
    if other_word not in _PARTNERS[word]:
        return _Rank.MIXED if at_front else None
    if before + after != other_before + other_after:
        return _Rank.MIXED
    return {"from": _Rank.FROM_TO, "start": _Rank.START_END}.get(one, _Rank.STRONG)
