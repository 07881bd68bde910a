"""The plan for a piece: its class, and from a table the first share of each engine.

`race` moves the shares of the exact engines from there. The engines take turns, so a wrong guess
costs a factor, not the instance. A *tree* is a branch and bound, never a tree decomposition.
"""

import math
from typing import NamedTuple

from pace.strategy import thresholds as at
from pace.strategy.features import Features
from pace.strategy.race import Race

_WITHOUT_PROOF, _DOUBTFUL_PROOF = 2.0, 0.5  # the heuristics' share under a limit


class Team(NamedTuple):
    """Heuristics that share one turn. Most of it goes to the one that has lately gained most."""

    share: float  # beside 1 for all exact engines together
    fade: float = math.inf  # after the effort e, the share is divided by 1 + e / (2 fade)
    delay: float = 0.0  # an effort that counts as spent, so that the others go first


class Class(NamedTuple):
    pieces: str
    leading: str  # the engines that start with the share LEAD
    supporting: str  # with SUPPORT; any other that fits is a fallback
    team: Team  # without a limit. The optimum is mostly found early, so it fades
    expects_tree: bool = True


_BY_COSTS, _BY_COUNTS = Team(1.0, 0.3, 0.01), Team(0.3, 3.0, 0.45)
CLASSES = {
    "cover": Class("a small or dense graph", "packing cover", "", Team(0.0)),
    "auction": Class("a dense graph with weights", "cover", "lagrange", Team(0.0)),
    "formula": Class("many pairs, until the packing fails", "packing", "", _BY_COUNTS, False),
    "dense": Class("up to 20 picks cover it by large sets", "dense", "", Team(0.0)),
    "tight": Class(
        "few picks, with weights, needs or much overlap",
        "packing lagrange blow-up",
        "cuts mip cover",
        _BY_COSTS,
    ),
    "compact": Class(
        "few picks otherwise", "lagrange cores pareto", "cuts blow-up", Team(0.15, 3.0, 0.2)
    ),
    "sparse": Class("many picks", "cores pareto", "lagrange blow-up", _BY_COUNTS, False),
    "costly": Class(
        "many picks, and no cores",
        "packing mip blow-up",
        "lagrange cuts maxsat cover",
        _BY_COSTS._replace(share=0.15),
        False,
    ),
}


def class_of(piece: Features, cutoff: int, race: Race) -> str:
    if piece.suits_cover:
        return "auction" if piece.weighted else "cover"
    if piece.formula and "packing" not in race.ended:
        return "formula"
    if piece.small and piece.many_options and cutoff <= at.DENSE_PICKS and piece.overlap < at.DISCS:
        return "dense"
    if not piece.few_picks:
        return "sparse" if piece.suits_cores else "costly"
    is_map = piece.overlapping and piece.picks <= at.OVERLAP_PICKS
    return "compact" if piece.suits_cores and piece.is_plain and not is_map else "tight"


def first_share(kind: Class, engine: str) -> float:
    if engine in kind.leading.split():
        return at.LEAD
    return at.SUPPORT if engine in kind.supporting.split() else at.FALLBACK


def local_search(name: str) -> Team:
    """Branch and bound prunes well only with a good incumbent, so one local search goes first.

    It usually finds one early, so its share decays.
    """
    fade = at.DENSE_FADE if name == "dense" else at.LOCAL_SEARCH_FADE
    return Team(at.LEAD if CLASSES[name].expects_tree else at.SUPPORT, fade)


def team(name: str, piece: Features, race: Race, left: float, is_heuristic: bool) -> Team:
    """The heuristics' share. It is large if no proof is likely in the time that is `left`."""
    if is_heuristic:
        return Team(at.LEAD / at.FALLBACK)  # the exact engines are the fallback
    if left == math.inf:
        return CLASSES[name].team
    too_long = max(at.BLEAK * left, 0 if piece.only_swaps else at.OUT_OF_REACH)
    if race.is_foreseen and race.best > too_long:
        return Team(_WITHOUT_PROOF)
    is_doubtful = piece.weighted or piece.candidates > at.PROVABLE
    return Team(_DOUBTFUL_PROOF if is_doubtful else at.SUPPORT)


def heuristics(piece: Features) -> list[str]:
    """The piece's heuristics, in their order. The first also runs alone."""
    first = ["swaps" if piece.suits_swaps else "local search"]
    first = ["local search", "swaps"] if piece.wide else first  # each wins on some
    by_parts = [] if piece.only_swaps else ["crossover", "regions", "diving"]
    return [*first, "surplus", "symmetric", *by_parts]
