"""Decides the role of each column, for edges, pairs, distances and weights alike.

The user's flag decides first, then the names of the columns, then their cells and their order.
Unless only one reading fits, a note says which was taken and which flag changes it.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.options import ReadOptions
from pace.formats.tables.cells import truth_of
from pace.formats.tables.ends import has_rival_ends, named_ends
from pace.formats.tables.heading import Heading, Joined
from pace.formats.tables.words import ATTRIBUTES, Sign, is_id, may_count


class Roles(NamedTuple):
    names: tuple[Joined, ...]  # an edge's ends, a site and its client, or what has a weight
    number: int | None = None  # the distance, whether a pair counts, or the weight

    @property
    def naming(self) -> list[int]:
        return [column for joined in self.names for column in joined]

    @property
    def columns(self) -> tuple[list[int], list[int]]:
        """Of names, and of numbers."""
        return self.naming, [] if self.number is None else [self.number]


def of_edges(heading: Heading, options: ReadOptions) -> Roles:
    if options.columns is not None:
        if len(ends := heading.find(options.columns, "--columns")) != 2:
            raise InputError("--columns: expected the two ends of an edge, as in A,B")
        return Roles(tuple(ends))
    titled = [column for column in heading.columns if heading.name(column)]
    columns = titled if titled[1:] else heading.columns
    front = [*columns, max(columns, default=0) + 1, 2][:2]
    if heading.header and (named := named_ends(heading.header)):
        roles = Roles(tuple(_with_family(heading, end) for end in named))
        had_choice = sorted(roles.naming) != front or has_rival_ends(heading.header)
    else:
        roles = Roles(((front[0],), (front[1],)))
        alike = {*map(heading.content, front), "names"}
        had_choice = any(heading.content(at) in alike for at in _could_name(heading, columns[2:]))
    if had_choice:
        tail, head = map(heading.shown, roles.names)
        _note(f"{tail} and {head} are read as an edge's ends", "--columns A,B")
    return roles


def of_pairs(heading: Heading, options: ReadOptions, remark: str = "") -> Roles:
    """A site, a client and, if there is a radius, their distance. `remark` ends a note."""
    given = [] if options.columns is None else heading.find(options.columns, "--columns")
    if options.columns is not None and (len(given) not in (2, 3) or any(g[1:] for g in given[2:])):
        raise InputError("--columns: expected what is chosen, what is covered and the distance")
    if given[2:] and options.radius is None and heading.sign(given[2][0]) == Sign.MEASURE:
        raise InputError("--columns: the third column is a distance, so give a --radius")
    if given[2:]:
        return Roles(tuple(given[:2]), given[2][0])
    names, signed = (tuple(given), True) if given else _sides(heading, options)
    rest = [column for column in heading.columns if column not in Roles(names).naming]
    site, client = map(heading.shown, names)
    reading = f"{site} is read as what is chosen and {client} as what is covered"
    if options.radius is None:
        if rest and not given:
            _note(f"{reading}, and the other columns are skipped", _uses(heading, rest), remark)
        elif not signed:
            _note(reading, "--columns A,B", remark)
        return Roles(names)
    distance = _distance(heading, rest)
    if not signed or len(rest) > 1 or heading.sign(distance) not in (Sign.MEASURE, None):
        _note(f"{reading}, at the distance {heading.shown((distance,))}", "--columns A,B,C", remark)
    return Roles(names, distance)


def of_weights(
    heading: Heading, given: str | None, is_known: Callable[[str], bool], of_clients: bool
) -> Roles:
    """The names are in the column that has most of the instance's."""
    found = [] if given is None else heading.find(given, "--weight-column")
    if len(found) > 2 or (found and found[-1][1:]):
        raise InputError("--weight-column: expected the column of the weights, or NAMES,WEIGHTS")
    if len(found) == 2:
        return Roles((found[0],), found[1][0])
    columns = [column for column in heading.columns if (column,) not in found]
    namers = (_could_name(heading, columns) if heading.header else []) or columns
    side = Sign.CLIENT if of_clients else Sign.SITE
    known = {column: sum(map(is_known, set(heading.cells(column)))) for column in namers}
    name = max(namers, key=lambda at: (known[at], heading.sign(at) == side), default=0)
    rest = [column for column in columns if column != name]
    weight = found[0][0] if found else _weight(heading, rest, of_clients)
    if len(rest) > 1 if given is None else any(map(known.get, rest)):
        reading = f"{heading.shown((weight,))} is read as the weight of {heading.shown((name,))}"
        _note(reading, "--weight-column WEIGHTS or NAMES,WEIGHTS")
    return Roles(((name,),), weight)


def _uses(heading: Heading, rest: list[int]) -> str:
    """The flags that give further columns a role."""
    for column in rest:
        truths = set(map(truth_of, heading.cells(column)))
        if truths == {True, False} and heading.sign(column) != Sign.MEASURE:
            return f"--columns A,B,C keeps only the rows where {heading.shown((column,))} is true"
    return "--columns A,B or A,B+C, or --radius"


def _sides(heading: Heading, options: ReadOptions) -> tuple[tuple[Joined, ...], bool]:
    """The site's column and the client's, and whether a name says which is which."""
    columns, narrow = heading.columns, len(heading.columns) <= 3
    namers = _without_quantities(heading, _could_name(heading, columns))
    sides = [
        next((column for column in namers if heading.sign(column) == sign), None)
        for sign in (Sign.SITE, Sign.CLIENT)
    ]
    others = [column for column in namers if column not in sides]
    missing = sides.count(None)
    if missing == 2 and heading.header and (ends := named_ends(heading.header)):
        others = list(ends)
    elif len(others) > missing and options.radius is not None and len(namers) == len(columns):
        others = _without_last_number(heading, others)
    if len(others) < missing:
        others = sorted(
            others + [at for at in columns if at not in namers][: missing - len(others)]
        )
    if len(others) < missing:
        raise _unclear(heading, "a table of pairs has a site and a client on each line", options)
    if len(others) > missing > 0 and heading.header and not narrow:
        others = [column for column in others if _is_surely_names(heading, column)]
        if len(others) > missing:  # ArcGIS has a `Name` for the pair itself
            others = [column for column in others if heading.sign(column) != Sign.ID]
        if len(others) != missing:
            raise _unclear(heading, "it is unclear which columns to read", options)
    site, client = (others.pop(0) if at is None else at for at in sides)
    # In `warehouse,store` and in `hub,store`, a word for a site may mean the client.
    is_doubtful = heading.sign(site) == heading.sign(client) or (
        site > client and heading.sign(client) is None
    )
    return ((site,), (client,)), missing < 2 and not is_doubtful


def _without_quantities(heading: Heading, namers: list[int]) -> list[int]:
    """Numbers below a name like `demand` are ids only if no other column may be meant."""
    others = [
        at for at in namers if heading.content(at) == "names" or not may_count(heading.name(at))
    ]
    sides = {heading.sign(at) for at in others} & {Sign.SITE, Sign.CLIENT}
    # Beside a column of sites, a plain `name` is more likely theirs than the clients'.
    rivals = [at for at in others if not (sides and heading.sign(at) == Sign.ID)]
    is_enough = len(sides) + sum(_is_surely_names(heading, at) for at in rivals) > 1
    return others if is_enough else namers


def _is_surely_names(heading: Heading, column: int) -> bool:
    sign = heading.sign(column)
    return sign == Sign.THING or (sign in (None, Sign.ID) and heading.content(column) == "names")


def _could_name(heading: Heading, columns: list[int]) -> list[int]:
    """Those that are neither called like an attribute nor hold fractions."""
    return [
        column
        for column in columns
        if heading.sign(column) not in ATTRIBUTES
        and (heading.content(column) != "numbers" or heading.sign(column))
    ]


def _without_last_number(heading: Heading, columns: list[int]) -> list[int]:
    """One of them must be the distance."""
    last = [column for column in columns if heading.content(column) != "names"][-1:]
    return [column for column in columns if column not in last]


def _distance(heading: Heading, rest: list[int]) -> int:
    numeric = [column for column in rest if heading.content(column) != "names"] or rest
    measures = [column for column in numeric if heading.sign(column) == Sign.MEASURE]
    if measures or len(numeric) == 1 or (numeric and not heading.header):
        return (measures or numeric)[0]
    if not rest:
        raise InputError("--radius: expected a distance on each line, but there is no third column")
    raise InputError(
        "it is unclear which column is the distance: say --columns SITE,CLIENT,DISTANCE"
    )


def _weight(heading: Heading, rest: list[int], of_clients: bool) -> int:
    signs = (Sign.WORTH, Sign.CLIENT) if of_clients else (Sign.COST, Sign.MEASURE)
    # A cost like `$12` is refused later, and must not yield to another column.
    numeric = [at for at in rest if heading.content(at) != "names" or heading.sign(at) == signs[0]]
    numeric = [at for at in numeric if not is_id(heading.name(at))] or numeric or rest
    named = [column for column in numeric if heading.sign(column) in (*signs, Sign.WEIGHT)]
    if len(fitting := named or numeric) > 1:
        shown = " or ".join(heading.shown((column,)) for column in fitting[:6])
        raise InputError(f"the weights may be {shown}: say --weight-column, by name or number")
    return fitting[0] if fitting else heading.width


def _with_family(heading: Heading, end: int) -> Joined:
    """PLINK and KING know a person by two ids: FID1, and IID1 or ID1."""
    both = f"{heading.name(end - 1)} {heading.name(end)}".upper()
    return (end - 1, end) if end and re.fullmatch(r"#?FID(\w*) I?ID\1", both) else (end,)


def _unclear(heading: Heading, cause: str, options: ReadOptions) -> InputError:
    line = (heading.header or heading.rows[0]).line
    distance = ",DISTANCE" * (options.radius is not None)
    advice = f"say --columns SITE,CLIENT{distance}, by name or number"
    return InputError(f"line {line}: {cause}" + f": {advice}" * (len(heading.columns) > 1))


def _note(reading: str, flag: str, remark: str = "") -> None:
    note(f"{reading} (to change that: {flag}{remark})")
