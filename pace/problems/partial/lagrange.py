"""Lagrangian relaxation of maximum coverage, by subgradient steps, and branch and bound on it.

Give each demand a Lagrange multiplier, its *price*, between 0 and its size. A candidate's *load* is
the sum of its demands' prices. Then k picks leave at least this much uncovered:

    L = the sum of the prices - the k highest loads.

Reduced-cost fixing drops a candidate if L + (the k-th highest load - its own) reaches the cut-off.
Prices are integers in fixed point, so the bound is exact.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.problems.partial.demands import Demands

_ONE = 2**20  # a price of 1 in fixed point
_ROUNDS = 300  # subgradient steps at the root
_ROOT_STEPS = 0.3, 0.003  # the first and the last step length, as shares of a demand's size
_NODE_STEPS = np.geomspace(0.25, 0.04, 12)  # the lengths at every other node
_MOMENTUM = 0.8  # the share of the last direction that a step keeps
_SECONDS_PER_STEP, _SECONDS_PER_ENTRY = 2e-5, 1.5e-9


class _Node:
    """Some candidates are taken, and `picks` more may be, of the open ones."""

    def __init__(
        self, candidates: Array, taken: Array, picks: int, sizes: Array, prices: Array
    ) -> None:
        self.candidates, self.taken, self.picks = candidates, taken, picks
        self.sizes, self.prices = sizes, prices  # of the demands; 0 for those covered
        self.direction = np.zeros(len(prices), np.float32)

    def step(self, covers: Csr, length: float) -> "_Step":
        """Evaluate the prices, then move them."""
        loads = np.empty(len(self.candidates), np.int64)
        covering = np.zeros(len(self.prices), np.int8)
        work = _load(covers, self.candidates, self.prices, loads)
        top = np.argpartition(loads, -self.picks)[-self.picks :]
        total, uncovered = _move(
            covers, self.candidates[top], self.sizes, length, covering, self.direction, self.prices
        )
        bound = total - int(loads[top].sum())
        effort = _SECONDS_PER_STEP + _SECONDS_PER_ENTRY * (work + len(covering))
        return _Step(bound, loads, top, uncovered, effort)


class _Step(NamedTuple):
    bound: int
    loads: Array
    top: Array
    uncovered: int  # by the top loads
    effort: float

    def useful(self, upper: int) -> Array:
        """A mask of the candidates that a solution below `upper` may have."""
        return self.bound + self.loads[self.top].min() - self.loads <= (upper - 1) * _ONE


def _root(demands: Demands, picks: int) -> _Node:
    everyone = np.arange(demands.instance.candidates)
    return _Node(everyone, np.arange(0), picks, demands.sizes, demands.sizes * _ONE)


def hopeful_candidates(
    demands: Demands, picks: int, bounds: Bounds
) -> Generator[float, None, Array]:
    """Tighten the bounds. Returns the candidates that a better solution than the best may have."""
    node, instance = _root(demands, picks), demands.instance
    for length in np.geomspace(*_ROOT_STEPS, _ROUNDS):
        if len(node.candidates) <= picks:
            break
        step = node.step(instance.covers, length)
        if step.uncovered < demands.steps(bounds.cutoff):
            bounds.offer(node.candidates[step.top])
        bounds.prove(min(bounds.cutoff, -(-step.bound // _ONE) * demands.step))
        node.candidates = node.candidates[step.useful(demands.steps(bounds.cutoff))]
        yield step.effort
    return node.candidates


def memory(instance: Instance, picks: int) -> int:
    """The bytes of the search's stack, which has a node for each pick."""
    return picks * (20 * instance.demands + 8 * instance.candidates)


def search(demands: Demands, picks: int, bounds: Bounds, offer: Callable[[Array], None]) -> Search:
    """Take the candidate of highest load or discard it."""
    stack, instance = [_root(demands, picks)], demands.instance
    while stack:
        node, leader = stack.pop(), -1
        for length in _NODE_STEPS:
            if not node.picks or len(node.candidates) <= node.picks:
                break
            step = node.step(instance.covers, length)
            if step.uncovered < demands.steps(bounds.cutoff):
                offer(np.append(node.taken, node.candidates[step.top]))
            leader = node.candidates[step.loads.argmax()]
            node.candidates = node.candidates[step.useful(demands.steps(bounds.cutoff))]
            yield step.effort
        if node.picks and len(node.candidates) > node.picks:
            stack += _children(instance, node, leader)
        elif len(node.candidates) or not node.picks:
            offer(np.append(node.taken, node.candidates[: node.picks]))
    bounds.prove(bounds.cutoff)


def _children(instance: Instance, node: _Node, leader: int) -> list[_Node]:
    rest = node.candidates[node.candidates != leader]
    sizes, prices = node.sizes.copy(), node.prices.copy()
    sizes[instance.covers.at(leader)] = prices[instance.covers.at(leader)] = 0
    return [
        _Node(rest, node.taken, node.picks, node.sizes, node.prices),
        _Node(rest, np.append(node.taken, leader), node.picks - 1, sizes, prices),
    ]


@kernel
def _load(covers: Csr, candidates: Array, prices: Array, loads: Array) -> int:
    work = 0
    for index, candidate in enumerate(candidates):
        load, demands = 0, row(covers, candidate)
        for demand in demands:
            load += prices[np.uint32(demand)]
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
    prices: Array,
) -> tuple[int, int]:
    """A subgradient step. Returns the sum of the prices before it, and what the top leaves."""
    for candidate in top:
        for demand in row(covers, candidate):
            covering[demand] = min(covering[demand] + 1, 100)
    total = uncovered = 0
    for demand in range(len(prices)):
        total += prices[demand]
        uncovered += sizes[demand] * (covering[demand] == 0)
        subgradient = 1 - covering[demand]
        direction[demand] = _MOMENTUM * direction[demand] + (1 - _MOMENTUM) * subgradient
        ceiling = sizes[demand] * _ONE
        moved = prices[demand] + int(length * ceiling * direction[demand])
        prices[demand] = min(max(moved, 0), ceiling)
    return total, uncovered
