"""What a table may hold: its columns' roles, with their types, words and default order."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from pace.core.notes import Flag
from pace.formats.tables.ends import names_ends
from pace.formats.tables.table import Row
from pace.formats.tables.words import Sign, count_headings, has_axes, is_geometry


class Role(NamedTuple):
    name: str
    holds: Literal["names", "numbers"]
    signs: tuple[Sign, ...] = ()  # what the name of its column may say, the surest first


class Schema(NamedTuple):
    noun: str  # for a row
    roles: tuple[Role, ...]  # in their default order
    remedy: Flag | str  # which names the columns
    is_header: Callable[[Row], bool] = lambda row: count_headings(row.cells) > 1
    is_strict: bool = False  # where several columns fit a role, it refuses and takes none
    is_graph: bool = False  # both ends have the same names, and come first whatever follows


TAIL, HEAD = Role("from", "names"), Role("to", "names")
SITE, CLIENT = Role("site", "names", (Sign.SITE,)), Role("client", "names", (Sign.CLIENT,))
NAME = Role("name", "names")
DISTANCE = Role("distance", "numbers", (Sign.MEASURE,))
TRUTH = Role("condition", "numbers")
COST = Role("weights", "numbers", (Sign.COST, Sign.MEASURE, Sign.WEIGHT))
WORTH = Role("weights", "numbers", (Sign.WORTH, Sign.CLIENT, Sign.WEIGHT))
LENGTH, REVERSE = Role("length", "numbers"), Role("length backwards", "numbers")
ONE_WAY = Role("one-way", "names")
X, Y = Role("x", "numbers"), Role("y", "numbers")
LONGITUDE, LATITUDE = Role("longitude", "numbers"), Role("latitude", "numbers")
GEOMETRY = Role("geometry", "names")

EDGES = Schema("an edge", (TAIL, HEAD), Flag("columns", "A,B"), names_ends, is_graph=True)
PAIRS = Schema(
    "a pair",
    (SITE, CLIENT),
    Flag("columns", "SITE,CLIENT"),
    lambda row: count_headings(row.cells) > 1 or (names_ends(row) and row.filled > 2),
)
DISTANCES = PAIRS._replace(
    roles=(SITE, CLIENT, DISTANCE), remedy=Flag("columns", "SITE,CLIENT,DISTANCE")
)
# `Distances.from_table` has the clients first, as the rows of its matrices are.
DISTANCES_BY_CLIENT = Schema(
    "a pair", (CLIENT, SITE, DISTANCE), "which by client=, site= and distance=", is_strict=True
)
POINTS = Schema(
    "a point",
    (X, Y),
    Flag("columns", "X,Y"),
    lambda row: has_axes(row.cells) or any(map(is_geometry, row.cells)),
    is_strict=True,
)
COSTS = Schema("a weight", (NAME, COST), Flag("weight_column"), is_strict=True)
NUMBERS_BY_NAME = {  # by the flag that names the file
    "weights": COSTS,
    "demand_weights": COSTS._replace(roles=(NAME, WORTH)),
    "times": COSTS._replace(roles=(NAME, Role("times", "numbers"))),
    "penalty": COSTS._replace(roles=(NAME, Role("penalty", "numbers", (Sign.COST,)))),
}
