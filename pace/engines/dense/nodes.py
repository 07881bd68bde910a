"""Opens a node of the dense search: refutes it, or lists its branches.

With r picks left, some pick is *heavy*: it gains at least 1/r of the price. A node branches on
the heavy candidates or on the options of one demand, whichever are less work. But far from its
refutation it branches on its few strongest candidates, and is opened again without them. These are
in most of the subtrees that are hard to refute, so forbidding them shrinks all later branches.
"""

import numpy as np

from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.vectors import (
    WIDE_LANES,
    high_product,
    largest,
    less,
    load_wide,
    low_product,
    masked,
    maximum,
    minimum,
    narrowed,
    saturating_add,
    saturating_sub,
    splat,
    store,
    total,
    widened,
)
from pace.engines.dense.frames import codes_of, inside, narrow, pack, pack_columns, padded_size
from pace.engines.dense.last_picks import LEADER_LEVEL
from pace.engines.dense.leaders import dismiss, gaining_after, line_up
from pace.engines.dense.lists import ID, count_from, list_from, sort_down
from pace.engines.dense.pricing import LAST_PRICED_LEVEL, reprice
from pace.engines.dense.products import SATURATED, combine, combine_sparse
from pace.engines.dense.state import State, charge_product, gains_at, largest_gains, prices_at

_ROUNDS = np.array([0, 0, 0, 0, 8, 16, 30, 40])  # of pricing, at most, by level; then as the last
_ROOT_ROUNDS, _LATER_ROUNDS = 80, 8  # the second when a node reopens
_FAR = 0.12  # with a larger `_gap`, a node may take its strongest candidates ...
_STRONGEST = 8  # ... this many at a time
_PLAIN_PRICE = 0.25  # strength is the gain if each demand cost this share of the mean price more
_PACKING = 1e-3  # an own frame pays if the share that it saves, times the gap squared, is more ...
_LAST_PACKING = 6e-3  # ... or more than this, where the children are not priced
_FEW_BRANCHES, _FEW_LAST_BRANCHES = 4, 24  # too few to look for a demand: above level 3, and on it
_WEAK_WORK, _STRONG_SAVING = 4, 2  # a branch's work: the first - the second * (gain / top)^4
_SCREENS, _MOST_SCREENS = 32, 96  # leaders that level 4 lines up: for each branch, and in all
_LARGEST = (1 << 16) - 1


@kernel
def pack_whole(state: State) -> None:
    _pack(state, len(state.nodes) - 1)


@kernel
def open_root(state: State, level: int) -> None:
    """The node has the last frame, any prices, and the candidates in `state.allowed`."""
    state.nodes[level].begun = 0
    _open(state, level, state.allowed, _ROOT_ROUNDS)


@inline
def open_child(state: State, level: int) -> None:
    """The node has its parent's frame and prices, less the demands of the parent's pick."""
    state.nodes[level].begun = 0
    _open(state, level, state.gains[level + 1], _ROUNDS[min(level, len(_ROUNDS) - 1)])


@inline
def reopen(state: State, level: int) -> None:
    _open(state, level, _copy_gains(state, level), _LATER_ROUNDS)


@inline
def _copy_gains(state: State, level: int) -> Array:
    gains = gains_at(state, level)
    for lane in range(0, len(gains), WIDE_LANES):
        store(state.allowed, lane, load_wide(gains, lane))
    return state.allowed


@inline
def _open(state: State, level: int, allowed: Array, rounds: int) -> None:
    node = state.nodes[level]
    node.next = node.branches = node.reopens = 0
    if reprice(state, level, allowed, rounds):
        _branch(state, level)


@helper
def _branch(state: State, level: int) -> None:
    node = state.nodes[level]
    if level >= LAST_PRICED_LEVEL and _frame_pays(state, level):
        _enter_own_frame(state, level)
        # The batches have changed, so the prices may have to shrink.
        if not reprice(state, level, _copy_gains(state, level), 0):
            return
    node.leaders, node.light = 0, node.top
    if node.may_reopen and _gap(state, level) > _FAR:
        _branch_on_the_strongest(state, level)
        return
    heavy = (node.price + level - 1) // level
    if level == LEADER_LEVEL:  # it needs all that may be heavy after the first pick
        _list_leaders(state, level, max(min(heavy, (node.price - node.top + 1) // 2), 1))
        if largest_gains(state, level, level) < node.price:
            return
        line_up(state, node.frame, span(state.leaders[level], 0, node.leaders))
    count = count_from(gains_at(state, level), heavy)
    few = _FEW_BRANCHES if level > LEADER_LEVEL else _FEW_LAST_BRANCHES
    if count <= few or not _branch_on_a_demand(state, level, heavy):
        if level != LEADER_LEVEL:
            _list_leaders(state, level, heavy)
        node.branches = min(count, node.leaders)
        for place in range(node.branches):
            state.branches[level, place] = state.leaders[level, place]
    if level == LEADER_LEVEL + 1 and node.branches:
        _screen_branches(state, level)


@helper
def _screen_branches(state: State, level: int) -> None:
    """Mark the branches after which no candidate is heavy, by a key of 0."""
    node, gains = state.nodes[level], gains_at(state, level)
    least = max((node.price - node.top + level - 2) // (level - 1), 1)
    if count_from(gains, least) > min(_SCREENS * node.branches, _MOST_SCREENS):
        return
    count = list_from(gains, least, state.unsorted)
    line_up(state, node.frame, span(state.unsorted, 0, count))
    for place in range(node.branches):
        pick = np.int64(state.branches[level, place] & ID)
        heavy, lane = (node.price - gains[pick] + level - 2) // (level - 1), 0
        dismiss(state, pick)
        while heavy and lane < count and not gaining_after(state, node.frame, pick, heavy, lane):
            lane += WIDE_LANES
        if heavy and lane >= count:
            state.branches[level, place] = pick


@inline
def _gap(state: State, level: int) -> float:
    """By how much the top gain must fall to refute the node, as a share of it."""
    node = state.nodes[level]
    return float(1 - node.price / (node.top * level))


@inline
def _least_useful(state: State, level: int) -> int:
    """The gain below which a candidate is in no solution."""
    return max(int(state.nodes[level].price) - largest_gains(state, level, level - 1), 1)


@inline
def _frame_pays(state: State, level: int) -> bool:
    """The work below a node grows about as the square of its gap."""
    node, gains, prices = state.nodes[level], gains_at(state, level), prices_at(state, level)
    node.leaders, node.light = 0, node.top
    width = padded_size(count_from(gains, _least_useful(state, level)))
    saving = 1 - width * count_from(prices, 1) / (len(gains) * state.demands.rows[node.frame])
    least = _PACKING if level > LAST_PRICED_LEVEL else _LAST_PACKING
    return bool(saving * _gap(state, level) ** 2 > least)


@inline
def _enter_own_frame(state: State, level: int) -> None:
    """Leave out what the children have no use for."""
    node = state.nodes[level]
    narrow(state.candidates, level, node.frame, state.gains[level], _least_useful(state, level))
    narrow(state.demands, level, node.frame, state.prices[level], 1)
    node.frame = level
    _pack(state, level)


@inline
def _pack(state: State, frame: int) -> None:
    state.work[0] += 500 + 2 * pack(state.candidates, state.demands, frame)
    state.work[0] += 500 + 2 * pack(state.demands, state.candidates, frame)
    pack_columns(state.demands, state.candidates, frame, state.counting, state.columns[frame])


@inline
def _list_leaders(state: State, level: int, least: int) -> None:
    node = state.nodes[level]
    node.leaders, node.light = list_from(gains_at(state, level), least, state.unsorted), least - 1
    sort_down(state.unsorted, node.leaders, state.leaders[level])
    state.work[0] += 50 + 6 * node.leaders


@helper
def _branch_on_the_strongest(state: State, level: int) -> None:
    """All candidates are listed by strength, though only the first become branches."""
    node, gains, prices = state.nodes[level], gains_at(state, level), prices_at(state, level)
    strengths = span(state.scores, 0, len(gains))
    for lane in range(0, len(prices), WIDE_LANES):
        store(state.ones, lane, minimum(load_wide(prices, lane), 1))
    combine(state.demands, node.frame, state.ones, gains, strengths)
    plain = _PLAIN_PRICE * node.price / count_from(prices, 1)
    for candidate, gain in enumerate(gains):
        strengths[candidate] = min(int(gain + plain * strengths[candidate]), _LARGEST)
    count = list_from(strengths, 1, state.unsorted)
    sort_down(state.unsorted, count, state.branches[level])
    node.branches, node.reopens = min(count, _STRONGEST), True
    state.work[0] += 30 * count


@helper
def _branch_on_a_demand(state: State, level: int, heavy: int) -> bool:
    """Unless its options are more work than the heavy candidates."""
    node, gains, prices = state.nodes[level], gains_at(state, level), prices_at(state, level)
    least, works = _least_useful(state, level), span(state.supply, 0, len(prices))
    limit = _weigh_branches(gains, node.top, least, heavy, state.pulls)
    if count_from(gains, 1) * _WEAK_WORK < 3 * SATURATED:
        groups = combine_sparse(
            state.candidates,
            node.frame,
            state.pulls,
            state.pulls_by_group,
            state.listed,
            len(works),
        )
        for lane in range(0, len(works), WIDE_LANES):
            store(works, lane, widened(load_wide(state.candidates.sums, lane)))
        state.work[0] += 130 + groups * len(works) // 128
    else:
        combine(state.candidates, node.frame, state.pulls, prices, works)
        charge_product(state, node.frame)
    demand = _least_work(works, prices)
    if works[demand] >= limit:
        return False
    options = span(state.scores, 0, len(gains))
    codes = codes_of(state.demands, node.frame, demand, len(gains))
    for lane in range(0, len(gains), WIDE_LANES):
        store(options, lane, masked(load_wide(gains, lane), inside(codes, demand, lane)))
    node.branches = list_from(options, 1, state.unsorted)
    sort_down(state.unsorted, node.branches, state.branches[level])
    state.work[0] += 100 + 6 * node.branches
    return True


@inline
def _weigh_branches(gains: Array, top: int, least: int, heavy: int, works: Array) -> int:
    """Estimate each branch's work, and forbid the candidates that gain less than `least`.

    A strong candidate counts for less, since forbidding it shrinks the later branches. Returns the
    work of the heavy ones.
    """
    heavy_work = splat(load_wide(gains, 0), 0)
    for lane in range(0, len(gains), WIDE_LANES):
        gain = masked(load_wide(gains, lane), saturating_sub(load_wide(gains, lane), least - 1))
        share = low_product(gain, _LARGEST // top)
        square = high_product(share, share)
        saving = high_product(high_product(square, square), _STRONG_SAVING + 1)
        work = masked(saturating_sub(splat(gain, _WEAK_WORK), saving), gain)
        store(gains, lane, gain)
        store(works, lane, narrowed(work))
        heavy_work = saturating_add(heavy_work, masked(work, saturating_sub(gain, heavy - 1)))
    return total(heavy_work)


@inline
def _least_work(works: Array, prices: Array) -> int:
    """Among the uncovered demands. The works of the others become the largest number."""
    full = splat(load_wide(works, 0), _LARGEST)
    spare = splat(full, 0)
    for lane in range(0, len(works), WIDE_LANES):
        own = masked(saturating_sub(full, load_wide(works, lane)), load_wide(prices, lane))
        spare = maximum(spare, own)
        store(works, lane, saturating_sub(full, own))
    limit, lane = _LARGEST - largest(spare) + 1, 0
    while not less(load_wide(works, lane), limit):
        lane += WIDE_LANES
    return lane + lowest(less(load_wide(works, lane), limit))
