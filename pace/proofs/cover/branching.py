"""Adds the vertices that the bound leaves over, one by one.

Let some vertices hold at most k, and those not adjacent to v at most k - 1. Then with v they hold
at most k: if v has d neighbours among them, add the second, the d edges and d - 1 times the first,
and divide by d.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import bit_matrix, discard, drop_lowest, full_set, insert, words_for
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, inline, kernel
from pace.core.errors import InternalError
from pace.engines.vertex_cover.branching import sparsest_first
from pace.proofs.cover.bound import Groups, bound, new_groups
from pace.proofs.piece import Piece
from pace.proofs.text import SLICE, Text, add, close, delete, divide, drain, new_text
from pace.structure.graphs import pair_graph

MOST_VERTICES = 1000  # the ids of the edges are a full matrix


class _Stack(NamedTuple):
    """Row d belongs to the node at which d vertices are in the independent set."""

    done: Array  # bitsets
    branches: Array
    proven: Array  # the constraint on those that are done


def prove(piece: Piece) -> int:
    graph, size, writer = pair_graph(piece.instance), piece.instance.candidates, piece.writer
    order, words = sparsest_first(graph, np.ones(size, np.int64)), words_for(size)
    places = csr.positions(order, size)
    edge_ids = np.diag(-piece.variables[order].astype(np.int64))
    tails, heads = places[piece.instance.options.items].reshape(-1, 2).T
    edge_ids[tails, heads] = edge_ids[heads, tails] = piece.ids
    state = new_groups(bit_matrix(csr.select(graph, order, places), words), edge_ids)
    rows = np.tile(full_set(size, words), (size + 2, 1))
    stack = _Stack(rows, rows.copy(), np.zeros(size + 2, np.int64))
    text, depth, largest = new_text(200 * size * size, writer.last), 0, size - piece.optimum
    while 0 <= (depth := _advance(state, text, stack, depth, largest)) <= largest:
        writer.write(drain(text))
    if depth > largest:
        raise InternalError("the proof found a solution below the optimum")
    writer.write(drain(text))
    writer.last = int(text.cursor["last"][0])
    return int(stack.proven[0])


@kernel
def _advance(state: Groups, text: Text, stack: _Stack, depth: int, largest: int) -> int:
    """Search from a new node until the text is full, the path too long, or the depth -1."""
    while depth <= largest and text.cursor[0].end < SLICE:
        stack.proven[depth] = bound(state, text, stack.branches[depth], largest - depth)
        for word in range(len(state.covered)):
            stack.done[depth, word] = state.covered[word]
        while _first(stack.branches[depth]) < 0:
            depth -= 1
            if depth < 0:
                return depth
            _join(state, text, stack, depth)
        vertex = _first(stack.branches[depth])
        for word in range(len(state.covered)):
            rest = stack.done[depth, word] & ~state.neighbours[vertex, word]
            stack.branches[depth + 1, word] = rest
        depth += 1
    return depth


@inline
def _join(state: Groups, text: Text, stack: _Stack, depth: int) -> None:
    vertex, degree = _first(stack.branches[depth]), 0
    before, below = stack.proven[depth], stack.proven[depth + 1]
    add(text, below, 1)
    for word in range(len(state.covered)):
        near = stack.done[depth, word] & state.neighbours[vertex, word]
        while near:
            add(text, state.edge_ids[vertex, 64 * word + lowest(near)], 1)
            near, degree = drop_lowest(near), degree + 1
    add(text, before if degree else state.edge_ids[vertex, vertex], abs(degree - 1))
    divide(text, degree)
    stack.proven[depth] = close(text)
    delete(text, before, before + 1)
    delete(text, below, below + 1)
    discard(stack.branches[depth], vertex)
    insert(stack.done[depth], vertex)


@inline
def _first(bitset: Array) -> int:
    for word in range(len(bitset)):
        if bitset[word]:
            return 64 * word + lowest(bitset[word])
    return -1
