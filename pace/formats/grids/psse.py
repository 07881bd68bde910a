"""PSS/E power flow data (RAW). A section is known only by its place, which the revision sets."""

import math
import re
import warnings
from collections.abc import Iterator

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.grids.buses import grid
from pace.formats.grids.records import Record, Records
from pace.formats.options import ReadOptions

_REVISIONS = range(29, 36)
# In their order: name, the revisions that have it, and what the comment at its end calls it
_SECTIONS = (
    ("bus", _REVISIONS, rb"BUS"),
    ("load", _REVISIONS, rb"LOAD"),
    ("fixed shunt", range(31, 36), rb"FIXED"),
    ("generator", _REVISIONS, rb"GEN"),
    ("branch", _REVISIONS, rb"(NON.?TRANSFORMER )?BRANCH"),
    ("switching device", range(34, 36), rb"(SYSTEM )?SWITCHING"),
    ("transformer", _REVISIONS, rb"TRANSFORMER(?! IMP)"),
    ("area", _REVISIONS, rb"AREA"),
    ("two-terminal DC", _REVISIONS, rb"TWO"),
    ("VSC", _REVISIONS, rb"VSC|VOLTAGE"),
    ("switched shunt", range(29, 31), rb"SWITCHED"),
    ("impedance correction", _REVISIONS, rb"(TRANSFORMER )?IMP"),
    ("multi-terminal DC", _REVISIONS, rb"MULTI.?TERM"),
    ("multi-section line", _REVISIONS, rb"MULTI.?SEC"),
    ("zone", _REVISIONS, rb"ZONE"),
    ("inter-area transfer", _REVISIONS, rb"INTER"),
    ("owner", _REVISIONS, rb"OWNER"),
    ("FACTS", _REVISIONS, rb"FACTS"),
    ("switched shunt", range(31, 36), rb"SWITCHED"),
    ("GNE", range(31, 36), rb"GNE"),
    ("induction machine", range(33, 36), rb"INDUCTION"),
    ("substation", range(34, 36), rb"SUBSTATION"),
)
_ISOLATED = 4
_DEMANDS = (5, 6, 7, 8, 9, 10, 14, 15)  # constant power, current, admittance; local generation
_OPEN_WINDING = {4: 0, 2: 1, 3: 2}  # by a transformer's status


def read(text: bytes, options: ReadOptions) -> Graph:
    records = Records(text)
    revision = _revision(records, text)
    network = _Network(records, revision)
    for section, record in _contents(records, revision):
        network.add(section, record)
    return network.graph()


def _revision(records: Records, text: bytes) -> int:
    """Reads the three lines at the top. Before revision 31, a comment may be all that names it."""
    if (header := records.start()) is None:
        raise InputError("the file holds no PSS/E case")
    if header.integer(0, 0) != 0:
        raise header.fault("expected 0 first: a file of changes to another case is not read")
    records.skip(2)
    if not (revision := header.integer(2, 0)):
        if named := re.search(rb"(?i)(?:PSS\S*?E|RAWD?|REV\w*)[- ]*(\d\d)\b", header.comment):
            revision = int(named[1])
        elif re.search(rb"(?i)END OF LOAD DATA, BEGIN GENERATOR", text):
            revision = 30
        else:
            raise header.fault("the PSS/E revision is missing: add it, as in '0, 100.0, 33'")
    if revision not in _REVISIONS:
        raise header.fault(f"PSS/E revision {revision} is not read: save the case as 29 to 35")
    return revision


def _contents(records: Records, revision: int) -> Iterator[tuple[str, Record]]:
    """The first line of each record, with its section. The caller takes the further lines."""
    record = records.start()
    if revision >= 34 and record and (record.fields[0].isalpha() or record.ends_section()):
        while record and not record.ends_section():  # the system-wide data
            record = records.start()
        record = records.start()
    needed = True  # many writers stop after the transformers
    for section in (name for name, revisions, _ in _SECTIONS if revision in revisions):
        first = record
        while record and not record.ends_section():
            if record.ends_file():
                return
            if section == "substation":
                warnings.warn("substations are left out: each bus is one vertex", stacklevel=2)
                return
            yield section, record
            record = records.start()
        if record is None:
            if needed or first:
                raise InputError(f"the file ends inside the {section} data")
            return
        if record is not first:
            _check_end(section, record, revision)
        needed &= section != "transformer"
        record = records.start()
    while record and record.ends_section():
        record = records.start()
    if record and not record.ends_file():
        raise record.fault(f"data after the last section of revision {revision}")


def _check_end(section: str, end: Record, revision: int) -> None:
    for name, _, pattern in _SECTIONS:
        if name != section and re.match(rb"(?i)/\s*END OF (%b)" % pattern, end.comment):
            raise end.fault(f"revision {revision} has the {section} data here, not the {name} data")


class _Network:
    def __init__(self, records: Records, revision: int) -> None:
        self._records = records
        self._branch_status = 13 if revision < 34 else 23
        self._buses: dict[int, bool] = {}
        self._branches: list[tuple[int, int]] = []
        self._stars: list[list[int]] = []  # of each three-winding transformer, the connected buses
        self._injecting: set[int] = set()

    def add(self, section: str, record: Record) -> None:
        match section:
            case "bus":
                if (bus := record.bus(0)) in self._buses:
                    raise record.fault(f"bus {bus} is listed twice")
                self._buses[bus] = record.code(3, range(1, 5)) != _ISOLATED
            case "load" if any(record.number(column, 0) for column in _DEMANDS):
                self._injecting.add(record.bus(0))
            case "load" | "fixed shunt" | "area":
                record.integer(0)  # a damaged end of a section must not pass for a record
            case "generator" | "induction machine":
                self._injecting.add(record.bus(0))
            case "branch":
                self._add_branch(record, record.code(self._branch_status, range(2)))
            case "switching device":
                self._add_branch(record, record.code(16, range(3)))
            case "transformer":
                self._add_transformer(record)
            case "two-terminal DC" | "VSC":
                self._add_converters(2)
            case "multi-terminal DC":
                self._add_converters(record.integer(1))
                self._records.skip(record.integer(2) + record.integer(3))
            case "FACTS":
                self._injecting |= {record.bus(1), record.bus(2, 0)} - {0}
            case "GNE":
                self._add_device(record)

    def graph(self) -> Graph:
        """Star buses are numbered as by MATPOWER: on from the next power of ten."""
        first = 10 ** len(str(max(self._buses, default=0))) + 1
        stars = {
            star: ends
            for star, ends in enumerate(self._stars, first)
            if any(self._buses.get(bus, True) for bus in ends)
        }
        if stars:
            warnings.warn(
                f"the buses from {first} on are the star points of three-winding transformers: "
                "--exclude keeps them from being chosen",
                stacklevel=2,
            )
        windings = [(bus, star) for star, ends in stars.items() for bus in ends]
        buses = self._buses | dict.fromkeys(stars, True)
        return grid(buses, self._branches + windings, self._injecting)

    def _add_branch(self, record: Record, status: int) -> None:
        if status:
            self._branches.append((record.bus(0), record.bus(1)))

    def _add_transformer(self, record: Record) -> None:
        status = record.code(11, range(5))
        if record.bus(2, 0):
            closed = [end for end in range(3) if status and end != _OPEN_WINDING.get(status)]
            self._stars.append([record.bus(end) for end in closed])
            self._records.skip(4)
        else:
            self._add_branch(record, status)
            self._records.skip(3)

    def _add_converters(self, count: int) -> None:
        self._injecting.update(self._records.continuation().bus(0) for _ in range(count))

    def _add_device(self, record: Record) -> None:
        """A line of status follows, then its reals, integers and strings, ten to a line."""
        end = 3 + record.integer(2, 1)
        self._injecting.update(record.bus(column) for column in range(3, end))
        counts = (record.integer(column, 0) for column in range(end, end + 3))
        self._records.skip(1 + sum(math.ceil(count / 10) for count in counts))
