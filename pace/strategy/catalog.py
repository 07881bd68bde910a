"""The engines by name, and how each starts on a piece. `plan` says which run, and for how long.

Nothing heavy is imported before an engine starts, so `--help` can list the names, and a run loads
only the engines that it uses.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pace.core.budget import Search
from pace.strategy import thresholds
from pace.strategy.thresholds import LEAD, LONG_SHOT
from pace.strategy.turns import take_turns

if TYPE_CHECKING:
    from pace.core.bounds import Bounds
    from pace.core.subtree import Branching, Subtree
    from pace.strategy.state import PieceState


class Engine(NamedTuple):
    start: Callable[[PieceState], Search]
    tree: Callable[[PieceState], Branching] | None = None  # for workers that share its subtrees
    climbs: bool = False  # whether it raises the bound step by step, which gives a forecast
    exact: bool = True  # whether it can finish a piece, so that `--engine` may name it
    books_itself: bool = False  # a dynamic program books its planning and its run apart


def _program(name: str, state: PieceState) -> Search:
    from pace.strategy import tables

    return tables.alone(state, name)


def _packing(state: PieceState) -> Search:
    from pace.engines import packing as by_sat
    from pace.heuristics import probsat

    piece, bounds, packing = state.piece, state.bounds, state.packing
    bounds.prove(bound := packing.bound(piece))
    if piece.unweighted and bounds.lower == bound and by_sat.is_small(piece, packing):
        walk = probsat.search(piece, bounds, packing, state.run.seed)
        sat = by_sat.search(piece, bounds, packing)
        if _has_variables(state):
            yield from take_turns([(thresholds.WALK_SHARE, walk), (LEAD, sat)])
        else:
            yield from take_turns([(LEAD, sat), (LONG_SHOT, walk)])


def _has_variables(state: PieceState) -> bool:
    """Whether the packing looks like a formula's variables: pairs, or large cliques."""
    paired = 2 * int((state.packing.cliques.sizes() == 2).sum())
    mostly_pairs = paired > thresholds.WALK_PAIRED * state.piece.candidates
    return mostly_pairs or state.packing.has_large_cliques


def _lagrange(state: PieceState) -> Search:
    from pace.engines import lagrange

    if state.piece.arcs > thresholds.TREE_ARCS and state.run.engine != "lagrange":
        return state.root.settle(state.bounds)
    forecast = partial(state.outlook.tell, "lagrange")
    return lagrange.search(state.tree_root, state.bounds, state.run.seed, forecast)


def _lagrange_tree(state: PieceState) -> Branching:
    from pace.engines import lagrange

    return lagrange.branching(state.tree_root, state.bounds)


def _cuts(state: PieceState) -> Search:
    from pace.engines import lagrange
    from pace.engines.lagrange import cuts
    from pace.heuristics import diving

    plain, bounds, seed = state.tree_root, state.bounds, state.run.seed
    root = yield from cuts.strengthened(plain, bounds, seed)
    closed = (root.bound - plain.bound) / max(bounds.cutoff - plain.bound, 1)
    if closed >= thresholds.CUT_GAIN or state.run.engine == "cuts":
        yield from diving.dive(root, bounds, seed)
        yield from cuts.warm_up(root, bounds, seed)
        yield from lagrange.search(root, bounds, seed, partial(state.outlook.tell, "cuts"))


def _cuts_tree(state: PieceState) -> Branching:
    from pace.engines.lagrange import cuts

    return cuts.branching(state.tree_root, state.bounds, state.run.seed)


def _mip(state: PieceState) -> Search:
    from pace.engines import mip

    return mip.search(state.piece, state.bounds, state.run.budget, thresholds.MIP_WEIGHT)


def _maxsat(state: PieceState) -> Search:
    from pace.compiled.csr import from_lists
    from pace.engines import maxsat

    cliques = from_lists([]) if state.features.long_weights else state.packing.cliques
    return maxsat.search(state.piece, state.bounds, cliques)


def _cover(state: PieceState) -> Search:
    from pace.engines import vertex_cover

    return vertex_cover.Tree(state.piece, state.bounds).search()


def _cover_tree(state: PieceState) -> Branching:
    from pace.engines import vertex_cover
    from pace.strategy.subtrees import Restricted

    return Restricted(vertex_cover.Tree, state.piece, state.bounds)


def _blow_up(state: PieceState) -> Search:
    from pace.strategy import blow_up

    return blow_up.search(state)


def _cores(state: PieceState) -> Search:
    from pace.engines import cores
    from pace.strategy import restarts

    def start(own: PieceState, bounds: Bounds) -> Search:
        return cores.search(own.piece, bounds, own.packing, own.local_order(), own.run.seed)

    return restarts.search(start, state.without_needs())


def _dense(state: PieceState) -> Search:
    from pace.engines import dense

    def forecast(effort: float, whole: Subtree) -> None:
        state.outlook.tell("dense", effort)
        state.whole_trees["dense"] = whole

    return dense.search(state.piece, state.bounds, state.run.seed, forecast)


def _dense_tree(state: PieceState) -> Branching:
    from pace.engines import dense

    return dense.Tree(state.piece, state.bounds)


def _diving(state: PieceState) -> Search:
    from pace.heuristics import diving

    return diving.search(state.root, state.bounds, state.run.seed)


def _local_search(state: PieceState, swaps: bool = False) -> Search:
    from pace.heuristics import local_search

    core = None
    if state.features.wide:
        yield from state.root.settle(state.bounds)
        core = state.root.core(local_search.SWAP_CORE if swaps else local_search.CORE)
    yield from local_search.search(state.piece, state.bounds, state.run.seed, swaps, core)


def _surplus(state: PieceState) -> Search:
    from pace.heuristics import surplus

    if _has_variables(state):
        yield from surplus.search(state.piece, state.bounds, state.packing, state.run.seed)


def _symmetric(state: PieceState) -> Search:
    from pace.heuristics import symmetric

    return symmetric.search(state.piece, state.bounds, state.run.seed)


def _crossover(state: PieceState) -> Search:
    from pace.heuristics import crossover

    return crossover.search(state.piece, state.bounds, state.run.seed)


def _regions(state: PieceState) -> Search:
    from pace.heuristics import regions

    return regions.search(state.piece, state.bounds, state.run.seed)


ENGINES = {
    "elimination": Engine(partial(_program, "elimination"), books_itself=True),
    "treewidth": Engine(partial(_program, "treewidth"), books_itself=True),
    "packing": Engine(_packing),
    "lagrange": Engine(_lagrange, _lagrange_tree),
    "cuts": Engine(_cuts, _cuts_tree),
    "mip": Engine(_mip),
    "maxsat": Engine(_maxsat, climbs=True),
    "cover": Engine(_cover, _cover_tree),
    "blow-up": Engine(_blow_up),
    "cores": Engine(_cores, climbs=True),
    "dense": Engine(_dense, _dense_tree),
    "diving": Engine(_diving, exact=False),
    "local search": Engine(_local_search, exact=False),
    "swaps": Engine(partial(_local_search, swaps=True), exact=False),
    "surplus": Engine(_surplus, exact=False),
    "symmetric": Engine(_symmetric, exact=False),
    "crossover": Engine(_crossover, exact=False),
    "regions": Engine(_regions, exact=False),
}
EXACT = tuple(name for name, engine in ENGINES.items() if engine.exact)
