"""The search tree of Kastning (2022): take the candidate that gains most, or discard it.

A node is pruned if the largest gains together (the sum bound), or all open candidates (the union
bound), cannot beat the best solution. The thesis's rules DR1 and DR2 discard candidates.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import row, row_size
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.heuristics.coverage import Coverage, choose, unchoose
from pace.problems.partial.demands import Demands

_WORK_PER_SLICE = 5_000_000
_SECONDS_PER_WORK = 3e-9
_DOMINANCE_FROM = 3  # picks left, from which DR2 runs


class _Tree(NamedTuple):
    coverage: Coverage
    lists: Array  # depth -> the candidates still open there, by ascending gain
    lengths: Array
    path: Array
    best: Array  # the picks of the best solution, padded with -1
    seen: Array  # demand -> a stamp
    counts: Array  # the stamp, the work, and the demands that the best solution leaves


def search(demands: Demands, bounds: Bounds, offer: Callable[[Array], None]) -> Search:
    """Offer ever better solutions. At the end none with these candidates beats the best.

    Each demand must be worth 1, and each candidate cost 1.
    """
    instance, picks = demands.instance, demands.budget
    lists = np.tile(np.argsort(instance.covers.sizes(), kind="stable"), (picks + 1, 1))
    lengths, path, best = np.full((3, picks + 1), instance.candidates)
    seen, counts = np.zeros(instance.demands, np.int64), np.zeros(3, np.int64)
    tree, depth = _Tree(demands.coverage(), lists, lengths, path, best, seen, counts), 0
    while depth >= 0:
        counts[1:] = 0, bounds.cutoff
        depth = _advance(tree, depth, _WORK_PER_SLICE)
        if counts[2] < bounds.cutoff:
            offer(best[best >= 0])
        yield int(counts[1]) * _SECONDS_PER_WORK
    bounds.prove(bounds.cutoff)


@kernel
def _advance(tree: _Tree, depth: int, quota: int) -> int:
    while depth >= 0 and tree.counts[1] < quota:
        if not _worth_branching(tree, depth):
            depth -= 1
            if depth >= 0:
                unchoose(tree.coverage, tree.path[depth])
            continue
        tree.lengths[depth] -= 1
        tree.path[depth] = tree.lists[depth, tree.lengths[depth]]
        choose(tree.coverage, tree.path[depth])
        _inherit(tree, depth)
        depth += 1
    return depth


@helper
def _inherit(tree: _Tree, depth: int) -> None:
    """Sort the open candidates into the next list, which insertion does quickly after one pick."""
    states, into, length = tree.coverage.candidates, tree.lists[depth + 1], 0
    for candidate in span(tree.lists[depth], 0, tree.lengths[depth]):
        if states[candidate].score:
            place, length = length, length + 1
            while place and states[into[place - 1]].score > states[candidate].score:
                into[place], place = into[place - 1], place - 1
            into[place] = candidate
            tree.counts[1] += length - place
    tree.lengths[depth + 1] = length


@helper
def _worth_branching(tree: _Tree, depth: int) -> bool:
    states, uncovered = tree.coverage.candidates, tree.coverage.tally[0].missing
    candidates = span(tree.lists[depth], 0, tree.lengths[depth])
    left = min(len(tree.path) - 1 - depth, len(candidates))
    top, total = span(candidates, len(candidates) - left, left), 0
    for candidate in top:
        total += states[candidate].score
    if uncovered - total >= tree.counts[2]:  # the sum bound
        return False
    union = _union(tree, top, total)
    if uncovered - union < tree.counts[2]:  # the greedy extension
        tree.counts[2] = uncovered - union
        for index in range(len(tree.best)):
            tree.best[index] = (
                tree.path[index]
                if index < depth
                else top[index - depth]
                if index < depth + left
                else -1
            )
    if union == total:  # the trivially optimal extension
        return False
    needed, length = uncovered - tree.counts[2] + 1, 0
    least = needed - (total - states[top[0]].score)
    for candidate in candidates:  # DR1: a candidate must complete the highest gains
        if states[candidate].score >= least:
            candidates[length], length = candidate, length + 1
    if left >= _DOMINANCE_FROM and length:
        length = _drop_dominated(tree, span(candidates, 0, length))
    tree.lengths[depth] = length
    return _union(tree, span(candidates, 0, length), needed) >= needed  # the union bound


@helper
def _union(tree: _Tree, candidates: Array, enough: int) -> int:
    """How many uncovered demands the candidates cover. Counting stops once there are enough."""
    tree.counts[0] += 1
    count = 0
    for index in range(len(candidates) - 1, -1, -1):
        if count >= enough:
            break
        for demand in row(tree.coverage.piece.covers, candidates[index]):
            count += not tree.coverage.demands[demand].count and tree.seen[demand] != tree.counts[0]
            tree.seen[demand] = tree.counts[0]
        tree.counts[1] += 10 + row_size(tree.coverage.piece.covers, candidates[index])
    return count


@inline
def _drop_dominated(tree: _Tree, candidates: Array) -> int:
    """DR2, for the candidate that is next: it replaces those that would gain nothing after it."""
    leader, length = candidates[-1], 0
    choose(tree.coverage, leader)
    for candidate in candidates:
        if tree.coverage.candidates[candidate].score or candidate == leader:
            candidates[length], length = candidate, length + 1
    unchoose(tree.coverage, leader)
    tree.counts[1] += len(candidates) + 20 * row_size(tree.coverage.piece.covers, leader)
    return length
