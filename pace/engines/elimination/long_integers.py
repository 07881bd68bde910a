"""Bucket elimination on Python's integers, for weights that no machine word holds.

A table has an axis for each candidate of a scope, so NumPy's broadcasting does the joins.
"""

import math

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Estimate, Search
from pace.core.instance import Instance
from pace.structure.decomposition import Decomposition

_MAX_WIDTH = 20  # of the decomposition
_SECONDS_PER_ENTRY = 5e-8
_SECONDS_PER_NODE = 3e-5
_BYTES_PER_ENTRY = 64


def estimate(piece: Instance, tree: Decomposition) -> Estimate:
    if tree.width > _MAX_WIDTH:
        return Estimate(6 * tree.entries(2) * _SECONDS_PER_ENTRY, math.inf)
    entries = 2.0 ** (tree.scopes.sizes() + 1)
    work = float(entries @ (tree.children().sizes() + 2.0))
    memory = entries.sum() + entries.max() * _BYTES_PER_ENTRY * tree.width
    return Estimate(work * _SECONDS_PER_ENTRY + piece.candidates * _SECONDS_PER_NODE, memory)


def search(piece: Instance, bounds: Bounds, tree: Decomposition) -> Search:
    size, weights = piece.candidates, piece.weights[tree.order].tolist()
    scopes, children, infinite = tree.scopes.lists(), tree.children().lists(), sum(weights) + 1
    demands: list[list[tuple[list[int], int]]] = [[] for _ in scopes]
    nodes = csr.positions(tree.order, size)[piece.options.items]
    rows = Csr(piece.options.starts, nodes).lists()
    for options, need in zip(rows, piece.all_needs.tolist(), strict=True):
        demands[min(options)].append((options, need))
    tables: dict[int, Array] = {}
    choices: list[Array] = []
    for node, scope in enumerate(scopes):
        bag = [node, *scope]
        sums = np.zeros([2] * len(bag), object)
        sums[1:] = weights[node]
        for child in children[node]:
            sums += tables.pop(child).reshape([1 + (other in scopes[child]) for other in bag])
        axes = dict[int, Array](zip(bag, np.indices(sums.shape, sparse=True), strict=True))
        for options, need in demands[node]:
            np.copyto(
                sums, np.array(infinite, object), where=sum(map(axes.__getitem__, options)) < need
            )
        tables[node] = np.minimum(sums[:1], sums[1:])
        choices.append(sums[1:] < sums[:1])
        yield _SECONDS_PER_NODE + sums.size * (len(children[node]) + 2) * _SECONDS_PER_ENTRY
    chosen = np.zeros(size, np.int8)
    for node in reversed(range(size)):
        chosen[node] = choices[node][(0, *chosen[scopes[node]])]
    bounds.offer(tree.order[chosen == 1])
    bounds.prove(sum(root.item() for root in tables.values()))
