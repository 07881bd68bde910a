"""The search over the neighbourhoods, and the hand-over of a dense graph."""

from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from pace import verify
from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.goal import Goal
from pace.core.instance import Instance, from_options
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.clique.neighbourhoods import Neighbourhoods
from pace.problems.independent import Compatible
from pace.structure.graphs import undirected

_DENSE, _LEAST_DENSE = 0.5, 100  # the share of all pairs, and the vertices, to go on as a whole
_QUICK_TREE = 0.05  # the effort for the bitset search, before a neighbourhood gets every engine


@dataclass(frozen=True, eq=False, repr=False)
class Clique(Compatible):
    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        source, terms = self.source, self.terms
        graph, taken = undirected(source.tails, source.heads, len(source.labels)), terms.include
        links = np.bincount(csr.picked(graph, np.flatnonzero(taken)).items, minlength=len(taken))
        free = np.flatnonzero((links == taken.sum()) & ~terms.exclude & (terms.weights > 0))
        offset = self.value(taken)

        def lifted(found: Outcome) -> Outcome:
            chosen = np.append(np.flatnonzero(taken), free[found.chosen])
            return Outcome(chosen, found.value + offset, found.bound + offset)

        inner = replace(run.mapped(lifted), goal=run.goal and run.goal.less(-offset), hint=None)
        return lifted(_heaviest(_among(graph, free), terms.weights[free], inner))

    def unmet(self, chosen: Array) -> str | None:
        return verify.missing_edge(self.source, chosen)


def _heaviest(graph: Csr, weights: Array, run: Run) -> Outcome:
    goal = run.goal or Goal(1, -int(weights.sum()) - 1)
    around = Neighbourhoods(graph, weights, floor=-goal.ceiling)
    run.publish(around.outcome)
    with run.report.phase("reduce"):
        run.budget.spend_on(around.prune())
    size, left = graph.height, around.open()
    run.report.log(f"{len(left)} of {size} neighbourhoods may hold a better clique")
    is_dense = size >= _LEAST_DENSE and len(graph.items) >= _DENSE * size * (size - 1)
    if is_dense and 4 * len(left) > size and not run.budget.expired and around.value < -goal.enough:
        first = around.outcome()
        ceiling = min(goal.ceiling, -first.value)
        whole = replace(run, goal=goal._replace(ceiling=ceiling))
        whole = whole.mapped(lambda found: found.or_better(first, maximise=True))
        return _by_cover(_complement(graph, weights), whole).or_better(first, maximise=True)
    with run.report.phase("search"):
        for vertex in left.tolist():
            if run.budget.expired or around.value >= -goal.enough:
                break
            if around.is_open(vertex):
                _search(around, vertex, _among(graph, around.later.at(vertex)), goal, run)
    return around.outcome()


def _search(around: Neighbourhoods, vertex: int, graph: Csr, goal: Goal, run: Run) -> None:
    from pace.engines.vertex_cover import Tree

    members, own = around.later.at(vertex), int(around.weights[vertex])
    cover, least = _complement(graph, around.weights[members]), around.floor - own
    total, found = int(cover.weights.sum()), None
    if cover.weights.dtype != object and not run.engine:
        bounds = Bounds(cover, np.arange(cover.candidates))
        bounds.cap(total - least)
        with closing(Tree(cover, bounds).search()) as steps:
            run.budget.at_most(np.inf, _QUICK_TREE).spend_on(steps)
        found = _left_out(cover, Outcome(bounds.best, bounds.upper, bounds.lower))
    if found is None or found.bound > max(least, found.value):
        inner = replace(run.nested(), goal=Goal(-least, goal.enough + own))
        found = _by_cover(cover, inner).or_better(found, maximise=True)
    around.offer(np.append(members[found.chosen], vertex))
    around.prove(vertex, own + found.bound)


def _by_cover(cover: Instance, run: Run) -> Outcome:
    from pace.pipeline.weights import solve_any_weights

    goal = run.goal and run.goal.less(-int(cover.weights.sum()))
    inner = replace(run.mapped(lambda found: _left_out(cover, found)), goal=goal)
    return _left_out(cover, solve_any_weights(cover, inner))


def _left_out(cover: Instance, found: Outcome) -> Outcome:
    total, others = int(cover.weights.sum()), np.delete(np.arange(cover.candidates), found.chosen)
    return Outcome(others, total - found.value, total - found.bound)


def _among(graph: Csr, vertices: Array) -> Csr:
    return csr.select(graph, vertices, csr.positions(vertices, graph.height))


def _complement(graph: Csr, weights: Array) -> Instance:
    """A demand for each two vertices that are not adjacent."""
    apart = np.tri(graph.height, k=-1, dtype=np.bool_)
    apart[graph.owners(), graph.items] = False
    ends = csr.int32(np.argwhere(apart).ravel())
    pairs = Csr(np.arange(0, len(ends) + 1, 2, dtype=np.int32), ends)
    return from_options(pairs, graph.height, weights=weights)
