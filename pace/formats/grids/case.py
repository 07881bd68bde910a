"""A MATPOWER case, whether its tables come from a program or from a MAT-file."""

from collections.abc import Collection, Mapping, Sequence

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import note
from pace.formats.grids.buses import grid, injections
from pace.formats.options import ReadOptions

# The columns that are read, counted from 0. A row is given as the values of just these.
COLUMNS = {"bus": (0, 1, 2, 3), "gen": (0,), "branch": (0, 1, 10), "dcline": (0, 1)}
GEN_STATUS = 7  # only for a note, so it may be missing. It follows the bus in a generator's row
_BUS_NUMBERS = {"bus": 1, "gen": 1, "branch": 2, "dcline": 2}  # how many of them name buses
_ISOLATED = 4
# Equipment that PowerModels, MatACDC and pandapower add to a case
_EXTENSIONS = {"storage", "switch", "ne_branch", "convdc", "dcconv", "svc", "ssc", "tcsc", "vsc"}


def check_tables(filled: Collection[str]) -> None:
    """Takes the names of the tables that have rows."""
    if phased := sorted(name for name in filled if name.endswith("3p")):
        raise InputError(f"three-phase tables are not read: mpc.{', mpc.'.join(phased)}")
    for name in sorted(_EXTENSIONS.intersection(filled)):
        note(f"the equipment in mpc.{name} is left out")


def has_whole_buses(name: str, row: Sequence[float]) -> bool:
    return all(bus.is_integer() and abs(bus) < 2**53 for bus in row[: _BUS_NUMBERS[name]])


def case_graph(tables: Mapping[str, Sequence[Sequence[float]]], options: ReadOptions) -> Graph:
    buses = tables["bus"]
    in_service = {int(bus): kind != _ISOLATED for bus, kind, _, _ in buses}
    if len(in_service) < len(buses):
        raise InputError("two rows of the bus table have the same number")
    sources = [(int(bus), True) for bus, _, real, reactive in buses if real or reactive]
    sources += [(int(bus), True) for row in tables.get("dcline", ()) for bus in row]
    sources += [(int(bus), status != [0]) for bus, *status in tables["gen"]]
    closed = [(int(one), int(other)) for one, other, status in tables["branch"] if status]
    return grid(in_service, closed, injections(in_service, sources))
