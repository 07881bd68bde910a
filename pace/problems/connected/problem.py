"""Connected domination, and the relaxed connected domination of Sou and Lu (2016).

A graph of small treewidth goes to the dynamic program. Otherwise its narrow leaf blocks do, and the
implicit hitting set loop solves the rest. `strict` means the ordinary, not the relaxed problem.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from pace import verify
from pace.compiled import csr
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
from pace.problems.connected.cuts import Cuts, connecting
from pace.problems.connected.rules import shrink
from pace.problems.connected.separators import Separators, grown
from pace.problems.implicit import solve_parts
from pace.reduce.blocks import find_blocks
from pace.strategy import thresholds
from pace.structure.decomposition import decomposition
from pace.structure.graphs import undirected
from pace.structure.min_degree import min_degree_order


@dataclass(frozen=True, eq=False, repr=False)
class RelaxedConnected(Problem):
    """The edges with a chosen end connect the graph."""

    source: Graph
    strict: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.source.directed:
            raise InputError("connected domination needs an undirected graph")

    def solve(self, run: Run) -> Outcome:
        allowed, chosen = ~self.terms.exclude, self.terms.include.copy()
        self.require_feasible()
        if len(chosen) <= 1:
            return _proven(allowed)
        graph = undirected(self.source.tails, self.source.heads, len(chosen))
        return run.starting_from(
            lambda: _first_answer(graph, allowed, chosen, self.strict),
            lambda run: self._solve(graph, allowed, chosen, run),
        )

    def _solve(self, graph: Csr, allowed: Array, chosen: Array, run: Run) -> Outcome:
        return _solve(graph, allowed, chosen, False, run)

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

    def _solve(self, graph: Csr, allowed: Array, chosen: Array, run: Run) -> Outcome:
        with run.report.phase("reduce"):
            rest = shrink(graph, allowed, chosen, run.budget.share(thresholds.CONNECTED_RULES))
        chosen[rest.vertices] = False
        settled = np.flatnonzero(chosen)
        lift = Fixed(rest.vertices, settled, len(settled))
        run.report.log(f"rules leave {rest.graph.height} vertices")
        if rest.graph.height == 1:
            return lift(_proven(rest.allowed))
        return lift(_solve(rest.graph, rest.allowed, rest.included, True, run.after(lift)))

    def reached(self, chosen: Array) -> Array:
        return verify.covered(self.source, chosen)

    def unmet(self, chosen: Array) -> str | None:
        parts = np.unique(verify.parts(self.source, chosen, 2)[chosen])
        if len(parts) > 1:
            one, other = (self.source.labels[vertex] for vertex in parts[:2])
            return f"the chosen vertices {one!r} and {other!r} are not joined"
        return verify.shortfall(self.source, self.reached(chosen))


def _first_answer(graph: Csr, allowed: Array, included: Array, strict: bool) -> Outcome:
    """A greedy set, and a bound: a solution's degrees must suffice for a spanning tree."""
    if strict:
        chosen = grown(graph, allowed, included, np.arange(graph.height))
    else:
        chosen = connecting(graph, np.flatnonzero(allowed), included)
    edges = np.cumsum(np.sort(graph.sizes()[allowed])[::-1] - strict)
    bound = 1 + int(np.searchsorted(edges, graph.height - 1 - strict))
    return Outcome(np.flatnonzero(chosen), int(chosen.sum()), bound)


def _solve(graph: Csr, allowed: Array, chosen: Array, strict: bool, run: Run) -> Outcome:
    with run.report.phase("dynamic program"):
        if (optimal := _solve_narrow(graph, allowed, chosen, strict, run)) is not None:
            return _proven(optimal)
        core = _peel(graph, allowed, chosen, strict, run)
    if len(core) == 1:
        return _proven(chosen)
    separator = (Separators if strict else Cuts)(
        _induced(graph, core), allowed[core], chosen[core], run
    )
    return solve_parts([(core, separator)], _proven(chosen), run)


def _proven(chosen: Array) -> Outcome:
    return Outcome(np.flatnonzero(chosen), int(chosen.sum()), int(chosen.sum()))


def _induced(graph: Csr, vertices: Array) -> Csr:
    return csr.select(graph, vertices, csr.positions(vertices, graph.height))


def _block(graph: Csr, vertices: Array) -> Csr:
    """A block's graph, in time for its own size: the cut vertex, which is first, may be a hub."""
    rows = [graph.at(vertex) for vertex in vertices[1:]]
    tails = np.repeat(np.arange(1, len(vertices)), [len(row) for row in rows])
    ends, by_id = np.concatenate(rows), np.argsort(vertices)
    heads = by_id[np.searchsorted(vertices[by_id], ends) % len(vertices)]
    inside = vertices[heads] == ends
    return undirected(tails[inside], heads[inside], len(vertices))


def _solve_narrow(
    graph: Csr, allowed: Array, included: Array, strict: bool, run: Run
) -> Array | None:
    if (order := min_degree_order(graph, program.MAX_WIDTH - strict, run.budget)) is None:
        return None
    if not strict:
        return _run_program(graph, order, allowed, included, strict, run)
    # The last vertex must be chosen. If none is known to be, try all that dominate the sparsest.
    sparsest, best = int(graph.sizes().argmin()), np.ones_like(allowed)
    known = order[included[order]][-1:]
    for last in known if len(known) else np.append(graph.at(sparsest), sparsest):
        rooted = included | mask_of([last], graph.height)
        found = _run_program(
            graph, np.append(order[order != last], last), allowed, rooted, strict, run
        )
        if found is None:
            return None
        best = min(best, found, key=np.count_nonzero)
    return best


def _run_program(
    graph: Csr, order: Array, allowed: Array, included: Array, strict: bool, run: Run
) -> Array | None:
    tree = decomposition(graph, order)
    affordable = thresholds.OUTRIGHT + thresholds.CONNECTED_PER_VERTEX * graph.height
    if program.effort(tree, strict) > affordable:
        return None
    return program.solve(graph, tree, allowed, included, strict, run.budget)


def _peel(graph: Csr, allowed: Array, chosen: Array, strict: bool, run: Run) -> Array:
    """Settle the narrow leaf blocks in `chosen`, and return the vertices that are left.

    A block is connected by its own edges alone, so it shares only the choice of its cut vertex. If
    choosing that saves the block a vertex, it pays for itself; if not, the block ignores it.
    """
    blocks, left = find_blocks(graph), np.ones(graph.height, np.bool_)
    pinned = np.zeros(graph.height, np.bool_)
    run = replace(run, budget=run.budget.share(thresholds.CONNECTED_BLOCKS))
    for block, cut in enumerate(blocks.cut):
        if run.budget.expired:
            break
        inner, solution = blocks.inner.at(block), None
        vertices = np.append(cut, inner)
        if not pinned[inner].any():
            solution = _solve_leaf(graph, vertices, allowed, chosen, strict, run)
        if solution is None:
            pinned[cut] = True
        else:
            chosen[vertices], left[inner] = solution, False
    return np.flatnonzero(left)


def _solve_leaf(
    graph: Csr, vertices: Array, allowed: Array, chosen: Array, strict: bool, run: Run
) -> Array | None:
    """The choice for a leaf block, whose cut vertex is the first."""
    allowed, included = allowed[vertices], chosen[vertices]
    if len(vertices) == 2:
        return included if included.any() else np.array([allowed[0], not allowed[0]])
    block, best = _block(graph, vertices), None
    for taken in [True] * bool(allowed[0]) + [False] * (not included[0]):
        allowed[0] = included[0] = taken
        if not strict and Cuts(block, allowed, included, run).missed(allowed).height:
            continue
        if (solution := _solve_narrow(block, allowed, included, strict, run)) is None:
            return None
        if best is None or solution.sum() < best.sum():
            best = solution
    return best
