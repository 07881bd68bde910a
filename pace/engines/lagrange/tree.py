"""The search of a piece's subtrees, depth first and in bounded memory."""

import math
from collections.abc import Generator

import numpy as np

from pace.compiled.jit import Array
from pace.compiled.lanes import WIDTH
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.subtree import WHOLE, Subtree
from pace.engines.lagrange import nodes
from pace.engines.lagrange.pseudocosts import Pseudocosts
from pace.engines.lagrange.root import Root
from pace.engines.lagrange.state import BANNED, COVERED, TAKEN, new_state

_POOL_BYTES = 2**26  # for the values and multipliers of the open nodes
_MOST_SLOTS = 1024  # open nodes; older ones are then kept as subtrees, without their multipliers
_MOST_SAME_PAIRS = 48  # of a node; it then branches on candidates
_WORK_PER_SLICE = 300_000
_SWEEPS = 7  # per node, at the usual gap or a larger one
_USUAL_GAP = 0.15  # between the root's bound and the cut-off, as a share of the cut-off
_MOST_ACCURACY = 8  # a smaller gap multiplies the sweeps by sqrt(usual gap / gap), up to this ...
_PENALTY_POWER = -0.6  # ... and the penalties by this power of that factor
_HOPELESS = 1e11  # the estimated nodes at which a sample stops
_UNFINISHED = 100  # rounds like its last, which count for a sample that runs out of effort
_SECONDS_PER_SLICE = 5e-5
_SECONDS_PER_WORK = 1.1e-8


class Tree:
    """Seeks solutions below the best, among the candidates of a mask."""

    def __init__(
        self, root: Root, bounds: Bounds, allowed: Array, room: tuple[int, int] = (0, 0)
    ) -> None:
        """`room` is for the local rows of a round, and for their entries."""
        self._root, self._bounds, self.kept = root, bounds, np.flatnonzero(allowed)
        piece = root.piece.restrict(self.kept, np.arange(root.piece.demands))
        slots = _POOL_BYTES // (4 * (piece.candidates + piece.demands))
        capacity = max(min(slots, _MOST_SLOTS), 3 * WIDTH)
        pseudocosts = Pseudocosts(root.pseudocosts, self.kept)
        same_pairs = _MOST_SAME_PAIRS if root.overlaps and not any(room) else 0
        self._state = new_state(piece, capacity, root.counted, pseudocosts, room, same_pairs)
        self._tally = self._state.tally[0]
        # The more options a demand has, the less a ban changes.
        self._tally["ban_share"] = 1 - 1 / max(1 + piece.arcs / max(2 * piece.demands, 1), 2)
        self.waiting: list[Subtree] = []
        self.is_plain = not (root.counted or any(room))  # whether it has only the piece's demands

    @property
    def first_branch(self) -> int | None:
        """The candidate at the top of the latest search, once it has branched."""
        branch = self._tally["first_branch"]
        return None if branch < 0 else int(self.kept[branch])

    def search(self, subtree: Subtree = WHOLE) -> Search:
        """Ends when the subtree holds no better solution."""
        tally, quota = self._tally, _WORK_PER_SLICE // 64
        tally["open"], tally["first_branch"], self.waiting = 0, -1, [subtree]
        while tally["open"] or self.waiting:
            if not tally["open"]:
                self._open(self.waiting.pop())
            elif tally["open"] > len(self._state.pool.slots) - 2 * WIDTH:
                self.waiting += self.give_away(tally["open"] // 2)
            effort, pool, retries = self._advance(quota), self._state.pool, 0
            # A subtree forgets its retries, so one that was given away now would never get further.
            while tally["open"] == 1 and pool.nodes["retries"][pool.slots[0]] > retries:
                retries = pool.nodes["retries"][pool.slots[0]]
                effort += self._advance(1)
            yield effort
            quota = min(2 * quota, _WORK_PER_SLICE)

    @property
    def nodes(self) -> int:
        """The number of nodes bounded so far."""
        return int(self._tally["nodes"])

    def sample(self, patience: float, seed: int) -> Generator[float, None, tuple[float, float]]:
        """Estimate the nodes of the whole tree, by Rubinstein's stochastic enumeration.

        It extends the estimate of Knuth (1975): a random few of the open nodes are followed, and
        they stand for all. The few nodes with the fewest picks have the largest subtrees, so each
        cost and number of same-branches is a stratum, and keeps its part of the sample.
        Returns the estimate and the sample's effort.
        """
        tally, pool, rng = self._tally, self._state.pool, np.random.default_rng(seed)
        estimate, spent, tally["open"] = 0.0, 0.0, 0
        self._open(WHOLE)
        while (count := tally["open"]) and estimate < _HOPELESS:
            if count > WIDTH:
                slots = pool.slots[:count].copy()
                kept, odds = _drawn(_within_strata(pool.nodes[slots]), WIDTH, rng)
                pool.nodes["stands_for"][slots] /= odds
                pool.slots[:count], tally["open"] = np.append(slots[kept], slots[~kept]), kept.sum()
            width = float(pool.nodes["stands_for"][pool.slots[: tally["open"]]].sum())
            if spent > patience:
                return estimate + _UNFINISHED * width, spent
            estimate += width
            spent += (effort := self._advance(1))
            yield effort
        return estimate, spent

    def _advance(self, quota: int) -> float:
        tally = self._tally
        tally["work"], tally["cutoff"] = 0, self._bounds.cutoff
        self._set_precision()
        self._work(quota)
        if tally["cutoff"] < self._bounds.cutoff:
            self._bounds.offer(self.kept[self._state.best == TAKEN])
        return _SECONDS_PER_SLICE + int(tally["work"]) * _SECONDS_PER_WORK

    def _work(self, quota: int) -> None:
        nodes.advance(self._state, quota)

    def _set_precision(self) -> None:
        """A small gap needs multipliers closer to the LP's: more sweeps, with smaller penalties."""
        gap = max(1 - self._root.bound / max(self._bounds.cutoff - 1, 1), 1e-9)
        accuracy = min(max(math.sqrt(_USUAL_GAP / gap), 1), _MOST_ACCURACY)
        self._tally["sweeps"] = _SWEEPS * accuracy
        self._tally["penalty_scale"] = 1 if self._root.counted else accuracy**_PENALTY_POWER

    def rest(self) -> list[Subtree]:
        return self.waiting + self.give_away(self._tally["open"])

    def give_away(self, count: int) -> list[Subtree]:
        """Remove the oldest open nodes, which have the largest subtrees."""
        pool, size = self._state.pool, self._tally["open"]
        given = [
            Subtree(
                self.kept[pool.values[slot] == TAKEN],
                self.kept[pool.values[slot] == BANNED],
                float(pool.nodes["share"][slot]),
                tuple(
                    same_pair[:2]
                    for same_pair in pool.same_pairs[
                        slot, : pool.nodes["same_pairs"][slot]
                    ].tolist()
                ),
            )
            for slot in pool.slots[:count]
        ]
        pool.slots[:size] = np.roll(pool.slots[:size], -count)
        self._tally["open"] -= count
        return given

    def _open(self, subtree: Subtree) -> None:
        """Put a subtree's node on the stack, with the root's multipliers."""
        pool, root, values = self._state.pool, self._root, self._root.lp.values.copy()
        values[subtree.banned], values[subtree.taken] = BANNED, TAKEN
        slot = pool.slots[0]
        pool.values[slot] = values = values[self.kept]
        if np.count_nonzero(values == TAKEN) < len(subtree.taken):
            return  # it needs a candidate that is not allowed
        covers = self._state.piece.covers
        hits = covers.items[np.repeat(values == TAKEN, covers.sizes())]
        needs = root.needs - np.bincount(hits, minlength=len(root.needs))
        pool.multipliers[slot] = np.where(needs > 0, root.lp.multipliers, COVERED)
        pool.needs[slot] = needs[len(needs) - root.counted :]
        same_pairs = len(subtree.same_pairs)
        pool.nodes[slot] = root.piece.cost(subtree.taken), 0, subtree.share, same_pairs, -1, 0, 0, 1
        pool.same_pairs[slot, :same_pairs] = [(*same_pair, 0) for same_pair in subtree.same_pairs]
        self._tally["open"] = 1


def _within_strata(records: Array) -> Array:
    """For each node, the share of its stratum that it stands for."""
    strata = list(zip(records["cost"].tolist(), records["same_pairs"].tolist(), strict=True))
    numbers, sizes = [strata.index(stratum) for stratum in strata], records["stands_for"]
    shares: Array = sizes / np.bincount(numbers, sizes)[numbers]
    return shares


def _drawn(sizes: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """A systematic sample: a mask of `count` items, and their odds, which follow the sizes."""
    descending = np.sort(sizes)[::-1]
    # The largest are certain, and the others share the places that they leave.
    unit = np.min(np.cumsum(descending[::-1])[::-1][:count] / np.arange(count, 0, -1))
    odds = np.minimum(sizes / unit, 1)
    marks = np.minimum(np.floor(np.cumsum(odds) + rng.random()), count)
    return np.diff(marks, prepend=0) > 0, odds
