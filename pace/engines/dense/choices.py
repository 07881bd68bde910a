"""Two ways to choose a node's branches, other than its heavy candidates."""

from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import Array, helper, inline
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
from pace.engines.dense.frames import codes_of, inside
from pace.engines.dense.lists import count_from, list_from, sort_down
from pace.engines.dense.multipliers import sum_pulls
from pace.engines.dense.products import combine
from pace.engines.dense.state import State, charge_product, gains_at, least_useful, multipliers_at

_STRONGEST = 7  # candidates that become branches before the node is opened again
_PLAIN_MULTIPLIER = (
    0.25  # strength is the gain if each demand cost this share of the mean multiplier more
)
_WEAK_WORK, _STRONG_SAVING = 4, 2  # a branch's work: the first - the second * (gain / top)^4
_FEW_CANDIDATES = 190  # with fewer, the least work of a demand's options fits a byte
_LARGEST = (1 << 16) - 1


@helper
def branch_on_the_strongest(state: State, level: int) -> None:
    """All candidates are listed by strength, though only the first become branches."""
    node, gains, multipliers = (
        state.nodes[level],
        gains_at(state, level),
        multipliers_at(state, level),
    )
    strengths = span(state.scores, 0, len(gains))
    for lane in range(0, len(multipliers), WIDE_LANES):
        store(state.ones, lane, minimum(load_wide(multipliers, lane), 1))
    combine(state.demands, node.frame, state.ones, gains, strengths)
    plain = _PLAIN_MULTIPLIER * node.multiplier / count_from(multipliers, 1)
    for candidate, gain in enumerate(gains):
        strengths[candidate] = min(int(gain + plain * strengths[candidate]), _LARGEST)
    count = list_from(strengths, 1, state.unsorted)
    sort_down(state.unsorted, count, state.branches[level])
    node.branches, node.reopens = min(count, _STRONGEST), True
    state.work[0] += 30 * count


@helper
def branch_on_a_demand(state: State, level: int, heavy: int) -> bool:
    """Branch on one demand's options, unless they are more work than the heavy candidates."""
    node, gains, multipliers = (
        state.nodes[level],
        gains_at(state, level),
        multipliers_at(state, level),
    )
    least, works = least_useful(state, level), span(state.supply, 0, len(multipliers))
    limit = _weigh_branches(gains, node.top, least, heavy, state.pulls)
    if count_from(gains, 1) < _FEW_CANDIDATES:
        sums = sum_pulls(state, level)
        for lane in range(0, len(works), WIDE_LANES):
            store(works, lane, widened(load_wide(sums, lane)))
    else:
        combine(state.candidates, node.frame, state.pulls, multipliers, works)
        charge_product(state, node.frame)
    demand = _least_work(works, multipliers)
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
def _least_work(works: Array, multipliers: Array) -> int:
    """The uncovered demand of least work. The works of the others become the largest number."""
    full = splat(load_wide(works, 0), _LARGEST)
    spare = splat(full, 0)
    for lane in range(0, len(works), WIDE_LANES):
        own = masked(saturating_sub(full, load_wide(works, lane)), load_wide(multipliers, lane))
        spare = maximum(spare, own)
        store(works, lane, saturating_sub(full, own))
    limit, lane = _LARGEST - largest(spare) + 1, 0
    while not less(load_wide(works, lane), limit):
        lane += WIDE_LANES
    return lane + lowest(less(load_wide(works, lane), limit))
