"""Gives each role of a schema its column.

The user's flag decides first, then the names of the columns, then their cells, then their order.
If that leaves several, the user hears of the rivals: in an error, or in the reader's note.

These words in a header suggest a role:
- what is chosen -> site, facility, candidate, set, test, sensor, station, depot, store, warehouse,
  supply
- what is covered -> client, demand, customer, element, item, requirement, coverage. Numbers below
  `demand` or `customers` yield to another column of names
- the distance -> distance, time, duration, length, and units such as km, metres or minutes
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pace.core.errors import InputError
from pace.core.inputs import Origin
from pace.core.notes import note
from pace.formats.tables.ends import has_rival_ends, named_ends, with_family
from pace.formats.tables.heading import Heading, Joined
from pace.formats.tables.schemas import Role, Schema
from pace.formats.tables.table import Body, Table
from pace.formats.tables.words import ATTRIBUTES, Sign, is_id, may_count, meaning_of

_SIDES = (Sign.SITE, Sign.CLIENT)
_NARROW = 3  # columns, among which their order may decide


@dataclass
class Match:
    heading: Heading
    columns: dict[Role, Joined]
    guessed: set[Role] = field(default_factory=set)  # those for which another column would do

    def __getitem__(self, role: Role) -> int:
        return self.columns[role][0]

    def shown(self, role: Role) -> str:
        return self.heading.shown(self.columns[role])

    def holding(self, kind: str) -> list[int]:
        return [at for role, own in self.columns.items() if role.holds == kind for at in own]

    @property
    def free(self) -> list[int]:
        taken = {at for own in self.columns.values() for at in own}
        return [at for at in self.heading.columns if at not in taken]

    def body(self, table: Table) -> Body:
        return table.body(self.heading.start, self.holding("names"), self.holding("numbers"))

    def origin(self, table: Table) -> Origin:
        """What was read. A column that is ignored though its name means something gets a note."""
        ignored = [self.heading.shown((at,)) for at in self.free]
        for at, shown in zip(self.free, ignored, strict=True):
            if meaning := meaning_of(self.heading.name(at)):
                note(f"the column {shown} is ignored: {meaning}")
        roles = ", ".join(f"{role.name} {self.shown(role)}" for role in self.columns)
        return Origin(table.form, roles, tuple(ignored))


def match(schema: Schema, heading: Heading, settled: Mapping[Role, Joined]) -> Match:
    found = Match(heading, dict(settled))
    if schema.is_graph:
        _match_ends(schema, found)
    elif schema.is_strict:
        _match_strictly(schema, found)
    else:
        _match_sides(schema, found)
    for role in _open(schema, found):
        _match_number(schema, found, role)
    found.columns = {role: found.columns[role] for role in (*schema.roles, *settled)}
    return found


def could_name(heading: Heading, columns: list[int]) -> list[int]:
    """The columns that are neither called like an attribute nor hold fractions."""
    return [
        at
        for at in columns
        if heading.sign(at) not in ATTRIBUTES
        and (heading.content(at) != "numbers" or heading.sign(at))
    ]


def _open(schema: Schema, found: Match, kind: str | None = None) -> list[Role]:
    return [one for one in schema.roles if one not in found.columns and kind in (None, one.holds)]


def _match_ends(schema: Schema, found: Match) -> None:
    if not (roles := _open(schema, found)):
        return
    heading, free = found.heading, found.free
    titled = [at for at in free if heading.name(at)]
    columns = titled if titled[1:] else free
    front = [*columns, max(heading.columns, default=0) + 1, heading.width + 1][:2]
    if heading.header and (named := named_ends(heading.header)):
        ends = [with_family(heading.header, end) for end in named]
        has_rivals = sorted(sum(ends, ())) != front or has_rival_ends(heading.header)
    else:
        if columns[2:] and heading.numbers_edges(*columns[:3]):
            columns = columns[1:] + columns[:1]
            front = columns[:2]
        ends, alike = [(at,) for at in front], {*map(heading.content, front), "names"}
        has_rivals = any(heading.content(at) in alike for at in could_name(heading, columns[2:]))
    found.columns |= zip(roles, ends, strict=True)
    found.guessed |= set(roles) if has_rivals else set()


def _match_strictly(schema: Schema, found: Match) -> None:
    """A word counts if one column has it, and the order if no column is left over."""
    heading = found.heading
    for role in _open(schema, found, "names"):
        called = [at for at in heading.columns if heading.sign(at) in role.signs]
        if len(called) == 1 and called[0] in found.free:
            found.columns[role] = (called[0],)
    if _open(schema, found, "names"):
        for role in _open(schema, found, "numbers"):
            if len(called := [at for at in found.free if heading.sign(at) in role.signs]) == 1:
                found.columns[role] = (called[0],)
    roles, free = _open(schema, found), found.free
    if len(roles) == len(free):
        found.columns |= zip(roles, zip(free), strict=True)
        found.guessed |= set(roles) if roles[1:] else set()
    elif roles[1:] or (roles and roles[0].holds == "names"):
        raise _unclear(schema, heading, roles, free)


def _match_sides(schema: Schema, found: Match) -> None:
    if not (roles := _open(schema, found, "names")):
        return
    heading, columns = found.heading, found.free
    namers = _without_quantities(heading, could_name(heading, columns))
    for role in roles:
        for at in [at for at in namers if heading.sign(at) in role.signs][:1]:
            found.columns[role] = (at,)
    missing, others = _open(schema, found, "names"), [at for at in namers if at in found.free]
    if missing == roles and heading.header and (ends := named_ends(heading.header)):
        others = list(ends)
    elif len(others) > len(missing) and _open(schema, found, "numbers") and namers == columns:
        last_number = [at for at in others if heading.content(at) != "names"][-1:]
        others = [at for at in others if at not in last_number]
    if (lacking := len(missing) - len(others)) > 0:
        others = sorted(others + [at for at in columns if at not in namers][:lacking])
    if len(others) > len(missing) > 0 and heading.header and len(columns) > _NARROW:
        sure = [at for at in others if _is_surely_names(heading, at)]
        if len(sure) > len(missing):  # ArcGIS has a `Name` for the pair itself
            sure = [at for at in sure if heading.sign(at) != Sign.ID]
        if len(sure) != len(missing):
            raise _unclear(schema, heading, missing, others)
        others = sure
    if len(others) < len(missing):
        raise _unclear(schema, heading, missing, [])
    found.columns |= zip(missing, zip(others), strict=False)
    site, client = (found[role] for role in roles)
    # In `warehouse,store` and in `hub,store`, a word for a site may mean the client.
    is_doubtful = heading.sign(client) in (heading.sign(site), None if site > client else Sign.SITE)
    found.guessed |= set(roles) if missing == roles or is_doubtful else set()


def _match_number(schema: Schema, found: Match, role: Role) -> None:
    heading, free = found.heading, found.free
    # A cost like `$12` is refused later, and must not yield to another column.
    numeric = [at for at in free if heading.content(at) != "names"]
    if schema.is_strict:
        numeric = sorted({*numeric, *(at for at in free if heading.sign(at) == role.signs[0])})
        numeric = [at for at in numeric if not is_id(heading.name(at))] or numeric
    called = [at for at in numeric or free if heading.sign(at) in role.signs]
    fitting = called or numeric or free
    if not fitting or (fitting[1:] and (schema.is_strict or (heading.header and not called))):
        raise _unclear(schema, heading, [role], fitting)
    found.columns[role] = (fitting[0],)
    if free[1:] or heading.sign(fitting[0]) not in (*role.signs, None):
        found.guessed.add(role)


def _without_quantities(heading: Heading, namers: list[int]) -> list[int]:
    """Numbers below a name like `demand` are ids only if no other column may be meant."""
    others = [
        at for at in namers if heading.content(at) == "names" or not may_count(heading.name(at))
    ]
    sides = {heading.sign(at) for at in others}.intersection(_SIDES)
    # Beside a column of sites, a plain `name` is more likely theirs than the clients'.
    rivals = [at for at in others if not (sides and heading.sign(at) == Sign.ID)]
    is_enough = len(sides) + sum(_is_surely_names(heading, at) for at in rivals) > 1
    return others if is_enough else namers


def _is_surely_names(heading: Heading, column: int) -> bool:
    sign = heading.sign(column)
    return sign == Sign.THING or (sign in (None, Sign.ID) and heading.content(column) == "names")


def _unclear(schema: Schema, heading: Heading, roles: list[Role], rivals: list[int]) -> InputError:
    wanted = " and ".join(f"the {role.name}" for role in roles)
    if len(rivals) <= len(roles):
        place = ("first", "second", "third")[len(schema.roles) - 1]
        return InputError(
            f"expected {wanted} on each line, but there is no {place} column for that"
        )
    shown = " or ".join(heading.shown((at,)) for at in rivals[:6])
    doubt = "" if schema.is_strict else "the columns are unclear: "
    return InputError(f"{doubt}{wanted} may be {shown}: say {schema.remedy}")
