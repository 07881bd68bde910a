"""The engines, one to a row: how each starts, its hard limits and its set-up.

Nothing heavy is imported before an engine starts, so `--help` can list the names, and a run loads
only the engines that it uses.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pace.core.budget import Search
from pace.strategy import thresholds as at
from pace.strategy.turns import take_turns

if TYPE_CHECKING:
    from pace.core.bounds import Bounds
    from pace.core.subtree import Branching, Subtree
    from pace.strategy.features import Features
    from pace.strategy.state import PieceState

_PAIRED = 0.9  # a packing that pairs up this share of the candidates is a formula's variables
_PROBSAT_SHARE = 3.0  # of probSAT against CaDiCaL there


class Engine(NamedTuple):
    start: Callable[[PieceState], Search]
    fits: Callable[[Features], bool] = lambda piece: True  # its hard limits
    set_up: float = 0.0  # the effort of loading it and of its first steps ...
    handing_over: float = 0.0  # ... and this many times SET_UP_PER_ARC, which is one step
    raises_bound: bool = False  # step by step, which gives a forecast
    tree: Callable[[PieceState], Branching] | None = None  # for workers that share its subtrees
    is_silent: bool = False  # whether that tree tells no forecast
    takes_long_weights: bool = False  # which only Python's integers hold

    def loading(self, piece: Features) -> float:
        """The effort of handing a piece over."""
        return self.handing_over * at.SET_UP_PER_ARC * piece.arcs


def _program(name: str, state: PieceState) -> Search:
    from pace.strategy import tables

    return tables.search(state, [name], waits=False)


def _pareto(state: PieceState) -> Search:
    from pace.strategy import tables

    return tables.racing(state)


def _packing(state: PieceState) -> Search:
    from pace.engines import packing as by_sat
    from pace.heuristics import probsat

    piece, bounds, packing = state.piece, state.bounds, state.packing
    bounds.prove(bound := packing.bound(piece))
    if piece.unweighted and bounds.lower == bound and by_sat.is_small(piece, packing):
        flips = probsat.search(piece, bounds, packing, state.run.seed)
        sat = by_sat.search(piece, bounds, packing)
        if _has_variables(state):
            yield from take_turns([(_PROBSAT_SHARE, flips), (1, sat)])
        else:
            yield from take_turns([(1, sat), (at.FALLBACK, flips)])


def _has_variables(state: PieceState) -> bool:
    """Whether the packing looks like a formula's variables: pairs, or large cliques."""
    paired = 2 * int((state.packing.cliques.sizes() == 2).sum())
    mostly_pairs = paired > _PAIRED * state.piece.candidates
    return mostly_pairs or state.packing.has_large_cliques


def _lagrange(state: PieceState) -> Search:
    from pace.engines import lagrange

    if state.piece.arcs > at.TREE_ARCS and state.run.engine != "lagrange":
        return state.root.settle(state.bounds)
    forecast = partial(state.race.tell, "lagrange")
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
    if closed >= at.CUT_GAIN or state.run.engine == "cuts":
        yield from diving.dive(root, bounds, seed)
        yield from cuts.warm_up(root, bounds, seed)
        yield from lagrange.search(root, bounds, seed, partial(state.race.tell, "cuts"))


def _cuts_tree(state: PieceState) -> Branching:
    from pace.engines.lagrange import cuts

    return cuts.branching(state.tree_root, state.bounds, state.run.seed)


def _mip(state: PieceState) -> Search:
    from pace.engines import mip

    return mip.search(state.piece, state.bounds, state.run.budget, at.MIP_WEIGHT)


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

    while state.bounds.cutoff > at.DENSE_PICKS and state.run.engine != "dense":
        yield at.LOSER_FADE  # its tree is too deep, unless a better solution comes

    def forecast(effort: float, whole: Subtree) -> None:
        state.race.tell("dense", effort)
        state.whole_trees["dense"] = whole

    yield from dense.search(state.piece, state.bounds, state.run.seed, forecast)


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
        core = state.root.core_problem(local_search.SWAP_CORE if swaps else local_search.CORE)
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


def _is_narrow(piece: Features) -> bool:
    return piece.pairs <= at.PRIMAL_WIDTH * piece.candidates


def _has_fronts(piece: Features) -> bool:
    """On a vertex cover `elimination` has the same width, and is faster."""
    return _is_narrow(piece) and piece.is_plain and not (piece.weighted or piece.is_graph)


def _blows_up(piece: Features) -> bool:
    is_sparse = piece.pairs <= at.BLOW_UP_EDGES * piece.candidates
    return piece.is_graph and not piece.is_blown_up and (piece.weighted or is_sparse)


def _has_few_cells(piece: Features) -> bool:
    return piece.fits_floats and piece.candidates * piece.demands <= at.CUT_CELLS


def _is_short(piece: Features) -> bool:
    return piece.arcs <= at.CROSSOVER_ARCS


def _may_be_symmetric(piece: Features) -> bool:
    return _is_short(piece) and piece.is_plain and piece.candidates <= at.DENSE_SIZE


_EXACT = {
    "elimination": Engine(
        partial(_program, "elimination"), _is_narrow, 0, 0.25, takes_long_weights=True
    ),
    "treewidth": Engine(
        partial(_program, "treewidth"), lambda piece: _is_narrow(piece) and piece.is_plain, 0, 0.25
    ),
    "pareto": Engine(_pareto, _has_fronts, 0.01, 0.25, raises_bound=True),
    "packing": Engine(_packing, lambda piece: piece.is_plain, 0.01, 1),
    "lagrange": Engine(_lagrange, lambda piece: piece.fits_floats, 0.005, tree=_lagrange_tree),
    "cuts": Engine(_cuts, _has_few_cells, 0.02, raises_bound=True, tree=_cuts_tree),
    "mip": Engine(_mip, set_up=0.05, handing_over=1, raises_bound=True),
    "maxsat": Engine(
        _maxsat, set_up=0.02, handing_over=1, raises_bound=True, takes_long_weights=True
    ),
    "cover": Engine(
        _cover, lambda piece: piece.fits_cover, 0.005, tree=_cover_tree, is_silent=True
    ),
    "blow-up": Engine(_blow_up, _blows_up, 0.01, 0.1),
    "cores": Engine(_cores, lambda piece: piece.suits_cores, 0.01, 1, raises_bound=True),
    "dense": Engine(_dense, lambda piece: piece.small, 0.02, tree=_dense_tree),
}
ENGINES = _EXACT | {
    "diving": Engine(_diving, lambda piece: piece.fits_floats),
    "local search": Engine(_local_search),
    "swaps": Engine(partial(_local_search, swaps=True), lambda piece: piece.suits_swaps),
    "surplus": Engine(_surplus, lambda piece: piece.formula),
    "symmetric": Engine(_symmetric, _may_be_symmetric),
    "crossover": Engine(_crossover, lambda piece: _is_short(piece) and not piece.wide),
    "regions": Engine(_regions, lambda piece: not piece.wide),
}
EXACT = tuple(_EXACT)  # those that can finish a piece, so that `--engine` may name them
PROGRAMS = "elimination", "treewidth"  # their cost is known in advance, so they have no share
PLANNED = *PROGRAMS, "pareto"  # the one with a share runs first too, if it seems short
