"""The plan for a piece: which engines run, and with what shares of the effort.

It is a pure function of the piece's features, the run's limits and the progress so far, and is made
anew as these change. The engines take turns, so a wrong guess costs a factor, not the instance.
*Provers* raise the lower bound, and *improvers* only seek better solutions. A *tree* is a branch
and bound, never a tree decomposition.
"""

import math
from typing import NamedTuple

from pace.core.instance import Instance
from pace.heuristics.greedy import greedy_cover
from pace.strategy import thresholds as at
from pace.strategy.features import Features, overlap
from pace.strategy.thresholds import LEAD, LONG_SHOT, SUPPORT


class Limits(NamedTuple):
    engine: str | None = None  # that the user asks for
    heuristic: bool = False
    seconds: float = math.inf  # that are left
    effort: float = math.inf


class Progress(NamedTuple):
    cutoff: int  # solutions below this cost are sought
    tree_forecast: float | None = None  # the effort that the Lagrangian tree still seems to need
    best_forecast: float = math.inf  # of any engine
    reach: float = at.OUT_OF_REACH  # the longest forecast that counts
    packing_failed: bool = False  # no solution meets the packing bound
    large_cliques: bool = False  # whether the packing has turned out to have them
    cuts_forecast: float | None = None  # as `tree_forecast`, with cutting planes
    cuts_lead: bool = False  # they have proven the best bound
    cuts_failed: bool = False  # they close too little of the gap
    dense_forecast: float | None = None


class Tables(NamedTuple):
    """The dynamic programs. Their cost is known in advance, so they wait and have no share."""

    names: tuple[str, ...]
    head_start: float = 0.0  # for the searches, before a better decomposition is sought
    rival: float = math.inf  # the effort that the best search seems to need
    slow_rival_share: float = 0.0  # of a long program's cost, if the rival seems slower still

    def wait(self, cost: float) -> float:
        """The effort that the searches get before a program of this cost runs.

        A short one waits only for a much faster rival. A long one always waits, since a forecast
        may be wrong and the program cannot be paused.
        """
        if cost < at.OUTRIGHT:
            return cost if self.rival < cost / 2 else 0.0
        return cost * (self.slow_rival_share if self.rival > cost else 1)


class Prover(NamedTuple):
    share: float
    set_up: float = 0.0  # the others get this much effort first
    fades: bool = False  # whether it gets less and less while another engine's tree promises more
    is_steady: bool = False  # whether the forecasts of other engines leave its share alone


class Improvers(NamedTuple):
    """Heuristics that share one turn. Most of it goes to the one that has lately gained most."""

    names: tuple[str, ...]
    share: float  # beside LEAD for all provers together
    fade: float = math.inf  # after the effort e, the share is divided by 1 + e / (2 fade)
    delay: float = 0.0  # an effort that counts as spent, so that the others go first
    opening: tuple[str, ...] = ()  # these run first, until they end


class Plan(NamedTuple):
    tables: Tables
    provers: dict[str, Prover]
    improvers: list[Improvers]
    tree: str | None = None  # the exhaustive search that is worth sharing among workers


def plan(piece: Features, limits: Limits, progress: Progress) -> Plan:
    if piece.long_weights:  # only these two compute with Python's integers
        return Plan(Tables(("elimination",)), {"maxsat": Prover(LEAD)}, [])
    names = able(piece, limits)
    provers = {name: one for name, one in _provers(piece, progress).items() if name in names}
    return Plan(
        _tables(piece, progress, names),
        provers,
        _improvers(piece, limits, progress, names),
        _tree(piece, limits, progress, provers),
    )


def is_lazy(instance: Instance, engine: str | None) -> bool:
    """Whether demands should join only when they are missed. This comes before the rules."""
    if engine or instance.arcs <= at.LAZY_SET * instance.candidates or not instance.unweighted:
        return False
    if not instance.is_plain:
        return False
    return overlap(instance) >= at.LAZY_OVERLAP and greedy_cover(instance).sum() <= at.LAZY_PICKS


def able(piece: Features, limits: Limits) -> set[str]:
    """The engines that can take the piece. A step that cannot be interrupted must fit the time."""

    def affords(effort: float) -> bool:
        most = at.SPARE_TIME + at.SET_UP_SHARE * limits.seconds
        return effort < most and not (limits.heuristic and effort > at.HEURISTIC_SET_UP)

    set_up = at.SET_UP_PER_ARC * piece.arcs
    affords_solver, affords_tables = affords(set_up), affords(at.PLANNING_SET_UP * set_up)
    affords_tables &= piece.pairs <= at.PRIMAL_WIDTH * piece.candidates  # or it is too wide
    is_short = piece.candidates <= at.DENSE_SIZE
    conditions = {
        "elimination": affords_tables,
        "treewidth": affords_tables and not piece.has_needs,
        "packing": affords_solver and not piece.has_needs,
        "lagrange": piece.fits_floats,
        "cuts": piece.fits_floats and piece.candidates * piece.demands <= at.CUT_CELLS,
        "mip": affords_solver,
        "maxsat": affords_solver or piece.long_weights,
        "cover": piece.fits_cover,
        "blow-up": piece.is_graph and not piece.is_blown_up,
        "cores": affords_solver and piece.suits_cores,
        "dense": piece.small,
        "surplus": piece.formula,
        "local search": True,
        "swaps": piece.suits_swaps,
        "symmetric": is_short and piece.arcs <= at.CROSSOVER_ARCS and not piece.has_needs,
        "crossover": not piece.wide and piece.arcs <= at.CROSSOVER_ARCS,
        "regions": not piece.wide,
        "diving": piece.fits_floats,
    }
    return {name for name, holds in conditions.items() if holds}


def _tables(piece: Features, progress: Progress, names: set[str]) -> Tables:
    """A search often ends before a good decomposition would be found, so it gets a head start."""
    forecast = progress.tree_forecast
    if piece.suits_bitsets or forecast is None:
        head_start, share = at.HEAD_START * (piece.suits_bitsets or piece.suits_lagrange), LEAD
    else:
        head_start, share = at.PATIENCE * (forecast < at.PATIENCE), SUPPORT
    programs = tuple(name for name in ("elimination", "treewidth") if name in names)
    return Tables(programs, head_start, rival=progress.best_forecast, slow_rival_share=share)


def _provers(piece: Features, progress: Progress) -> dict[str, Prover]:
    """Among equals, the earlier goes first."""
    awaits_packing = piece.formula and not progress.packing_failed
    shallow = piece.small and not piece.small_cover and progress.cutoff <= at.DENSE_MOST_PICKS
    by_trees = shallow and piece.many_options  # cores would span the whole piece
    set_up = at.SET_UP_PER_ARC * piece.arcs
    provers = {}
    if piece.weighted and not piece.small_cover:
        provers["blow-up"] = Prover(LEAD)
    elif piece.pairs <= at.BLOW_UP_EDGES * piece.candidates and not piece.formula:
        provers["blow-up"] = Prover(SUPPORT, set_up / 10)
    if piece.weighted and piece.small_cover:  # its bound is only for a run that ends early
        provers["packing"] = Prover(SUPPORT, at.PLANNING_SET_UP * set_up)
    elif not (piece.dense or piece.overlapping):
        provers["packing"] = Prover(LEAD if piece.many_pairs else LONG_SHOT)

    if piece.weighted and piece.small_cover:  # the LP is tight on a bipartite graph
        provers["lagrange"] = Prover(SUPPORT, at.PLANNING_SET_UP * set_up)
    elif piece.small_cover or _dense_leads(piece, progress):
        provers["lagrange"] = Prover(0.0)  # it waits for the bitset search
    elif progress.tree_forecast is not None:
        share = _tree_share(progress.tree_forecast, progress)
        provers["lagrange"] = Prover(min(share, SUPPORT if awaits_packing else LEAD))
    elif awaits_packing:
        provers["lagrange"] = Prover(LONG_SHOT)
    else:
        provers["lagrange"] = Prover(LEAD if piece.suits_lagrange else SUPPORT)

    if piece.suits_cuts and not piece.suits_bitsets:
        share = LEAD if progress.cuts_lead else SUPPORT
        if progress.cuts_forecast is not None:
            share = min(_tree_share(progress.cuts_forecast, progress), LEAD)
        provers["cuts"] = Prover(share, at.CUT_START)
        if piece.has_needs and progress.cuts_forecast is None:  # its rounds often close the gap
            provers["cuts"] = Prover(LEAD, at.FIRST_LOOK / 2, is_steady=True)
    if not piece.suits_cores:
        # On a graph, the trees have cliques for rows, and HiGHS adds little to them.
        share = SUPPORT if piece.is_graph and piece.suits_lagrange else LEAD
        provers["mip"] = Prover(share, set_up + at.HIGHS_START * piece.suits_lagrange)
        if not piece.has_needs:
            provers["maxsat"] = Prover(SUPPORT, set_up + at.SAT_START)
    provers["cover"] = Prover(LEAD if piece.suits_cover else SUPPORT)
    unlikely = piece.suits_bitsets or by_trees or awaits_packing
    unlikely |= piece.overlapping and piece.picks <= at.OVERLAP_PICKS
    provers["cores"] = Prover(LONG_SHOT if unlikely else LEAD, set_up + at.SAT_START)
    if shallow:
        is_close = by_trees and piece.overlap < at.DISCS
        provers["dense"] = Prover(LEAD if is_close else LONG_SHOT)
    return {
        name: prover._replace(fades=by_trees or prover.share <= LONG_SHOT)
        for name, prover in provers.items()
    }


def _dense_leads(piece: Features, progress: Progress) -> bool:
    """With more picks, the forecasts choose between it and the Lagrangian tree."""
    return piece.dense and progress.cutoff < at.DENSE_LEAD


def _tree_share(forecast: float, progress: Progress) -> float:
    return max(progress.reach / forecast, at.LEAST_TREE_SHARE)


def _improvers(
    piece: Features, limits: Limits, progress: Progress, names: set[str]
) -> list[Improvers]:
    """A tree needs the optimum in hand, and that is mostly found early. So most of these fade.

    A team keeps its place in the list when the plan is made anew.
    """
    walk = "swaps" if "swaps" in names and not piece.wide else "local search"
    walks = ("local search", "swaps") if piece.wide else (walk,)  # each wins on some wide pieces
    by_parts = () if piece.only_swaps else ("crossover", "regions", "diving")
    order = ("surplus", *walks, "symmetric", *by_parts)
    team = tuple(name for name in (order[::-1] if piece.weighted else order) if name in names)
    if limits.heuristic:
        return [Improvers(team, LEAD / LONG_SHOT)]  # the provers are the long shot

    suits_tree = tree_in_reach = piece.suits_bitsets or piece.suits_lagrange
    if progress.tree_forecast is not None:
        in_reach = min(at.REACH * progress.best_forecast, at.OUT_OF_REACH)
        tree_in_reach = piece.suits_bitsets or progress.tree_forecast < in_reach
    fade = at.DENSE_FADE if piece.dense else at.LOCAL_SEARCH_FADE
    first = Improvers((walk,), LEAD if tree_in_reach else SUPPORT, fade)

    if (left := min(limits.seconds, limits.effort)) < math.inf:
        # Without a proof in sight, the solution is all that there will be.
        has_forecast = progress.tree_forecast is not None or progress.best_forecast < math.inf
        has_forecast &= not (piece.weighted and piece.suits_cover)  # which gives none
        too_long = max(at.BLEAK * left, 0 if piece.only_swaps else at.OUT_OF_REACH)
        if has_forecast and progress.best_forecast > too_long:
            return [first, Improvers(team, at.WITHOUT_PROOF)]
        unlikely = piece.weighted or piece.candidates > at.PROVABLE
        return [first, Improvers(team, at.DOUBTFUL_PROOF if unlikely else SUPPORT)]
    if piece.suits_bitsets:
        return [first]
    if piece.weighted:
        share = LEAD if piece.suits_lagrange else SUPPORT
        return [first, Improvers(team, share, fade=at.WEIGHTED_FADE, delay=at.FIRST_LOOK)]
    # With the optimum in hand, a long proof is spared its last and hardest search. On meshes
    # crossover finds it soonest, so that opens.
    share = SUPPORT if suits_tree else at.BESIDE_PROOF
    opening = ("crossover",) * (not tree_in_reach and not piece.many_pairs)
    delay = at.LONG_PROOF * share / 2
    return [first, Improvers(team, share, fade=at.LONG_PROOF, delay=delay, opening=opening)]


def _tree(
    piece: Features, limits: Limits, progress: Progress, provers: dict[str, Prover]
) -> str | None:
    if limits.heuristic or (
        piece.formula and not progress.packing_failed and progress.large_cliques
    ):
        return None
    if limits.engine in {"cover", "dense", "lagrange", "cuts"} & able(piece, limits):
        return limits.engine
    if "cover" in provers and provers["cover"].share == LEAD:
        return "cover"
    if "dense" in provers and provers["dense"].share == LEAD:
        if _dense_leads(piece, progress):
            return "dense"
        if progress.dense_forecast is None or progress.tree_forecast is None:
            return None
        if progress.dense_forecast < progress.tree_forecast:
            return "dense"
    if not (piece.suits_lagrange and progress.best_forecast < at.REACH * progress.reach):
        return None
    if progress.cuts_forecast == progress.best_forecast:
        return "cuts"
    # The choice is final, so a long plain tree waits to see what the cuts do.
    awaits_cuts = "cuts" in provers and progress.cuts_forecast is None and not progress.cuts_failed
    waits = awaits_cuts and progress.best_forecast > at.OUT_OF_REACH
    return "lagrange" if progress.tree_forecast == progress.best_forecast and not waits else None


def described(chosen: Plan) -> str:
    """As `-v` prints it."""
    tables = [f"{' or '.join(chosen.tables.names)} if narrow"] * bool(chosen.tables.names)
    provers = [f"{name} {one.share:.3g}" for name, one in chosen.provers.items()]
    teams = [
        f"{'/'.join(team.names)} {team.share:.3g}{' fading' * (team.fade < math.inf)}"
        for team in chosen.improvers
    ]
    return "; ".join(", ".join(part) for part in (tables, provers, teams) if part)
