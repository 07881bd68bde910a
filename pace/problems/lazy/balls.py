"""Domination within a distance, on a graph whose hubs make the balls too large to list them all."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, kernel
from pace.core.instance import Instance
from pace.core.result import Outcome
from pace.core.run import Run
from pace.formats.limits import MAX_BUILT
from pace.heuristics import greedy
from pace.problems.implicit import solve_parts
from pace.problems.terms import Terms
from pace.strategy import thresholds
from pace.structure.balls import least_entries

_LAZY_BALL, _LAZY_ENTRIES = 100, 200_000  # the least mean ball for this to pay, and their sum ...
_LAZY_SKEW = 1.5  # ... and the least mean square of the degrees, over the square of their mean
_SAMPLES = 32  # balls, from which the size of all is estimated


class _Search(NamedTuple):
    """Breadth-first searches that go on only where they get further than the earlier ones."""

    left: Array  # vertex -> the most steps that a search had left there, or -1
    queue: Array


def entries(neighbours: Instance, distance: int) -> int:
    """An estimate of the size of all balls together."""
    size, sampled = neighbours.candidates, 0
    for centre in np.arange(_SAMPLES if size else 0) * size // _SAMPLES:
        ball = _new_search(size)
        _spread_all(neighbours.covers, np.array([centre]), min(distance, size), ball)
        sampled += int(np.count_nonzero(ball.left >= 0))
    return size * sampled // _SAMPLES


def are_large(neighbours: Instance, distance: int) -> bool:
    """Whether hubs make the balls large, or they could not be listed at all."""
    graph, size = neighbours.covers, neighbours.candidates
    if size**2 < _LAZY_ENTRIES:
        return False
    degrees = graph.sizes().astype(float)
    has_hubs = np.mean(degrees**2) >= _LAZY_SKEW * np.mean(degrees) ** 2
    least = max(_LAZY_BALL * size, _LAZY_ENTRIES)
    most = min(least, MAX_BUILT) if has_hubs else MAX_BUILT
    return max(entries(neighbours, distance), least_entries(graph)) > most


def are_slow_to_list(neighbours: Instance, distance: int) -> bool:
    most = thresholds.QUICK_ENTRIES
    if neighbours.candidates**2 <= most:
        return False
    return neighbours.arcs > most or entries(neighbours, distance) > most


def scattered(neighbours: Instance, distance: int, terms: Terms) -> Array:
    """A mask: each vertex that is still missed takes the neighbour with most arcs for its weight.

    It needs no ball, only that each vertex has an allowed one among itself and its neighbours.
    """
    weights = greedy.shortened(neighbours._replace(weights=terms.weights))[0].weights
    appeal = np.where(terms.exclude, -1, neighbours.covers.sizes() / (weights + 0.5))
    chosen, size = np.zeros_like(terms.include), neighbours.candidates
    _scatter(neighbours, appeal, min(distance, size), _new_search(size), chosen)
    return chosen


def solve_within(neighbours: Instance, distance: int, terms: Terms, run: Run) -> Outcome:
    """`neighbours` is the instance for a distance of 1."""
    included = np.flatnonzero(terms.include)
    settled = Outcome(included, cost := int(terms.weights[included].sum()), cost)
    balls = Balls(neighbours, min(distance, neighbours.candidates), terms)
    run.report.log("plan for large balls: each joins when it is missed")
    found = solve_parts([(np.arange(neighbours.candidates), balls)], settled, run)
    run.report.add_engine("missed balls", int(found.is_optimal), 0.0)
    return found


class Balls:
    def __init__(self, neighbours: Instance, distance: int, terms: Terms) -> None:
        self.weights, self.allowed = terms.weights, ~terms.exclude & ~terms.include
        self._graph, self._distance, self._included = neighbours, distance, terms.include
        self._smallest_first = np.argsort(_walks(neighbours.options, distance), kind="stable")
        appeal = _walks(neighbours.covers, distance) - np.log1p(terms.weights.astype(float))
        self._best_first = np.argsort(-appeal, kind="stable")

    def missed(self, selection: Array) -> Csr:
        graph, size = self._graph, len(selection)
        reached, blocked, ball = (_new_search(size) for _ in range(3))
        chosen = np.flatnonzero(selection | self._included)
        _spread_all(graph.covers, chosen, self._distance, reached)
        missed = self._smallest_first[reached.left[self._smallest_first] < 0]
        found = Csr(np.zeros(len(missed) + 1, np.int32), np.empty(size, np.int32))
        count = _disjoint_balls(graph, missed, self._distance, self.allowed, blocked, ball, found)
        return found.part(0, count)

    def repaired(self, selection: Array) -> Array:
        """Take from each missed ball the vertex that seems to reach most for its weight."""
        selection, rank = selection.copy(), csr.positions(self._best_first, len(selection))
        while (balls := self.missed(selection)).height:
            best = np.minimum.reduceat(rank[balls.items], balls.starts[:-1])
            selection[self._best_first[best]] = True
        return selection


def _walks(graph: Csr, distance: int) -> Array:
    """The logarithm of each vertex's number of short walks, which stands in for its ball's size."""
    walks = np.ones(graph.height)
    for _ in range(min(distance, 3)):
        walks = np.add.reduceat(walks[graph.items], graph.starts[:-1])
    return np.log(walks)


def _new_search(size: int) -> _Search:
    return _Search(np.full(size, -1, np.int32), np.empty(size, np.int32))


@kernel
def _spread_all(graph: Csr, sources: Array, distance: int, search: _Search) -> None:
    for index, source in enumerate(sources):
        search.queue[index], search.left[source] = source, distance
    _spread(graph, len(sources), search)


@kernel
def _scatter(graph: Instance, appeal: Array, distance: int, search: _Search, chosen: Array) -> None:
    for vertex in range(len(chosen)):
        if search.left[vertex] < 0:
            best = vertex
            for option in row(graph.options, vertex):
                if appeal[option] > appeal[best]:
                    best = option
            chosen[best], search.queue[0], search.left[best] = True, best, distance
            _spread(graph.covers, 1, search)


@helper
def _spread(graph: Csr, end: int, search: _Search) -> int:
    """Search breadth first from the queue's first vertices. Returns its final length."""
    head = 0
    while head < end and search.left[search.queue[head]] > 0:
        left = search.left[search.queue[head]] - 1
        for other in row(graph, search.queue[head]):
            if search.left[other] < left:
                search.left[other], search.queue[end], end = left, other, end + 1
        head += 1
    return end


@kernel
def _disjoint_balls(
    graph: Instance,
    centres: Array,
    distance: int,
    allowed: Array,
    blocked: _Search,
    ball: _Search,
    found: Csr,
) -> int:
    """List the allowed vertices of each ball that shares none with an earlier one."""
    count = 0
    for centre in centres:
        if blocked.left[centre] >= 0:
            continue
        ball.queue[0], ball.left[centre], size = centre, distance, 0
        for vertex in ball.queue[: _spread(graph.options, 1, ball)]:
            ball.left[vertex] = -1
            if allowed[vertex]:
                found.items[found.starts[count] + size] = blocked.queue[size] = vertex
                blocked.left[vertex], size = distance, size + 1
        _spread(graph.covers, size, blocked)
        found.starts[count + 1], count = found.starts[count] + size, count + 1
    return count
