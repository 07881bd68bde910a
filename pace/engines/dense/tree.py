"""The dense search of a piece's subtrees: in full, as a sample, or split for other workers."""

from collections.abc import Generator

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import WHOLE, Subtree
from pace.engines.dense.branching import advance
from pace.engines.dense.lists import ID
from pace.engines.dense.nodes import open_root, pack_whole
from pace.engines.dense.state import new_state

# For each style, the lowest level on which a node below the root may take its strongest candidates.
# That saves up to a quarter on random graphs, and costs as much on rings. Level 3 cannot do it.
STYLES = (1_000, 6, 5)

_WORK_PER_SLICE = 10_000_000
_SECONDS_PER_WORK, _SECONDS_PER_SLICE = 1.3e-9, 5e-5
_FIRST_MULTIPLIER = 3
_FIRST_ODDS = 0.02  # of a branch in a sample, on a level that none has reached
_FANOUT = 1.6  # the children that a node gets in a sample, on average
_PARTS = 32  # the most branches that a split takes from a node that reopens ...
_DECAY = 0.975  # ... each of which leaves about this share of its work


class Tree:
    """Seeks solutions below the best. The piece must have at most 4,096 candidates and demands."""

    def __init__(self, piece: Instance, bounds: Bounds) -> None:
        # Neighbouring demands have similar options. Shuffled, a few of them rule out a last pick,
        # and each batch of a product gets its fair part of a gain.
        order = np.random.default_rng(0).permutation(piece.demands)
        self._piece, self._bounds = piece.restrict(np.arange(piece.candidates), order), bounds
        self._state = new_state(self._piece, max(bounds.cutoff - 1, 0))
        pack_whole(self._state)
        self._subtree, self._root, self._level = WHOLE, 0, 1

    def search(self, subtree: Subtree = WHOLE) -> Search:
        """Ends when the subtree holds no better solution. The first slice only opens its root."""
        self._state.nodes["odds"], cutoff = 1, None
        while cutoff != self._bounds.cutoff:
            cutoff = self._bounds.cutoff
            yield from self._traverse(subtree)

    def sample(
        self, subtree: Subtree, branches: Array, rng: np.random.Generator
    ) -> Generator[float, None, tuple[float | None, float]]:
        """Estimate the effort of a search from a few of its nodes, as Knuth (1975) does.

        `branches` has each level's number in the samples so far, and grows by this one's. From
        them come the odds that a branch is taken. Returns the estimate, or None if they were not
        yet known, and the sample's own effort.
        """
        nodes, root = self._state.nodes, self._bounds.cutoff - 1 - len(subtree.taken)
        known = (branches[:-1] > 0) & (branches[1:] > 0)
        nodes["odds"], nodes["credit"] = _FIRST_ODDS, rng.random(len(nodes))
        per_node = branches[:-1][known] / branches[1:][known]
        nodes["odds"][:-1][known] = np.minimum(_FANOUT / per_node, 1)
        nodes["seen"] = nodes["work"] = 0
        spent = 0.0
        for effort in self._traverse(subtree):
            spent += effort
            yield effort
        stands_for = np.cumprod(np.append(1, 1 / nodes["odds"][root:0:-1]))[::-1]
        branches[: root + 1] += stands_for * nodes["seen"][: root + 1]
        branches[root + 1] += 1
        if nodes["seen"][:-1][~known].any():
            return None, spent
        return float(stands_for @ nodes["work"][: root + 1]) * _SECONDS_PER_WORK, spent

    def new_counts(self) -> Array:
        """The `branches` for a first call of `sample`."""
        return np.zeros(len(self._state.nodes))

    def rest(self) -> list[Subtree]:
        """For each node on the path, what it still allows. The highest is split by its branches."""
        if self._level > self._root:  # a better solution has ended the search, or it is done
            return [self._subtree] * (self._root == 0)
        subtrees: list[Subtree] = []
        share = self._subtree.share
        for level in range(self._root, self._level - 1, -1):
            node = self._state.nodes[level]
            before, after = (_left(node, int(node["next"]) - back) for back in (1, 0))
            if node["next"] < node["branches"] or node["reopens"]:
                whole = self._allowed_at(level, share * after)
                subtrees += [whole] if subtrees else self._split(level, whole)
            share *= before - after
        return subtrees

    def _traverse(self, subtree: Subtree) -> Search:
        """Search the subtree, until it is exhausted or the cut-off falls."""
        state, bounds, cutoff, quota = self._state, self._bounds, self._bounds.cutoff, 0
        self._subtree, self._root, self._level = subtree, 0, 1
        self._open(subtree)
        while self._level <= self._root and cutoff == bounds.cutoff:
            self._level, found = advance(state, self._level, self._root, quota)
            if found:
                picks = state.nodes["pick"][self._level : self._root + 1]
                bounds.offer(np.union1d(subtree.taken, picks))
                self._root = 0
            work, state.work[0], quota = int(state.work[0]), 0, _WORK_PER_SLICE
            yield _SECONDS_PER_SLICE + work * _SECONDS_PER_WORK

    def _open(self, subtree: Subtree) -> None:
        state, root = self._state, self._bounds.cutoff - 1 - len(subtree.taken)
        uncovered = state.candidates.matrix[subtree.taken].sum(axis=0) == 0
        uncovered[self._piece.demands :] = False
        if not uncovered.any():
            self._bounds.offer(subtree.taken)
        elif root > 0:
            self._root = self._level = root
            state.allowed[:] = np.arange(len(state.allowed)) < self._piece.candidates
            state.allowed[subtree.banned] = 0
            state.multipliers[root] = _FIRST_MULTIPLIER * uncovered
            bits = np.packbits(uncovered[: self._piece.demands], bitorder="little")
            state.uncovered[root] = 0
            state.uncovered[root].view(np.uint8)[: len(bits)] = bits
            node, levels = state.nodes[root], np.arange(len(state.nodes))
            below_top = levels < self._bounds.cutoff - 1
            state.nodes["may_reopen"] = below_top & (levels >= STYLES[subtree.style])
            node["frame"], node["multiplier"] = (
                len(state.nodes) - 1,
                _FIRST_MULTIPLIER * uncovered.sum(),
            )
            open_root(state, root)

    def _allowed_at(self, level: int, share: float) -> Subtree:
        state, frame = self._state, self._state.nodes["frame"][level]
        gains = state.gains[level][: state.candidates.rows[frame]]
        taken = np.append(self._subtree.taken, state.nodes["pick"][level + 1 : self._root + 1])
        banned = np.ones(self._piece.candidates, np.bool_)
        banned[state.candidates.names[frame, np.flatnonzero(gains)]] = banned[taken] = False
        return self._subtree._replace(taken=taken, banned=np.flatnonzero(banned), share=share)

    def _split(self, level: int, whole: Subtree) -> list[Subtree]:
        """A subtree for each of the next branches, and one for the rest if the node reopens."""
        state, node = self._state, self._state.nodes[level]
        first, end = int(node["next"]), int(node["branches"])
        if node["reopens"]:
            end = first + min(_PARTS, self._piece.candidates - len(whole.banned) - len(whole.taken))
        picks = state.candidates.names[node["frame"], state.branches[level, first:end] & ID]
        shares = [
            whole.share * _left(node, at) / _left(node, first) for at in range(first, end + 1)
        ]
        banned = np.append(whole.banned, picks)
        parts = [
            whole._replace(
                taken=np.append(whole.taken, pick),
                banned=banned[: len(whole.banned) + place],
                share=shares[place] - shares[place + 1],
            )
            for place, pick in enumerate(picks)
        ]
        return parts + [whole._replace(banned=banned, share=shares[-1])] * int(node["reopens"])


def _left(node: np.void, done: int) -> float:
    """The share of a node's work that seems left after so many of its present branches."""
    earlier = int(node["begun"] - node["next"])
    if node["reopens"]:
        return _DECAY ** (earlier + done)
    return _DECAY**earlier * (1 - done / max(int(node["branches"]), 1)) ** 2
