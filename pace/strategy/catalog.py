"""The engines, one to a row: which pieces each can take, how it starts, and its share.

Nothing heavy is imported before an engine starts, so `--help` can list the names, and a run loads
only the engines that it uses.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pace.core.budget import Search
from pace.core.turns import take_turns
from pace.strategy import thresholds
from pace.strategy.thresholds import LEAD, LONG_SHOT, SUPPORT

if TYPE_CHECKING:
    from pace.core.subtree import Branching
    from pace.strategy.state import PieceState

PROGRAMS = ("elimination", "treewidth")  # they book their planning and their run apart


class Engine(NamedTuple):
    name: str
    start: Callable[[PieceState], Search]
    takes: Callable[[PieceState], bool] = lambda state: True
    share: Callable[[PieceState], float | None] = lambda state: (
        None
    )  # at first, of a proof's effort
    set_up: Callable[[PieceState], float] = lambda state: 0.0  # the others get this much first
    climbs: bool = False  # whether it raises the bound step by step, which gives a forecast
    tree: Callable[[PieceState], Branching] | None = None  # for workers that share its subtrees
    exact: bool = True  # whether it can finish a piece, so that `--engine` may name it


def start(name: str, state: PieceState) -> Search:
    """The engine's search, which ends at once on a piece that it cannot take."""
    if (engine := BY_NAME[name]).takes(state):
        search = engine.start(state)
        yield from search if name in PROGRAMS else state.timed(name, search)


def _elimination(state: PieceState) -> Search:
    from pace.strategy import tables

    return tables.search(state, ["elimination"])


def _treewidth(state: PieceState) -> Search:
    from pace.strategy import tables

    return tables.search(state, ["treewidth"])


def _packing(state: PieceState) -> Search:
    from pace.engines.packing import sat, walk

    piece, bounds, packing = state.piece, state.bounds, state.packing
    bounds.prove(bound := packing.bound(piece))
    clauses = (piece.options.sizes()[packing.demands].astype(float) ** 2).sum()
    if (
        not piece.unweighted
        or bounds.lower > bound
        or clauses > thresholds.PACKING_PAIRS * piece.arcs
    ):
        return
    by_walk, by_sat = (
        walk.search(piece, bounds, packing, state.run.seed),
        sat.search(piece, bounds, packing),
    )
    if state.has_variables:
        yield from take_turns([(thresholds.WALK_SHARE, by_walk), (LEAD, by_sat)])
    else:
        yield from take_turns([(LEAD, by_sat), (LONG_SHOT, by_walk)])


def _mip(state: PieceState) -> Search:
    from pace.engines import mip

    return mip.search(state.piece, state.bounds, state.run.budget)


def _maxsat(state: PieceState) -> Search:
    from pace.engines import maxsat

    return maxsat.search(state.piece, state.bounds, state.packing.cliques)


def _cover(state: PieceState) -> Search:
    from pace.engines import vertex_cover

    return vertex_cover.Tree(state.piece, state.bounds).search()


def _cover_tree(state: PieceState) -> Branching:
    from pace.engines import vertex_cover
    from pace.strategy.subtrees import Restricted

    return Restricted(vertex_cover.Tree, state.piece, state.bounds)


def _dense_tree(state: PieceState) -> Branching:
    from pace.engines import dense
    from pace.strategy.subtrees import Restricted

    return Restricted(dense.Tree, state.piece, state.bounds)


def _lagrange_tree(state: PieceState) -> Branching:
    from pace.engines import lagrange

    return lagrange.branching(state.root, state.bounds)


def _dense(state: PieceState) -> Search:
    from pace.engines import dense

    return dense.Tree(state.piece, state.bounds).search()


def _dense_share(state: PieceState) -> float | None:
    if state.is_small_cover or state.bounds.upper > thresholds.DENSE_PICKS + 4:
        return 0.0 if state.is_dense else None
    return LEAD if state.bounds.upper <= thresholds.DENSE_LEAD and state.is_dense else LONG_SHOT


def _lagrange(state: PieceState) -> Search:
    from pace.engines import lagrange

    if state.piece.arcs > thresholds.TREE_ARCS and state.run.engine != "lagrange":
        return state.root.settle(state.bounds)
    forecast = partial(state.outlook.tell, "lagrange")
    return lagrange.search(state.root, state.bounds, state.run.seed, forecast)


def _lagrange_share(state: PieceState) -> float:
    if state.is_small_cover or (state.is_dense and state.bounds.upper < thresholds.DENSE_LEAD):
        return 0.0
    if (forecast := state.outlook.of("lagrange")) is not None:
        most = SUPPORT if state.awaits_packing else LEAD
        return min(max(state.outlook.reach / forecast, LONG_SHOT / 2), most)
    if state.awaits_packing:
        return LONG_SHOT
    return LEAD if state.suits_lagrange else SUPPORT


def _cores(state: PieceState) -> Search:
    from pace.engines import cores

    return cores.search(state.piece, state.bounds, state.packing, state.local_order, state.run.seed)


def _diving(state: PieceState) -> Search:
    from pace.engines.lagrange import heuristics

    return heuristics.search(state.root, state.bounds, state.run.seed)


def _local_search(state: PieceState) -> Search:
    from pace.engines.local_search import swaps

    allowed = None
    if state.is_wide:
        yield from state.root.settle(state.bounds)
        allowed = state.root.core(thresholds.SEARCH_CORE)
    yield from swaps.search(state.piece, state.bounds, state.run.seed, allowed)


def _surplus(state: PieceState) -> Search:
    from pace.engines.local_search import surplus

    return surplus.search(state.piece, state.bounds, state.packing, state.run.seed)


def _crossover(state: PieceState) -> Search:
    from pace.strategy import crossover

    return crossover.search(state.piece, state.bounds, state.run.seed)


def _regions(state: PieceState) -> Search:
    from pace.strategy import regions

    return regions.search(state.piece, state.bounds, state.run.seed)


ENGINES = (
    # The cost of these two is known before they start, so they are planned and have no share.
    Engine("elimination", _elimination),
    Engine("treewidth", _treewidth),
    Engine(
        "packing",
        _packing,
        takes=lambda state: state.affords_solver,
        share=lambda state: None if state.is_dense else LEAD if state.is_formula else LONG_SHOT,
    ),
    Engine(
        "lagrange",
        _lagrange,
        takes=lambda state: state.fits_floats,
        share=_lagrange_share,
        tree=_lagrange_tree,
    ),
    Engine(
        "mip",
        _mip,
        takes=lambda state: state.affords_solver and state.has_moderate_weights,
        share=lambda state: None if state.suits_cores else LEAD,
        set_up=lambda state: state.set_up + thresholds.HIGHS_START * state.suits_lagrange,
    ),
    Engine(
        "maxsat",
        _maxsat,
        takes=lambda state: state.affords_solver,
        share=lambda state: None if state.suits_cores else SUPPORT,
        set_up=lambda state: state.set_up + thresholds.SAT_START,
        climbs=True,
    ),
    Engine(
        "cover",
        _cover,
        takes=lambda state: state.is_small_cover,
        share=lambda state: LEAD,
        tree=_cover_tree,
    ),
    Engine(
        "cores",
        _cores,
        takes=lambda state: state.affords_solver and state.suits_cores,
        share=lambda state: LONG_SHOT if state.suits_bitsets or state.awaits_packing else LEAD,
        set_up=lambda state: state.set_up + thresholds.SAT_START,
        climbs=True,
    ),
    Engine(
        "dense", _dense, takes=lambda state: state.is_small, share=_dense_share, tree=_dense_tree
    ),
    Engine("diving", _diving, takes=lambda state: state.fits_floats, exact=False),
    Engine("local search", _local_search, exact=False),
    Engine(
        "surplus",
        _surplus,
        takes=lambda state: state.suits_surplus,
        exact=False,
    ),
    Engine("crossover", _crossover, takes=lambda state: state.suits_crossover, exact=False),
    Engine("regions", _regions, takes=lambda state: not state.is_wide, exact=False),
)
BY_NAME = {engine.name: engine for engine in ENGINES}
EXACT = tuple(engine.name for engine in ENGINES if engine.exact)
