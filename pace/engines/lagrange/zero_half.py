"""Separates {0, 1/2}-Chvátal-Gomory cuts by Gaussian elimination modulo 2.

Add up some rows `a x >= need`, and make each odd coefficient even by adding `x >= 0` or `-x >= -1`.
If the right side is then odd, half of that sum may be rounded up. Odd cycles are the simplest case.
The LP violates the cut if the slacks of all that was added come to less than 1. So the elimination
cancels the most fractional candidates first.

Floats only choose the rows. Each cut is derived from them in integers.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import contains, drop_lowest, words_for
from pace.compiled.containers import IndexSet, add, clear, members, new_set
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import lowest, popcount
from pace.compiled.jit import Array, helper, inline, kernel
from pace.structure.rows import Rows

_MOST_ROWS = 3000  # in the elimination, the tightest first
_MOST_SLACK = 0.3  # of one row
_MOST_SLACKS = 0.9  # of all that a cut adds up
_MOST_TERMS, _LONGEST = 40, 200  # the rows that a cut adds up, and the sum of its coefficients
_LARGEST = 2  # coefficient; with larger ones, the sweeps overshoot
_SLACK_TERMS = 50  # in the choice of a pivot, a slack of 1 is as bad as so many terms
_ROOM = 20_000  # for the cuts of one call, many of which are equal
_NEARLY_WHOLE = 1e-3
_NOISE = 1.3  # the order of the candidates varies by this factor from call to call


class _System(NamedTuple):
    """Each sum of rows is a bitset: its odd columns, its right side, and its terms."""

    rows: Rows
    sums: Array
    slacks: Array  # by bit: what the column or the term adds to the slacks
    parity: int  # the bit of the right side
    is_high: Array  # candidate -> whether an odd coefficient is lowered, not raised
    is_pivot: Array
    support: IndexSet
    coefficients: Array


def violated_cuts(rows: Rows, values: Array, most: int, rng: np.random.Generator) -> Rows:
    """The violated cuts of greatest efficacy: the distance from the LP solution."""
    slacks = np.maximum(_excess(rows, values), 0)
    tight = np.argsort(slacks + 1e-4 * rows.options.sizes())[:_MOST_ROWS]
    tight = tight[slacks[tight] < _MOST_SLACK]
    found = Rows(
        Csr(np.zeros(_ROOM + 1, np.int32), np.empty(_ROOM * _LONGEST // 4, np.int32)),
        np.empty(_ROOM, np.int64),
    )
    count = _eliminate(_system(rows.picked(tight), slacks[tight], values, rng), found)
    found = Rows(found.options.part(0, count), found.needs[:count])
    distance = _excess(found, values) / np.sqrt(found.options.sizes())
    hashes = _sums(found.options, rng.random(len(values)))
    distinct = np.unique(hashes.astype(np.float32), return_index=True)[1]
    return found.picked(distinct[np.argsort(distance[distinct])[:most]])


def _excess(rows: Rows, values: Array) -> Array:
    return np.asarray(_sums(rows.options, values) - rows.needs)


def _sums(options: Csr, values: Array) -> Array:
    return np.bincount(options.owners(), values[options.items], options.height)


def _system(rows: Rows, slacks: Array, values: Array, rng: np.random.Generator) -> _System:
    is_high, distances, size = values > 0.5, np.minimum(values, 1 - values), len(values)
    columns = np.flatnonzero(distances > _NEARLY_WHOLE)
    columns = columns[np.argsort(-distances[columns] * rng.uniform(1, _NOISE, len(columns)))]
    parity, every = len(columns), np.arange(len(slacks))
    odd = csr.select(rows.options, every, csr.positions(columns, size))
    odd_sides = every[(rows.needs - _sums(rows.options, is_high)) % 2 == 1]
    owners = np.concatenate((odd.owners(), odd_sides, every))
    bits = np.concatenate((odd.items, np.full_like(odd_sides, parity), parity + 1 + every))
    sums = np.zeros((len(slacks), words_for(parity + 1 + len(slacks))), np.uint64)
    np.bitwise_xor.at(sums, (owners, bits >> 6), np.uint64(1) << (bits & 63).astype(np.uint64))
    slacks = np.concatenate((distances[columns], [0.0], slacks))
    scratch = np.zeros(len(sums), np.bool_), new_set(size), np.zeros(size, np.int64)
    return _System(rows, sums, slacks, parity, is_high, *scratch)


@kernel
def _eliminate(system: _System, found: Rows) -> int:
    """Look at each sum whenever it changes. Returns the number of cuts."""
    sums, count = system.sums, 0
    for column in range(system.parity):
        pivot = _pivot(system, column)
        if pivot < 0:
            continue
        system.is_pivot[pivot] = True
        for other in range(len(sums)):
            if other != pivot and contains(sums[other], column):
                for word in range(sums.shape[1]):
                    sums[other, word] ^= sums[pivot, word]
                if count < len(found.needs) and _is_violated(system, sums[other]):
                    count += _derive(system, sums[other], found, count)
    return count


@inline
def _pivot(system: _System, column: int) -> int:
    """Choose a short and tight pivot row among the unused sums that have this column."""
    best, least, first = -1, np.inf, system.parity + 1
    for index in range(len(system.sums)):
        if not system.is_pivot[index] and contains(system.sums[index], column):
            terms = _SLACK_TERMS * system.slacks[first + index]
            for word in system.sums[index, first >> 6 :]:
                terms += popcount(word)
            if terms < least:
                best, least = index, terms
    return best


@inline
def _is_violated(system: _System, bits: Array) -> bool:
    slacks = 0.0 if contains(bits, system.parity) else 1.0
    for index, word in enumerate(bits):
        while word and slacks < _MOST_SLACKS:
            slacks, word = slacks + system.slacks[64 * index + lowest(word)], drop_lowest(word)
    return slacks < _MOST_SLACKS


@helper
def _derive(system: _System, bits: Array, found: Rows, count: int) -> bool:
    """Append the cut, unless it is too long or too steep."""
    coefficients, need, terms = system.coefficients, 0, 0
    for index, word in enumerate(bits):
        while word:
            term, word = 64 * index + lowest(word) - system.parity - 1, drop_lowest(word)
            if term >= 0:
                need, terms = need + system.rows.needs[term], terms + 1
                for option in row(system.rows.options, term):
                    add(system.support, option)
                    coefficients[option] += 1
    length = largest = 0
    for option in members(system.support):
        lowered = coefficients[option] & system.is_high[option]
        coefficients[option], need = (coefficients[option] + 1 - lowered) >> 1, need - lowered
        length, largest = length + coefficients[option], max(largest, coefficients[option])
    need, end = (need + 1) >> 1, found.options.starts[count]
    fits = terms <= _MOST_TERMS and length <= min(_LONGEST, len(found.options.items) - end)
    fits &= min(largest, need) <= _LARGEST
    for option in members(system.support):
        for _ in range(min(coefficients[option], need) * fits):
            found.options.items[end], end = option, end + 1
        coefficients[option] = 0
    clear(system.support)
    found.options.starts[count + 1], found.needs[count] = end, need
    return bool(fits and need > 0)
