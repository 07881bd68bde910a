"""The clique bound with weights: weight splitting, as in WLMC (Jiang, Li and Manya, 2017).

A vertex may lie in several cliques, each of which pays a part of its weight. A clique pays the same
amount to all its members. An independent set has at most one member of each, so it weighs at most
the sum of these amounts.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import discard, drop_lowest
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, helper


class Splitting(NamedTuple):
    weights: Array
    unpaid: Array
    members: Array  # of the latest clique
    joinable: Array  # a bitset


def new_splitting(weights: Array, words: int) -> Splitting:
    members = np.zeros(len(weights), np.uint32)
    return Splitting(weights, np.zeros_like(weights), members, np.zeros(words, np.uint64))


@helper
def keep_heavy_branches(state: Splitting, neighbours: Array, vertices: Array, limit: int) -> int:
    """Remove from the bitset vertices that hold no independent set heavier than `limit`.

    Each greedy clique pays the least that a member is owed. Returns the work, in steps.
    """
    unpaid, joinable, words, paid = state.unpaid, state.joinable, 0, 0
    for word in range(len(vertices)):
        rest = vertices[word]
        while rest:
            vertex, rest = 64 * word + lowest(rest), drop_lowest(rest)
            unpaid[vertex], words = state.weights[vertex], word + 1
    while True:
        size, amount = 0, 2**62
        for word in range(words):
            joinable[word] = vertices[word]
        for word in range(words):
            rest = joinable[word]
            while rest:
                member = np.uint32(64 * word + lowest(rest))
                state.members[size], size, amount = member, size + 1, min(amount, unpaid[member])
                near = neighbours[member]
                rest &= near[word]
                for later in range(word + 1, words):
                    joinable[np.uint64(later)] &= near[np.uint64(later)]
        paid += size
        if not size or amount > limit:
            return 1 + paid * (words + 4) // 13
        limit -= amount
        for member in state.members[:size]:
            unpaid[member] -= amount
            if not unpaid[member]:
                discard(vertices, member)
