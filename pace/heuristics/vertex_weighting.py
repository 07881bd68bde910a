"""Vertex weighting tabu search (Zhang, Lü, Su, Li, Fang and Ma, 2020).

Like row weighting, it keeps a set that is cheaper than the best solution, and makes the demands
that stay uncovered more urgent. But it judges the two halves of a swap together. Where sets are
large, the best move shifts a pick a little, and the new pick u *saves* most of what the old pick v
alone covered. So the swap costs

    loss(v) - saved(u, v) - gain(u),

with each term divided by its candidate's weight. Both are tabu in the next step. The savings are
kept up to date in a matrix, so a step reads one row of it for each option.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import row, row_size
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.lanes import WIDTH, Lanes, at, bits_of, new_lanes, put, zeros
from pace.compiled.rng import below
from pace.heuristics.coverage import Coverage, choose, raise_row_weight, save, unchoose

_NEVER = 1e30  # the cost of dropping from a slot that is empty or tabu
_ARCS_PER_STEP, _ARCS_PER_DEMAND = 150, 12  # what a step costs, and each demand of a moved pick


class Slots(NamedTuple):
    """Each pick has a slot, which is a SIMD lane of the rows below.

    A new pick takes the slot of the old one, so what it saves stays booked as it is.
    """

    picks: Array  # slot -> candidate, or -1
    slot_of: Array
    booked: Array  # demand -> the slot of the only pick that covers it, or -1
    losses: Array
    saved: Array  # for each candidate, the part of each loss that it covers
    per_weight: Array
    barred: Array  # 0 or _NEVER
    costs: Array  # scratch: of all options of a demand, and then of each


def new_slots(coverage: Coverage) -> Slots:
    """Slots for the present set. With weights, a cheaper one may have more picks."""
    piece, picks = coverage.piece, np.flatnonzero(coverage.candidates["chosen"])
    rows = -(-(len(picks) if piece.unweighted else len(picks) * 5 // 4 + 2) // WIDTH)
    slots = Slots(
        picks=np.pad(picks, (0, rows * WIDTH - len(picks)), constant_values=-1),
        slot_of=np.zeros(piece.candidates, np.int32),
        booked=np.full(piece.demands, -1, np.int32),
        losses=new_lanes(rows, WIDTH),
        saved=new_lanes(rows * piece.candidates, WIDTH),
        per_weight=new_lanes(rows, WIDTH),
        barred=new_lanes(rows, WIDTH),
        costs=new_lanes(1 + int(piece.options.sizes().max()), WIDTH),
    )
    slots.barred.flat[len(picks) :] = _NEVER
    _seat_all(coverage, slots)
    return slots


@kernel
def _seat_all(coverage: Coverage, slots: Slots) -> None:
    for slot, pick in enumerate(slots.picks):
        if pick >= 0:
            _seat(coverage, slots, slot, pick)


@kernel
def advance(coverage: Coverage, slots: Slots, lower: int, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    tally = coverage.tally[0]
    tally.work = 0
    while tally.work < quota and tally.upper > lower:
        if tally.cost >= tally.upper:
            _drop_cheapest(coverage, slots)
        elif not coverage.uncovered.size[0]:
            save(coverage)
        else:
            tally.step, tally.work = tally.step + 1, tally.work + _ARCS_PER_STEP
            missing = tally.missing
            _swap(coverage, slots)
            if tally.missing >= missing:
                raise_row_weight(coverage, _any_uncovered(coverage), 1)
    return tally.work


@inline
def _any_uncovered(coverage: Coverage) -> int:
    return coverage.uncovered.items[below(coverage.rng, coverage.uncovered.size[0])]


@inline
def _drop_cheapest(coverage: Coverage, slots: Slots) -> None:
    best, least = -1, np.inf
    for slot, pick in enumerate(slots.picks):
        place = slot // WIDTH, slot % WIDTH
        loss = slots.losses[place] * slots.per_weight[place] + slots.barred[place]
        if pick >= 0 and loss < least:
            best, least = slot, loss
    leaving, slots.picks[best] = slots.picks[best], -1
    _bar(slots, best, _NEVER)
    unchoose(coverage, leaving)
    _rebook(coverage, slots, leaving)
    coverage.tally[0].work += len(slots.picks)


@inline
def _swap(coverage: Coverage, slots: Slots) -> None:
    """Cover a random uncovered demand. The old pick stays if the set is still cheap enough."""
    tally, tabu = coverage.tally[0], coverage.tally[0].newest
    tally.newest, slot = _best_swap(coverage, slots)
    if tabu >= 0 and coverage.candidates[tabu].chosen:
        _bar(slots, slots.slot_of[tabu], 0)
    choose(coverage, tally.newest)
    if tally.cost < tally.upper:
        for other, pick in enumerate(slots.picks):
            slot = other if pick < 0 else slot
    leaving = slots.picks[slot]
    if leaving >= 0:
        unchoose(coverage, leaving)
    _seat(coverage, slots, slot, tally.newest)
    _bar(slots, slot, _NEVER)
    if leaving >= 0:
        _rebook(coverage, slots, leaving)


@inline
def _best_swap(coverage: Coverage, slots: Slots) -> tuple[int, int]:
    """The cheapest option and slot. Ties go to the pair that has been still longest."""
    options, rows = row(coverage.piece.options, _any_uncovered(coverage)), len(slots.losses)
    least = _rate_options(coverage, slots, options)
    best, best_slot, oldest = options[0], 0, -1
    for place, option in enumerate(options):
        if not bits_of(at(slots.costs, place + 1) == least):
            continue
        gain = _gain(coverage, option)
        for index in range(rows):
            lanes = bits_of(_net_losses(slots, option, index) - gain == least)
            while lanes:
                slot, lanes = index * WIDTH + lowest(lanes), lanes & lanes - 1
                age = _age(coverage, option) + _age(coverage, slots.picks[slot])
                if age > oldest:
                    best, best_slot, oldest = option, slot, age
    coverage.tally[0].work += len(options) * (4 + rows // 2)
    return best, best_slot


@inline
def _rate_options(coverage: Coverage, slots: Slots, options: Array) -> np.float32:
    """Note the cheapest swaps of each option, and return the least cost. No branch is needed."""
    overall = zeros(slots.losses) + np.inf
    for place, option in enumerate(options):
        losses = _net_losses(slots, option, 0)
        for index in range(1, len(slots.losses)):
            losses = min(losses, _net_losses(slots, option, index))
        costs = losses - _gain(coverage, option)
        put(slots.costs, place + 1, costs)
        overall = min(overall, costs)
    put(slots.costs, 0, overall)
    least = slots.costs[0, 0]
    for lane in range(1, WIDTH):
        least = min(least, slots.costs[0, lane])
    return least


@inline
def _net_losses(slots: Slots, option: int, index: int) -> Lanes:
    lost = at(slots.losses, index) - at(slots.saved, option * len(slots.losses) + index)
    return lost * at(slots.per_weight, index) + at(slots.barred, index)


@inline
def _gain(coverage: Coverage, option: int) -> np.float32:
    gain = coverage.candidates[option].score if _age(coverage, option) > 1 else -_NEVER
    return np.float32(gain) / np.float32(coverage.piece.weights[option])


@inline
def _age(coverage: Coverage, candidate: int) -> int:
    return int(np.int64(np.uint32(coverage.tally[0].step - coverage.candidates[candidate].moved)))


@inline
def _bar(slots: Slots, slot: int, cost: float) -> None:
    slots.barred[slot // WIDTH, slot % WIDTH] = cost


@helper
def _seat(coverage: Coverage, slots: Slots, slot: int, pick: int) -> None:
    slots.picks[slot], slots.slot_of[pick] = pick, slot
    slots.per_weight[slot // WIDTH, slot % WIDTH] = 1 / coverage.piece.weights[pick]
    _rebook(coverage, slots, pick)


@helper
def _rebook(coverage: Coverage, slots: Slots, moved: int) -> None:
    """Bring the losses and savings up to date for the demands of a candidate that came or went."""
    coverage.tally[0].work += _ARCS_PER_DEMAND * row_size(coverage.piece.covers, moved)
    for demand in row(coverage.piece.covers, moved):
        state, old = coverage.demands[demand], slots.booked[demand]
        slots.booked[demand] = new = slots.slot_of[state.sole] if state.count == 1 else -1
        if old != new:
            _book(coverage, slots, demand, old, -state.row_weight)
            _book(coverage, slots, demand, new, state.row_weight)


@inline
def _book(coverage: Coverage, slots: Slots, demand: int, slot: int, row_weight: int) -> None:
    if slot >= 0:
        index, lane, change = (
            np.uint64(slot // WIDTH),
            np.uint64(slot % WIDTH),
            np.float32(row_weight),
        )
        saved, rows = slots.saved, np.uint64(len(slots.losses))
        slots.losses[index, lane] += change
        for option in row(coverage.piece.options, demand):
            saved[np.uint32(option) * rows + index, lane] += change
        coverage.tally[0].work += row_size(coverage.piece.options, demand)
