"""The postsolve stack: what each rule did that a plain choice of candidates cannot undo.

Rules work on numbered *slots*. A rule that replaces candidates puts the new ones in the slots of
old ones, so a slot's meaning depends on the place in the journal. Each entry is its kind, its
length, its fields, and its length again, so that it can be read in either direction.

    FOLD       middle, kept, merged
    TAKE       candidate
    STRUCTION  centre, d, its d partners, and for each new candidate its slot and its subset
    TRANSFER   lighter, heavier
    BLOCK      cut, proxy, and for each member its slot and a bit for each variant that chooses it
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline, kernel

FOLD, TAKE, STRUCTION, TRANSFER, BLOCK = range(5)
ALONE, HELPED, HELPING = range(3)  # the variants of a block
FRAME = 3  # the words of an entry beside its fields


class Journal(NamedTuple):
    words: Array
    end: Array

    def written(self) -> Array:
        return self.words[: self.end[0]].copy()


def new_journal(room: int) -> Journal:
    return Journal(np.empty(room, np.int64), np.zeros(1, np.int64))


@inline
def has_room(journal: Journal, words: int) -> bool:
    return journal.end[0] + words <= len(journal.words)


@inline
def new_entry(journal: Journal, kind: int, length: int) -> Array:
    """Append an entry, and return its fields for the caller to fill in."""
    start = journal.end[0]
    journal.words[start], journal.words[start + 1] = kind, length
    journal.words[start + length + 2] = length
    journal.end[0] += length + FRAME
    return span(journal.words, start + 2, length)


@helper
def record_struction(
    journal: Journal, centre: int, partners: Array, slots: Array, subsets: Array
) -> None:
    fields = new_entry(journal, STRUCTION, 2 + len(partners) + 2 * len(subsets))
    fields[0], fields[1] = centre, len(partners)
    for index, partner in enumerate(partners):
        fields[2 + index] = partner
    for index, subset in enumerate(subsets):
        place = 2 + len(partners) + 2 * index
        fields[place], fields[place + 1] = slots[index], subset


@kernel
def lift(words: Array, chosen: Array) -> None:
    """Turn a solution from after the entries into one from before them."""
    end = len(words)
    while end:
        length = words[end - 1]
        end -= length + FRAME
        kind, fields = words[end], span(words, end + 2, length)
        if kind == FOLD:
            chosen[fields[2] if chosen[fields[1]] else fields[0]] = True
        elif kind == TAKE:
            chosen[fields[0]] = True
        elif kind == TRANSFER:
            chosen[fields[0]] |= not chosen[fields[1]]
        elif kind == STRUCTION:
            _lift_struction(fields, chosen)
        else:
            _lift_block(fields, chosen)


@kernel
def project(words: Array, chosen: Array) -> None:
    """The reverse of `lift`. The result may miss demands, where a rule dropped one of its picks."""
    start = 0
    while start < len(words):
        kind, fields = words[start], span(words, start + 2, words[start + 1])
        start += len(fields) + FRAME
        if kind == FOLD:
            chosen[fields[1]] |= chosen[fields[2]]
        elif kind == TRANSFER:
            chosen[fields[0]] &= chosen[fields[1]]
        elif kind == STRUCTION:
            left_out = 0
            for index in range(fields[1]):
                left_out |= (not chosen[fields[2 + index]]) << index
            for place in range(2 + fields[1], len(fields), 2):
                chosen[fields[place]] = fields[place + 1] != left_out


@inline
def _lift_struction(fields: Array, chosen: Array) -> None:
    """At most one new candidate is left out. Then its subset is, and otherwise the centre."""
    left_out = 0
    for place in range(2 + fields[1], len(fields), 2):
        if not chosen[fields[place]]:
            left_out = fields[place + 1]
    chosen[fields[0]] = left_out != 0
    for index in range(fields[1]):
        chosen[fields[2 + index]] = not left_out >> index & 1


@inline
def _lift_block(fields: Array, chosen: Array) -> None:
    variant = ALONE
    if fields[0] >= 0 and chosen[fields[0]]:
        variant = HELPED
    elif fields[1] >= 0 and chosen[fields[1]]:
        variant = HELPING
    for place in range(2, len(fields), 2):
        chosen[fields[place]] = fields[place + 1] >> variant & 1
