"""What the records of a PSS/E case mean for the graph, whether they come from RAW or RAWX."""

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag, note
from pace.formats.grids.buses import grid, injections
from pace.formats.grids.records import Record
from pace.formats.options import ReadOptions

_ISOLATED = 4
_DEMANDS = (5, 6, 7, 8, 9, 10, 14, 15)  # constant power, current, admittance; local generation
_OPEN_WINDING = {4: 0, 2: 1, 3: 2}  # by a transformer's status
_CHANGES = "the case says that it holds changes to another (IC is 1)"


class Equipment:
    """Fields are counted from 0, as in the first line of a record in RAW."""

    def __init__(self, header: Record, revision: int) -> None:
        if (code := header.integer(0, 0)) not in (0, 1):
            raise header.fault(f"expected 0 or 1 in {header.name(0)}")
        self._is_change = code == 1
        self._branch_status = 13 if revision < 34 else 23
        self._machine_status = 14 if revision < 35 else 15
        self._buses: dict[int, bool] = {}
        self._branches: list[tuple[int, int]] = []
        self._stars: list[list[int]] = []  # of each three-winding transformer, the connected buses
        self._sources: list[tuple[int, bool]] = []  # of injections, and whether each is in service

    def add(self, section: str, record: Record) -> None:
        match section:
            case "bus":
                if (bus := record.bus(0)) in self._buses:
                    raise record.fault(f"bus {bus} is listed twice")
                self._buses[bus] = record.code(3, range(1, 5)) != _ISOLATED
            case "load" if not any(record.number(column, 0) for column in _DEMANDS):
                record.integer(0)  # a damaged end of a section must not pass for a record
            case "fixed shunt" | "area":
                record.integer(0)
            case "load" | "induction machine":
                self.inject(record.bus(0), record.field(2) != b"0")
            case "generator":
                self.inject(record.bus(0), record.field(self._machine_status) != b"0")
            case "branch":
                self._add_branch(record, record.code(self._branch_status, range(2)))
            case "switching device":
                self._add_branch(record, record.code(16, range(3)))
            case "transformer":
                self._add_transformer(record)
            case "FACTS":
                for bus in {record.bus(1), record.bus(2, 0)} - {0}:
                    self.inject(bus)

    def inject(self, bus: int, in_service: bool = True) -> None:
        self._sources.append((bus, in_service))

    def graph(self, options: ReadOptions) -> Graph:
        """Star buses are numbered as by MATPOWER: on from the next power of ten."""
        if self._is_change:
            self._check_whole()
        first = 10 ** len(str(max(self._buses, default=0))) + 1
        stars = {
            star: ends
            for star, ends in enumerate(self._stars, first)
            if any(self._buses.get(bus, True) for bus in ends)
        }
        if stars:
            note(
                f"the buses from {first} on are the star points of three-winding transformers: "
                f"{Flag('exclude')} keeps them from being chosen"
            )
        windings = [(bus, star) for star, ends in stars.items() for bus in ends]
        buses = self._buses | dict.fromkeys(stars, True)
        return grid(buses, self._branches + windings, injections(buses, self._sources))

    def _check_whole(self) -> None:
        """Some programs mark a whole case as a change."""
        used = {bus for ends in (*self._branches, *self._stars) for bus in ends}
        used |= {bus for bus, _ in self._sources}
        remedy = "apply it to that case, and save the whole"
        if not self._buses or not used <= self._buses.keys():
            raise InputError(f"{_CHANGES}, and lacks buses: {remedy}")
        note(f"{_CHANGES}, but is read as a whole grid (if not: {remedy})")

    def _add_branch(self, record: Record, status: int) -> None:
        if status:
            self._branches.append((record.bus(0), record.bus(1)))

    def _add_transformer(self, record: Record) -> None:
        status = record.code(11, range(5))
        if record.bus(2, 0):
            closed = [end for end in range(3) if status and end != _OPEN_WINDING.get(status)]
            self._stars.append([record.bus(end) for end in closed])
        else:
            self._add_branch(record, status)


def note_substations() -> None:
    note("substations are left out: each bus is one vertex")
