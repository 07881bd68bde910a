"""The three searches for a connected dominating set, which take turns on the same bounds.

The tree finishes graphs that need few picks, and the implicit hitting set loop sparse ones. The
tree's forecast divides the effort between them. Local search gives both the optimum to beat.
"""

from functools import partial

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.core.budget import Search
from pace.core.instance import from_options
from pace.core.run import Run
from pace.engines import lagrange
from pace.problems import implicit
from pace.problems.connected import local_search
from pace.problems.connected.part import Part
from pace.problems.connected.tree import ConnectedTree
from pace.problems.implicit.known import Known
from pace.strategy import thresholds as at
from pace.strategy.race import Entry, Race
from pace.strategy.turns import Runner, fading, share_out

_ROWS_PER_SLICE = 10_000


def search(part: Part, known: Known, run: Run) -> Search:
    bounds, rows = known.bounds, total_domination(part)
    if part.weights.dtype == object or len(bounds.best) > at.PROVABLE:
        return (yield from _loop(rows, known, run))
    has_tree = len(bounds.best) <= at.LAGRANGE_PICKS and 0 < len(rows.items) <= at.TREE_ARCS
    race, entries = Race(bounds), {}
    if has_tree:
        root = lagrange.Root(from_options(rows, known.size, weights=part.weights))
        tell, new_tree = partial(race.tell, "connected tree"), partial(ConnectedTree, part)
        tree = lagrange.search(root, bounds, run.seed, tell, new_tree)
        entries["connected tree"] = Entry(tree, lambda: at.LEAD)
    set_up = at.SUPPORT * at.FIRST_ROUND
    entries["separators"] = Entry(_loop(rows, known, run), lambda: at.SUPPORT, set_up)

    def lasting_share() -> float:
        """A constant extra share for local search, when the run is unlikely to prove optimality."""
        if run.heuristic:
            return at.LEAD / at.FALLBACK
        is_remote = race.best > at.OUT_OF_REACH and (bool(race.forecasts) or not has_tree)
        return at.SUPPORT * (run.limited and is_remote)

    local = race.booked("connected local search", local_search.search(part, bounds, run.seed))
    first = fading(local, lambda: at.LEAD, at.LOCAL_SEARCH_FADE)
    proofs = Runner(race.run(entries), lambda: at.LEAD)
    try:
        yield from share_out([first, Runner(local, lasting_share), proofs])
    finally:
        race.report(run.report, f"graph of {known.size} vertices")


def total_domination(part: Part) -> Csr:
    """Each vertex needs a chosen neighbour, unless it could be the only pick."""
    graph, size = part.graph, part.graph.height
    tails, heads = graph.owners(), graph.items
    universal = np.flatnonzero(graph.sizes() == size - 1)
    near = csr.from_pairs(np.append(tails, universal), np.append(heads, universal), size)
    served = np.bincount(near.owners(), part.included[near.items], size) > 0
    return csr.select(near, np.flatnonzero(~served), np.where(part.free, np.arange(size), -1))


def _loop(rows: Csr, known: Known, run: Run) -> Search:
    """The implicit loop. With these rows known, its first bound is that of total domination."""
    for first in range(0, rows.height, _ROWS_PER_SLICE):
        known.learn(rows.part(first, first + _ROWS_PER_SLICE))
        yield 0.0
    yield from implicit.search(known, run)
