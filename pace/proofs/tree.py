"""The Lagrangian tree as a proof, for any weights.

It assumes a solution below the optimum. The demands times their multipliers, added to that
assumption, give a constraint whose slack is the gap. So unit propagation does the reduced-cost
fixing, and it fails where the node is pruned. Each subtree ends as one clause.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.core.errors import InternalError
from pace.engines.lagrange import Root
from pace.engines.lagrange.nodes import SCORE_CEILING, SCORE_FLOOR
from pace.proofs.piece import Piece

_MEAN_MULTIPLIER = 2000  # the multipliers are scaled to integers of about this size
_TOLERANCE = 0.02  # of the gap, for the root's multipliers
_NODE_ROUNDS = (1.0, 8), (0.4, 12)  # the penalties' scale and the sweeps, in each round at a node
_FREE, _IN, _OUT = 0, 1, -1


class _Hint(NamedTuple):
    """The sum of the factors of the chosen members is at least `least`."""

    id: int
    members: Array
    factors: Array
    least: int

    def propagate(self, state: Array) -> int:
        """Returns the number of candidates that it fixes, or -1 if it fails."""
        own, positive = state[self.members], self.factors > 0
        slack = self.factors[np.where(positive, own != _OUT, own == _IN)].sum() - self.least
        if slack < 0:
            return -1
        fixed = np.flatnonzero((own == _FREE) & (np.abs(self.factors) > slack))
        state[self.members[fixed]] = np.where(positive[fixed], _IN, _OUT)
        return len(fixed)


@dataclass
class _Node:
    state: Array
    decisions: list[tuple[int, int]]
    hints: list[_Hint]
    start: tuple[Array, Array]  # multipliers and values
    branch: int = -1
    clauses: list[int] = field(default_factory=list)  # of the children that are done
    owned: list[int] = field(default_factory=list)


def prove(piece: Piece) -> int:
    writer, weights = piece.writer, piece.instance.weights.tolist()
    reached = writer.new_variable()
    terms = list(zip(weights, piece.variables.tolist(), strict=True))
    definition = writer.define(reached, terms, piece.optimum)
    tree = _Tree(piece, reached, definition.backward)
    return writer.total([(tree.refute(), piece.optimum), (definition.forward, 1)])


class _Tree:
    def __init__(self, piece: Piece, reached: int, assumption: int) -> None:
        self._writer, self._reached, self._assumption = piece.writer, reached, assumption
        self._optimum, self._ids, self._variables = piece.optimum, piece.ids, piece.variables
        instance, self._bans = piece.instance, dict[int, int]()
        self._shift = max(0, int(instance.weights.max()).bit_length() - 24)
        self._scale = max(1, _MEAN_MULTIPLIER * int(instance.all_needs.sum()) // piece.optimum)
        kind = (
            np.int64
            if int(instance.weights.max()) * self._scale * instance.arcs < 2**50
            else object
        )
        self._weights = instance.weights.astype(kind)
        self._root = Root(
            instance._replace(
                weights=np.maximum(instance.weights >> self._shift, 1).astype(np.int64)
            )
        )
        Budget().spend_on(
            self._root.settle(Bounds(self._root.piece, np.arange(instance.candidates)), _TOLERANCE)
        )

    def refute(self) -> int:
        """Derives that the optimum is reached."""
        self._narrow()
        lp = self._root.lp
        path = [
            _Node(
                np.zeros(len(self._weights), np.int8),
                [],
                [],
                (lp.multipliers.copy(), lp.values.copy()),
            )
        ]
        while True:
            node = path[-1]
            if node.branch < 0 and not self._open(node):
                clause = self._refute_leaf(node)
            elif len(node.clauses) < 2:
                state, side = node.state.copy(), (_IN, _OUT)[len(node.clauses)]
                state[node.branch] = side
                path.append(
                    _Node(
                        state, [*node.decisions, (node.branch, side)], list(node.hints), node.start
                    )
                )
                continue
            else:
                clause = self._writer.rup(self._clause(node), node.clauses)
            self._writer.delete(path.pop().owned + node.clauses)
            if not path:
                return clause
            path[-1].clauses.append(clause)

    def _narrow(self) -> None:
        """If the root bans many candidates, derive shorter constraints without them."""
        piece, state = self._root.piece, np.zeros(len(self._weights), np.int8)
        hint = self._with_multipliers(
            self._root.lp.multipliers, np.ones(piece.demands, np.bool_), state
        )
        if hint is None or 4 * np.count_nonzero(state == _OUT) < len(state):
            return
        kept, ids = state != _OUT, []
        if not piece.covered_by(kept).all() or (state == _IN).any():
            return
        for demand, options in enumerate(piece.options.lists()):
            ids.append(self._shortened(hint, demand, options, kept))
        gone = (f"{self._writer.name(variable)} w" for variable in self._variables[~kept].tolist())
        self._assumption, self._ids = self._writer.pol(self._assumption, *gone), ids
        self._root, _ = self._root.part(kept, self._root.needs)
        self._variables, self._weights = self._variables[kept], self._weights[kept]

    def _shortened(self, hint: _Hint, demand: int, options: list[int], kept: Array) -> int:
        """The demand's constraint on its kept options, unless the optimum is reached."""
        if kept[options].all():
            return self._ids[demand]
        if self._root.needs[demand] > 1:
            bans = [f"{self._ban(hint, option)} +" for option in options if not kept[option]]
            return self._writer.pol(self._ids[demand], *bans, "s")
        clause = [self._reached, *self._variables[options][kept[options]].tolist()]
        state = np.zeros(len(kept), np.int8)
        state[options] = np.where(kept[options], _OUT, _FREE)
        return self._writer.rup(
            clause, [hint.id] if hint.propagate(state) < 0 else [hint.id, self._ids[demand]]
        )

    def _ban(self, hint: _Hint, candidate: int) -> int:
        if candidate not in self._bans:
            clause = [self._reached, -int(self._variables[candidate])]
            self._bans[candidate] = self._writer.rup(clause, [hint.id])
        return self._bans[candidate]

    def _open(self, node: _Node) -> bool:
        """Fix what can be fixed and choose a branch, unless the node's hints come to fail."""
        piece, state = self._root.piece, node.state
        while True:
            if (uncovered := self._propagate_demands(node)) is None:
                return False
            multipliers, values = (array.copy() for array in node.start)
            if uncovered.any():
                self._root.lp.multipliers[:], self._root.lp.values[:] = node.start
                part, kept = self._root.part(state == _FREE, piece.missing(state == _IN))
                for penalty_scale, sweeps in _NODE_ROUNDS:
                    part.improve(penalty_scale, sweeps)
                multipliers[uncovered], values[kept] = part.lp.multipliers, part.lp.values
            node.start, taken = (multipliers, values), np.count_nonzero(state == _IN)
            before = state.copy()
            if hint := self._with_multipliers(multipliers, uncovered, state):
                node.hints.append(hint)
                node.owned.append(hint.id)
                if np.array_equal(state, before):
                    return False
            if not uncovered.any():
                raise InternalError("the proof found a solution below the optimum")
            if np.count_nonzero(state == _IN) == taken:
                break
        if (uncovered := self._propagate_demands(node)) is None:
            return False
        if not uncovered.any():
            return self._open(node)
        free, options = state == _FREE, piece.options
        scarcity = uncovered / np.maximum(
            np.add.reduceat(free[options.items], options.starts[:-1], dtype=np.int32), 1
        )
        pull = np.bincount(options.items, np.repeat(scarcity, options.sizes()), len(free))
        score = free * pull * piece.weights * (values + SCORE_FLOOR) * (SCORE_CEILING - values)
        node.branch = int(np.argmax(score * (1 + values)))
        return True

    def _propagate_demands(self, node: _Node) -> Array | None:
        """A mask of the uncovered demands, or None if one has too few options."""
        piece, state, needs = self._root.piece, node.state, self._root.needs
        items, starts = piece.options.items, piece.options.starts[:-1]
        uncovered = ~piece.covered_by(state == _IN)
        spare = np.add.reduceat(state[items] != _OUT, starts, dtype=np.int32) - needs
        tight = np.flatnonzero(uncovered & (spare <= 0))
        for demand in tight[np.argsort(spare[tight], kind="stable")].tolist():
            options = piece.options.at(demand)
            hint = _Hint(self._ids[demand], options, np.ones(len(options), np.int64), needs[demand])
            if fixed := hint.propagate(state):
                node.hints.append(hint)
            if fixed < 0:
                return None
        return ~piece.covered_by(state == _IN) if len(tight) else uncovered

    def _with_multipliers(self, multipliers: Array, uncovered: Array, state: Array) -> _Hint | None:
        """Writes the constraint of these multipliers, if it fails or fixes something."""
        covers = self._root.piece.covers
        whole = np.clip(np.nan_to_num(multipliers), 0, 2**24) * uncovered
        whole = (whole * float(self._scale)).astype(np.int64).astype(
            self._weights.dtype
        ) << self._shift
        loads = np.add.reduceat(whole[covers.items], covers.starts[:-1])
        least = (whole * self._root.needs).sum() - self._scale * (self._optimum - 1)
        hint = _Hint(
            self._writer.last + 1, np.arange(len(loads)), loads - self._scale * self._weights, least
        )
        if not hint.propagate(state):
            return None
        rows = [(self._ids[demand], whole[demand]) for demand in np.flatnonzero(whole).tolist()]
        self._writer.total([(self._assumption, self._scale), *rows])
        return hint

    def _refute_leaf(self, node: _Node) -> int:
        """A checker sees all decisions first, so a hint may have no use, or fail sooner."""
        state, used = np.zeros_like(node.state), []
        for candidate, side in node.decisions:
            state[candidate] = side
        for hint in node.hints:
            if fixed := hint.propagate(state):
                used.append(hint.id)
            if fixed < 0:
                return self._writer.rup(self._clause(node), used)
        raise InternalError("the hints of a pruned node do not fail")

    def _clause(self, node: _Node) -> list[int]:
        return [self._reached, *(-side * int(self._variables[one]) for one, side in node.decisions)]
