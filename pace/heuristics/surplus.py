"""Clause-weighting tabu search, for a piece whose optimum is little above its packing bound.

Each group of the packing always keeps the picks that it needs. So a step is a swap within a group,
as a SAT solver flips a variable, or it moves one of the few *surplus* picks to another group.
"""

import itertools
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import IndexSet, add, drop, heap_drop, members, new_set
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import below
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.heuristics.coverage import (
    ARCS_PER_SLICE,
    SECONDS_PER_ARC,
    Coverage,
    choose,
    mark_droppable,
    new_coverage,
    raise_row_weight,
    save,
    start_from,
    unchoose,
)
from pace.structure.packing import Packing

_FIRST_PATIENCE = 300  # arcs visited without a gain, per arc of the piece, until the next setting
_NEVER = 2**62
_UNIT_GAIN = 2**32  # a rank is the gain times this, plus the age


class _Setting(NamedTuple):
    row_weight: int  # the initial clause weight; the lower, the more a raise by 1 matters
    smoothing: int  # in so many of 1,000 local optima, all raised row weights fall by 1
    sample: int  # the most uncovered demands that a step looks at
    tenure: int  # the steps for which a dropped candidate is tabu


_SETTINGS = (
    _Setting(100, 0, 20, 3),
    _Setting(2, 0, 5, 5),
    _Setting(20, 10, 50, 3),
    _Setting(30, 0, 20, 1),
)


class _Groups(NamedTuple):
    members: Csr  # a candidate outside the packing is a group that needs none
    group_of: Array
    surplus: Array  # each group's picks beyond its need
    raised: IndexSet  # the demands above their first row weight


def search(piece: Instance, bounds: Bounds, packing: Packing, seed: int) -> Search:
    """Search with unit weights. The best setting varies, so all take turns of growing length."""
    packed = packing.groups(piece)
    loose = np.setdiff1d(np.arange(piece.candidates), packed.items, assume_unique=True)
    lists = csr.stacked(packed, Csr(csr.starts_of(np.ones_like(loose)), csr.int32(loose)))
    group_of = lists.owners()[csr.positions(lists.items, piece.candidates)]
    # A clique needs all its members but one, a demand one, and a loose candidate none.
    needs = np.r_[packing.cliques.sizes() - 1, np.ones_like(packing.demands), np.zeros_like(loose)]
    outer = packing.outer(piece)  # the demands within a group always hold
    for turn, setting in enumerate(itertools.cycle(_SETTINGS)):
        coverage = new_coverage(outer, seed + turn, setting.row_weight)
        groups = _Groups(lists, csr.int32(group_of), 0 * needs, new_set(outer.demands))
        patience, idle, seen = _FIRST_PATIENCE * (turn + 1) * piece.arcs, 0, _NEVER
        while idle < patience:
            if bounds.upper < seen:
                start_from(coverage, bounds.best)
                groups.surplus[:] = np.bincount(group_of[bounds.best], None, len(needs)) - needs
                _list_droppable(coverage, groups)
            work = _advance(coverage, groups, setting, min(patience, ARCS_PER_SLICE))
            idle += work
            if coverage.tally["upper"][0] < bounds.upper:
                bounds.offer(np.flatnonzero(coverage.best))
                idle = 0
            seen = bounds.upper
            yield work * SECONDS_PER_ARC
            if seen == needs.sum():
                return


@kernel
def _list_droppable(coverage: Coverage, groups: _Groups) -> None:
    for group in range(len(groups.surplus)):
        _add_surplus(coverage, groups, group, 0)


@helper
def _add_surplus(coverage: Coverage, groups: _Groups, group: int, change: int) -> None:
    """The picks of a group are droppable while it has a surplus."""
    groups.surplus[group] += change
    for member in row(groups.members, group):
        if groups.surplus[group] and coverage.candidates[member].chosen:
            mark_droppable(coverage, member)
        else:
            heap_drop(coverage.droppable, member)


@kernel
def _advance(coverage: Coverage, groups: _Groups, setting: _Setting, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    tally = coverage.tally[0]
    tally.work = 0
    while tally.work < quota:
        tally.step += 1
        if coverage.uncovered.size[0]:
            _step(coverage, groups, setting)
            continue
        save(coverage)
        if not coverage.droppable.size[0]:
            break
        leaving = coverage.droppable.items[0]
        unchoose(coverage, leaving)
        _add_surplus(coverage, groups, groups.group_of[leaving], -1)
    return tally.work


@inline
def _step(coverage: Coverage, groups: _Groups, setting: _Setting) -> None:
    """Make the best move for some uncovered demands. Without a gain, raise their weights."""
    uncovered = members(coverage.uncovered)
    first = below(coverage.rng, len(uncovered)) - len(uncovered)  # negative, to wrap around
    sampled = range(first, first + min(len(uncovered), setting.sample))
    entering, best = -1, -_NEVER
    for index in sampled:
        for option in row(coverage.piece.options, uncovered[index]):
            rank = _rank(coverage, groups, option, setting.tenure)
            if rank > best:
                entering, best = option, rank
    if best < _UNIT_GAIN:
        if below(coverage.rng, 1000) < setting.smoothing:
            _smooth(coverage, groups.raised, setting.row_weight)
        for index in sampled:
            add(groups.raised, uncovered[index])
            raise_row_weight(coverage, uncovered[index], 1)
    if entering >= 0:
        choose(coverage, entering)
        leaving = _cheapest(coverage, groups, entering)
        unchoose(coverage, leaving)
        _add_surplus(coverage, groups, groups.group_of[entering], 1)
        _add_surplus(coverage, groups, groups.group_of[leaving], -1)


@inline
def _rank(coverage: Coverage, groups: _Groups, option: int, tenure: int) -> int:
    """What its move gains, and then how long it has been out."""
    state, leaving = coverage.candidates[option], _cheapest(coverage, groups, option)
    age = np.uint32(coverage.tally[0].step - state.moved)
    if leaving < 0 or age <= tenure:
        return -_NEVER
    gain = min(max(state.score - coverage.candidates[leaving].score, -(2**29)), 2**29)
    return int(gain * _UNIT_GAIN + age)


@inline
def _cheapest(coverage: Coverage, groups: _Groups, entering: int) -> int:
    """The pick to give up for this candidate: one of its group, or a surplus. -1 if none is."""
    best = np.int64(coverage.droppable.items[0]) if coverage.droppable.size[0] else -1
    for member in row(groups.members, groups.group_of[entering]):
        state = coverage.candidates[member]
        coverage.tally[0].work += 1
        if member == entering or not state.chosen:
            continue
        if best < 0 or state.score < coverage.candidates[best].score:
            best = member
    return int(best)


@inline
def _smooth(coverage: Coverage, raised: IndexSet, least: int) -> None:
    coverage.tally[0].work += raised.size[0]
    for index in range(raised.size[0] - 1, -1, -1):  # backwards, since a drop moves the last item
        demand = raised.items[index]
        raise_row_weight(coverage, demand, -1)
        if coverage.demands[demand].row_weight == least:
            drop(raised, demand)
