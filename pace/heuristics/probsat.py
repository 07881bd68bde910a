"""probSAT (Balint and Schoening, 2012) on the groups of a packing, to meet its bound.

A step covers an uncovered demand with one of its options, and drops another member of that
option's group. A move that uncovers b demands (its break count) is drawn with odds (0.9 + b)^-2.06.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, kernel
from pace.compiled.rng import below
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.heuristics.coverage import Coverage, choose, new_coverage, start_from, unchoose
from pace.structure.packing import Packing

_PAIR_ODDS = (0.9 + np.arange(64)) ** -2.06  # probSAT's setting for 3-SAT
_CLIQUE_ODDS = 5.0 ** -np.arange(64)  # a large clique has many moves, so a bad one must be rarer
_FIRST_QUOTA = 40_000  # arcs; the slices then double
_ARCS_PER_SLICE = 2_000_000
_SECONDS_PER_ARC = 1e-8


class _Groups(NamedTuple):
    members: Csr
    group_of: Array
    odds: Array  # by break count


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

    coverage = new_coverage(packing.outer(piece), seed)
    start_from(coverage, np.flatnonzero(chosen), droppable=False)
    moves = _Groups(groups, group_of, _CLIQUE_ODDS if packing.has_large_cliques else _PAIR_ODDS)
    quota = _FIRST_QUOTA
    while coverage.uncovered.size[0]:
        yield _advance(coverage, moves, min(quota, _ARCS_PER_SLICE)) * _SECONDS_PER_ARC
        quota = min(2 * quota, _ARCS_PER_SLICE)
        if bounds.lower > target:
            return
    bounds.offer(np.flatnonzero(coverage.candidates["chosen"]))


@kernel
def _advance(coverage: Coverage, groups: _Groups, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    piece, uncovered, work = coverage.piece, coverage.uncovered, 0
    while work < quota and uncovered.size[0]:
        demand = uncovered.items[below(coverage.rng, uncovered.size[0])]
        entering, leaving, total = -1, -1, 0.0
        for option in row(piece.options, demand):
            if groups.group_of[option] < 0:
                continue
            for member in row(groups.members, groups.group_of[option]):
                work, state = work + 1, coverage.candidates[member]
                if state.chosen:
                    odds = groups.odds[min(state.score, len(groups.odds) - 1)]
                    total += odds
                    if below(coverage.rng, 2**30) * total < odds * 2**30:  # reservoir sampling
                        entering, leaving = option, member
        choose(coverage, entering)
        unchoose(coverage, leaving)
        work += row_size(piece.covers, entering) + row_size(piece.covers, leaving)
    return work
