"""The nodes of the tree, and the round that works on eight of them at once.

Nodes that are close in the tree have much the same candidates and demands left. So a round
extracts one matrix for the eight on top of the stack, and gives each a SIMD lane. An entry of the
matrix then costs one vector instruction, where a node alone would need a gather.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import bit_length, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.lanes import WIDTH, Lanes, at, bits_of, new_lanes, put, where, zeros
from pace.core.instance import Instance
from pace.engines.lagrange.local_rows import LocalRows, new_local_rows
from pace.engines.lagrange.pricing import (
    Relaxation,
    estimate,
    evaluate,
    fixed,
    new_relaxation,
    set_penalties,
    sweep,
    total,
)
from pace.engines.lagrange.pseudocosts import ORIGIN, Pseudocosts, promise, record, set_origins

BANNED, TAKEN = -1.0, -2.0  # in place of a value
COVERED = -1.0  # in place of a price
_DUAL_STEP = 0.75  # the share of the way from its price to its offer that a demand moves
_RETRIES = 3  # at half the penalties each, while the LP's estimate prunes but the bound does not
_FORCED = 1e12  # the urgency of a demand that needs all its options
_CUT_URGENCY = 1e-3  # that of a cut which needs several
SCORE_FLOOR, SCORE_CEILING = 0.005, 1.1  # so that values of 0 and 1 still get a branching score

_NODE = np.dtype([("cost", np.int64), ("retries", np.int64), ("share", np.float64), *ORIGIN])
_TALLY = np.dtype(
    [(name, np.int64) for name in ("open", "cutoff", "work", "first_branch", "sweeps")]
    + [(name, np.float64) for name in ("penalty_scale", "done")]
)


class Pool(NamedTuple):
    """A node has a slot. The first of `slots` are the stack of open nodes, and the rest unused."""

    slots: Array
    nodes: Array  # `share` is that of the whole tree, if each branch halves it
    values: Array
    prices: Array
    needs: Array  # of the cuts, which are the piece's last demands


class Round(NamedTuple):
    lp: Relaxation
    slots: Array  # by lane
    candidates: Array  # of `lp`, as the piece numbers them
    demands: Array
    renamed: Array  # the piece's demand -> that of `lp`, or -1
    highest: Array  # scratch
    rooms: Array  # by lane: what a better solution may still spend, in fixed point
    figures: Array  # by lane: that room as a float, the penalties' scale, the branch, the estimate
    forced: Array  # candidate of `lp` -> a bit for each lane that must take it
    local: LocalRows  # in `lp` they follow the piece's demands


class State(NamedTuple):
    piece: Instance
    pool: Pool
    round: Round
    pseudocosts: Pseudocosts
    best: Array  # the values of the best solution
    tally: Array


def new_state(
    piece: Instance, capacity: int, cuts: int, pseudocosts: Pseudocosts, room: tuple[int, int]
) -> State:
    (local_rows, local_entries), size, demands = room, piece.candidates, piece.demands
    covers = Csr(np.zeros(size + 1, np.int32), np.zeros(piece.arcs + local_entries + 1, np.int32))
    pool = Pool(
        np.arange(capacity),
        np.zeros(capacity, _NODE),
        np.empty((capacity, size), np.float32),
        np.empty((capacity, demands), np.float32),
        np.empty((capacity, cuts), np.int32),
    )
    round_ = Round(
        lp=new_relaxation(covers, piece.weights.copy(), demands + local_rows, WIDTH),
        slots=np.zeros(WIDTH, np.int64),
        candidates=np.zeros(size + 1, np.uint32),
        demands=np.zeros(demands + 1, np.uint32),
        renamed=np.zeros(demands, np.int32),
        highest=np.zeros(max(size, demands), np.float32),
        rooms=new_lanes(1, WIDTH, np.int64),
        figures=new_lanes(4, WIDTH),
        forced=np.zeros(size, np.uint8),
        local=new_local_rows(size, local_rows, local_entries),
    )
    return State(piece, pool, round_, pseudocosts, np.zeros(size, np.float32), np.zeros(1, _TALLY))


@kernel
def advance(state: State, quota: int) -> None:
    while can_go_on(state, quota):
        work_on(state, pop(state))


@inline
def can_go_on(state: State, quota: int) -> bool:
    """Until the quota is spent, or the stack is empty or nearly full."""
    tally = state.tally[0]
    return bool(tally.work < quota and 0 < tally.open <= len(state.pool.slots) - 2 * WIDTH)


@helper
def work_on(state: State, count: int) -> None:
    """The round for the nodes that were popped."""
    tally, lp, figures = state.tally[0], state.round.lp, state.round.figures
    _extract_matrix(state)
    _load(state)
    set_penalties(lp, at(figures, 1))
    for _ in range(tally.sweeps):
        sweep(lp, _DUAL_STEP)
    put(figures, 3, estimate(lp))
    lp_prunes = bits_of(at(figures, 3) > at(figures, 0))
    for lane in range(count if _has_cuts(state) else 0):
        node = state.pool.nodes[state.round.slots[lane]]
        record(state.pseudocosts, node, node.cost + figures[3, lane], state.piece.weights)
    pruned = _fix(lp, at(state.round.rooms, 0) - evaluate(lp), state.round.forced)
    put(figures, 2, _choose_branches(state))
    local = state.round.local
    for index in range(local.counts[0].rows):
        local.prices[index] = lp.prices[_listed(state) + index, bit_length(local.lanes[index]) - 1]
    for lane in range(count):
        if pruned >> lane & 1:
            tally.done += state.pool.nodes[state.round.slots[lane]].share
        else:
            _store_and_branch(state, lane, lp_prunes >> lane & 1 != 0)
    entries = lp.covers.starts[lp.size[0]] + 6 * (lp.size[0] + lp.size[1]) + 40
    tally.work += entries * (tally.sweeps + 5) // 12


@inline
def _is_explicit(state: State) -> bool:
    """Whether the piece's demands are all there is."""
    return not len(state.round.local.lanes)


@inline
def _listed(state: State) -> int:
    """The piece's demands in this round."""
    return int(state.round.lp.size[1] - state.round.local.counts[0].rows)


@inline
def pop(state: State) -> int:
    """Lanes that get no node of their own repeat the last."""
    tally = state.tally[0]
    count = min(tally.open, WIDTH)
    tally.open -= count
    for lane in range(WIDTH):
        state.round.slots[lane] = state.pool.slots[tally.open + min(lane, count - 1)]
    return count


@helper
def _extract_matrix(state: State) -> None:
    """Restrict the piece to the candidates and the demands that any lane has left."""
    round_, lp = state.round, state.round.lp
    lp.size[0] = _list_live(state.pool.values, round_.slots, round_.highest, round_.candidates)
    lp.size[1] = _list_live(state.pool.prices, round_.slots, round_.highest, round_.demands)
    for demand in range(len(round_.renamed)):
        round_.renamed[demand] = -1
    for index in range(lp.size[1]):
        round_.renamed[round_.demands[index]] = index
    end, read = np.uint64(0), 0
    for index in range(lp.size[0]):
        demands = row(state.piece.covers, round_.candidates[index])
        for demand in demands:
            lp.covers.items[end] = renamed = round_.renamed[np.uint32(demand)]
            end += np.uint64(renamed >= 0)
        entry = round_.local.latest[round_.candidates[index]]
        while entry >= 0:
            lp.covers.items[end] = lp.size[1] + round_.local.row_of[entry]
            end, entry = end + np.uint64(1), round_.local.earlier[entry]
        lp.covers.starts[index + 1], read = end, read + len(demands)
        lp.weights[index] = state.piece.weights[round_.candidates[index]]
    lp.size[1] += round_.local.counts[0].rows
    state.tally[0].work += (read + 4 * len(round_.highest)) // 12


@helper
def _list_live(table: Array, slots: Array, highest: Array, live: Array) -> int:
    for index in range(table.shape[1]):
        highest[index] = -1
    for slot in slots:
        entries = table[slot]
        for index in range(len(entries)):
            highest[index] = entries[index] if entries[index] > highest[index] else highest[index]
    count = np.uint64(0)
    for index in range(table.shape[1]):
        live[count] = index
        count += np.uint64(highest[index] >= 0)
    return int(np.int64(count))


@helper
def _load(state: State) -> None:
    round_, lp, pool = state.round, state.round.lp, state.pool
    _load_side(
        pool.values, round_.slots, span(round_.candidates, 0, lp.size[0]), lp.values, lp.free
    )
    listed, local = _listed(state), round_.local
    _load_side(pool.prices, round_.slots, span(round_.demands, 0, listed), lp.prices, lp.open)
    if _has_cuts(state):
        _load_needs(state)
    for lane in range(WIDTH):
        for index in range(local.counts[0].rows):
            lp.open[listed + index, lane] = holds = local.lanes[index] >> lane & 1
            lp.prices[listed + index, lane] = holds * local.prices[index]
        node = pool.nodes[round_.slots[lane]]
        room = state.tally[0].cutoff - 1 - node.cost
        round_.rooms[0, lane] = fixed(min(max(room, -1), 2**60 >> max(lp.shift, 0)), lp.shift)
        round_.figures[0, lane] = room
        round_.figures[1, lane] = state.tally[0].penalty_scale / (1 << node.retries)


@inline
def _load_needs(state: State) -> None:
    round_, lp, pool = state.round, state.round.lp, state.pool
    for index in range(lp.size[1]):
        put(lp.needs, index, 1)
        cut = round_.demands[index] - _first_cut(pool)
        for lane in range(WIDTH if cut >= 0 else 0):
            lp.needs[index, lane] = max(pool.needs[round_.slots[lane], cut], 1)


@inline
def _has_cuts(state: State) -> bool:
    return bool(state.pool.needs.shape[1])


@inline
def _first_cut(pool: Pool) -> int:
    return int(pool.prices.shape[1] - pool.needs.shape[1])


@helper
def _load_side(table: Array, slots: Array, live: Array, numbers: Array, present: Array) -> None:
    for lane in range(WIDTH):
        entries = table[slots[lane]]
        for index in range(len(live)):
            numbers[index, lane] = entries[live[index]]
    for index in range(len(live)):
        number = at(numbers, index)
        put(present, index, where(number < 0, 0, 1))
        put(numbers, index, max(number, 0))


@helper
def _fix(lp: Relaxation, gap: Lanes, forced: Array) -> int:
    """Reduced-cost fixing. Returns a bit for each lane that is pruned.

    `lp.offers` is reused for each demand's urgency: one over the number of its options.
    """
    pruned = gap < 0
    for demand in range(lp.size[1]):
        put(lp.offers, demand, 0)
    for candidate in range(lp.size[0]):
        reduced = at(lp.reduced, candidate)
        free = where(reduced > gap, 0, at(lp.free, candidate))
        put(lp.free, candidate, free)
        forced[candidate] = bits_of(gap + reduced < 0)
        for demand in row(lp.covers, candidate):
            put(lp.offers, demand, at(lp.offers, demand) + free)
    for demand in range(lp.size[1]):
        options, is_open, need = at(lp.offers, demand), at(lp.open, demand), at(lp.needs, demand)
        pruned = pruned | (options < is_open * need)
        urgency = where(need > 1, _CUT_URGENCY, 1 / max(options, 1))
        put(lp.offers, demand, is_open * where(options == need, _FORCED, urgency))
    return bits_of(pruned)


@helper
def _choose_branches(state: State) -> Lanes:
    """In each lane a heavy, fractional candidate with urgent demands.

    One with no demand is banned, unless a local row may still come to need it.
    """
    lp, forced, bans_idle = state.round.lp, state.round.forced, _is_explicit(state)
    best = branch = zeros(lp.values)
    for candidate in range(lp.size[0]):
        urgency = total(lp.offers, row(lp.covers, candidate)) * at(lp.free, candidate)
        value = at(lp.values, candidate)
        useful = urgency if bans_idle else at(lp.free, candidate)
        put(lp.values, candidate, where(useful > 0, value, BANNED))
        forced[candidate] |= bits_of(urgency > _FORCED / 2)
        fractional = (value + SCORE_FLOOR) * (SCORE_CEILING - value) * (1 + value)
        score = fractional * urgency * lp.weights[candidate]
        if _has_cuts(state):
            score *= promise(state.pseudocosts, state.round.candidates[candidate])
        best, branch = max(score, best), where(score > best, candidate, branch)
    return branch


@helper
def _store_and_branch(state: State, lane: int, lp_prunes: bool) -> None:
    """Store what the round found of a node, and put it back: whole, or as two children."""
    round_, pool, tally = state.round, state.pool, state.tally[0]
    slot, node = round_.slots[lane], pool.nodes[round_.slots[lane]]
    cost = node.cost
    uncovered = _store(state, lane)
    if not _is_explicit(state):  # new picks have not been seen by the problem yet
        uncovered += (node.cost > cost) | (round_.local.counts[0].lanes >> lane & 1)
    if node.cost >= tally.cutoff or not uncovered:
        tally.done += node.share
        if node.cost < tally.cutoff:
            tally.cutoff = node.cost
            _copy(pool.values[slot], state.best)
        return
    _push(state, slot)
    if node.cost > cost:
        return
    if lp_prunes and node.retries < _RETRIES:
        node.retries += 1
        return
    branch, twin = round_.candidates[int(round_.figures[2, lane])], _unused_slot(state, lane)
    if tally.first_branch < 0:
        tally.first_branch = branch
    node.retries, node.share = 0, node.share / 2
    pool.nodes[twin] = node
    _copy(pool.values[slot], pool.values[twin])
    _copy(pool.prices[slot], pool.prices[twin])
    _copy(pool.needs[slot], pool.needs[twin])
    set_origins(node, pool.nodes[twin], branch, pool.values[slot, branch])
    pool.values[slot, branch] = BANNED
    _take(state, twin, branch)
    _push(state, twin)


@inline
def _store(state: State, lane: int) -> int:
    """Returns the number of demands that stay uncovered."""
    round_, lp, slot = state.round, state.round.lp, state.round.slots[lane]
    values, prices, uncovered = state.pool.values[slot], state.pool.prices[slot], 0
    for index in range(_listed(state)):
        is_open = lp.open[index, lane] > 0
        prices[round_.demands[index]] = lp.prices[index, lane] if is_open else COVERED
        uncovered += is_open
    for index in range(lp.size[0]):
        candidate = round_.candidates[index]
        if round_.forced[index] >> lane & 1:
            uncovered -= _take(state, slot, candidate)
        else:
            values[candidate] = TAKEN if values[candidate] == TAKEN else lp.values[index, lane]
    return uncovered


@inline
def _take(state: State, slot: int, candidate: int) -> int:
    """Returns the number of demands that it newly covers."""
    pool, covered = state.pool, 0
    pool.values[slot, candidate] = TAKEN
    pool.nodes[slot].cost += state.piece.weights[candidate]
    for demand in row(state.piece.covers, candidate):
        if demand >= _first_cut(pool):
            pool.needs[slot, demand - _first_cut(pool)] -= 1
            if pool.needs[slot, demand - _first_cut(pool)] > 0:
                continue
        covered += pool.prices[slot, demand] >= 0
        pool.prices[slot, demand] = COVERED
    return covered


@inline
def _copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def _push(state: State, slot: int) -> None:
    """Swap the slot from among the unused ones to the top of the stack."""
    slots, top = state.pool.slots, state.tally[0].open
    place = top
    while slots[place] != slot:
        place += 1
    slots[place], slots[top] = slots[top], slot
    state.tally[0].open += 1


@inline
def _unused_slot(state: State, lane: int) -> int:
    """The first beyond the stack that no later lane is working on."""
    for slot in span(state.pool.slots, state.tally[0].open, WIDTH):
        waiting = False
        for later in range(lane + 1, WIDTH):
            waiting |= state.round.slots[later] == slot
        if not waiting:
            break
    return int(slot)
