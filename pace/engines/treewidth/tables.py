"""Tables of the three-state program, and the join of two of them.

A table belongs to some slots of a bag, and has a digit for each, the lowest slot first. A digit is
FREE (not chosen, nothing asked), NEEDED (not chosen, and the subtree must cover it) or chosen.
A vertex that is no demand lacks NEEDED, and one that is no candidate lacks the last.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import next_subset
from pace.compiled.intrinsics import popcount, span
from pace.compiled.jit import Array, helper, inline

NEEDED = 1  # and FREE is 0
INFINITE = 2**61
FAST_JOIN_FROM = 8  # demands in both tables; below that, trying every split is quicker
_TERMS = 32  # of the polynomials in a fast join


class Bag(NamedTuple):
    """The roles of the vertices in a bag, as sets of slots."""

    size: int
    candidates: int
    demands: int


class Scratch(NamedTuple):
    maps: Array  # three rows of indices
    cube_maps: Array
    cubes: Array  # the operands and the result of one convolution
    polynomials: Array
    shifts: Array  # map, digit -> what the digit adds to the index
    fast_from: int


def new_scratch(entries: int, width: int) -> Scratch:
    corners = 2 << width
    return Scratch(
        maps=np.empty((3, entries), np.int64),
        cube_maps=np.empty((3, corners), np.int64),
        cubes=np.empty((3, corners), np.int64),
        polynomials=np.empty((3, corners * _TERMS), np.uint32),
        shifts=np.zeros((3, 3), np.int64),
        fast_from=FAST_JOIN_FROM,
    )


@inline
def radix(bag: Bag, slot: int) -> int:
    return 1 + (bag.candidates >> slot & 1) + (bag.demands >> slot & 1)


@helper
def entries(bag: Bag, slots: int) -> int:
    size = 1
    for slot in range(bag.size):
        if slots >> slot & 1:
            size *= radix(bag, slot)
    return size


@helper
def stride(bag: Bag, slots: int, slot: int) -> int:
    """What one step of a slot's digit adds to the index of a table, which may lack the slot."""
    return entries(bag, slots & ((1 << slot) - 1)) * (slots >> slot & 1)


@helper
def widen(maps: Array, size: int, shifts: Array, digits: int) -> int:
    """Add a most significant digit to three index maps, and return their new size."""
    for which in range(3):
        known = span(maps[which], 0, size)
        for digit in range(1, digits):
            fresh, shift = span(maps[which], digit * size, size), shifts[which, digit]
            for index in range(size):
                fresh[index] = known[index] + shift
    return size * digits


@helper
def _map_slots(
    bag: Bag, scratch: Scratch, tables: tuple[int, int, int], slots: int, cube: bool
) -> int:
    """Index the three tables by the digits of some slots: FREE and NEEDED for a cube, else all."""
    maps, size = scratch.cube_maps if cube else scratch.maps, 1
    maps[0, 0] = maps[1, 0] = maps[2, 0] = 0
    for slot in range(bag.size):
        if slots >> slot & 1:
            for which in range(3):
                step = stride(bag, tables[which], slot)
                scratch.shifts[which, 1], scratch.shifts[which, 2] = step, 2 * step
            size = widen(maps, size, scratch.shifts, 2 if cube else radix(bag, slot))
    return size


@helper
def join(
    bag: Bag,
    scratch: Scratch,
    left: Array,
    left_slots: int,
    right: Array,
    right_slots: int,
    out: Array,
) -> None:
    """Combine two subtrees. They agree on who is chosen, and either may cover a NEEDED demand."""
    tables = (left_slots, right_slots, left_slots | right_slots)
    shared = left_slots & right_slots & bag.demands
    size = _map_slots(bag, scratch, tables, tables[2] & ~shared, False)
    maps, cube_maps, cubes = scratch.maps, scratch.cube_maps, scratch.cubes
    chosen = shared & bag.candidates
    while chosen >= 0:  # through the subsets
        corners = _map_slots(bag, scratch, tables, shared & ~chosen, True)
        for which in range(3):
            shift = 0
            for slot in range(bag.size):
                shift += 2 * stride(bag, tables[which], slot) if chosen >> slot & 1 else 0
            for corner in range(corners):
                cube_maps[which, corner] += shift
        for index in range(size):
            for corner in range(corners):
                cubes[0, corner] = left[maps[0, index] + cube_maps[0, corner]]
                cubes[1, corner] = right[maps[1, index] + cube_maps[1, corner]]
            if popcount(corners - 1) < scratch.fast_from or not _convolve_fast(scratch, corners):
                _convolve(cubes, corners)
            for corner in range(corners):
                out[maps[2, index] + cube_maps[2, corner]] = cubes[2, corner]
        chosen = next_subset(chosen, shared & bag.candidates)


@inline
def _convolve(cubes: Array, corners: int) -> None:
    """Min-plus subset convolution: the cheapest split of each set of demands between the sides."""
    for needed in range(corners):
        best, part = min(INFINITE, cubes[0, 0] + cubes[1, needed]), needed
        while part:
            best = min(best, cubes[0, np.uint64(part)] + cubes[1, np.uint64(needed ^ part)])
            part = (part - 1) & needed
        cubes[2, needed] = best


@helper
def _convolve_fast(scratch: Scratch, corners: int) -> bool:
    """Fast subset convolution, if the costs lie close together, as they do with unit weights.

    Count the ways of each cost as a polynomial. After the zeta transform, a sum over subsets, a
    join is a plain product. The Moebius transform leads back.
    """
    cubes, polynomials = scratch.cubes, scratch.polynomials
    left_floor, left_terms = _spread(span(cubes[0], 0, corners))
    right_floor, right_terms = _spread(span(cubes[1], 0, corners))
    terms = left_terms + right_terms - 1
    if min(left_terms, right_terms) <= 0 or terms > _TERMS:
        return False
    for side, floor in enumerate((left_floor, right_floor)):
        for corner in range(corners):
            for term in range(terms):
                polynomials[side, term * corners + corner] = cubes[side, corner] - floor == term
    for side, used in enumerate((left_terms, right_terms)):
        _transform(span(polynomials[side], 0, used * corners), corners, np.uint32(1))
    product = span(polynomials[2], 0, terms * corners)
    product[:] = 0
    for one in range(left_terms):
        for other in range(right_terms):
            into = span(product, (one + other) * corners, corners)
            left = span(polynomials[0], one * corners, corners)
            right = span(polynomials[1], other * corners, corners)
            for corner in range(corners):
                into[corner] += left[corner] * right[corner]
    _transform(product, corners, np.uint32(2**32 - 1))  # exact: the counts are below 3^20 < 2^32
    for corner in range(corners):
        term = 0
        while term < terms and not product[term * corners + corner]:
            term += 1
        cubes[2, corner] = left_floor + right_floor + term if term < terms else INFINITE
    return True


@inline
def _spread(costs: Array) -> tuple[int, int]:
    """The least cost, and the length of the range of the finite ones."""
    low, high = INFINITE, -1
    for cost in costs:
        low, high = min(low, cost), max(high, cost if cost < INFINITE else -1)
    return low, high - low + 1


@helper
def _transform(counts: Array, corners: int, sign: np.uint32) -> None:
    """Sum each run of `corners` counts over subsets, or undo that with a sign of -1."""
    step = 1
    while step < corners:
        for base in range(0, len(counts), 2 * step):
            lower, upper = span(counts, base, step), span(counts, base + step, step)
            for index in range(step):
                upper[index] += sign * lower[index]
        step *= 2
