"""Lagrangian relaxation of maximum coverage, by subgradient steps, and branch and bound on it.

Give each demand a Lagrange multiplier between 0 and its size. A candidate's *load* is
the sum of its demands' multipliers. Then k picks leave at least this much uncovered:

    L = the sum of the multipliers - the k highest loads.

With costs, a fractional knapsack takes the place of the highest loads. Its *rate* is the load per
cost of its last candidate. Reduced-cost fixing drops a candidate if L + (rate * cost - load)
reaches the cut-off. Multipliers are integers in fixed point, and a knapsack's floats get a margin.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.problems.partial.demands import Demands

ONE = 2**20  # a multiplier of 1 in fixed point
ROOT_STEPS = np.geomspace(0.3, 0.003, 300)  # lengths at the root, as shares of a demand's size
_NODE_STEPS = np.geomspace(0.25, 0.04, 12)  # the lengths at every other node
_MOMENTUM = 0.8  # the share of the last direction that a step keeps
_MARGIN, _LEAST_SHARE = 2.0**-44, 1e-200
_SECONDS_PER_STEP, _SECONDS_PER_ENTRY, _SECONDS_PER_SORTED = 2e-5, 1.5e-9, 3e-8


class Step(NamedTuple):
    """The Lagrangian relaxation under one set of multipliers. Amounts are in fixed point."""

    bound: int
    top: Array  # the places of the candidates that the relaxation takes whole
    penalties: Array  # what the bound gains if a candidate is taken
    leader: int  # the place of the highest load per cost
    rate: float  # for the whole budget
    uncovered: int = 0  # by the top, in steps
    effort: float = 0.0

    def useful(self, upper: int) -> Array:
        """A mask of the candidates that a solution below `upper` may have."""
        return self.penalties <= (upper - 1) * ONE - self.bound


class Node:
    """Some candidates are taken, and the open ones may be, for what is left of the budget."""

    def __init__(
        self, demands: Demands, candidates: Array, taken: Array, sizes: Array, multipliers: Array
    ) -> None:
        self.demands, self.taken = demands, taken
        self.budget = demands.budget - int(demands.costs[taken].sum())
        self.candidates = candidates[demands.costs[candidates] <= self.budget]
        self.sizes, self.multipliers = sizes, multipliers  # of the demands; 0 for those covered
        self.rate, self.penalties = 0.0, np.zeros(len(self.candidates))  # set by `tighten`
        self._direction, self._counts = np.zeros(len(multipliers), np.float32), demands.are_counted

    @classmethod
    def root(cls, demands: Demands) -> "Node":
        everyone = np.arange(demands.instance.candidates)
        return cls(demands, everyone, np.arange(0), demands.sizes, demands.sizes * ONE)

    @property
    def affords_all(self) -> bool:
        if self._counts:
            return len(self.candidates) <= self.budget
        return int(self.demands.costs[self.candidates].sum()) <= self.budget

    def set_multipliers(self, steps: Array) -> None:
        self.multipliers[:] = np.clip((steps * ONE).astype(np.int64), 0, self.sizes * ONE)

    def step(self, length: float) -> Step:
        """Evaluate the multipliers, then move them."""
        covers, loads = self.demands.instance.covers, np.empty(len(self.candidates), np.int64)
        work = _load(covers, self.candidates, self.multipliers, loads)
        covering = np.zeros(len(self.multipliers), np.float32)
        if self._counts:
            found = _highest(loads, self.budget)
        else:
            shares = (self.demands.costs[self.candidates] / self.budget).astype(float)
            found, last, fraction = _knapsack(loads, shares)
            covering[covers.at(self.candidates[last])] = min(fraction, 0.99)
        top = self.candidates[found.top]
        total, uncovered = _move(
            covers, top, self.sizes, length, covering, self._direction, self.multipliers
        )
        effort = _SECONDS_PER_STEP + _SECONDS_PER_ENTRY * (work + len(covering))
        effort += _SECONDS_PER_SORTED * len(loads) * (not self._counts)
        return found._replace(bound=total + found.bound, uncovered=uncovered, effort=effort)

    def children(self, leader: int) -> list["Node"]:
        """The children that discard and take the candidate of highest load per cost."""
        demands, rest = self.demands, self.candidates[self.candidates != leader]
        sizes, multipliers = self.sizes.copy(), self.multipliers.copy()
        sizes[demands.instance.covers.at(leader)] = multipliers[
            demands.instance.covers.at(leader)
        ] = 0
        return [
            Node(demands, rest, self.taken, self.sizes, self.multipliers),
            Node(demands, rest, np.append(self.taken, leader), sizes, multipliers),
        ]


def _highest(loads: Array, picks: int) -> Step:
    top = np.argpartition(loads, -picks)[-picks:]
    least, leader = int(loads[top[0]]), int(loads.argmax())
    return Step(-int(loads[top].sum()), top, np.maximum(least - loads, 0), leader, least * picks)


def _knapsack(loads: Array, shares: Array) -> tuple[Step, int, float]:
    """Solve the fractional knapsack. Also returns the break item and its fraction."""
    ratios = loads / np.maximum(shares, _LEAST_SHARE)
    order = np.argsort(-ratios)
    sums = np.append(0, np.cumsum(shares[order]))
    count = min(int(np.searchsorted(sums, 1 + _MARGIN, "right")) - 1, len(order) - 1)
    last = int(order[count])
    rate = float(ratios[last])
    surplus = loads * (1 + _MARGIN) - rate * shares  # the bound holds for any rate
    most = min((rate + np.maximum(surplus, 0).sum()) * (1 + _MARGIN), 2.0**62)
    penalties = np.clip(-surplus * (1 - _MARGIN), 0, 2.0**62).astype(np.int64)
    step = Step(-math.ceil(most), order[:count], penalties, int(order[0]), rate)
    return step, last, max(1 - sums[count], 0) / max(shares[last], _LEAST_SHARE)


def tighten(root: Node, bounds: Bounds, lengths: Iterable[float] = (0.0,)) -> Search:
    """Take steps of these lengths, and drop the candidates that no better solution has."""
    demands = root.demands
    for length in lengths:
        if root.affords_all:
            bounds.offer(root.candidates)
            bounds.prove(bounds.cutoff)
            break
        step = root.step(length)
        if step.uncovered < demands.steps(bounds.cutoff):
            bounds.offer(root.candidates[step.top])
        bounds.prove(min(bounds.cutoff, -(-step.bound // ONE) * demands.step))
        useful = step.useful(demands.steps(bounds.cutoff))
        root.candidates, root.penalties = root.candidates[useful], step.penalties[useful]
        root.rate = step.rate / ONE
        yield step.effort


def memory(demands: Demands) -> int:
    """The bytes of the search's stack, which has a node for each pick."""
    return demands.most_picks * (20 * demands.instance.demands + 8 * demands.instance.candidates)


def search(demands: Demands, bounds: Bounds, offer: Callable[[Array], None]) -> Search:
    """Take the candidate of highest load per cost, or discard it."""
    stack = [Node.root(demands)]
    while stack:
        node, leader, is_pruned = stack.pop(), -1, False
        for length in _NODE_STEPS:
            if node.affords_all:
                break
            step = node.step(length)
            if step.uncovered < demands.steps(bounds.cutoff):
                offer(np.append(node.taken, node.candidates[step.top]))
            leader = node.candidates[step.leader]
            node.candidates = node.candidates[step.useful(demands.steps(bounds.cutoff))]
            is_pruned = not len(node.candidates)
            yield step.effort
        if not node.affords_all:
            stack += node.children(leader)
        elif not is_pruned:
            offer(np.append(node.taken, node.candidates))
    bounds.prove(bounds.cutoff)


@kernel
def _load(covers: Csr, candidates: Array, multipliers: Array, loads: Array) -> int:
    work = 0
    for index, candidate in enumerate(candidates):
        load, demands = 0, row(covers, candidate)
        for demand in demands:
            load += multipliers[np.uint32(demand)]
        loads[index], work = load, work + len(demands)
    return work


@kernel
def _move(
    covers: Csr,
    top: Array,
    sizes: Array,
    length: float,
    covering: Array,
    direction: Array,
    multipliers: Array,
) -> tuple[int, int]:
    """A subgradient step. Returns the sum of the multipliers before it, and what the top leaves."""
    for candidate in top:
        for demand in row(covers, candidate):
            covering[demand] += 1
    total = uncovered = 0
    for demand in range(len(multipliers)):
        total += multipliers[demand]
        uncovered += sizes[demand] * (covering[demand] < 1)
        subgradient = 1 - covering[demand]
        direction[demand] = _MOMENTUM * direction[demand] + (1 - _MOMENTUM) * subgradient
        ceiling = sizes[demand] * ONE
        moved = multipliers[demand] + int(length * ceiling * direction[demand])
        multipliers[demand] = min(max(moved, 0), ceiling)
    return total, uncovered
