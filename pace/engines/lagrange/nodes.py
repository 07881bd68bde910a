"""A round of the tree: it bounds eight nodes at once, fixes candidates, and branches."""

from pace.compiled.csr import row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.lanes import WIDTH, Lanes, at, bits_of, put, where, zeros
from pace.engines.lagrange.matrix import extract_matrix, load, store, store_local_multipliers
from pace.engines.lagrange.multipliers import (
    Relaxation,
    estimate,
    evaluate,
    set_penalties,
    sweep,
    total,
)
from pace.engines.lagrange.pseudocosts import promise, record, set_origins
from pace.engines.lagrange.ryan_foster import (
    add_same_pair_rows,
    branch_on_same_pair,
    load_same_pair_multipliers,
    store_same_pair_multipliers,
)
from pace.engines.lagrange.state import (
    BANNED,
    State,
    copy,
    has_cuts,
    has_same_pairs,
    is_explicit,
    listed_demands,
    pop,
    push,
    take,
    twin_of,
)

_DUAL_STEP = 0.75  # the share of the way from its multiplier to its offer that a demand moves
_RETRIES = 3  # at half the penalties each, while the LP's estimate prunes but the bound does not
_FORCED = 1e12  # the scarcity of a demand that needs all its options
_CUT_SCARCITY = 1e-3  # that of a cut which needs several
SCORE_FLOOR, SCORE_CEILING = 0.005, 1.1  # so that values of 0 and 1 still get a branching score


@kernel
def advance(state: State, quota: int) -> None:
    while can_go_on(state, quota):
        work_on(state, pop(state))


@inline
def can_go_on(state: State, quota: int) -> bool:
    """Whether quota is left, and the stack is neither empty nor nearly full."""
    tally = state.tally[0]
    return bool(tally.work < quota and 0 < tally.open <= len(state.pool.slots) - 2 * WIDTH)


@helper
def work_on(state: State, count: int) -> None:
    """The round for the nodes that were popped."""
    tally, lp, figures = state.tally[0], state.round.lp, state.round.figures
    if has_same_pairs(state):
        add_same_pair_rows(state)
    extract_matrix(state)
    load(state)
    load_same_pair_multipliers(state)
    set_penalties(lp, at(figures, 1))
    for _ in range(tally.sweeps):
        sweep(lp, _DUAL_STEP)
    put(figures, 3, estimate(lp))
    lp_prunes = bits_of(at(figures, 3) > at(figures, 0))
    for lane in range(count if has_cuts(state) else 0):
        node = state.pool.nodes[state.round.slots[lane]]
        record(state.pseudocosts, node, node.cost + figures[3, lane], state.piece.weights)
    pruned = _fix(lp, at(state.round.rooms, 0) - evaluate(lp), state.round.forced)
    put(figures, 2, _choose_branches(state))
    store_local_multipliers(state)
    for lane in range(count):
        if not pruned >> lane & 1:
            _store_and_branch(state, lane, lp_prunes >> lane & 1 != 0)
    entries = lp.covers.starts[lp.size[0]] + 6 * (lp.size[0] + lp.size[1]) + 40
    tally.work += entries * (tally.sweeps + 5) // 12


@helper
def _fix(lp: Relaxation, gap: Lanes, forced: Array) -> int:
    """Reduced-cost fixing. Returns a bit for each lane that is pruned.

    `lp.offers` is reused for each demand's scarcity: one over the number of its options.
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
        scarcity = where(need > 1, _CUT_SCARCITY, 1 / max(options, 1))
        put(lp.offers, demand, is_open * where(options == need, _FORCED, scarcity))
    return bits_of(pruned)


@helper
def _choose_branches(state: State) -> Lanes:
    """In each lane a heavy, fractional candidate with demands of few options.

    One with no demand is banned, unless a local row may still come to need it.
    """
    lp, forced, bans_idle = state.round.lp, state.round.forced, is_explicit(state)
    best = branch = zeros(lp.values)
    for candidate in range(lp.size[0]):
        scarcity = total(lp.offers, row(lp.covers, candidate)) * at(lp.free, candidate)
        value = at(lp.values, candidate)
        useful = scarcity if bans_idle else at(lp.free, candidate)
        put(lp.values, candidate, where(useful > 0, value, BANNED))
        forced[candidate] |= bits_of(scarcity > _FORCED / 2)
        fractional = (value + SCORE_FLOOR) * (SCORE_CEILING - value) * (1 + value)
        score = fractional * scarcity * lp.weights[candidate]
        if has_cuts(state):
            score *= promise(state.pseudocosts, state.round.candidates[candidate])
        best, branch = max(score, best), where(score > best, candidate, branch)
    return branch


@helper
def _store_and_branch(state: State, lane: int, lp_prunes: bool) -> None:
    """Store what the round found of a node, and put it back: whole, or as two children."""
    round_, pool, tally = state.round, state.pool, state.tally[0]
    slot, node = round_.slots[lane], pool.nodes[round_.slots[lane]]
    cost = node.cost
    uncovered = store(state, lane)
    store_same_pair_multipliers(state, lane)
    if not is_explicit(state):  # new picks have not been seen by the problem yet
        uncovered += (node.cost > cost) | (round_.local.counts[0].lanes >> lane & 1)
    if node.cost >= tally.cutoff or not uncovered:
        if node.cost < tally.cutoff:
            tally.cutoff = node.cost
            copy(pool.values[slot], state.best)
        return
    push(state, slot)
    if node.cost > cost:
        return
    if lp_prunes and node.retries < _RETRIES:
        node.retries += 1
        return
    branch = round_.candidates[int(round_.figures[2, lane])]
    if tally.first_branch < 0:
        tally.first_branch = branch
    share = node.share
    node.retries, node.share = 0, share / 2
    twin = twin_of(state, slot, lane)
    push(state, twin)
    if branch_on_same_pair(state, slot, twin):
        return
    node.share, pool.nodes[twin].share = share * tally.ban_share, share * (1 - tally.ban_share)
    set_origins(node, pool.nodes[twin], branch, pool.values[slot, branch])
    pool.values[slot, branch] = BANNED
    take(state, twin, branch)
    if is_explicit(state):
        _ban_dominated(state, lane, twin, branch)


@inline
def _ban_dominated(state: State, lane: int, twin: int, branch: int) -> None:
    """In the child with x = 0, also fix to 0 each column that x dominates there.

    Such a column is no cheaper than x, and x covers its open rows. So the child with x = 1 holds a
    solution as good.
    """
    round_, lp, listed = state.round, state.round.lp, listed_demands(state)
    values, multipliers = state.pool.values[round_.slots[lane]], state.pool.multipliers[twin]
    for index in range(lp.size[0]):
        candidate = round_.candidates[index]
        if values[candidate] >= 0 and lp.weights[index] >= state.piece.weights[branch]:
            for demand in row(lp.covers, index):
                is_left = demand >= listed or multipliers[round_.demands[demand]] >= 0
                if is_left and lp.open[demand, lane]:
                    break
            else:
                values[candidate] = BANNED
