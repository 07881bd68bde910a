"""Meets the packing bound by local search: Balint and Schoning's probSAT, on groups.

A step covers an uncovered demand with one of its options, and drops another member of that
option's group. The fewer demands a move uncovers, the likelier it is.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.containers import IndexSet, add, drop, new_set
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, inline, kernel
from pace.compiled.rng import below, stream
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.structure.packing import Packing

_PAIR_ODDS = (0.9 + np.arange(64)) ** -2.06  # probSAT's setting for 3-SAT
_CLIQUE_ODDS = 5.0 ** -np.arange(
    64
)  # among the many moves of a large clique, a bad one must be rare
_ARCS_PER_SLICE = 2_000_000
_SECONDS_PER_ARC = 1e-8


class _Walk(NamedTuple):
    groups: Csr
    group_of: Array
    chosen: Array
    covering: Array  # demand -> its chosen options
    sole: Array  # demand -> the exclusive or of those
    breaks: Array  # candidate -> the demands that it alone covers
    uncovered: IndexSet
    odds: Array  # by the demands that a move uncovers
    rng: Array


def search(piece: Instance, bounds: Bounds, packing: Packing, seed: int) -> Search:
    """Ends with success, or when another engine proves a higher bound."""
    target = packing.bound(piece)
    if bounds.lower > target:
        return
    groups = packing.groups(piece)
    group_of = np.full(piece.candidates, -1, np.int32)
    group_of[groups.items] = groups.owners()
    chosen = (group_of >= 0) & (group_of < packing.cliques.height)
    chosen[groups.items[groups.starts[:-1]]] ^= True

    outer = packing.outer(piece)
    count, sole = np.zeros((2, outer.demands), np.int32)
    breaks = np.zeros(piece.candidates, np.int32)
    odds = _CLIQUE_ODDS if packing.has_large_cliques else _PAIR_ODDS
    walk = _Walk(
        groups, group_of, chosen, count, sole, breaks, new_set(outer.demands), odds, stream(seed)
    )
    _start(outer, walk)
    quota = 20_000
    while walk.uncovered.size[0]:
        quota = min(2 * quota, _ARCS_PER_SLICE)
        yield _advance(outer, walk, quota) * _SECONDS_PER_ARC
        if bounds.lower > target:
            return
    bounds.offer(np.flatnonzero(chosen))


@kernel
def _start(piece: Instance, walk: _Walk) -> None:
    for demand in range(len(walk.covering)):
        add(walk.uncovered, demand)
    for candidate in range(len(walk.chosen)):
        if walk.chosen[candidate]:
            _choose(piece, walk, candidate)


@kernel
def _advance(piece: Instance, walk: _Walk, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    work = 0
    while work < quota and walk.uncovered.size[0]:
        demand = walk.uncovered.items[below(walk.rng, walk.uncovered.size[0])]
        entering, leaving, total = -1, -1, 0.0
        for option in row(piece.options, demand):
            if walk.group_of[option] < 0:
                continue
            for member in row(walk.groups, walk.group_of[option]):
                work += 1
                if walk.chosen[member]:
                    odds = walk.odds[min(walk.breaks[member], len(walk.odds) - 1)]
                    total += odds
                    if below(walk.rng, 2**30) * total < odds * 2**30:
                        entering, leaving = option, member
        _choose(piece, walk, entering)
        _drop(piece, walk, leaving)
        work += row_size(piece.covers, entering) + row_size(piece.covers, leaving)
    return work


@inline
def _choose(piece: Instance, walk: _Walk, candidate: int) -> None:
    walk.chosen[candidate] = True
    for demand in row(piece.covers, candidate):
        if walk.covering[demand] == 0:
            drop(walk.uncovered, demand)
            walk.breaks[candidate] += 1
        elif walk.covering[demand] == 1:
            walk.breaks[walk.sole[demand]] -= 1
        walk.covering[demand] += 1
        walk.sole[demand] ^= candidate


@inline
def _drop(piece: Instance, walk: _Walk, candidate: int) -> None:
    walk.chosen[candidate], walk.breaks[candidate] = False, 0
    for demand in row(piece.covers, candidate):
        walk.covering[demand] -= 1
        walk.sole[demand] ^= candidate
        if walk.covering[demand] == 0:
            add(walk.uncovered, demand)
        elif walk.covering[demand] == 1:
            walk.breaks[walk.sole[demand]] += 1
