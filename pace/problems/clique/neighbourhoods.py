"""For each vertex, a bound on the cliques in which it comes first."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import discard, drop_lowest, insert, words_for
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.intrinsics import lowest, popcount, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.budget import Search
from pace.core.result import Outcome

_STEPS_PER_SLICE, _SECONDS_PER_STEP = 5_000_000, 2e-9
_MOST_PROBED = 256  # later neighbours, up to which each is tried as the second vertex
_TALLY = np.dtype([(name, np.int64) for name in ("floor", "best", "size", "steps", "words")])


class _State(NamedTuple):
    later: Csr
    weights: Array
    bounds: Array
    place: Array  # vertex -> its place in the neighbourhood at hand, or -1
    matrix: Array  # of that neighbourhood, as bits
    sets: Array  # rows for the colouring and for its callers
    unpaid: Array
    clique: Array
    best: Array
    tally: Array


class Neighbourhoods:
    """Only cliques above the `floor` are sought. It rises with the best one."""

    def __init__(self, graph: Csr, weights: Array, floor: int) -> None:
        self._order, size = degeneracy_order(graph), graph.height
        rank, tails = csr.positions(self._order, size), graph.owners()
        is_later = rank[graph.items] > rank[tails]
        self.later = later = csr.from_pairs(tails[is_later], graph.items[is_later], size)
        self.weights, self.floor = weights, floor
        self.value, self._best = 0, np.empty(0, np.int64)
        # The kernels see long weights rounded up, so that their bounds hold.
        self._shift = max(int(weights.sum()).bit_length() - 60, 0)
        short, widest = (
            (-(-weights >> self._shift)).astype(np.int64),
            int(later.sizes().max(initial=0)),
        )
        sums = short.copy()
        np.add.at(sums, later.owners(), short[later.items])
        self._state = _State(
            later,
            short,
            sums,
            np.full(size, -1, np.int32),
            np.empty((widest, words_for(widest)), np.uint64),
            np.empty((4, words_for(widest)), np.uint64),
            np.empty(widest, np.int64),
            np.empty(widest + 1, np.int32),
            np.empty(widest + 1, np.int32),
            np.zeros(1, _TALLY),
        )
        self.offer(np.argsort(short)[-1:])

    def prune(self) -> Search:
        """Colour each neighbourhood, the densest first, and take a greedy clique from it."""
        order, tally = self._order[::-1].copy(), self._state.tally[0]
        while len(order):
            tally["floor"], tally["steps"] = min(max(self.floor, 0) >> self._shift, 2**62), 0
            order = order[_colour_each(self._state, order, not self._shift) :]
            self.offer(self._state.best[: tally["size"]])
            yield int(tally["steps"]) * _SECONDS_PER_STEP

    def open(self) -> Array:
        """The vertices whose bounds are above the floor, the highest first."""
        bounds = self._state.bounds
        vertices = np.flatnonzero(bounds > min(max(self.floor, 0) >> self._shift, 2**62))
        return vertices[np.argsort(-bounds[vertices], kind="stable")]

    def is_open(self, vertex: int) -> bool:
        return int(self._state.bounds[vertex]) << self._shift > self.floor

    def offer(self, clique: Array) -> None:
        if (value := int(self.weights[clique].sum())) > self.value:
            self._best, self.value, self.floor = clique.copy(), value, max(self.floor, value)

    def prove(self, vertex: int, bound: int) -> None:
        if bound <= self.floor:
            self._state.bounds[vertex] = 0

    def outcome(self) -> Outcome:
        """Another thread may ask at any time, even while the kernel's floor is ahead of ours."""
        highest = max(int(self._state.bounds.max(initial=0)), int(self._state.tally["floor"][0]))
        best, bound = self._best, max(highest << self._shift, self.floor)
        return Outcome(best, value := int(self.weights[best].sum()), max(bound, value))


def degeneracy_order(graph: Csr) -> Array:
    """Always a vertex of the least degree among the rest (Batagelj and Zaversnik, 2003)."""
    degrees = graph.sizes()
    order = csr.int32(np.argsort(degrees, kind="stable"))
    starts = csr.starts_of(np.bincount(degrees))
    _peel(graph, degrees, order, csr.positions(order, graph.height), starts)
    return order


@kernel
def _peel(graph: Csr, degrees: Array, order: Array, place: Array, starts: Array) -> None:
    for index in range(len(order)):
        vertex = order[index]
        for other in row(graph, vertex):
            if degrees[other] > degrees[vertex]:
                front = starts[degrees[other]]
                order[place[other]], place[order[front]] = order[front], place[other]
                order[front], place[other] = other, front
                starts[degrees[other]] += 1
                degrees[other] -= 1


@kernel
def _colour_each(state: _State, order: Array, is_exact: bool) -> int:
    """A slice of the vertices, whose number it returns. A bound at the floor becomes 0."""
    tally = state.tally[0]
    for done, vertex in enumerate(order):
        if tally.steps > _STEPS_PER_SLICE:
            return done
        if state.bounds[vertex] > tally.floor:
            _load(state, vertex)
            state.bounds[vertex] = state.weights[vertex] + _colour(state, vertex, state.sets[2])
        if state.bounds[vertex] > tally.floor:
            _grow(state, vertex)
            tally.floor = max(tally.floor, tally.best * is_exact)
        if state.bounds[vertex] <= tally.floor or _is_refuted(state, vertex):
            state.bounds[vertex] = 0
    return len(order)


@inline
def _load(state: _State, vertex: int) -> None:
    members, tally = row(state.later, vertex), state.tally[0]
    tally.words = (len(members) + 63) >> 6
    for word in range(tally.words):
        state.sets[2, word] = 0
    for place, member in enumerate(members):
        state.place[member] = place
        insert(state.sets[2], place)
        for word in range(tally.words):
            state.matrix[place, word] = 0
    for place, member in enumerate(members):
        tally.steps += 4 + row_size(state.later, member)
        for other in row(state.later, member):
            if state.place[other] >= 0:
                insert(state.matrix[place], state.place[other])
                insert(state.matrix[state.place[other]], place)
    for member in members:
        state.place[member] = -1


@helper
def _colour(state: _State, vertex: int, among: Array) -> int:
    """A clique has one vertex of a colour. Each colour pays the least weight that is left in it."""
    members, words = row(state.later, vertex), state.tally[0].words
    left, free, total, count = state.sets[0], state.sets[1], 0, 0
    for word in range(words):
        left[word] = rest = among[word]
        while rest:
            place, rest = 64 * word + lowest(rest), drop_lowest(rest)
            state.unpaid[place], count = state.weights[members[place]], count + 1
    while count:
        size, least = 0, 2**62
        for word in range(words):
            free[word] = left[word]
        for word in range(words):
            while free[word]:
                place = 64 * word + lowest(free[word])
                state.clique[size], size, least = place, size + 1, min(least, state.unpaid[place])
                free[word] = drop_lowest(free[word])
                for other in range(word, words):
                    free[other] &= ~state.matrix[place, other]
        for place in span(state.clique, 0, size):
            state.unpaid[place] -= least
            if not state.unpaid[place]:
                discard(left, place)
                count -= 1
        total += least
        state.tally[0].steps += (size + 2) * (words + 2)
    return total


@inline
def _grow(state: _State, vertex: int) -> None:
    """Greedily, by a vertex's weight times its neighbours that still fit."""
    members, tally, fitting = row(state.later, vertex), state.tally[0], state.sets[0]
    for word in range(tally.words):
        fitting[word] = state.sets[2, word]
    state.clique[0], size, weight = vertex, 1, state.weights[vertex]
    while True:
        pick, most = -1, 0.0
        for word in range(tally.words):
            rest = fitting[word]
            while rest:
                place, rest, links = 64 * word + lowest(rest), drop_lowest(rest), 1.0
                for other in range(tally.words):
                    links += popcount(fitting[other] & state.matrix[place, other])
                if links * links * state.weights[members[place]] > most:
                    pick, most = place, links * links * state.weights[members[place]]
                tally.steps += tally.words + 2
        if pick < 0:
            break
        state.clique[size], size = members[pick], size + 1
        weight += state.weights[members[pick]]
        for word in range(tally.words):
            fitting[word] &= state.matrix[pick, word]
    if weight > tally.best:
        tally.best, tally.size = weight, size
        for index in range(size):
            state.best[index] = state.clique[index]


@inline
def _is_refuted(state: _State, vertex: int) -> bool:
    """Whether colours rule out each neighbour as the second vertex, one after the other."""
    members, tally = row(state.later, vertex), state.tally[0]
    if not 0 < len(members) <= _MOST_PROBED:
        return False
    for place, member in enumerate(members):
        discard(state.sets[2], place)
        for word in range(tally.words):
            state.sets[3, word] = state.sets[2, word] & state.matrix[place, word]
        pair = state.weights[vertex] + state.weights[member]
        if pair + _colour(state, vertex, state.sets[3]) > tally.floor:
            return False
    return True
