"""The flags that settle what a file leaves open, and what a problem may ask a file to hold.

Each applies to these formats, and is an error with any other:

- `--directed` -> edge and adjacency lists, PACE, DIMACS and METIS graphs, `matrix`, `general`
  Matrix Market, and files that say they are directed or name no direction
- `--undirected` -> graphs
- `--header`, `--no-header` -> edge and adjacency lists, `pairs`, `matrix`, `points`, and sets
  without a `p` line
- `--zero-based`, `--ignore-count` -> PACE, DIMACS, Matrix Market, METIS, hMETIS; `--zero-based`
  also to a `matrix` without labels
- `--columns`, `--split` -> `edges`, `pairs`; `--columns` also to `points`
- `--radius` -> `pairs`, `matrix`, `points`, and with `--length`
- `--length` -> `edges`, GraphML
- `--sites` -> `points`, and with `--length`
- `--rows`, `--row-names` -> `matrix`; `--rows` also to Matrix Market
- `--label` -> GraphML, GML, GEXF, Pajek, node-link, `points`
- `--ext-grid-injects` -> pandapower
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from pace.core.errors import InputError
from pace.core.notes import Flag, note

# A grid is a graph whose injections count. Of sets, the elements are chosen, and of pairs the
# sites. A problem lists those that it accepts, and an open file is read as the first.
SchemaName = Literal["graph", "grid", "sets", "pairs"]
Accepted = tuple[SchemaName, ...]
ANYTHING: Accepted = ("graph", "sets", "pairs")


class Unit(NamedTuple):
    name: str
    metres: Decimal | None  # None for a time


METRES = Unit("metres", Decimal(1))
UNITS = {
    word: unit
    for words, unit in (
        ("m metre meter", METRES),
        ("km kilometre kilometer", Unit("kilometres", Decimal(1000))),
        ("mi mile", Unit("miles", Decimal("1609.344"))),
        ("ft foot feet", Unit("feet", Decimal("0.3048"))),
        ("yd yard", Unit("yards", Decimal("0.9144"))),
    )
    for word in words.split()
}


class Radius(NamedTuple):
    amount: Decimal  # infinite for a problem that seeks the radius
    unit: Unit | None = None  # without one, it has that of the distances

    @classmethod
    def parsed(cls, text: str) -> "Radius":
        """Parse a text like `500`, `2km` or `1.5 miles`."""
        amount, word = re.split(r"(?=[a-zA-Z]*$)", text.strip(), maxsplit=1)
        word = word.lower()
        unit = UNITS.get(word) or (UNITS.get(word.removesuffix("s")) if word[2:] else None)
        try:
            if (unit or not word) and 0 <= Decimal(amount) < Decimal("inf"):
                return cls(Decimal(amount), unit)
        except ArithmeticError:
            pass
        raise InputError(
            f"expected a number of at least 0, perhaps in m, km, mi, ft or yd, not {text!r}"
        )

    def measured_in(self, unit: Unit | None) -> Decimal:
        if self.unit is None or self.unit == unit:
            return self.amount
        if unit is None:
            reason = "the distances name no unit, and are read as metres"
            note(reason, Flag("radius", "R"), "if they are not, give a plain number")
        elif unit.metres is None:
            raise InputError(
                f"the radius is in {self.unit.name}, but the distances are {unit.name}"
            )
        assert self.unit.metres
        if self.amount.adjusted() > 400:  # beyond every float, in any unit
            return self.amount
        return self.amount * self.unit.metres / ((unit and unit.metres) or 1)


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None  # whether a table's first row names its columns
    directed: bool | None = None
    zero_based: bool = False
    ignore_count: bool = False
    label: str | None = None  # the attribute that names a node
    columns: str | None = None  # as in "test,file+line"
    split: str | None = None  # the mark between the names in a cell, or "none"
    rows: str | None = None  # of a matrix: "sites" or "clients"
    row_names: bool | None = None
    decimal: str | None = None  # "point" or "comma", where a column fits both
    sheet: str | None = None
    radius: Radius | None = None
    sites: str | None = None  # a file
    length: str | None = None  # the column or attribute of a graph's edges
    ext_grid_injects: bool = False

    @property
    def seeks_radius(self) -> bool:
        return self.radius is not None and self.radius.amount.is_infinite()
