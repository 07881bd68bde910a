"""Pseudocosts: how far a branch on each candidate has moved the LP.

They guide only trees with cuts, whose rows differ so much that the usual score misses the
candidates that matter. On plain pieces they lose about as often as they gain.
"""

from typing import Any, NamedTuple

import numpy as np

from pace.compiled.jit import Array, inline

_PRIOR = 0.3  # the distance that counts as seen at the start, with a gain of the weight per unit
_LARGEST_GAIN = 3  # weights of the candidate; a pruned child may show any gain

_RECORD = np.dtype([("gain", np.float32), ("distance", np.float32)])
# Of a node: the branch that led to it and is not yet recorded, or -1, and its parent's LP.
ORIGIN = [("branch", np.int64), ("distance", np.float64), ("estimate", np.float64)]


class Pseudocosts(NamedTuple):
    records: Array  # entry 2c is for banning candidate c of the root, and 2c + 1 for taking it
    names: Array  # the tree's candidate -> the root's


def new_records(candidates: int) -> Array:
    return np.full(2 * candidates, np.array((_PRIOR, _PRIOR), _RECORD))


@inline
def set_origins(banning: Any, taking: Any, candidate: int, value: float) -> None:
    banning.branch, banning.distance = 2 * np.int64(candidate), value
    taking.branch, taking.distance = 2 * np.int64(candidate) + 1, 1 - value


@inline
def record(pseudocosts: Pseudocosts, node: Any, estimate: float, weights: Array) -> None:
    if node.branch >= 0:
        candidate, taken = node.branch >> 1, node.branch & 1
        entry = pseudocosts.records[2 * pseudocosts.names[candidate] + taken]
        gain = (estimate - node.estimate) / weights[candidate]
        entry.gain += min(gain, _LARGEST_GAIN) if gain > 0 else 0  # also if it overflowed to NaN
        entry.distance += node.distance
    node.branch, node.estimate = -1, estimate


@inline
def promise(pseudocosts: Pseudocosts, candidate: int) -> np.float32:
    """The product of the mean gains of both branches."""
    first = 2 * pseudocosts.names[candidate]
    banning, taking = pseudocosts.records[first], pseudocosts.records[first + 1]
    return np.float32(banning.gain * taking.gain / (banning.distance * taking.distance))
