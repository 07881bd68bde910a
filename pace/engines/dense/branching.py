"""The search tree of the dense engine. Once a candidate's branch is done, it is forbidden."""

import numpy as np

from pace.compiled.jit import inline, kernel
from pace.compiled.vectors import WIDE_LANES, store
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import WHOLE, Subtree, shares_left
from pace.engines.dense.frames import codes_of, outside
from pace.engines.dense.last_picks import LEADER_LEVEL, finish_with_two
from pace.engines.dense.nodes import largest_gains, open_node, open_root
from pace.engines.dense.state import ID, State, cover, new_state, prices_at

_WORK_PER_SLICE = 20_000_000
_SECONDS_PER_WORK = 1.3e-9


class Tree:
    """The piece must have at most 4,096 candidates and demands."""

    def __init__(self, piece: Instance, bounds: Bounds) -> None:
        # Neighbouring demands have similar options. Shuffled, a few of them rule out a last pick.
        order = np.random.default_rng(0).permutation(piece.demands)
        self._piece, self._bounds = piece.restrict(np.arange(piece.candidates), order), bounds
        self._state: State | None = None
        self._level = 0

    def search(self) -> Search:
        bounds = self._bounds
        bounds.prove(1)
        while not bounds.closed:
            picks = self._level = bounds.cutoff - 1
            self._state = state = new_state(self._piece, picks)
            open_root(state)
            while bounds.cutoff == picks + 1 and not bounds.closed:
                state.work[0] = 0
                self._level, found = _advance(state, self._level, _WORK_PER_SLICE)
                if found:
                    bounds.offer(np.unique(state.nodes["pick"][self._level : -1]))
                    self._state = None
                elif self._level > picks:
                    bounds.prove(picks + 1)
                bounds.searched = 1 - sum(self._shares())
                yield int(state.work[0]) * _SECONDS_PER_WORK

    def rest(self) -> list[Subtree]:
        """For each node on the path, what it still allows."""
        if (state := self._state) is None:
            return [WHOLE]
        subtrees, levels = [], range(len(state.nodes) - 2, self._level - 1, -1)
        for level, share in zip(levels, self._shares(), strict=True):
            node = state.nodes[level]
            gains = state.gains[level][: state.candidates.rows[node["frame"]]]
            if node["next"] < node["branches"]:
                banned = np.ones(self._piece.candidates, np.bool_)
                taken = state.nodes["pick"][level + 1 : -1].copy()
                allowed = state.candidates.names[node["frame"], np.flatnonzero(gains)]
                banned[allowed] = banned[taken] = False
                subtrees.append(Subtree(taken, np.flatnonzero(banned), share))
        return subtrees

    def _shares(self) -> list[float]:
        path = self._state.nodes[self._level : -1][::-1] if self._state else None
        return [1.0] if path is None else shares_left(path[["next", "branches"]].tolist())


@kernel
def _advance(state: State, level: int, quota: int) -> tuple[int, bool]:
    """Search on from a level. On success the picks from the returned level up are a solution."""
    while level < len(state.nodes) - 1 and state.work[0] < quota:
        pick, gain = _next_branch(state, level)
        if pick < 0:
            level += 1
        elif not cover(state, level, pick):
            return level, True
        elif level == LEADER_LEVEL:
            if finish_with_two(state, pick, state.nodes[level].price - gain):
                return 1, True
        elif level > 1:
            _hand_down_prices(state, level, pick, gain)
            level -= 1
            open_node(state, level)
    return level, False


@inline
def _next_branch(state: State, level: int) -> tuple[int, int]:
    """Returns the next candidate, or -1 if it gains too little, and its gain. Forbids it."""
    node, gains = state.nodes[level], state.gains[level]
    if node.next == node.branches:
        return -1, 0
    pick = state.branches[level, node.next] & ID
    gain, gains[pick] = int(np.int64(gains[pick])), 0
    node.next += 1
    return pick if gain + largest_gains(state, level, level - 1) >= node.price else -1, gain


@inline
def _hand_down_prices(state: State, level: int, pick: int, gain: int) -> None:
    """Give the level below the prices of the demands that the pick leaves."""
    prices, state.nodes[level - 1].price = prices_at(state, level), state.nodes[level].price - gain
    codes = codes_of(state.candidates, state.nodes[level].frame, pick, len(prices))
    for lane in range(0, len(prices), WIDE_LANES):
        store(state.prices[level - 1], lane, outside(prices, codes, pick, lane))
