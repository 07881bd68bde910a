"""The table of options: the figures that decide which engine runs, and for how long.

Each has a default, a range, the family of instances that it was set on, and a meaning. `--option`
overrides one. Times are efforts, in nominal seconds. A figure with one user is in that module.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar, cast

from pace.core.errors import InputError

_Number = TypeVar("_Number", int, float)


class Option(NamedTuple):
    default: float
    least: float
    most: float
    family: str
    meaning: str


def _row(default: _Number, least: float, most: float, family: str, meaning: str) -> _Number:
    """The end of this module puts the default in its place."""
    return cast(_Number, Option(default, least, most, family, meaning))


# fmt: off
# The classes of pieces
COVER_CANDIDATES = _row(1000, 0, 4096, "PACE 2019", "vertices of a sparse graph for `cover`")
DENSE_GRAPH = _row(0.25, 0, 1, "DIMACS", "edge density from which it takes DENSE_SIZE vertices")
WEIGHTED_COVER = _row(0.1, 0, 1, "auctions", "edge density from which it leads with weights")
DENSE_SIZE = _row(4096, 0, 4096, "dense", "candidates, and demands, for `dense`")
DENSE_PICKS = _row(20, 0, 40, "dense", "picks up to which `dense` runs")
DENSE_OPTIONS = _row(12, 0, 1e3, "dense", "mean options of a demand, from which it leads")
DISCS = _row(0.72, 0, 1, "discs", "overlap from which `lagrange` leads in its place")
OVERLAP = _row(0.5, 0, 1, "discs", "overlap from which trees use Ryan-Foster branching")
OVERLAP_PICKS = _row(90, 0, 1e4, "discs", "picks up to which the LP then beats cores")
FORMULA_PAIRS = _row(1 / 3, 0, 10, "PACE 2025", "pairs per candidate that suggest a formula")
LAGRANGE_PICKS = _row(300, 0, 1e6, "outside", "picks beyond which a tree is unlikely to end")
WIDE = _row(8, 0, 1e6, "OR-Library", "candidates per demand, for local search on a core problem")
WIDE_WEIGHTED = _row(3, 0, 1e6, "OR-Library", "the same with weights")
PROVABLE = _row(15_000, 0, 1e9, "heuristic", "candidates beyond which proofs are rare")

# Hard limits
PRIMAL_WIDTH = _row(46, 0, 60, "roads", "width by minimum degree, for `elimination`")
PRIMAL_ENTRIES = _row(60_000_000, 0, 2e9, "memory", "entries of the primal graph")
BLOW_UP_EDGES = _row(6, 0, 1e3, "meshes", "edges per vertex, for `blow-up` without weights")
EXPANSION = _row(8, 0, 1e6, "demands", "growth of the arcs when `cores` expands the needs")
CUT_CELLS = _row(30_000_000, 0, 1e10, "outside", "candidates times demands, for `cuts`")
TREE_ARCS = _row(20_000_000, 0, 2e9, "memory", "arcs for a Lagrangian tree, beyond its root")
CROSSOVER_ARCS = _row(400_000, 0, 2e9, "heuristic", "arcs for crossover and symmetric search")
SWAP_PICKS = _row(700, 0, 1e6, "outside", "picks for vertex weighting")
SWAP_ENTRIES = _row(2**23, 0, 2**28, "memory", "picks times candidates for it")
MIP_WEIGHT = _row(2**20, 2, 2**20, "tolerances", "the heaviest weight that HiGHS gets unrounded")
SET_UP_PER_ARC = _row(4e-6, 0, 1e-3, "heuristic", "effort of handing a piece to CaDiCaL or HiGHS")
QUICK_ENTRIES = _row(3_000_000, 0, 2e9, "large", "arcs beyond which a due answer skips the pieces")

# Shares
LEAD = _row(1.0, 1e-3, 1e3, "all", "share of an engine that is likely to finish")
SUPPORT = _row(0.15, 1e-6, 1e3, "all", "share of one that may")
FALLBACK = _row(0.03, 1e-6, 1e3, "all", "share of any other that fits")
FALLBACK_FADE = _row(0.1, 1e-6, 1e9, "roads", "its effort at which that share is halved")
LOSER_FADE = _row(0.02, 1e-6, 1e9, "dense", "the same for one that trails another's tree")
PROMISE = _row(0.3, 0, 1e9, "parity", "a shorter forecast earns the lead at once")
OUT_OF_REACH = _row(300.0, 1e-3, 1e9, "outside", "a longer forecast takes no share from others")
UNMEASURED = _row(5.0, 1e-3, 1e9, "outside", "stands in for a missing forecast")
REACH = _row(100.0, 1, 1e6, "outside", "those two grow to this many times the effort so far")
CUT_GAIN = _row(0.3, 0, 1, "outside", "share of the gap that cuts must close to get a tree")
LOCAL_SEARCH_FADE = _row(0.02, 1e-6, 1e9, "outside", "half the effort that halves its share")
DENSE_FADE = _row(0.1, 1e-6, 1e9, "dense", "the same where a spare pick costs a hundredfold")
BLEAK = _row(10.0, 0, 1e9, "heuristic", "forecasts over the time left that leave no hope of proof")

# Before the searches
OUTRIGHT = _row(0.7, 0, 1e3, "roads", "a dynamic program this short runs before any search")
HEAD_START = _row(0.1, 0, 1e3, "outside", "effort of a tree before decompositions are refined")
PATIENCE = _row(0.12, 0, 1e3, "roads", "effort for better decompositions before any search")
RULE_SHARE = _row(0.5, 0, 1, "large", "share of the time left for the rules")
LAZY_SHARE = _row(0.35, 0, 1, "discs", "share of the demands at which row generation ends")
FIRST_ROUND = _row(0.1, 1e-6, 1e3, "grids", "effort of a round of the implicit hitting set loop")
CENTER_BALL = _row(2000, 0, 1e9, "center", "sites in a ball, beyond which not all are listed")
TASK = _row(0.8, 1e-3, 60, "dense", "seconds for which a worker's task runs")
# fmt: on

TABLE = {name: row for name, row in globals().items() if isinstance(row, Option)}
overridden: dict[str, float] = {}


def override(values: Mapping[str, float]) -> None:
    """Set these options for the whole process, and all others to their defaults."""
    globals().update({name: row.default for name, row in TABLE.items()} | dict(values))
    globals()["overridden"] = dict(values)


def parsed(text: str) -> tuple[str, float]:
    """The name and the checked value in NAME=VALUE."""
    name, _, word = text.partition("=")
    if (row := TABLE.get(name := name.upper().replace("-", "_"))) is None:
        raise InputError(f"--option: {name!r} is none of {', '.join(TABLE)}")
    try:
        if row.least <= (value := float(word)) <= row.most:
            return name, type(row.default)(value)
    except ValueError:
        pass
    raise InputError(f"--option: {name} takes {row.least:g} to {row.most:g}, not {word!r}")


override({})
