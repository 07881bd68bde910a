"""Connected domination, and the relaxed connected domination of Sou and Lu (2016).

A graph of small treewidth goes to the dynamic program. Otherwise its narrow leaf blocks do, and a
search solves the rest. `strict` means the ordinary, not the relaxed problem; only it has weights.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from pace import verify
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.instance import mask_of
from pace.core.result import Outcome
from pace.core.run import Run
from pace.pipeline.fixing import Fixed
from pace.problems.base import Problem
from pace.problems.connected import program
from pace.problems.connected.cuts import Cuts, connecting, without_spares
from pace.problems.connected.part import Part
from pace.problems.connected.rules import shrink
from pace.problems.connected.separators import Separators, grown
from pace.problems.implicit import solve_parts
from pace.reduce.blocks import find_blocks
from pace.strategy import thresholds
from pace.structure.decomposition import decomposition
from pace.structure.graphs import undirected
from pace.structure.min_degree import min_degree_order

_CONNECTED_RULES, _CONNECTED_BLOCKS = 0.3, 0.5  # of the time left: for the rules, for leaf blocks
_CONNECTED_PER_VERTEX = 5e-4  # the dynamic program runs if it takes at most this per vertex


@dataclass(frozen=True, eq=False, repr=False)
class RelaxedConnected(Problem):
    """The edges with a chosen end connect the graph."""

    source: Graph
    strict: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.source.directed:
            raise InputError("connected domination needs an undirected graph")

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        terms, size = self.terms, len(self.source.labels)
        graph = undirected(self.source.tails, self.source.heads, size)
        whole = Part(graph, ~terms.exclude, terms.include.copy(), terms.weights)
        if size <= 1:
            return whole.proven(whole.allowed)
        return run.starting_from(
            lambda: _first_answer(whole, self.strict), lambda run: self._solve(whole, run)
        )

    def _solve(self, whole: Part, run: Run) -> Outcome | None:
        return _solve(whole, False, run)

    def reached(self, chosen: Array) -> Array:
        return verify.parts(self.source, chosen, 1) == 0

    def unmet(self, chosen: Array) -> str | None:
        labels, apart = self.source.labels, np.flatnonzero(~self.reached(chosen))
        if len(apart):
            return f"vertices {labels[0]!r} and {labels[apart[0]]!r} are not joined"
        return verify.shortfall(self.source, verify.covered(self.source, chosen))


class Connected(RelaxedConnected):
    """The chosen vertices dominate the graph, and their own edges connect them."""

    strict = True

    def _solve(self, whole: Part, run: Run) -> Outcome | None:
        # Any solution dominates a vertex, so it stays connected when that joins it.
        weightless = np.flatnonzero(whole.free & (whole.weights == 0))
        whole.included[weightless] = True
        with run.report.phase("reduce"):
            rest, vertices = shrink(whole, run.budget.share(_CONNECTED_RULES))
        settled = np.setdiff1d(np.flatnonzero(whole.included), vertices, assume_unique=True)
        lift = Fixed(vertices, settled, whole.cost(settled))
        run.report.log(f"rules leave {len(vertices)} vertices")
        is_open = len(vertices) > 1
        found = _solve(rest, True, run.after(lift)) if is_open else rest.proven(rest.allowed)
        if found is None:
            return None
        found = lift(found)
        chosen = without_spares(whole.graph, weightless, self.mask(found.chosen), True, run.budget)
        return found._replace(chosen=np.flatnonzero(chosen))

    def reached(self, chosen: Array) -> Array:
        return verify.covered(self.source, chosen)

    def unmet(self, chosen: Array) -> str | None:
        parts = np.unique(verify.parts(self.source, chosen, 2)[chosen])
        if len(parts) > 1:
            one, other = (self.source.labels[vertex] for vertex in parts[:2])
            return f"the chosen vertices {one!r} and {other!r} are not joined"
        return verify.shortfall(self.source, self.reached(chosen))


def _first_answer(whole: Part, strict: bool) -> Outcome:
    """A greedy set, and a bound: a solution's degrees must suffice for a spanning tree."""
    graph, allowed, included, weights = whole
    if strict:
        chosen = grown(graph, allowed, included, np.arange(graph.height))
    else:
        chosen = connecting(graph, np.flatnonzero(allowed), included)
    edges = np.cumsum(np.sort(graph.sizes()[allowed])[::-1] - strict)
    picks = 1 + int(np.searchsorted(edges, graph.height - 1 - strict))
    bound = int(np.sort(weights[allowed])[:picks].sum())
    return Outcome(np.flatnonzero(chosen), whole.cost(chosen), bound)


def _solve(part: Part, strict: bool, run: Run) -> Outcome | None:
    """None if the time runs out before the search begins."""
    with run.report.phase("dynamic program"):
        if (optimal := _solve_narrow(part, strict, run)) is not None:
            return part.proven(optimal)
        remaining = _peel(part, strict, run)
    rest, settled = part.on(remaining), part.proven(part.included)
    if len(remaining) == 1:
        return settled
    if run.budget.expired:
        return None
    if not strict:
        return solve_parts([(remaining, Cuts(rest, run))], settled, run)
    from pace.problems.connected import race

    return solve_parts(
        [(remaining, Separators(rest, run))], settled, run, partial(race.search, rest)
    )


def _block(graph: Csr, vertices: Array) -> Csr:
    """A block's graph, in time for its own size: the cut vertex, which is first, may be a hub."""
    rows = [graph.at(vertex) for vertex in vertices[1:]]
    tails = np.repeat(np.arange(1, len(vertices)), [len(row) for row in rows])
    ends, by_id = np.concatenate(rows), np.argsort(vertices)
    heads = by_id[np.searchsorted(vertices[by_id], ends) % len(vertices)]
    inside = vertices[heads] == ends
    return undirected(tails[inside], heads[inside], len(vertices))


def _solve_narrow(part: Part, strict: bool, run: Run) -> Array | None:
    graph, order = part.graph, None
    if part.weights.dtype != object:
        order = min_degree_order(graph, program.MAX_WIDTH - strict, run.budget)
    if order is None:
        return None
    if not strict:
        return _run_program(part, order, strict, run)
    # The last vertex must be chosen. If none is known to be, try all that dominate the sparsest.
    sparsest, best = int(graph.sizes().argmin()), np.ones_like(part.allowed)
    known = order[part.included[order]][-1:]
    for last in known if len(known) else np.append(graph.at(sparsest), sparsest):
        rooted = part._replace(included=part.included | mask_of([last], graph.height))
        found = _run_program(rooted, np.append(order[order != last], last), strict, run)
        if found is None:
            return None
        best = min(best, found, key=lambda chosen: (part.cost(chosen), chosen.sum()))
    return best


def _run_program(part: Part, order: Array, strict: bool, run: Run) -> Array | None:
    tree = decomposition(part.graph, order)
    affordable = thresholds.OUTRIGHT + _CONNECTED_PER_VERTEX * part.graph.height
    if program.effort(tree, strict) > affordable:
        return None
    return program.solve(part, tree, strict, run.budget)


def _peel(part: Part, strict: bool, run: Run) -> Array:
    """Settle the narrow leaf blocks in `part.included`, and return the vertices that are left.

    A block is connected by its own edges alone, so it shares only the choice of its cut vertex. If
    choosing that saves the block a vertex, it pays for itself; if not, the block ignores it. In the
    strict problem every cut vertex is chosen, so this holds with weights too.
    """
    blocks, left = find_blocks(part.graph), np.ones(part.graph.height, np.bool_)
    pinned = np.zeros(part.graph.height, np.bool_)
    run = replace(run, budget=run.budget.share(_CONNECTED_BLOCKS))
    for block, cut in enumerate(blocks.cut):
        if run.budget.expired:
            break
        inner, solution = blocks.inner.at(block), None
        vertices = np.append(cut, inner)
        if not pinned[inner].any():
            solution = _solve_leaf(part, vertices, strict, run)
        if solution is None:
            pinned[cut] = True
        else:
            part.included[vertices], left[inner] = solution, False
    return np.flatnonzero(left)


def _solve_leaf(part: Part, vertices: Array, strict: bool, run: Run) -> Array | None:
    """The choice for a leaf block, whose cut vertex is the first."""
    if len(vertices) == 2:
        allowed, included = part.allowed[vertices], part.included[vertices]
        first = allowed[0] and (not allowed[1] or np.diff(part.weights[vertices])[0] >= 0)
        return included if included.any() else np.array([first, not first])
    block, best = part.on(vertices, _block(part.graph, vertices)), None
    for taken in [True] * bool(block.allowed[0]) + [False] * (not block.included[0]):
        block.allowed[0] = block.included[0] = taken
        if not strict and Cuts(block, run).missed(block.allowed).height:
            continue
        if (solution := _solve_narrow(block, strict, run)) is None:
            return None
        if best is None or block.cost(solution) < block.cost(best):
            best = solution
    return best
