"""How each engine is started, and on which pieces it can run at all.

Each function here is a search that ends at once on a piece that is not for it. Engines are
imported when they start, so a run loads only those that it uses.
"""

from collections.abc import Callable

import numpy as np

from pace.core.budget import Search
from pace.core.turns import favour_the_fruitful, take_turns
from pace.strategy import tables, thresholds
from pace.strategy.contest import Contest
from pace.structure.decomposition import post_order
from pace.structure.min_degree import min_degree_order


def start(name: str, contest: Contest) -> Search:
    if name in tables.PROGRAMS:
        return tables.search(contest, [name])
    return contest.timed(name, _SEARCHES[name](contest))


def improve(contest: Contest) -> Search:
    """Local search and regions, with most of the effort for the one that has lately gained more."""
    searches = [start(name, contest) for name in ("local search", "regions")]
    yield from favour_the_fruitful(searches, contest.bounds, thresholds.SUPPORT)


def _packing(contest: Contest) -> Search:
    if not contest.affords(contest.set_up):
        return
    from pace.engines.packing import walk

    piece, bounds, packing = contest.piece, contest.bounds, contest.packing
    bounds.prove(bound := packing.bound(piece))
    pairs = (piece.options.sizes()[packing.demands].astype(np.int64) ** 2).sum()
    if (
        not piece.unweighted
        or bounds.lower > bound
        or pairs > thresholds.PACKING_PAIRS * piece.arcs
    ):
        return
    by_walk = walk.search(piece, bounds, packing, contest.run.seed)
    paired = 2 * np.count_nonzero(packing.cliques.sizes() == 2)
    if paired > thresholds.WALK_PAIRED * piece.candidates:
        yield from take_turns([(thresholds.WALK_SHARE, by_walk), (1.0, _packing_by_sat(contest))])
    else:
        yield from take_turns([(1.0, _packing_by_sat(contest)), (thresholds.LONG_SHOT, by_walk)])


def _packing_by_sat(contest: Contest) -> Search:
    from pace.engines.packing import sat

    yield from sat.search(contest.piece, contest.bounds, contest.packing)


def _cover(contest: Contest) -> Search:
    from pace.engines import cover

    if contest.is_small_cover:
        yield from cover.search(contest.piece, contest.bounds)


def _dense(contest: Contest) -> Search:
    from pace.engines import dense

    if contest.is_small:
        yield from dense.search(contest.piece, contest.bounds)


def _cores(contest: Contest) -> Search:
    yield contest.set_up  # paid in advance, since another engine may finish first
    piece = contest.piece
    if (
        not piece.unweighted
        or not contest.affords(contest.set_up)
        or (graph := contest.primal) is None
    ):
        return
    from pace.engines import cores

    order = np.arange(piece.candidates)  # breadth first, which has some locality
    if (
        eliminated := min_degree_order(graph, thresholds.LOCAL_WIDTH, contest.run.budget)
    ) is not None:
        order = post_order(graph, eliminated)
    yield from cores.search(piece, contest.bounds, contest.packing, order, contest.run.seed)


def _maxsat(contest: Contest) -> Search:
    yield contest.set_up
    if contest.affords(contest.set_up):
        from pace.engines import maxsat

        yield from maxsat.search(contest.piece, contest.bounds, contest.packing.cliques)


def _mip(contest: Contest) -> Search:
    if contest.piece.weights.max() <= thresholds.MIP_WEIGHT and contest.affords(contest.set_up):
        from pace.engines import mip

        yield from mip.search(contest.piece, contest.bounds, contest.run.budget)


def _relaxation(contest: Contest) -> Search:
    from pace.engines import relaxation

    yield from relaxation.search(contest.piece, contest.bounds)


def _regions(contest: Contest) -> Search:
    from pace.strategy import regions

    yield from regions.search(contest.piece, contest.bounds, contest.run.seed)


def _local_search(contest: Contest) -> Search:
    from pace.engines import local_search

    yield from local_search.search(contest.piece, contest.bounds, contest.run.seed)


_SEARCHES: dict[str, Callable[[Contest], Search]] = {
    "packing": _packing,
    "cover": _cover,
    "dense": _dense,
    "cores": _cores,
    "maxsat": _maxsat,
    "mip": _mip,
    "relaxation": _relaxation,
    "local search": _local_search,
    "regions": _regions,
}
ALL = (*tables.PROGRAMS, *_SEARCHES)
