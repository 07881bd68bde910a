"""The search tree of the dense engine.

With r picks left, some pick is *heavy*: it gains at least 1/r of the price. A node branches on
the heavy candidates or on the options of one demand, whichever are fewer, and forbids each after
its branch. Near the leaves the prices stay fixed, and a child's gains are its parent's less the
rows of the newly covered demands, 64 candidates to a vector operation.
"""

import numpy as np

from pace.core.bits import Word, drop_lowest
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.intrinsics import lowest, popcount, span
from pace.core.jit import Array, helper, inline, kernel
from pace.core.vectors import load_wide, saturating_subtract, store
from pace.engines.dense.pricing import price_rows, reprice
from pace.engines.dense.state import Pricing, State, gaining, new_state

_LAST_PRICED_LEVEL = 4
_WORK_PER_SLICE = 20_000_000
_SECONDS_PER_WORK = 1e-9
_ID_BITS = 16  # an entry of a list is gain << 16 | candidate, so entries sort by gain
_ID = (1 << _ID_BITS) - 1


def search(piece: Instance, bounds: Bounds) -> Search:
    """The piece must have fewer than 30,000 candidates and demands."""
    # Neighbouring demands have similar options. Shuffled, a few of them rule out a last pick.
    piece = piece.restrict(
        np.arange(piece.candidates), np.random.default_rng(0).permutation(piece.demands)
    )
    while not bounds.closed:
        picks = level = bounds.upper - 1
        state, pricing = new_state(piece, picks)
        _open_node(state, pricing, level)
        while bounds.upper == picks + 1 and not bounds.closed:
            state.work[0] = 0
            level, found = _advance(state, pricing, level, _WORK_PER_SLICE)
            if found:
                bounds.offer(np.unique(state.nodes["pick"][level:]))
            elif level > picks:
                bounds.prove(picks + 1)
            yield int(state.work[0]) * _SECONDS_PER_WORK


@kernel
def _advance(state: State, pricing: Pricing, level: int, quota: int) -> tuple[int, bool]:
    """Search on from a level. On success the picks from the returned level up are a solution."""
    while level < len(state.nodes) and state.work[0] < quota:
        pick = _next_branch(state, level)
        if pick < 0:
            level += 1
        elif not _cover(state, level, pick):
            return level, True
        elif level > 1:
            _inherit_gains(state, level, pick)
            if level != 3:
                level -= 1
                _open_node(state, pricing, level)
            elif _finish_with_two(state):
                return 1, True
    return level, False


@kernel
def _open_node(state: State, pricing: Pricing, level: int) -> None:
    node, words = state.nodes[level], state.options.shape[1]
    node.next = node.heavies = node.branches = 0
    priced = level >= _LAST_PRICED_LEVEL or level == len(state.nodes) - 1
    if not level or (priced and not reprice(state, pricing, level)):
        return
    node.light = (node.price - 1) // level
    for word in range(words):
        heavy = gaining(state, level, word, node.light + 1)
        node.heavies = _insert(state.gains[level], state.heavies[level], node.heavies, word, heavy)
    if _largest_gains(state, level, level) < node.price:
        return
    if priced and level <= _LAST_PRICED_LEVEL:
        price_rows(state, pricing)
    least = node.price - _largest_gains(state, level, level - 1)
    demand = _tightest_demand(state, level, least) if priced or node.heavies > 24 else -1
    for word in range(words):
        if demand < 0:
            found = gaining(state, level, word, node.light + 1)
        else:
            found = gaining(state, level, word, least) & state.options[demand, word]
        node.branches = _insert(
            state.gains[level], state.branches[level], node.branches, word, found
        )


@inline
def _insert(gains: Array, entries: Array, count: int, word: int, found: Word) -> int:
    """Put some of 64 candidates into a list by descending gain, and return its new length."""
    while found:
        candidate, found = 64 * word + lowest(found), drop_lowest(found)
        entry, place = np.int64(gains[candidate]) << _ID_BITS | candidate, count
        while place and entries[np.uint64(place - 1)] < entry:
            entries[np.uint64(place)], place = entries[np.uint64(place - 1)], place - 1
        entries[np.uint64(place)], count = entry, count + 1
    return count


@helper
def _tightest_demand(state: State, level: int, least: int) -> int:
    """The demand with the fewest options that gain `least`, or -1 if the heavy ones are fewer."""
    best, fewest, useful = -1, state.nodes[level].heavies, state.useful
    for word in range(len(useful)):
        useful[word] = gaining(state, level, word, least)
    for part in range(state.uncovered.shape[1]):
        rest = state.uncovered[level, part]
        while rest:
            demand, rest, count = 64 * part + lowest(rest), drop_lowest(rest), 0
            for word in range(len(useful)):
                count += popcount(state.options[demand, word] & useful[word])
            if count < fewest:
                best, fewest = demand, count
    state.work[0] += 1000
    return best


@inline
def _next_branch(state: State, level: int) -> int:
    """Forbid the next candidate and return it, or -1 if it cannot complete the largest gains."""
    node, gains = state.nodes[level], state.gains[level]
    if node.next == node.branches:
        return -1
    pick = state.branches[level, node.next] & _ID
    gain, gains[pick] = gains[pick], 0
    node.next += 1
    return pick if gain + _largest_gains(state, level, level - 1) >= node.price else -1


@inline
def _largest_gains(state: State, level: int, count: int) -> int:
    """An upper bound on what `count` allowed candidates gain."""
    node, total = state.nodes[level], 0
    for entry in span(state.heavies[level], 0, node.heavies):
        if not count:
            break
        gain = int(np.int64(state.gains[level, np.uint64(entry & _ID)]))
        total, count = total + gain, count - (gain > 0)
    return total + count * node.light


@inline
def _cover(state: State, level: int, pick: int) -> bool:
    """Set the uncovered demands of the level below, and say whether there are any."""
    left = False
    for word in range(state.uncovered.shape[1]):
        rest = state.uncovered[level, word] & ~state.covers[pick, word]
        state.uncovered[level - 1, word], left = rest, left | (rest != 0)
    state.nodes[level].pick = pick
    state.work[0] += 30
    return left


@inline
def _inherit_gains(state: State, level: int, pick: int) -> None:
    """Set the gains of the level below. One that reprices needs only to know who is allowed."""
    width, count, price = state.gains.shape[1], 0, state.nodes[level].price
    for word in range(state.uncovered.shape[1] if level <= _LAST_PRICED_LEVEL else 0):
        fresh = state.uncovered[level, word] & state.covers[pick, word]
        while fresh:
            demand, fresh = np.uint64(64 * word + lowest(fresh)), drop_lowest(fresh)
            state.listed[np.uint64(count)], count = np.int64(demand) * width, count + 1
            price -= state.prices[demand]
    for lane in range(0, width, 64):
        gains = load_wide(state.gains, level * width + lane)
        for start in span(state.listed, 0, count):
            gains = saturating_subtract(gains, load_wide(state.priced_rows, start + lane))
        store(state.gains, (level - 1) * width + lane, gains)
    state.nodes[level - 1].price = price
    state.work[0] += 120 + count * width // 128


@inline
def _finish_with_two(state: State) -> bool:
    """Level 2 without its lists: one of the two picks gains half the price."""
    price = state.nodes[2].price
    for word in range(state.options.shape[1]):
        heavy = gaining(state, 2, word, (price + 1) // 2)
        while heavy:
            pick, heavy = 64 * word + lowest(heavy), drop_lowest(heavy)
            missing, state.gains[2, pick] = price - state.gains[2, pick], 0
            state.nodes[1].pick = pick
            state.work[0] += 50
            if not _cover(state, 2, pick) or _finish_with_one(state, missing):
                return True
    return False


@inline
def _finish_with_one(state: State, missing: int) -> bool:
    """Intersect the options of the uncovered demands, which is empty after a few."""
    for word in range(state.options.shape[1]):
        common = gaining(state, 2, word, missing)
        for part in range(state.uncovered.shape[1] if common else 0):
            rest = state.uncovered[1, part]
            while rest and common:
                common &= state.options[np.uint64(64 * part + lowest(rest)), word]
                rest = drop_lowest(rest)
        if common:
            state.nodes[1].pick = 64 * word + lowest(common)
            return True
    return False
