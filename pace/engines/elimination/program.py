"""The cost of elimination, its run in slices, and reading the set back."""

import math

import numpy as np

from pace.compiled.csr import row
from pace.compiled.jit import Array, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Estimate, Search
from pace.core.instance import Instance
from pace.engines.elimination.plan import Plan, count_vectors, make_plan, place_tables
from pace.engines.elimination.tables import advance, new_memory
from pace.structure.decomposition import Decomposition

_MAX_WIDTH = 40  # of the decomposition; a wider one gets only a rough estimate
_VECTORS_PER_SLICE = 1 << 23
_SECONDS_PER_VECTOR = 2.2e-9  # for each table that is read or written
_SECONDS_PER_BYTE = 6e-10  # of fresh memory


def estimate(piece: Instance, tree: Decomposition) -> Estimate:
    """What `search` will take on this decomposition."""
    if tree.width > _MAX_WIDTH:
        return Estimate(tree.entries(2) * _SECONDS_PER_VECTOR / 4, math.inf)
    vectors = count_vectors(tree)
    entry = np.dtype(_entry_type(piece, tree)).itemsize
    memory = place_tables(tree)[1] * entry + 2 * float(vectors.sum())
    work = float((vectors + 8.0) @ (tree.children().sizes() + 2.0))
    return Estimate(work * _SECONDS_PER_VECTOR * entry**1.5 + memory * _SECONDS_PER_BYTE, memory)


def search(piece: Instance, bounds: Bounds, tree: Decomposition) -> Search:
    table_at, room = place_tables(tree)
    plan = make_plan(piece, tree, table_at)
    memory = new_memory(plan, room, _entry_type(piece, tree))
    quota = _VECTORS_PER_SLICE // memory.tables.itemsize
    while memory.cursor[0] < piece.candidates:
        yield advance(plan, memory, quota) * _SECONDS_PER_VECTOR
    chosen = np.zeros(piece.candidates, np.bool_)
    _read_back(plan, memory.choices, chosen)
    bounds.offer(tree.order[chosen])
    bounds.prove(memory.cursor[2])


def _entry_type(piece: Instance, tree: Decomposition) -> type:
    return np.uint8 if (tree.width + 2) * int(piece.weights.max()) < 255 else np.uint64


@kernel
def _read_back(plan: Plan, choices: Array, chosen: Array) -> None:
    for node in range(len(chosen) - 1, -1, -1):
        index = 0
        for other in row(plan.scopes, node):
            index = 2 * index + chosen[other]
        chosen[node] = choices[plan.choices_at[node] + (index >> 4)] >> (index & 15) & 1
