"""PSS/E power flow data (RAW). A section is known only by its place, which the revision sets.

Revisions 29 to 35 are read. The first line names the revision, in its third field or its comment.
The node-breaker data of substations is left out with a note. A file that calls itself a change to
another case (`IC` is 1) is read as a whole grid, with a note, if it lists every bus that it uses.
Otherwise it is refused.

Star buses are numbered as MATPOWER's conversion does it, in the order of the file and on from the
next power of ten: 100001, 100002, ... if the highest bus is 93002. They propagate, and like any bus
they can be chosen, so that a file and its conversion have the same graph. But a star point lies
inside a transformer, where no PMU fits. A note gives the first number; list the star buses in the
file of `--exclude` to keep PMUs off them, which may raise the optimum.

MATPOWER's conversion has fewer injections, and so may have a lower optimum: it skips VSC and
multi-terminal DC lines and FACTS devices. A series FACTS device is an injection at both ends, and
no edge.
"""

import math
import re
from collections.abc import Iterator

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.grids.equipment import Equipment, note_substations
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


def read(text: bytes, options: ReadOptions) -> Graph:
    records = Records(text)
    if (header := records.start()) is None:
        raise InputError("the file holds no PSS/E case")
    header.integer(0, 0)  # other text fails here, rather than for a missing revision
    records.skip(2)  # the title
    revision = _revision(header, text)
    equipment = Equipment(header, revision)
    for section, record in _contents(records, revision):
        equipment.add(section, record)
        for bus in _read_on(records, section, record):
            equipment.inject(bus)
    return equipment.graph(options)


def _revision(header: Record, text: bytes) -> int:
    """The file's revision. Before 31, a comment may be all that names it."""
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
                note_substations()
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


def _read_on(records: Records, section: str, record: Record) -> list[int]:
    """Takes the further lines of a record. Returns the buses of its converters or its device."""
    buses: list[int] = []
    match section:
        case "transformer":
            records.skip(4 if record.bus(2, 0) else 3)
        case "two-terminal DC" | "VSC":
            buses = [records.continuation().bus(0) for _ in range(2)]
        case "multi-terminal DC":
            buses = [records.continuation().bus(0) for _ in range(record.integer(1))]
            records.skip(record.integer(2) + record.integer(3))
        case "GNE":  # a line of status follows, then its reals, integers and strings, ten to a line
            end = 3 + record.integer(2, 1)
            buses = [record.bus(column) for column in range(3, end)]
            counts = (record.integer(column, 0) for column in range(end, end + 3))
            records.skip(1 + sum(math.ceil(count / 10) for count in counts))
    return buses
